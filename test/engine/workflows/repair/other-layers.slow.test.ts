// In each case the shortest fix of the fault breaks a rule. KLayout checks the copies against the PDK's rules.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { writeWhole } from '../../../../engine/base/io/output-files.js';
import { loadDeck, readLayout, scan } from '../../../../engine/index.js';
import { editedCopy } from '../../../../engine/layout/editing/edited-copy.js';
import { fix } from '../../../../engine/workflows/repair/fix.js';
import { compareBlocks, fixBlock } from '../../../support/fixed-blocks.js';
import { cell, label, library, rectangle, sref } from '../../../support/gds-bytes.js';
import { refuses } from '../../../support/layout-checks.js';
import { needs } from '../../../support/needs.js';
import { scratchFolder } from '../../../support/scratch.js';
import { fileOf } from '../../../support/wiring.js';

const withKlayout = needs(test, 'klayout');
const [DIFF, POLY, MCON, MET1, PIN, TEXT] = ['65/20', '66/20', '67/44', '68/20', '68/16', '68/5'];
const top = (...shapes: Buffer[]) => library(cell('TOP', ...shapes));
const deckOf = (text: string) => loadDeck(fileOf(text, 'deck.yaml'));

async function fixed(layer: string, bytes: Buffer, deckText = 'technology: sky130') {
  const [path, copy, deck] = [fileOf(bytes), join(scratchFolder(), 'fixed.gds'), await deckOf(deckText)];
  const layout = await readLayout(path);
  const report = await scan(layout, { deck, layers: [layer], jobs: 1 });
  const { markers, edits } = await fix(layout, report, { deck, errorsOnly: true });
  await writeWhole([{ path: copy, content: editedCopy(layout, edits, false) }]);
  const [{ text, moves }] = markers;
  if (moves.length === 0) assert.ok(readFileSync(copy).equals(bytes), 'with no fix, the copy is the input');
  const movesByWay = Object.fromEntries(moves.map(({ direction, distance_nm }) => [direction, distance_nm]));
  return { path, copy, text, moves, ...movesByWay };
}

function harmsOf({ path, copy }) {
  const { otherNets, otherTransistors, newViolations } = compareBlocks('sky130', path, copy);
  const rules = new Set(newViolations.map(({ rule }) => rule));
  return [...(otherNets ? ['nets'] : []), ...(otherTransistors ? ['transistors'] : []), ...rules];
}

/** Declares all other layers unrelated, to show that the shortest fix breaks a rule and that KLayout sees it. */
const careless = (layer: string, width: number, space: number) =>
  `{ technology: none, unrelated: rest, grid: 0.005, layers: [{ layer: ${layer}, min_width: ${width}, min_space: ${space} }] }`;
const CARELESS_MET1 = careless(MET1, 0.14, 0.14);

/**
 * A wire ends at x = 0, 50 nm before a second wire that cannot give way: it has the minimum width, and a third lies
 * behind it.
 */
const tip = [
  rectangle(MET1, -2000, 0, 0, 140),
  rectangle(MET1, 50, -1500, 190, 1500),
  rectangle(MET1, 330, -1500, 470, 1500),
];

withKlayout('a gate keeps its end cap, and gives up only what it has beyond the rule', async () => {
  const transistor = (endCap: number) =>
    top(
      rectangle(DIFF, -900, -400, -endCap, 550),
      rectangle(POLY, -1300, 0, 0, 150),
      rectangle(POLY, 60, -1500, 210, 1500),
      rectangle(DIFF, 285, -1000, 900, 1000),
    );
  assert.equal(harmsOf(await fixed(POLY, transistor(130), careless(POLY, 0.15, 0.21))), ['nets', 'transistors']);
  assert.match((await fixed(POLY, transistor(130))).text, /^No fix: .*change a gate .*\(65\/20\)/);
  const roomy = await fixed(POLY, transistor(280));
  assert.equal([roomy.left, harmsOf(roomy)], [150, []], roomy.text);
});

test('a gate that is drawn too short keeps its length', async () => {
  const poly = [rectangle(POLY, -1500, 0, -250, 150), rectangle(POLY, -250, 50, 250, 100)];
  const wire = [...poly, rectangle(POLY, 250, 0, 1500, 150)];
  assert.match((await fixed(POLY, top(...wire))).text, /^Move/);
  assert.match((await fixed(POLY, top(...wire, rectangle(DIFF, -210, -400, 210, 550)))).text, /^No fix: .*a gate/);
});

withKlayout('a pin and a label stay on their wire, each without the other', async () => {
  const [pin, text] = [rectangle(PIN, -140, 0, 0, 140), label(TEXT, -20, 70)];
  assert.equal(harmsOf(await fixed(MET1, top(...tip, pin), CARELESS_MET1)), ['pin']);
  for (const anchor of [pin, text]) {
    const kept = await fixed(MET1, top(...tip, anchor));
    assert.ok((kept.left ?? 0) < 20, kept.text);
    assert.equal(harmsOf(kept), []);
  }
  assert.is((await fixed(MET1, top(...tip, label(TEXT, -500, 70), label('69/5', -20, 70)))).left, 90);
});

