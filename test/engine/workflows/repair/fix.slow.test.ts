import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { writeWhole } from '../../../../engine/base/io/output-files.js';
import { loadDeck, readLayout, scan } from '../../../../engine/index.js';
import { editedCopy } from '../../../../engine/layout/editing/edited-copy.js';
import { fix } from '../../../../engine/workflows/repair/fix.js';
import { batch, GCD } from '../../../support/benchmarks.js';
import { fixPlanted, mergedFacts, violationsOf } from '../../../support/fixing.js';
import { aref, cell, library, path as wire, rectangle, sref } from '../../../support/gds-bytes.js';
import { needs } from '../../../support/needs.js';
import { engine } from '../../../support/programs.js';
import { scratchFolder } from '../../../support/scratch.js';
import { box, fileOf, flat, LAYER, narrowGap, neck, pitchSetter } from '../../../support/wiring.js';

const RULES = { minWidthUm: 0.07, minSpaceUm: 0.07 };
const withKlayout = needs(test, 'klayout');
const deckOf = (more: string) =>
  loadDeck(fileOf(`layers:\n  - { layer: 1/0, min_width: 0.07, min_space: 0.07, ${more} }\n`, 'deck.yaml'));

async function fixed(bytes: Buffer, options = {}) {
  const [path, copy] = [fileOf(bytes), join(scratchFolder(), 'fixed.gds')];
  const check = async (file: string) => scan(await readLayout(file), { layers: [LAYER], jobs: 1 });
  const [layout, report] = [await readLayout(path), await check(path)];
  const { markers, edits } = await fix(layout, report, { ...RULES, ...options });
  await writeWhole([{ path: copy, content: editedCopy(layout, edits, false) }]);
  return { path, copy, hints: markers, left: (await check(copy)).markers };
}
const movesOf = ({ moves }) => moves.map(({ direction, distance_nm }) => `${direction} ${distance_nm}`).sort();

withKlayout('a neck and a narrow gap are taken back to the rule, and no further', async () => {
  const { path, copy, hints, left } = await fixed(flat(neck(0, 0), narrowGap(4000, 0)));
  const [pinch, bridge] = ['pinch', 'bridge'].map((kind) => hints.find((hint) => hint.kind === kind));
  assert.equal(
    [movesOf(pinch), movesOf(bridge)],
    [
      ['down 20', 'up 20'],
      ['down 21', 'up 21'],
    ],
  );
  assert.match(
    pinch.text,
    /^Move the edge at \(0, -?0.015\) 20 nm \w+ and the edge at .*: printed width \d+ → \d+ nm\.$/,
  );
  assert.equal([left, violationsOf(copy, LAYER, ['0.07', '0.07'])], [[], []]);
  assert.equal(mergedFacts(copy, LAYER), mergedFacts(path, LAYER));
});

test('where the rules allow it, the move is the shortest on the grid that clears the fault', async () => {
  const loose = { minWidthUm: 0.03, minSpaceUm: 0.05, gridUm: 0.002 };
  const {
    hints: [hint],
    left,
  } = await fixed(flat(neck(0, 0, 220, 36)), loose);
  const total = hint.moves.reduce((sum, { distance_nm }) => sum + distance_nm, 0);
  assert.ok(total > 0 && total < 34 && hint.moves.every(({ distance_nm }) => distance_nm % 2 === 0), hint.text);
  const shorter = await scan(await readLayout(fileOf(flat(neck(0, 0, 220, 36 + total - 4)))), {
    layers: [LAYER],
    jobs: 1,
  });
  assert.equal([left.length, shorter.markers.length], [0, 1], hint.text);
});

withKlayout('a neighbour that is in the way is pushed aside, also if it is a path', async () => {
  // Both neighbours follow the neck at the least space.
  const beside = [1, -1].map((side) => wire(1, 0, 70, [-900, 140 * side, -80, 140 * side]));
  const hugging = [1, -1].map((side) => (side > 0 ? box(-40, 85, 40, 175) : box(-40, -175, 40, -85)));
  const { path, copy, hints, left } = await fixed(
    flat(neck(0, 0, 400), beside, hugging, [box(-80, 105, 900, 175), box(-80, -175, 900, -105)]),
  );
  assert.ok(
    hints[0].moves.some(({ action }) => action === 'cut') && hints[0].moves.some(({ action }) => action === 'add'),
    hints[0].text,
  );
  assert.equal(
    [left, violationsOf(copy, LAYER, ['0.07', '0.07']), mergedFacts(copy, LAYER)],
    [[], [], mergedFacts(path, LAYER)],
  );
});

withKlayout('a via stays covered: the other wire gives way, or there is no fix', async () => {
  const via = (y: number) => rectangle(2, -30, y, 30, y + 60);
  const deck = await deckOf('vias: [2/0]');
  const one = await fixed(flat(narrowGap(0, 0), [via(14)]), { deck });
  assert.equal([one.left, mergedFacts(one.copy, LAYER, '2/0').bare], [[], 0], one.hints[0].text);
  const both = await fixed(flat(narrowGap(0, 0), [via(14), via(-74)]), { deck });
  assert.match(both.hints[0].text, /^No fix: .*change what covers a via/);
  assert.ok(readFileSync(both.copy).equals(readFileSync(both.path)));
});

