import { extname } from 'node:path';
import { InputError, writeWhole } from '../engine/base/index.js';
import {
  addPatterns,
  capture,
  infoOf,
  libraryLines,
  loadPatterns,
  patternsAsPng,
  patternsAsSvg,
  patternsNamed,
  wordAddition,
  type Addition,
} from '../engine/detectors/index.js';
import { cellName, readLayout, selectCell, type Layout } from '../engine/layout/index.js';
import { counted, labelsOfReport, readReport, type Label } from '../engine/report/index.js';
import { loadLabelFiles } from '../lyrdb-export/labels-file.js';
import { defineCommand, defineGroup, EXIT, type ExitCode } from './command.js';
import { CATEGORY, CELL, JSON_OUTPUT, LAYOUT, length, oneOf, repeated, single } from './flags.js';
import { checkYamlOutput, planOutputs } from './outputs.js';
import { printJson, printLines, tell } from './terminal.js';

const LIBRARY = { type: 'string', demandOption: true, describe: 'A pattern library' } as const;
const ADDED_TO = {
  ...single('output', 'The library to add to. It is made if need be'),
  alias: 'o',
  demandOption: true,
} as const;

function finish(path: string, addition: Addition): ExitCode {
  for (const note of addition.notes) tell(note);
  printLines([wordAddition(path, addition)]);
  return EXIT.clean;
}

async function readHotspots(
  layout: Layout,
  flags: { labels: string[]; layer: string[]; category?: string[]; cell?: string },
): Promise<Label[]> {
  if (flags.labels.includes('')) throw new InputError('--labels is empty.');
  const cell = cellName(layout, selectCell(layout, flags.cell));
  const reports = flags.labels.filter((path) => extname(path).toLowerCase() === '.json');
  const others = flags.labels.filter((path) => !reports.includes(path));
  const loaded = others.length > 0 ? [await loadLabelFiles(others, { cell, categories: flags.category })] : [];
  for (const path of reports) {
    loaded.push(
      labelsOfReport(await readReport(path), path, { layout, cell, layer: flags.layer[0], kinds: flags.category }),
    );
  }
  for (const note of [...layout.warnings, ...loaded.flatMap(({ notes }) => notes)]) tell(note);
  return loaded.flatMap(({ labels }) => labels);
}

const captureCommand = defineCommand({
  usage: 'capture <layout>',
  summary: 'Add the shapes around known hotspots to a library',
  flags: (parser) =>
    parser
      .positional('layout', LAYOUT)
      .options({
        layer: {
          ...repeated('The layer of the hotspots, as 68/20. Repeat it for layers that must match too'),
          demandOption: true,
        },
        labels: {
          ...repeated('A CSV (x_um,y_um[,w_um,h_um],label), a .lyrdb or a JSON report. May be repeated'),
          demandOption: true,
        },
        category: CATEGORY,
        size: { ...length('size', 'The side of the square that must match, in µm'), demandOption: true },
        tolerance: length('tolerance', 'How far each edge may move, in µm. Default: 0'),
        partial: { type: 'boolean', describe: 'Also match where there are more shapes' },
        name: single('name', 'Default: a hash of the shapes'),
        note: single('note', 'Shown with each match. Default: where it was captured'),
        severity: oneOf('severity', 'error (the default) or warning', ['error', 'warning']),
        cell: CELL,
        output: ADDED_TO,
      })
      .example('$0 patterns capture chip.oas --layer 68/20 --labels known.csv --size 2 -o known.yaml', ''),

  async run(flags) {
    const {
      layer: layers,
      cell,
      size: sizeUm,
      tolerance: toleranceUm,
      partial: isPartial,
      name,
      note,
      severity,
    } = flags;
    checkYamlOutput(flags.output, [flags.layout, ...flags.labels]);
    const layout = await readLayout(flags.layout);
    const labels = await readHotspots(layout, flags);
    const { entries, notes } = capture(layout, labels, {
      layers,
      cell,
      sizeUm,
      toleranceUm,
      isPartial,
      name,
      note,
      severity,
    });
    for (const note of notes) tell(note);
    tell(`Captured ${counted(entries.length, 'different pattern')}.`);
    return finish(flags.output, await addPatterns(flags.output, entries));
  },
});

const list = defineCommand({
  usage: 'list <library>',
  summary: 'List the patterns of a library',
  flags: (parser) => parser.positional('library', LIBRARY).options({ json: JSON_OUTPUT }),
  async run(flags) {
    const library = await loadPatterns(flags.library);
    if (flags.json) printJson(library.patterns.map(infoOf));
    else printLines(libraryLines(library));
    return EXIT.clean;
  },
});

const show = defineCommand({
  usage: 'show <library> [names..]',
  summary: 'Draw patterns',
  flags: (parser) =>
    parser
      .positional('library', LIBRARY)
      .positional('names', { type: 'string', array: true, describe: 'Default: all' })
      .options({
        output: { ...repeated('A .svg, with names, or a .png. May be repeated'), alias: 'o', demandOption: true },
      })
      .example('$0 patterns show known.yaml -o known.svg', ''),
  async run({ library, names = [], output }) {
    const filesOf = planOutputs(output, { '.svg': patternsAsSvg, '.png': patternsAsPng }, [library]);
    await writeWhole(filesOf(patternsNamed(await loadPatterns(library), names)));
    printLines([`Wrote ${output.join(', ')}.`]);
    return EXIT.clean;
  },
});

const merge = defineCommand({
  usage: 'merge <libraries..>',
  summary: 'Add the patterns of libraries to another. Equal ones are stored once',
  flags: (parser) =>
    parser
      .positional('libraries', { ...LIBRARY, array: true, describe: 'Pattern libraries' })
      .options({ output: ADDED_TO })
      .example('$0 patterns merge mine.yaml yours.yaml -o team.yaml', ''),
  async run({ libraries, output }) {
    checkYamlOutput(output, []);
    const loaded = [];
    for (const path of libraries) loaded.push(await loadPatterns(path));
    return finish(
      output,
      await addPatterns(
        output,
        loaded.flatMap(({ patterns }) => patterns.map(({ entry }) => entry)),
      ),
    );
  },
});

export const patterns = defineGroup('patterns', 'Capture, list, draw and merge known bad shapes', [
  captureCommand,
  list,
  show,
  merge,
]);
