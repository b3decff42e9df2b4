import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import type { Finding, Report } from '../../engine/report/index.js';
import { placeAdder } from '../../examples/block/adder.js';
import { LAYERS, type Layer } from '../../examples/block/shapes.js';
import { drawExample } from '../../examples/make-example.js';
import { cell, library, rectangle } from '../support/gds-bytes.js';
import { klayoutJson } from '../support/layout-checks.js';
import { needs, projectRoot } from '../support/needs.js';
import { engine } from '../support/programs.js';
import { scratchFolder } from '../support/scratch.js';
import { fileOf } from '../support/wiring.js';

const [example, deck, labels, patterns] = ['example.gds', 'deck.yaml', 'labels.csv', 'patterns.yaml'].map((name) =>
  join(projectRoot, 'examples', name),
);
const inKlayout = needs(test, 'klayout');
const brokenRules = (path: string, stricter = '0'): string[] => klayoutJson('freepdk45_drc.py', { path, stricter });
const compared = (after: string) =>
  klayoutJson('compare_blocks.py', { before: example, after, technology: 'nangate45' });

function scanned(status: number, layout: string, ...flags: string[]) {
  const path = join(scratchFolder(), 'report.json');
  const run = engine('batch', layout, ...flags, '-o', path);
  assert.is(run.status, status, run.stdout + run.stderr);
  const report: Report = JSON.parse(readFileSync(path, 'utf8'));
  return { path, ...report };
}

let firstScan: ReturnType<typeof scanned> | undefined;
const scannedWithDeck = () => (firstScan ??= scanned(1, example, '--deck', deck));

test('the committed example is what its script draws', () => {
  assert.ok(readFileSync(example).equals(drawExample()), 'run npx tsx examples/make-example.ts');
});

inKlayout("the example keeps FreePDK45's rules, and has nothing to spare at its three tight places", () => {
  assert.equal(brokenRules(example), []);
  const atLimit = brokenRules(example, '1');
  for (const rule of ['POLY.3', 'CONTACT.4', 'ACTIVE.2']) assert.ok(atLimit.includes(rule), rule);
});

inKlayout('the rule check finds shapes that are too narrow, too close or not enclosed', () => {
  // prettier-ignore
  const groups: [Layer, number, number, number, number][][] = [
    [['active', 0, 0, 85, 200]],
    [['active', 0, 0, 200, 200], ['poly', 65, -100, 115, 300], ['poly', 245, 0, 295, 200], ['poly', 365, 0, 415, 200]],
    [['metal1', 0, 0, 65, 200], ['metal1', 125, 0, 190, 200], ['via1', 0, 30, 65, 95]],
    [['metal1', 0, 0, 95, 400], ['metal1', 180, 0, 245, 400]],
    [['metal2', 0, 0, 70, 200], ['metal3', 0, 0, 70, 200], ['via2', 0, 30, 70, 100], ['via2', 0, 180, 70, 250]],
    [['contact', 0, 0, 65, 65], ['contact', 135, 0, 200, 65]],
  ];
  const shapes = groups.flatMap((group, i) =>
    group.map(([layer, left, bottom, right, top]) =>
      rectangle(LAYERS[layer], left, bottom + 1000 * i, right, top + 1000 * i),
    ),
  );
  assert.equal(
    brokenRules(fileOf(library(cell('TOP', ...shapes)))).join(' '),
    'ACTIVE.1 ACTIVE.3 CONTACT.2 CONTACT.3 METAL1.2 METAL1.3 METAL1.4 METAL1.5 METAL2.3 METAL2.4 METAL3.3 ' +
      'POLY.4 POLY.5 POLY.6 VIA2.2',
  );
});

inKlayout('KLayout extracts as many transistors and nets as the circuit has', () => {
  const gates = placeAdder().filter(({ nets }) => nets.length > 0);
  const inputs = gates.map(({ nets }) => nets.length - 1);
  const sum = (counts: number[]) => counts.reduce((a, b) => a + b);
  const signals = new Set(gates.flatMap(({ nets }) => nets)).size;
  // A static gate has two transistors for each input, and an inner node for each input but one. Five rails feed them.
  const { transistors, nets } = compared(example);
  assert.equal([transistors, nets], [2 * sum(inputs), signals + sum(inputs) - gates.length + 5]);
});

test('with no flags, the scan knows the technology, passes the example, and finds weak spots on all its layers', () => {
  const { markers, weak_spots = [], summary } = scanned(0, example);
  const layers = ['1/0', '9/0', '10/0', '11/0', '12/0', '13/0', '14/0', '15/0'];
  assert.equal(markers, []);
  assert.equal(new Set(weak_spots.map(({ layer }) => layer)), new Set(layers));
  assert.equal(
    summary.layers
      .filter(({ process_window }) => process_window && process_window.widening > 1)
      .map(({ layer }) => layer),
    layers,
  );
  assert.ok(weak_spots.some(({ kind, cell }) => kind === 'via-coverage' && cell === 'TAP_TIGHT'));
});

test("the deck's limits fail the three tight places and no other, and the labels and patterns are those of active", () => {
  const { markers } = scannedWithDeck();
  assert.equal(
    markers.map(({ severity, layer, kind }) => `${severity} ${layer} ${kind}`),
    ['error 1/0 via-coverage', 'error 9/0 end-cap', 'warning 1/0 bridge'],
  );
  assert.equal([markers[0].cell, markers[1].cell], ['TAP_TIGHT', 'INV_TIGHT']);

  const onActive = markers.filter(({ layer }) => layer === '1/0');
  const holds = ({ box_um: [left, bottom, right, top] }: Finding, x: number, y: number) =>
    left <= x && x <= right && bottom <= y && y <= top;
  const rows = [...readFileSync(labels, 'utf8').matchAll(/^([\d.]+),([\d.]+),(\w+)$/gm)];
  assert.equal(
    rows.map(([, x, y]) => onActive.some((marker) => holds(marker, +x, +y))),
    rows.map(([, , , label]) => label === 'hotspot'),
  );
  const matches = scanned(1, example, '--patterns', patterns).markers;
  assert.equal(
    onActive.map((marker) => matches.filter(({ x_um, y_um }) => holds(marker, x_um, y_um)).length),
    [1, 1],
  );
});

inKlayout('the fixed example passes the deck and the rules, with the same transistors and nets', () => {
  const fixed = join(scratchFolder(), 'fixed.gds');
  const run = engine('fix', example, '--deck', deck, '--report', scannedWithDeck().path, '-o', fixed);
  assert.is(run.status, 0, run.stdout + run.stderr);
  assert.equal(scanned(0, fixed, '--deck', deck).markers, []);
  assert.equal(brokenRules(fixed), []);
  const { otherTransistors, otherNets } = compared(fixed);
  assert.equal([otherTransistors, otherNets], [0, 0]);
});

test('npm start lists weak spots, writes them, says how to open them, and exits 0', () => {
  const written = join(projectRoot, 'out/example.lyrdb');
  rmSync(written, { force: true });
  const run = spawnSync('npm', ['start'], { cwd: projectRoot, encoding: 'utf8' });
  assert.is(run.status, 0, run.stderr);
  assert.match(run.stdout, /\d+ weak spots/);
  assert.match(run.stdout, 'klayout examples/example.gds -m out/example.lyrdb');
  assert.ok(existsSync(written));
});

test.run();
