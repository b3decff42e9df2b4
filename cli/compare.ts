import { InputError, writeWhole } from '../engine/base/index.js';
import {
  compare,
  comparisonAsMarkdown,
  comparisonLines,
  DEFAULT_MISS_COST,
  RULES,
  wordEntry,
  type Comparison,
  type LabelledLayout,
} from '../engine/workflows/index.js';
import { defineCommand, EXIT } from './command.js';
import { decimal, JSON_OUTPUT, length, oneOf, region, repeated, single } from './flags.js';
import { planOutputs, type Formats } from './outputs.js';
import { printJson, printLines, Progress, tell, untilInterrupted } from './terminal.js';
import {
  checkLabelFlags,
  LAYOUTS,
  optionsOf,
  readAllLabelled,
  reportingTo,
  TRAINING_FLAGS,
  type LabelFlags,
} from './training-flags.js';

const FORMATS: Formats<Comparison> = {
  '.json': (comparison) => [`${JSON.stringify(comparison, null, 2)}\n`],
  '.md': comparisonAsMarkdown,
};

interface TestFlags extends LabelFlags {
  readonly test?: string;
  readonly 'test-labels'?: readonly string[];
  readonly 'test-cell'?: string;
  readonly 'test-region'?: LabelFlags['region'];
}

/** The flags that read the test layout as if it were one to train on. */
function testFlagsOf(flags: TestFlags): LabelFlags | undefined {
  const { test, 'test-labels': labels, 'test-cell': cell, 'test-region': region } = flags;
  if (test === undefined) {
    if (labels || cell !== undefined || region)
      throw new InputError('--test-labels, --test-cell and --test-region need --test.');
    return undefined;
  }
  if (!labels && flags['hotspot-layer'] === undefined) throw new InputError('--test needs --test-labels.');
  return { ...flags, layouts: [test], labels, cell, region };
}

export const compareCommand = defineCommand({
  usage: 'compare <layouts..>',
  summary: 'Train several detectors on your labels, score them, and recommend one',
  flags: (parser) =>
    parser
      .positional('layouts', LAYOUTS)
      .options({
        ...TRAINING_FLAGS,
        detector: repeated('One to try, as NAME or NAME:METHOD. May be repeated. Default: all that can be trained'),
        test: single('test', 'A layout to test on. Default: a part of each layout, with about a third of its hotspots'),
        'test-labels': repeated('Its labels. May be repeated'),
        'test-cell': single('test-cell', 'Its cell. Default: the only top cell'),
        'test-region': region('test-region', 'Only this part of it: left,bottom,right,top in µm'),
        rule: oneOf('rule', "Score only a scan, or only the labels' sites. Default: both", RULES),
        tolerance: length('tolerance', "How far a scan's marker may lie from a label's box, in µm. Default: a pitch"),
        'miss-cost': decimal(
          'miss-cost',
          `How many false alarms are as bad as one miss. Default: ${DEFAULT_MISS_COST}`,
          'a number above 0, such as 100',
          (cost) => cost > 0 && cost <= 1e9,
        ),
        output: { ...repeated('A file to write: .json or .md (the table). May be repeated'), alias: 'o' },
        json: JSON_OUTPUT,
      })
      .example('$0 compare known.oas --layer 68/20 --labels known.csv', '')
      .example(
        '$0 compare a.oas --layer 68/20 --labels a.csv --test b.oas --test-labels b.csv --detector topo-svm --detector dense',
        '',
      )
      .epilogue('Exit code 0: at least one detector was scored. 2: bad input.'),

  async run(flags) {
    const outputs = flags.output ?? [];
    checkLabelFlags(flags);
    const testFlags = testFlagsOf(flags);
    const inputs = [...flags.layouts, ...(flags.labels ?? []), flags.test, ...(flags['test-labels'] ?? [])];
    const filesOf = planOutputs(outputs, FORMATS, inputs);
    const layouts = await readAllLabelled(flags);
    const [test]: (LabelledLayout | undefined)[] = testFlags ? await readAllLabelled(testFlags) : [];
    const progress = new Progress();
    const { onNote, onProgress } = reportingTo(progress);
    // Every detector would repeat what is wrong with the labels.
    const told = new Set<string>();
    const tellOnce = (note: string): void => {
      if (!told.has(note)) onNote(note);
      told.add(note);
    };
    const comparison = await untilInterrupted(async (signal) => {
      const result = await compare(layouts, {
        ...optionsOf(flags),
        ...{
          detectors: flags.detector,
          test,
          rule: flags.rule,
          toleranceUm: flags.tolerance,
          missCost: flags['miss-cost'],
        },
        ...{ signal, onProgress, onNote: tellOnce, onEntry: (entry) => onNote(wordEntry(entry)) },
      }).finally(() => progress.clear());
      await writeWhole(filesOf(result), signal);
      return result;
    });
    if (flags.json) printJson(comparison);
    else printLines(comparisonLines(comparison));
    if (outputs.length > 0) tell(`Wrote ${outputs.join(', ')}.`);
    return EXIT.clean;
  },
});