test('a tip that all but touches a wire is drawn back, and a narrow notch is opened or filled', async () => {
  const tip = [box(-600, -70, 600, 0), box(-35, 12, 35, 600)];
  const notch = [box(3400, -90, 4000, 90), box(4000, 16, 4130, 90), box(4000, -90, 4130, -16)];
  const { hints, left } = await fixed(flat(tip, notch));
  assert.equal([hints.map(({ severity }) => severity), movesOf(hints[0]), left], [['error', 'warning'], ['up 58'], []]);
});

const leaf = cell('LEAF', ...neck(0, 0));

test('a cell is edited once for all its placements, and stays a cell', async () => {
  const placed = [aref('LEAF', 2, 2, [0, 0, 6000, 0, 0, 4000]), sref('LEAF', 9000, 0, { angle: 90, mirrored: true })];
  const { copy, hints, left } = await fixed(library(leaf, cell('TOP', ...pitchSetter(), ...placed)));
  assert.equal(
    hints.map(({ outcome }) => outcome),
    ['cleared', 'passes', 'passes', 'passes', 'passes'],
  );
  assert.match(hints[0].text, 'This edits LEAF, which is placed 5 times.');
  const { cells, layers } = await readLayout(copy);
  assert.equal([left, cells.map(({ name }) => name), layers.get(LAYER).shapes.length / 4], [[], ['LEAF', 'TOP'], 23]);
});

withKlayout('an edit that fixes one placement is not made if it would break a rule at another', async () => {
  // At the second placement, a via of another net lies right above the neck.
  const top = cell('TOP', ...pitchSetter(), sref('LEAF'), sref('LEAF', 4000, 0), rectangle(2, 3980, 20, 4020, 60));
  const { copy, hints, left } = await fixed(library(leaf, top), { deck: await deckOf('vias: [2/0]') });
  assert.equal([movesOf(hints[0]), left, mergedFacts(copy, LAYER, '2/0').bare], [['down 40'], [], 1600]);
});

test('flat copies of a class, turned or not, all get its fix', async () => {
  const upright = [box(7965, -700, 8035, -110), box(7985, -110, 8015, 110), box(7965, 110, 8035, 700)];
  const { hints, left } = await fixed(flat(neck(0, 0), neck(4000, 15), upright));
  assert.equal(
    [hints.map(movesOf).sort(), left],
    [
      [
        ['down 20', 'up 20'],
        ['down 20', 'up 20'],
        ['left 20', 'right 20'],
      ],
      [],
    ],
  );
});

test('cells that the deck excludes, and layers of vias, are left alone', async () => {
  const bytes = library(leaf, cell('TOP', ...pitchSetter(), sref('LEAF')));
  assert.match(
    (await fixed(bytes, { deck: await deckOf('exclude: { cells: [LE*] }') })).hints[0].text,
    'edit a cell that is excluded',
  );
  const deck = await loadDeck(fileOf('layers:\n  - { layer: 1/0 }\n  - { layer: 3/0, vias: [1/0] }\n', 'deck.yaml'));
  assert.match((await fixed(bytes, { deck })).hints[0].text, 'vias have a fixed size');
});

test('the command needs rules, the right layout and a new file, and takes the process from the report', () => {
  const bytes = flat(neck(0, 0));
  const [layout, copy] = [fileOf(bytes), join(scratchFolder(), 'fixed.gds.gz')];
  const own =
    'wavelength_nm: 193\nna: 1.2\nimmersion_index: 1.44\nsource: { shape: annular, sigma_inner: 0.6, sigma_outer: 0.9 }\n';
  const process = ['--process', fileOf(`${own}defocus_nm: 30\ndose_percent: 4\nblur_nm: 10\nbias_nm: -6\n`, 'p.yaml')];
  const report = batch(layout, '--layer', LAYER, ...process, '--jobs', '1');
  const rules = ['--min-width', '0.07', '--min-space', '0.07'];
  const refused = (pattern: string, file: string, ...flags: string[]) => {
    const run = engine('fix', file, '--report', report.path, ...flags);
    assert.equal([run.status, existsSync(copy)], [2, false], run.stderr);
    assert.match(run.stderr, pattern);
  };
  refused('Give --min-width and --min-space', layout, '-o', copy);
  refused('would overwrite the input', layout, ...rules, '-o', layout);
  refused('is GDSII, and so is its copy', layout, ...rules, '-o', `${copy}.oas`);
  refused('a report of another layout', fileOf(flat(neck(0, 10))), ...rules, '-o', copy);
  const run = engine('fix', layout, '--report', report.path, ...rules, '-o', copy, '--json');
  assert.equal([run.status, JSON.parse(run.stdout).markers[0].before_nm], [0, report.report.markers[0].printed_nm]);
  assert.equal(batch(copy, '--layer', LAYER, ...process, '--jobs', '1').report.markers, []);
  assert.ok(readFileSync(layout).equals(bytes));
});

// `npm run bench:fix` tries every class, on three layers.
needs(
  test,
  'klayout',
  'data',
)(`faults planted in ${GCD.file} are cleared, with no new error or violation`, () => {
  const { planted, cleared, newErrors, newViolations, keepsShapes } = fixPlanted(GCD, 1, 17);
  assert.ok(planted >= 5 && cleared === planted, `${cleared} of ${planted}`);
  assert.equal([newErrors, newViolations, keepsShapes], [0, 0, true]);
});

test.run();
