import { InputError, writeWhole } from '../engine/base/index.js';
import { loadModel } from '../engine/detectors/index.js';
import { encodeLayout } from '../engine/layout/index.js';
import { counted, readSites } from '../engine/report/index.js';
import { MAX_SITES, sample, sitesAsCsv, type Sampling } from '../engine/workflows/index.js';
import { samplingAsLyrdb } from '../lyrdb-export/write-sampling.js';
import { defineCommand, EXIT } from './command.js';
import { LAYOUT, repeated, single, wholeNumber } from './flags.js';
import { planOutputs, type Formats } from './outputs.js';
import { printLines, Progress, untilInterrupted } from './terminal.js';
import { POOL, readAllLabelled, reportingTo, TRAINING_FLAGS } from './training-flags.js';

const FORMATS: Formats<Sampling> = {
  '.csv': sitesAsCsv,
  '.lyrdb': samplingAsLyrdb,
  '.gds': (sampling) => [encodeLayout('GDS2', sampling.clips())],
  '.oas': (sampling) => [encodeLayout('OASIS', sampling.clips())],
};
const DEFAULT_COUNT = 100;

function linesOf({ sites, candidates, layer, warnings }: Sampling, wanted: number, hasModel: boolean): string[] {
  const clusters = new Set(sites.map(({ cluster }) => cluster)).size;
  const how = hasModel
    ? 'those that the model is least sure of, and that are unlike one another'
    : `the centres of ${counted(clusters, 'cluster')}${sites.length > clusters ? ', and then the most unusual' : ''}`;
  return [
    `Chose ${counted(sites.length, 'site')} on layer ${layer}, of ${counted(candidates, 'different one')}: ${how}.`,
    ...(sites.length < wanted ? [`There were no more to choose from, so they are fewer than ${wanted}.`] : []),
    ...warnings,
  ];
}

export const sampleCommand = defineCommand({
  usage: 'sample <layout>',
  summary: 'Choose the sites that are most worth labelling',
  flags: (parser) => {
    const { technology, cell, region, seed, backend, jobs } = TRAINING_FLAGS;
    return parser
      .positional('layout', LAYOUT)
      .options({
        layer: single('layer', "The layer, as 68/20. Default: the model's"),
        count: {
          ...wholeNumber('count', `How many sites, up to ${MAX_SITES}. Default: ${DEFAULT_COUNT}`, 1),
          alias: 'n',
        },
        output: {
          ...repeated('A file to write: .csv, .lyrdb, or clips as .gds or .oas. May be repeated'),
          alias: 'o',
          demandOption: true,
        },
        model: single('model', 'Choose what this .hsmodel is least sure of'),
        labels: repeated('Labels that you have. No site near one is chosen. May be repeated'),
        pool: POOL,
        ...{ technology, cell, region, seed, backend, jobs },
      })
      .example('$0 sample chip.oas --layer 68/20 -n 50 -o sites.csv -o clips.oas', '')
      .example('$0 sample chip.oas --model met1.hsmodel --labels known.csv -o next.lyrdb', '')
      .epilogue('Exit code 0: the sites are written. 2: bad input.');
  },

  async run(flags) {
    const { count = DEFAULT_COUNT, output, seed, backend, jobs } = flags;
    const filesOf = planOutputs(output, FORMATS, [flags.layout, flags.model, flags.pool, ...(flags.labels ?? [])]);
    const model = flags.model === undefined ? undefined : await loadModel(flags.model);
    const layer = flags.layer ?? model?.layer;
    if (layer === undefined) throw new InputError('Name the layer with --layer, or give a --model.');
    const pool = flags.pool === undefined ? undefined : await readSites(flags.pool);
    const [labelled] = await readAllLabelled({ ...flags, layer, layouts: [flags.layout] });
    const progress = new Progress();
    const { onProgress } = reportingTo(progress);
    const sampling = await untilInterrupted(async (signal) => {
      const chosen = await sample(labelled, {
        layer,
        count,
        model,
        pool,
        seed,
        backend,
        jobs,
        signal,
        onProgress,
      }).finally(() => progress.clear());
      await writeWhole(filesOf(chosen), signal);
      return chosen;
    });
    printLines([...linesOf(sampling, count, model !== undefined), `Wrote ${output.join(', ')}.`]);
    return EXIT.clean;
  },
});
