import { extname } from 'node:path';
import type { InferredOptionTypes } from 'yargs';
import { InputError, writeWhole } from '../engine/base/index.js';
import { encodeLayout, readLayout } from '../engine/layout/index.js';
import { loadSettings } from '../engine/scan/index.js';
import {
  adviceOn,
  DEFAULT_COUNT,
  DEFAULT_STEPS,
  generateLike,
  generateMetal,
  generateVias,
  generationLines,
  labelGenerated,
  labelsAsCsv,
  type Generated,
  type Labelled,
  type RuleRequest,
} from '../engine/workflows/index.js';
import { defineCommand, defineGroup, EXIT, type ExitCode } from './command.js';
import {
  CELL,
  decimal,
  DECK,
  JOBS,
  JSON_OUTPUT,
  LAYOUT,
  length,
  minimum,
  oneOf,
  PROCESS,
  REGION,
  repeated,
  share,
  single,
  TECHNOLOGY,
  wholeNumber,
  type SingleFlag,
} from './flags.js';
import { planOutputs, type Formats } from './outputs.js';
import { printJson, printLines, Progress, tell, untilInterrupted } from './terminal.js';

const [DEFAULT_SEED, DEFAULT_DENSITY, DEFAULT_LAYER] = [1, 0.3, '1/0'];
const EPILOGUE = 'Exit code 0: the files are written, with or without hotspots. 2: bad input.';

const FORMATS: Formats<Generated & { readonly labels?: Labelled }> = {
  '.gds': ({ drawing }) => [encodeLayout('GDS2', drawing)],
  '.oas': ({ drawing }) => [encodeLayout('OASIS', drawing)],
  '.csv': ({ labels }) => labelsAsCsv(labels?.hotspots ?? []),
};

const extent = (name: string, describe: string): SingleFlag<number> =>
  decimal(name, describe, 'a length from 0.0001 to 40000 µm, such as 0.5', (um) => um >= 0.0001 && um <= 40_000);

const COMMON_FLAGS = {
  output: {
    ...repeated('A file to write: the layout as .gds or .oas, and its simulated labels as .csv. May be repeated'),
    alias: 'o',
    demandOption: true,
  },
  seed: wholeNumber('seed', `The same seed gives the same files. Default: ${DEFAULT_SEED}`, 0),
  severity: oneOf('severity', 'The mildest marker that is labelled a hotspot. Default: error', ['error', 'warning']),
  technology: TECHNOLOGY,
  process: PROCESS,
  deck: DECK,
  jobs: JOBS,
  json: JSON_OUTPUT,
} as const;

const RULE_FLAGS = {
  width: { ...minimum('width', 'Of every wire and via, in µm'), demandOption: true },
  space: { ...minimum('space', 'Between tracks, in µm'), demandOption: true },
  'min-length': extent('min-length', 'The shortest wire. Default: twice the width and enclosure'),
  'max-length': extent('max-length', 'The longest. Default: 10 pitches more'),
  'min-gap': extent('min-gap', 'The smallest gap from tip to tip. Default: the space'),
  'max-gap': extent('max-gap', 'The largest. Default: 3 pitches more'),
  grid: extent('grid', 'The step of lengths and gaps. Default: the database unit'),
  size: extent('size', 'The side of the layout. Default: 200 pitches'),
  layer: single('layer', `The layer to draw on. Default: ${DEFAULT_LAYER}`),
} as const;

type CommonFlags = InferredOptionTypes<typeof COMMON_FLAGS> & { readonly layout?: string };
type Setup = Awaited<ReturnType<typeof loadSettings>> & {
  readonly technology?: string;
  readonly willBeLabelled: boolean;
  readonly progress: Progress;
};

function ruleRequestOf(flags: CommonFlags & InferredOptionTypes<typeof RULE_FLAGS>, enclosure?: number): RuleRequest {
  const { width, space, grid, size, layer = DEFAULT_LAYER, seed = DEFAULT_SEED } = flags;
  const lengths = { minLength: flags['min-length'], maxLength: flags['max-length'] };
  const gaps = { minGap: flags['min-gap'], maxGap: flags['max-gap'] };
  return { layer, seed, rulesUm: { width, space, enclosure, ...lengths, ...gaps, grid, size } };
}

