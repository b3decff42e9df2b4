import { writeWhole } from '../engine/base/index.js';
import { listDetectors, LOSSES, modelAsFile, modelText, type Model } from '../engine/detectors/index.js';
import { train, trainWithOracle } from '../engine/workflows/index.js';
import { defineCommand, EXIT } from './command.js';
import { decimal, oneOf, single } from './flags.js';
import { ORACLE_FLAGS, oracleOptionsOf } from './oracle-flags.js';
import { planOutputs } from './outputs.js';
import { printLines, Progress, untilInterrupted } from './terminal.js';
import { checkLabelFlags, LAYOUTS, optionsOf, readAllLabelled, reportingTo, TRAINING_FLAGS } from './training-flags.js';

const LEARNERS = listDetectors().flatMap(({ name, trainable }) => (trainable ? [name] : []));

export const trainCommand = defineCommand({
  usage: 'train <layouts..>',
  summary: 'Learn a model from known hotspots',
  flags: (parser) =>
    parser
      .positional('layouts', LAYOUTS)
      .options({
        ...TRAINING_FLAGS,
        output: { ...single('output', 'The .hsmodel to write'), alias: 'o', demandOption: true },
        detector: oneOf('detector', 'See engine detectors. Default: dense', LEARNERS),
        method: single(
          'method',
          'dct-cnn: batch-biased or biased. fragment-cascade: svm or ann. litho-aware: patch or lines. Default: the first',
        ),
        loss: single('loss', `For dct-cnn and boundary-resnet: ${LOSSES.join(', ')}`),
        curvature: decimal(
          'curvature',
          'For those too: how much to resist harmless edits nearby. Default: 0',
          'a weight, such as 0.2',
        ),
        'without-clips': {
          type: 'boolean',
          describe: "Keep the hotspots' shapes out of the model. Reports then show no nearest one",
        },
        ...ORACLE_FLAGS,
      })
      .example('$0 train chip.oas --layer 68/20 --labels known.csv -o met1.hsmodel', '')
      .example('$0 train a.gds b.gds --layer 68/20 --hotspot-layer 200/0 -o met1.hsmodel', '')
      .example('$0 train chip.oas --layer 68/20 --oracle ./label.sh --budget 300 -o met1.hsmodel', '')
      .epilogue('Exit code 0: the model is written. 2: bad input.'),

  async run(flags) {
    const { detector, method, loss, curvature, output } = flags;
    const options = { ...optionsOf(flags), detector, method, loss, curvature, withoutClips: flags['without-clips'] };
    checkLabelFlags(flags);
    const inputs = [...flags.layouts, ...(flags.labels ?? [])];
    const filesOf = planOutputs<Model>([output], { '.hsmodel': modelAsFile }, inputs);
    const active = await oracleOptionsOf(flags, inputs);
    const layouts = await readAllLabelled(flags);
    const progress = new Progress();
    const model = await untilInterrupted(async (signal) => {
      const all = { ...options, ...reportingTo(progress), signal };
      const training = active ? trainWithOracle(layouts[0], { ...all, ...active }) : train(layouts, all);
      const trained = await training.finally(() => progress.clear());
      await writeWhole(filesOf(trained), signal);
      return trained;
    });
    printLines([
      ...modelText(model),
      '',
      `Wrote ${output}.${active ? ` The oracle's labels are in ${active.ledger}.` : ''}`,
    ]);
    return EXIT.clean;
  },
});
