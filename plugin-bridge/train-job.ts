// The `train` method: from an uploaded layout and a file of labels to a model file.
import { extname } from 'node:path';
import { checkWritable, InputError, writeWhole } from '../engine/base/index.js';
import { modelAsFile, modelText } from '../engine/detectors/index.js';
import { cellName, selectCell, type Layout } from '../engine/layout/index.js';
import { train, type TrainOptions } from '../engine/workflows/index.js';
import { loadLabels } from '../lyrdb-export/labels-file.js';
import { readLyrdbLabels } from '../lyrdb-export/read.js';
import type { Files } from './files.js';
import type { Notify, ParamsOf, ResultOf } from './protocol.js';

export async function trainJob(
  layout: Layout,
  files: Files,
  params: ParamsOf<'train'>,
  { signal, jobs }: Pick<TrainOptions, 'signal' | 'jobs'>,
  notify: Notify,
): Promise<ResultOf<'train'>> {
  const {
    job,
    layer,
    labels,
    categories,
    output,
    detector,
    method,
    label_error_um: labelErrorUm,
    recall,
    seed,
    effort,
  } = params;
  if (extname(output).toLowerCase() !== '.hsmodel')
    throw new InputError(`${output}: a model's name must end in .hsmodel.`);
  checkWritable([output], typeof labels === 'string' ? [labels] : []);
  const cell = cellName(layout, selectCell(layout, params.cell));
  const options = { cell, categories };
  const loaded = await (typeof labels === 'string'
    ? loadLabels(labels, options)
    : readLyrdbLabels(files.whole(labels), options));
  const notes = [...layout.warnings, ...loaded.notes];
  const model = await train([{ layout, cell, technology: params.technology, labels: loaded.labels }], {
    ...{ layer, detector, method, labelErrorUm, recall, seed, effort, jobs, signal },
    onNote: (note) => notes.push(note),
    onProgress: ({ stage, share }) => notify('train/progress', { job, stage, share }),
  });
  await writeWhole([{ path: output, content: modelAsFile(model) }], signal);
  return { layer: model.layer, text: `${modelText(model).join('\n')}\n`, notes };
}
