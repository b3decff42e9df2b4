// Waivers, diff and the pattern commands, as a sign-off script uses them.
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { XMLParser } from 'fast-xml-parser';
import { PNG } from 'pngjs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { batch } from '../support/benchmarks.js';
import { cell, library, sref } from '../support/gds-bytes.js';
import { projectRoot } from '../support/needs.js';
import { engine } from '../support/programs.js';
import { scratchFolder } from '../support/scratch.js';
import { box, fileOf, flat, narrowGap, neck, pitchSetter } from '../support/wiring.js';

const LAYER = ['--layer', '1/0', '--jobs', '1'];
const fresh = (name: string) => join(scratchFolder(), name);
/** A block with two equal necks and a gap. */
const chip = (x: number, y: number, how = {}, ...edits: Buffer[]) =>
  fileOf(
    library(
      cell('BLOCK', ...neck(0, 0), ...neck(0, 3000), ...narrowGap(3000, 0), ...edits),
      cell('TOP', ...pitchSetter(), sref('BLOCK', x, y, how)),
    ),
  );
const before = batch(chip(0, 0), ...LAYER);
const classOf = (kind: string) => before.report.markers.find((marker) => marker.kind === kind).class;

function waive(report: string, ...flags: string[]) {
  const path = fresh('waivers.yaml');
  const run = engine('waive', report, ...flags, '--reason', 'Proven: "in" <silicon>', '-o', path);
  assert.is(run.status, 0, run.stderr);
  return path;
}
const waivedIn = (layout: string, waivers: string) =>
  batch(layout, ...LAYER, '--waivers', waivers)
    .report.markers.filter(({ waived }) => waived)
    .map(({ kind, cell_y_um }) => `${kind} ${Math.round(cell_y_um)}`)
    .sort();

test('waived markers stay in the report with their reason, and do not fail the run', () => {
  const waivers = waive(before.path, '--class', classOf('pinch'), '--at', '3,0');
  const [json, lyrdb] = [fresh('r.json'), fresh('r.lyrdb')];
  const run = engine('batch', chip(0, 0), ...LAYER, '--waivers', waivers, '-o', json, '-o', lyrdb);
  assert.is(run.status, 0);
  assert.match(run.stdout, 'No errors and no warnings; 3 markers waived.');
  const { markers, summary } = JSON.parse(readFileSync(json, 'utf8'));
  assert.equal(
    markers.map(({ waived, reason }) => [waived, reason]),
    Array(3).fill([true, 'Proven: "in" <silicon>']),
  );
  assert.equal(
    [summary.waivers_sha256, summary.unused_waivers],
    [createHash('sha256').update(readFileSync(waivers)).digest('hex'), []],
  );
  assert.is(readFileSync(lyrdb, 'utf8').match(/<tags>red,waived/g).length, 3);
  const deck = fileOf(`waivers: ${waivers}\nlayers: [{ layer: 1/0 }]`, 'deck.yaml');
  assert.is(engine('batch', chip(0, 0), '--deck', deck).status, 0);
});

test("a marker's waiver follows its block, leaves its twin alone, and lapses when shapes nearby change", () => {
  const waivers = waive(before.path, '--at', '0,3');
  assert.equal(waivedIn(chip(12_345, 6789, { angle: 90, mirrored: true }), waivers), ['pinch 3']);
  assert.equal(waivedIn(chip(0, 0, {}, box(0, 6000, 500, 6070)), waivers), ['pinch 3']);
  const run = engine('batch', chip(0, 0, {}, box(-100, 3120, 400, 3190)), ...LAYER, '--waivers', waivers);
  assert.is(run.status, 1);
  assert.match(run.stdout, new RegExp(`1 waiver not used.*\\n  1/0 pinch ${classOf('pinch')}: Proven`));
  // With the waived neck mended, the waiver must not pass to the other.
  assert.equal(waivedIn(chip(0, 0, {}, box(-200, 2965, 200, 3035)), waivers), []);
});

test('in a flat layout, a waiver follows a shift of all its shapes', () => {
  const necks = (x: number, y: number) => fileOf(flat(neck(x, y), neck(x, y + 3000)));
  const waivers = waive(batch(necks(0, 0), ...LAYER).path, '--at', '0,3');
  assert.equal(waivedIn(necks(7013, 10_000), waivers), ['pinch 13']);
});

test('a waiver made from a region does not pass to a twin that the region hid', () => {
  for (const report of [fresh('r.json'), fresh('r.lyrdb')]) {
    engine('batch', chip(0, 0), ...LAYER, '--region', '-1,2,1,4', '-o', report);
    assert.equal(waivedIn(chip(0, 0, {}, box(-200, 2965, 200, 3035)), waive(report, '--at', '0,3')), []);
  }
});

test('a waiver for a warning does not cover an error', () => {
  const text = `waivers: [{ reason: x, layer: 1/0, kind: bridge, class: "${classOf('bridge')}", severity: warning }]`;
  assert.equal(waivedIn(chip(0, 0), fileOf(text, 'waivers.yaml')), []);
});