async function produce(flags: CommonFlags, make: (setup: Setup) => Generated | Promise<Generated>): Promise<ExitCode> {
  const { output, jobs, technology, severity = 'error' } = flags;
  const { deck, process } = await loadSettings({ deck: flags.deck, process: flags.process });
  const filesOf = planOutputs(output, FORMATS, [flags.layout, flags.process, ...(deck?.paths ?? [])]);
  const tables = output.filter((path) => extname(path).toLowerCase() === '.csv');
  if (tables.length === output.length)
    throw new InputError('Labels need their layout. Add -o FILE.oas or -o FILE.gds.');
  const willBeLabelled = tables.length > 0;
  const progress = new Progress();
  try {
    const generated = await make({ technology, deck, process, willBeLabelled, progress });
    progress.clear();
    const labels = await untilInterrupted(async (signal) => {
      const onProgress = ({ done, total }: { done: number; total: number }): void =>
        progress.show('Simulating', done, total, 'windows');
      const found = willBeLabelled
        ? await labelGenerated(generated, { severity, technology, deck, process, jobs, signal, onProgress })
        : undefined;
      await writeWhole(filesOf({ ...generated, labels: found }), signal);
      return found?.summary;
    });
    progress.clear();
    const notes = [...generated.summary.notes, ...(labels ? adviceOn(generated.summary, labels) : [])];
    const summary = { ...generated.summary, notes };
    if (flags.json) printJson({ ...summary, labels: labels ?? null });
    else printLines([...generationLines(summary, labels), '', `Wrote ${output.join(', ')}.`]);
    return EXIT.clean;
  } finally {
    progress.clear();
  }
}

const metal = defineCommand({
  usage: 'metal',
  summary: 'Draw random wires on tracks, from design rules',
  flags: (parser) =>
    parser
      .options({ ...RULE_FLAGS, vertical: { type: 'boolean', describe: 'Vertical tracks' }, ...COMMON_FLAGS })
      .example('$0 generate metal --width 0.045 --space 0.045 -o metal.oas -o metal.csv', '')
      .epilogue(EPILOGUE),
  run: (flags) => produce(flags, () => generateMetal(ruleRequestOf(flags), flags.vertical ?? false)),
});

const vias = defineCommand({
  usage: 'vias',
  summary: 'Draw random vias where two layers of wires cross, from design rules',
  flags: (parser) =>
    parser
      .options({
        ...RULE_FLAGS,
        enclosure: length('enclosure', 'How far a wire runs on past a via, in µm. Default: 0'),
        density: share('density', `The chance that a crossing gets a via. Default: ${DEFAULT_DENSITY}`),
        ...COMMON_FLAGS,
      })
      .example('$0 generate vias --width 0.07 --space 0.07 --enclosure 0.02 -o vias.oas -o vias.csv', '')
      .epilogue(EPILOGUE),
  run: (flags) =>
    produce(flags, () => generateVias(ruleRequestOf(flags, flags.enclosure), flags.density ?? DEFAULT_DENSITY)),
});

const like = defineCommand({
  usage: 'like <layout>',
  summary: "Learn a layer's patterns, and draw new ones like them",
  flags: (parser) =>
    parser
      .positional('layout', LAYOUT)
      .options({
        layer: { ...single('layer', 'The layer to learn from, as 68/20'), demandOption: true },
        cell: CELL,
        region: REGION,
        'min-width': minimum('min-width', "The rule to keep, in µm. Default: the deck's, or the technology's"),
        'min-space': minimum('min-space', 'The same for spaces'),
        count: wholeNumber('count', `How many patterns to draw. Default: ${DEFAULT_COUNT}`, 1),
        steps: wholeNumber('steps', `Of the auto-encoder's training. Default: ${DEFAULT_STEPS}`, 1),
        ...COMMON_FLAGS,
      })
      .example('$0 generate like chip.oas --layer 68/20 -o more.oas -o more.csv', '')
      .epilogue(EPILOGUE),
  run: (flags) =>
    produce(flags, async ({ progress, ...settings }) => {
      const layout = await readLayout(flags.layout);
      for (const warning of layout.warnings) tell(`Warning: ${warning}`);
      const { layer, cell, region: regionUm, count, steps, seed = DEFAULT_SEED } = flags;
      return generateLike(layout, {
        ...{ ...settings, layer, cell, regionUm, count, steps, seed },
        minWidthUm: flags['min-width'],
        minSpaceUm: flags['min-space'],
        onProgress: (stage, done, total) => progress.show(stage, done, total),
      });
    }),
});

export const generate = defineGroup('generate', 'Make DRC-clean layouts with simulated labels, to train on', [
  metal,
  vias,
  like,
]);