/** A pad around an mcon, which ends at x = 0. It has `end` past the via there, and `side` above and below. */
const pad = (end: number, side: number, length: number) => [
  rectangle(MET1, -length, -side, 0, 170 + side),
  rectangle(MCON, -end - 170, 0, -end, 170),
  tip[1],
];
/** With `heldWire`, this deck leaves only the edge at x = 0 free to move. */
const HOLDING_DECK = 'technology: sky130\nlayers: [{ layer: 68/20, keep_away: [{ layer: 1/0, distance: 0 }] }]';
const heldWire = rectangle(1, 50, -1500, 190, 1500);

withKlayout('a via keeps its enclosure all round, and the larger one on two opposite sides', async () => {
  const drawnBack = async (end: number, side: number) =>
    fixed(MET1, top(...pad(end, side, 1500), heldWire), HOLDING_DECK);
  assert.equal(harmsOf(await fixed(MET1, top(...pad(120, 30, 1500), heldWire), CARELESS_MET1)), [
    'enclosure on two sides',
  ]);
  assert.match((await drawnBack(120, 30)).text, /^No fix: .*its enclosure \(67\/44\)/);
  assert.match((await drawnBack(115, 60)).text, /^No fix: .*its enclosure \(67\/44\)/);
  for (const roomy of [await drawnBack(150, 30), await drawnBack(120, 60)])
    assert.equal([roomy.left, harmsOf(roomy)], [90, []], roomy.text);
});

withKlayout('a shape keeps its minimum area', async () => {
  const island = (length: number) => top(rectangle(MET1, -length, 0, 0, 200), tip[1], heldWire);
  assert.equal(harmsOf(await fixed(MET1, island(450), CARELESS_MET1)), ['area']);
  assert.match((await fixed(MET1, island(450), HOLDING_DECK)).text, /^No fix: .*below the minimum area/);
  const roomy = await fixed(MET1, island(505), HOLDING_DECK);
  assert.equal([roomy.left, harmsOf(roomy)], [90, []], roomy.text);
});

test('a moved edge lands on the grid, also from off it', async () => {
  const { moves } = await fixed(MET1, top(rectangle(MET1, -2000, 0, 3, 140), tip[1], heldWire), HOLDING_DECK);
  assert.equal(
    moves.map(({ swept_um }) => [swept_um[0], swept_um[2]]),
    [[-0.09, 0.003]],
  );
});

test('a pin in a parent holds the edge of the cell under it', async () => {
  const parent = cell('TOP', sref('LEAF'), sref('LEAF', 0, 8000), rectangle(PIN, -140, 8000, 0, 8140));
  const { text } = await fixed(MET1, library(cell('LEAF', ...tip.slice(0, 2), heldWire), parent), HOLDING_DECK);
  assert.match(text, /^No fix: .*harm another placement/);
});

test('an edge beside a layer that no rule describes stays, until a deck says what that layer is', async () => {
  const drawn = top(...tip.slice(0, 2), rectangle(5, -400, 0, -260, 140), heldWire);
  const withKeys = (keys: string) =>
    fixed(
      MET1,
      drawn,
      `{ technology: none, layers: [{ layer: 68/20, min_width: 0.14, min_space: 0.14, pins: [1/0], ${keys} }] }`,
    );
  assert.match((await withKeys('')).text, /^No fix: 5\/0 lies at the edges that would move.*--technology.*deck/);
  assert.match((await withKeys('unrelated: [5/0]')).text, /^Move/);
  assert.is((await withKeys('vias: [{ layer: 5/0, enclosure: 0.17 }]')).left, 90);
  assert.match((await withKeys('vias: [{ layer: 5/0, enclosure: 0.175 }]')).text, /^No fix: .*\(5\/0\)/);
});

test('a rule in nanometres, a misspelt one and half a one are refused with their line', async () => {
  for (const [keys, cause] of [
    ['vias: [{ layer: 2/0, enclosure: 30 }]', /line 2.*it is in µm/],
    ['min_area: 83000', /line 2.*it is in µm²/],
    ['grid: 5', /line 2.*it is in µm/],
    ['vias: [{ layer: 2/0, enclosur: 0.03 }]', /line 2.*enclosur/],
    ['gates: [{ layer: 2/0, space: 0.1 }]', /line 2.*extension/],
  ] as const)
    await refuses(() => deckOf(`layers:\n  - { layer: 1/0, ${keys} }\n`), cause);
});

// `npm run bench:fix-blocks` does this to whole blocks of five technologies.
needs(
  test,
  'klayout',
  'data',
)('real cells keep their nets, transistors and rules when faults in poly and li1 are fixed', () => {
  const cells = ['sky130_fd_sc_hd__dfxtp_1'];
  const block = {
    file: 'libraries/sky130_fd_sc_hd.gds.gz',
    technology: 'sky130',
    layers: [POLY, '67/20'],
    count: 2,
    cells,
  };
  const { cleared, changedLayers, newErrors, otherNets, otherTransistors, newViolations } = fixBlock(block);
  assert.ok(cleared >= 2, `${cleared} cleared`);
  assert.equal([changedLayers, newErrors, otherNets, otherTransistors, newViolations], [block.layers, 0, 0, 0, []]);
});

test.run();