test('markers tagged in a marker database are imported', () => {
  const lyrdb = fresh('r.lyrdb');
  engine('batch', chip(0, 0), ...LAYER, '-o', lyrdb);
  assert.match(
    engine('waive', lyrdb, '--tagged', '--reason', 'x', '-o', fresh('w.yaml')).stderr,
    'no marker is tagged',
  );
  writeFileSync(lyrdb, readFileSync(lyrdb, 'utf8').replace(/<tags>red(?=.*bridge)/, '<tags>waived,red'));
  assert.equal(waivedIn(chip(500, 500), waive(lyrdb, '--tagged')), ['bridge 0']);
});

test('a mistake in waiving gives exit code 2 and the cause', () => {
  for (const [flags, cause] of [
    [['--reason', 'x'], '--at, --class or --tagged'],
    [['--at', '0,0'], 'reason'],
    [['--at', '0,0', '--reason', ' '], 'needs a reason'],
    [['--at', '9,9', '--reason', 'x'], 'none of its 3 markers lies at (9, 9)'],
    [['--class', 'abc', '--reason', 'x'], 'no marker has the class "abc"'],
  ] as const) {
    const { status, stderr } = engine('waive', before.path, ...flags, '-o', fresh('w.yaml'));
    assert.equal([status, stderr.includes(cause)], [2, true], stderr);
  }
  assert.is(engine('batch', chip(0, 0), ...LAYER, '--waivers', fresh('absent.yaml')).status, 2);
});

function diff(later: string, ...flags: string[]) {
  const run = engine('diff', before.path, later, '--json', ...flags);
  const { notes, ...lists } = JSON.parse(run.stdout);
  return { status: run.status, counts: Object.values(lists).map(({ length }) => length), notes };
}

test('diff gates on new markers only, and knows a moved block and an edited neighbour', () => {
  const UNCHANGED = { status: 0, counts: [0, 0, 3, 0, 0], notes: [] };
  assert.equal(diff(batch(chip(9000, 700, { angle: 180 }), ...LAYER).path), UNCHANGED);
  assert.equal(diff(batch(chip(0, 0, {}, box(-100, 3160, 400, 3230)), ...LAYER).path), UNCHANGED);
  const later = batch(chip(0, 0, {}, box(-200, -35, 200, 35), ...neck(6000, 0)), ...LAYER).path;
  const onlyNew = fresh('new.json');
  assert.equal(diff(later, '-o', onlyNew), { status: 1, counts: [1, 0, 2, 1, 0], notes: [] });
  assert.equal(
    JSON.parse(readFileSync(onlyNew, 'utf8')).markers.map(({ x_um }) => Math.round(x_um)),
    [6],
  );
  assert.match(engine('diff', before.path, later).stdout, /^Markers: 1 new, 1 fixed, 2 unchanged/);
  assert.is(engine('diff', before.path, chip(0, 0)).status, 2);
});

test('diff does not call fixed what was not checked, and calls new what lost its waiver', () => {
  const { counts, notes } = diff(batch(chip(0, 0), ...LAYER, '--region', '2,-1,4,1').path);
  assert.equal(counts, [0, 0, 1, 0, 2]);
  assert.match(notes[0], /settings differ.*: region\.$/);
  const waived = batch(chip(0, 0), ...LAYER, '--waivers', waive(before.path, '--at', '3,0')).path;
  assert.equal([engine('diff', waived, before.path).status, engine('diff', before.path, waived).status], [1, 0]);
});

test('hotspots captured from a report are found in another layout; libraries are listed, drawn and merged', () => {
  const [known, merged, svg, png] = ['known.yaml', 'all.yaml', 'a.svg', 'a.png'].map(fresh);
  const capture = () =>
    engine(
      'patterns',
      'capture',
      chip(0, 0),
      '--layer=1/0',
      '--labels',
      before.path,
      '--size',
      '0.6',
      '--name',
      'a<b',
      '-o',
      known,
    );
  assert.match(capture().stdout, 'Added 2 patterns');
  assert.match(capture().stdout, 'Added 0 patterns');
  const run = engine('batch', chip(777, 333, { angle: 270 }), '--patterns', known);
  assert.equal([run.status, /3 errors/.test(run.stdout), /matches a<b-1/.test(run.stdout)], [1, true, true]);

  assert.match(
    engine('patterns', 'merge', known, join(projectRoot, 'examples/range-patterns.yaml'), known, '-o', merged).stdout,
    'now has 5',
  );
  const listed = JSON.parse(engine('patterns', 'list', merged, '--json').stdout);
  assert.equal(
    listed.map(({ match }) => match),
    ['exact', 'exact', 'range', 'range', 'range'],
  );
  assert.is(engine('patterns', 'show', merged, '-o', svg, '-o', png).status, 0);
  assert.ok(new XMLParser().parse(readFileSync(svg)).svg.text.includes('a<b-2'));
  assert.equal(
    [
      PNG.sync.read(readFileSync(png)).width,
      engine('patterns', 'show', merged, 'rockte', '-o', svg).stderr.includes('rocket'),
    ],
    [720, true],
  );
  assert.is(engine('patterns').status, 2);
});

test.run();
