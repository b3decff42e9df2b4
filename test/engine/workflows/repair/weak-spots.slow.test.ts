// engine fix --weak-spots on small layouts. A fresh scan and KLayout judge the copies.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { fixLines, repairOf, setUpLayer } from '../../../../engine/workflows/index.js';
import { fixedCopy } from '../../../support/fixed-copy.js';
import { mergedFacts, violationsOf } from '../../../support/fixing.js';
import { cell, library, rectangle, sref } from '../../../support/gds-bytes.js';
import { compareMargins } from '../../../support/margins.js';
import { needs } from '../../../support/needs.js';
import { engine, klayout } from '../../../support/programs.js';
import { scratchFolder } from '../../../support/scratch.js';
import { box, fileOf, LAYER } from '../../../support/wiring.js';

const withKlayout = needs(test, 'klayout');
const DECK = `{ technology: none, grid: 0.001, layers: [{ layer: ${LAYER}, min_width: 0.07, min_space: 0.07, keep_away: [{ layer: 9/0, distance: 0 }] }] }`;
const WEAK = { weakSpots: true };
const top = (...shapes: Buffer[]) => library(cell('TOP', ...shapes));
const pad = (x: number, y = 500) => box(x, y, x + 80, y + 80);

test('the twins of a weak spot are mended up to the limit, and a rescan lists as many as are said to be left', async () => {
  const { layout, deck, report, rescan, ...fixes } = await fixedCopy(
    top(...[500, 1500, 2500, 3500].map((x) => pad(x))),
    DECK,
    { ...WEAK, twins: 2 },
  );
  const [[spot], [fixed]] = [report.weak_spots, fixes.weakSpots];
  assert.equal([spot.count, fixed.improved, fixed.twins.length], [4, 3, 2]);
  assert.equal(
    rescan.weak_spots.map(({ count }) => count),
    [1, 3],
  );
  const near = (a: number, b: number) => assert.ok(Math.abs(a / b - 1) < 0.02, `${a} and ${b}`);
  near(fixed.before_widening, spot.widening);
  near(fixed.before_nm, spot.printed_nm);
  near(fixed.after_widening, rescan.weak_spots[1].widening);
  near(fixed.after_nm, rescan.weak_spots[1].printed_nm);
  assert.match(fixLines(fixes).join('\n'), /1 of 1 improved.*3 of 4 places[^]*4 places, 1 left/);

  const { box_um, kind } = spot;
  const repair = repairOf(layout, undefined, setUpLayer(layout, { deck, layer: LAYER }, true), { deck });
  assert.is(repair.hintFor({ box_um, kind }).outcome, 'passes');
  assert.equal(repair.hintFor({ box_um, kind, severity: 'info' }).moves, fixed.moves);
});

withKlayout('wires take the free room outside a bus, and none from the weak spaces within it', async () => {
  const wires = [0, 1, 2].map((i) => box(500, 500 + 145 * i, 1100, 570 + 145 * i));
  const { path, copy, report, rescan, weakSpots } = await fixedCopy(top(...wires), DECK, WEAK);
  const { improved, worsened, lost } = await compareMargins(path, report, copy, rescan);
  assert.ok(improved.length > 0);
  assert.equal(
    improved.map((spot) => spot.class),
    weakSpots.filter(({ outcome }) => outcome === 'improved').map((spot) => spot.class),
  );
  assert.equal([[...worsened, ...lost], rescan.markers, violationsOf(copy, LAYER, ['0.07', '0.07'])], [[], [], []]);
  assert.equal(mergedFacts(copy, LAYER), mergedFacts(path, LAYER));
});

const padCell = cell('PAD', pad(0, 0));
const [rail, placed] = [box(500, 2000, 3000, 2400), [500, 1500, 2500].map((x) => sref('PAD', x, 500))];

test('one edit of a cell serves all its placements', async () => {
  const {
    report,
    rescan,
    weakSpots: [fixed],
  } = await fixedCopy(library(padCell, cell('TOP', ...placed)), DECK, { ...WEAK, twins: 0 });
  assert.equal([fixed.improved, fixed.patches[0].cell, fixed.twins, rescan.weak_spots[0].count], [3, 'PAD', [], 3]);
  assert.ok(rescan.weak_spots[0].widening > 1.2 * report.weak_spots[0].widening);
});

for (const format of ['gds', 'oas']) {
  withKlayout(`where another placement has no room, the top cell gets the metal, in a .${format} file`, async () => {
    // Nothing may change at the first of the two pads.
    const drawn = library(padCell, cell('TOP', rail, ...placed.slice(0, 2), rectangle(9, 400, 400, 700, 700)));
    const path = format === 'gds' ? fileOf(drawn) : join(scratchFolder(), 'pads.oas');
    if (format === 'oas') klayout('move_layout.py', { source: fileOf(drawn), target: path, move: 'r0 0,0' });
    const { copy, report, rescan, weakSpots } = await fixedCopy(path, DECK, WEAK);
    const [fixed] = weakSpots;
    assert.equal([fixed.improved, new Set(fixed.patches.map(({ cell }) => cell))], [1, new Set(['TOP'])], fixed.text);
    const [held, grown] = rescan.weak_spots;
    assert.equal([held.x_um, held.count, report.weak_spots[0].count], [0.54, 1, 2]);
    assert.ok(grown.widening > 1.2 * held.widening);
    assert.equal(
      [mergedFacts(copy, LAYER), violationsOf(copy, LAYER, ['0.07', '0.07'])],
      [mergedFacts(path, LAYER), []],
    );
  });
}

test('the command lists the gain in its JSON, takes the class of a weak spot, and passes if there is no room', () => {
  const bytes = top(pad(500), box(1500, 500, 1590, 590), rectangle(9, 1400, 400, 1700, 700));
  const [layout, deck, folder] = [fileOf(bytes), fileOf(DECK, 'deck.yaml'), scratchFolder()];
  const [report, copy] = ['report.json', 'fixed.gds'].map((name) => join(folder, name));
  engine('batch', layout, '--deck', deck, '--jobs', '1', '-o', report);
  const [free, held] = JSON.parse(readFileSync(report, 'utf8')).weak_spots;
  const fix = (...flags: string[]) => engine('fix', layout, '--report', report, '--deck', deck, '-o', copy, ...flags);

  const all = fix('--weak-spots', '--json');
  const { weak_spots, gain } = JSON.parse(all.stdout);
  assert.equal([all.status, weak_spots.map(({ outcome }) => outcome), gain.improved], [0, ['improved', 'none'], 1]);
  assert.match(weak_spots[1].text, /^No fix: .*\(9\/0\)/);
  assert.equal([fix('--weak-spots', '--class', held.class).status, readFileSync(copy).equals(bytes)], [0, true]);
  const withoutFlag = fix('--class', free.class);
  assert.is(withoutFlag.status, 2);
  assert.match(withoutFlag.stderr, 'add --weak-spots');
});

test.run();
