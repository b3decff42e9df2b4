import { listDetectors, train, type Model } from '../engine/index.js';
import { modelAsFile, modelText, writeWhole } from '../engine/internal.js';
import { defineCommand, EXIT } from './command.js';
import { oneOf, single } from './flags.js';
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
      })
      .example('$0 train chip.oas --layer 68/20 --labels known.csv -o met1.hsmodel', '')
      .example('$0 train a.gds b.gds --layer 68/20 --hotspot-layer 200/0 -o met1.hsmodel', '')
      .epilogue('Exit code 0: the model is written. 2: bad input.'),

  async run(flags) {
    const { detector, method, output } = flags;
    const options = { ...optionsOf(flags), detector, method };
    checkLabelFlags(flags);
    const filesOf = planOutputs<Model>([output], { '.hsmodel': modelAsFile }, [
      ...flags.layouts,
      ...(flags.labels ?? []),
    ]);
    const layouts = await readAllLabelled(flags);
    const progress = new Progress();
    const model = await untilInterrupted(async (signal) => {
      const trained = await train(layouts, { ...options, ...reportingTo(progress), signal }).finally(() =>
        progress.clear(),
      );
      await writeWhole(filesOf(trained), signal);
      return trained;
    });
    printLines([...modelText(model), '', `Wrote ${output}.`]);
    return EXIT.clean;
  },
});
