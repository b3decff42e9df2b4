import { stringify } from 'yaml';
import { checkWritable, InputError, writeWhole, type OutputFile } from '../engine/base/index.js';
import { cellName, readLayout, selectCell } from '../engine/layout/index.js';
import { loadProcess, processAsSettings, type Process } from '../engine/litho/index.js';
import {
  calibrateOnContours,
  calibrateOnLabels,
  calibrateOnMeasurements,
  calibrationLines,
  fitPage,
} from '../engine/workflows/index.js';
import { loadLabelFiles } from '../lyrdb-export/labels-file.js';
import { defineCommand, EXIT } from './command.js';
import {
  CATEGORY,
  CELL,
  decimal,
  JOBS,
  JSON_OUTPUT,
  oneOf,
  region,
  repeated,
  share,
  single,
  TECHNOLOGY,
} from './flags.js';
import { planOutputs, type Formats } from './outputs.js';
import { printJson, printLines, Progress, tell, untilInterrupted } from './terminal.js';

const FORMATS: Formats<Process> = {
  '.yaml': (process) => [stringify(processAsSettings(process), { lineWidth: 0 })],
  '.json': (process) => [
    `${JSON.stringify(processAsSettings(process), null, process.optics.kind === 'tables' ? 0 : 2)}\n`,
  ],
};

interface Outcome {
  readonly process: Process;
  readonly figures: Parameters<typeof calibrationLines>[0];
  readonly warnings: readonly string[];
  readonly page?: OutputFile;
}

export const calibrate = defineCommand({
  usage: 'calibrate [layout]',
  summary: 'Fit a process to contours, measured sizes or known hotspots',
  flags: (parser) =>
    parser
      .positional('layout', { type: 'string', describe: 'The layout of the contours, measurements or labels' })
      .options({
        'contour-layer': single('contour-layer', 'The layer of the printed contours. --layer is then their mask'),
        measurements: single(
          'measurements',
          'Or a CSV: kind,drawn_nm,pitch_nm,measured_nm. With a layout: kind,x_um,y_um,measured_nm',
        ),
        labels: repeated('Or hotspots, with or without clean places, as a CSV or a .lyrdb. May be repeated'),
        output: { ...single('output', 'The process file to write: .yaml or .json'), alias: 'o', demandOption: true },
        page: single('page', "With contours: the .html of the residuals. Default: the output's name with .fit.html"),
        layer: single('layer', "The layout's layer, as 68/20"),
        region: region('region', 'Only this part: left,bottom,right,top in µm. With labels, the rest of it is clean'),
        recall: share('recall', 'With labels: the share of hotspots to find. Default: 0.9 or a little more'),
        'keep-process': { type: 'boolean', describe: 'With labels: fit only the limits, and search no optics' },
        process: repeated('A preset or a process file whose optics to try. May be repeated. Default: by the pitch'),
        tone: oneOf('tone', 'dark-field or clear-field. Default: both are tried', ['dark-field', 'clear-field']),
        dose: decimal(
          'dose',
          'The nominal one, if the CSV has a column dose. Default: fitted',
          'a dose above 0',
          (dose) => dose > 0,
        ),
        technology: TECHNOLOGY,
        cell: CELL,
        category: CATEGORY,
        jobs: JOBS,
        json: JSON_OUTPUT,
      })
      .conflicts({
        labels: ['measurements', 'dose', 'contour-layer', 'page'],
        measurements: ['category', 'contour-layer', 'page', 'region', 'recall', 'keep-process'],
        'contour-layer': ['category', 'dose', 'recall', 'keep-process'],
      })
      .example('$0 calibrate sem.oas --layer 2/0 --contour-layer 3/0 --process start.yaml -o our-fab.yaml', '')
      .example('$0 calibrate --measurements gratings.csv --process krf -o our-fab.yaml', '')
      .example('$0 calibrate chip.oas --layer 68/20 --labels known.csv -o our-fab.yaml', '')
      .epilogue('Exit code 0: the process is written. 2: bad input.'),

  async run(flags) {
    const { measurements, labels: labelFiles = [], layer, cell, technology, tone, dose, jobs, output, recall } = flags;
    const {
      'contour-layer': contourLayer,
      region: regionUm,
      page: pagePath = output.replace(/\.\w+$/, '.fit.html'),
    } = flags;
    if ((flags.layout === undefined) !== (layer === undefined))
      throw new InputError('Give a layout and its --layer, or neither.');
    const named = flags.process ?? [];
    const processes = await Promise.all(named.map(loadProcess));
    const inputs = [
      flags.layout,
      measurements,
      ...labelFiles,
      ...named,
      ...processes.flatMap(({ paths = [] }) => paths),
    ];
    const filesOf = planOutputs([output], FORMATS, inputs);
    if (contourLayer !== undefined) {
      if (!/\.html?$/i.test(pagePath)) throw new InputError(`${pagePath}: the page's name must end in .html.`);
      checkWritable(
        [pagePath],
        inputs.filter((input) => input !== undefined),
      );
    }
    const mask =
      flags.layout && layer ? { layout: await readLayout(flags.layout), layer, cell, technology } : undefined;
    const progress = new Progress();
    const onProgress = (done: number, total: number): void => progress.show('Simulating', done, total);

    const calibrating = async (): Promise<Outcome> => {
      if (measurements !== undefined)
        return calibrateOnMeasurements({ path: measurements, mask, processes, tone, dose, onProgress });
      if (mask && contourLayer !== undefined) {
        const fitted = calibrateOnContours({ mask, contourLayer, regionUm, processes, tone, onProgress });
        return { ...fitted, page: { path: pagePath, content: fitPage(fitted) } };
      }
      if (!mask || labelFiles.length === 0)
        throw new InputError('Give --measurements FILE, or a layout with --labels FILE or --contour-layer LAYER.');
      const top = cellName(mask.layout, selectCell(mask.layout, cell));
      const { labels, notes } = await loadLabelFiles(labelFiles, { cell: top, categories: flags.category });
      for (const note of notes) tell(note);
      const request = { mask, labels, regionUm, recall, processes, tone, keepsProcess: flags['keep-process'] };
      return untilInterrupted((signal) => calibrateOnLabels({ ...request, jobs, signal, onProgress }));
    };
    const { process, figures, warnings, page } = await calibrating().finally(() => progress.clear());
    await untilInterrupted((signal) => writeWhole([...filesOf(process), ...(page ? [page] : [])], signal));
    for (const warning of warnings) tell(`Warning: ${warning}`);
    const written = [
      `Wrote ${output}. Use it with --process ${output}.`,
      ...(page ? [`${pagePath} shows the residuals.`] : []),
    ];
    if (flags.json) printJson(figures);
    else printLines([...calibrationLines(figures), '', ...written]);
    return EXIT.clean;
  },
});
