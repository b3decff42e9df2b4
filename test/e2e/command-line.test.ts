import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { aref, cell, library, path, sref } from '../support/gds-bytes.js';
import { needs } from '../support/needs.js';
import { engine, enginePath, klayout } from '../support/programs.js';
import { scratchFolder } from '../support/scratch.js';
import { box, fileOf, flat, narrowGap, neck, pitchSetter } from '../support/wiring.js';

const FAULTY_BYTES = flat(neck(-1000, -1000), narrowGap(1000, 2000));
const faulty = fileOf(FAULTY_BYTES);
const readJson = (file: string) => JSON.parse(readFileSync(file, 'utf8'));

test('batch writes every format, tells of the process on stderr, and sums up on stdout', () => {
  const folder = scratchFolder();
  const names = ['r.csv', 'r.gds', 'r.json', 'r.lyrdb', 'r.oas'];
  const run = engine('batch', faulty, '--layer', '1/0', ...names.flatMap((name) => ['-o', join(folder, name)]));
  assert.is(run.status, 1);
  assert.equal(readdirSync(folder).sort(), names);
  assert.match(run.stderr, /pitch 140 nm, process arf-immersion/);
  assert.match(run.stdout, /2 errors and 0 warnings/);
  assert.is(readJson(join(folder, 'r.json')).markers.length, 2);
});

test('the exit code follows --fail-on', () => {
  const marginal = fileOf(flat(neck(0, 0, 400, 53)));
  const status = (layout: string, ...flags: string[]) => engine('batch', layout, '--layer', '1/0', ...flags).status;
  assert.is(status(faulty, '--fail-on', 'never'), 0);
  assert.is(status(marginal), 0);
  assert.is(status(marginal, '--fail-on', 'warning'), 1);
});

test('a region may have negative coordinates', () => {
  const report = join(scratchFolder(), 'r.json');
  assert.is(engine('batch', '--region', '-2,-2,-0.5,0', '--layer', '1/0', faulty, '-o', report).status, 1);
  assert.equal(
    readJson(report).markers.map(({ kind }) => kind),
    ['pinch'],
  );
});

needs(test, 'klayout')("KLayout reads the report's markers from the .lyrdb", () => {
  const [json, lyrdb] = ['r.json', 'r.lyrdb'].map((name) => join(scratchFolder(), name));
  engine('batch', faulty, '--layer', '1/0', '--weakest', '2', '-o', json, '-o', lyrdb);
  const { markers } = readJson(json);
  const { items } = JSON.parse(klayout('read_lyrdb.py', { path: lyrdb }));
  assert.ok(markers.length > 2);
  assert.is(items.length, markers.length);
  for (const marker of markers) {
    const item = items.find(({ box }) => box.every((side, i) => Math.abs(side - marker.box_um[i]) < 1e-9));
    assert.equal(item.category, [marker.layer, marker.kind, marker.class]);
    for (const name of ['score', 'printed_nm', 'drawn_nm', 'limit_nm'])
      assert.ok(Math.abs(item.values[name] - marker[name]) < 1e-9);
    assert.is(item.values.corner, marker.corner);
  }
});

test('a passing run has no item in its .lyrdb and no row in its .csv, unless weak spots are asked for', () => {
  const [json, lyrdb, csv] = ['r.json', 'r.lyrdb', 'r.csv'].map((name) => join(scratchFolder(), name));
  const lines = fileOf(library(cell('TOP', ...[0, 140, 280].map((y) => box(0, y, 2000, y + 70)))));
  const listed = (...flags: string[]) => {
    assert.is(engine('batch', lines, '--layer', '1/0', ...flags, '-o', json, '-o', lyrdb, '-o', csv).status, 0);
    const [items, rows] = [readFileSync(lyrdb, 'utf8').split('<item>'), readFileSync(csv, 'utf8').trim().split('\n')];
    return [items.length - 1, rows.length - 1];
  };
  assert.equal(listed(), [0, 0]);
  const count = readJson(json).weak_spots.length;
  assert.ok(count > 0);
  assert.equal(listed('--list-weak-spots'), [count, count]);
});

const withLayer = (layout: string, ...flags: string[]) => [layout, '--layer', '1/0', ...flags];
for (const [fault, args, message] of [
  ['a truncated file', withLayer(fileOf(FAULTY_BYTES.subarray(0, 700))), /test\.gds.*(cut|trunc|ends)/],
  ['a foreign file', withLayer(fileOf('%PDF-1.7 and so on')), /test\.gds.*GDSII/],
  ['no file', withLayer('absent.gds'), /absent\.gds.*no such file/],
  ['a cell cycle', withLayer(fileOf(library(cell('A', sref('B')), cell('B', sref('A'), box(0, 0, 9, 9))))), /A.*B/],
  ['a missing cell', withLayer(fileOf(library(cell('TOP', sref('GONE'), box(0, 0, 90, 90))))), /GONE/],
  ['several top cells', withLayer(fileOf(library(cell('A', box(0, 0, 9, 9)), cell('B', box(0, 0, 9, 9))))), /A.*B/],
  ['an unknown cell', withLayer(faulty, '--cell', 'TPO'), /TPO/],
  ['no layer', [faulty], /--layer.*1\/0/],
  ['an absent second layer', withLayer(faulty, '--layer', '7/0'), /7\/0.*1\/0/],
  ['a layer with no area', withLayer(fileOf(library(cell('TOP', path(1, 0, 0, [0, 0, 900, 0]))))), /1\/0/],
  ['an empty region', withLayer(faulty, '--region', '40,40,50,50'), /nothing in the region/],
  ['a region inside out', withLayer(faulty, '--region', '1,1,0,0'), /no area/],
  ['three numbers as a region', withLayer(faulty, '--region', '0,0,1'), /--region takes/],
  ['two regions', withLayer(faulty, '--region', '0,0,1,1', '--region', '0,0,2,2'), /given 2 times/],
  ['an unknown flag', withLayer(faulty, '--layers', '2/0'), /Unknown argument: layers/],
  ['a flag without its value', withLayer(faulty, '--jobs', '--weakest', '3'), /jobs|Unknown/],
  ['an unknown detector', withLayer(faulty, '--detector', 'oracle'), /oracle.*physics/],
  ['an unknown severity', withLayer(faulty, '--fail-on', 'fatal'), /error, warning, never/],
  ['an unknown format', withLayer(faulty, '-o', 'r.txt'), /r\.txt.*\.lyrdb/],
  ['an unwritable output', withLayer(faulty, '-o', join(faulty, 'r.json')), /r\.json: cannot write/],
  ['the input as an output', withLayer(faulty, '-o', faulty), /overwrite the input/],
] as const) {
  test(`${fault} gives exit code 2, one message and no file`, () => {
    const folder = scratchFolder();
    const run = engine('batch', '-o', join(folder, 'r.lyrdb'), ...args);
    assert.equal([run.status, run.stdout, readdirSync(folder)], [2, '', []]);
    assert.match(run.stderr, /^engine: [^\n]+\n$/);
    assert.match(run.stderr, message);
  });
}

test('no command, or an unknown one, is not a clean run', () => {
  assert.equal([engine().status, engine('bach', faulty).status, engine('--help').status], [2, 2, 0]);
});

test('Ctrl-C ends a scan with exit code 2 and no file', async () => {
  const field = aref('WIRE', 300, 300, [0, 0, 300 * 2003, 0, 0, 300 * 1009]);
  const large = fileOf(library(cell('WIRE', ...neck(0, 0, 400, 70)), cell('TOP', ...pitchSetter(), field)));
  const folder = scratchFolder();
  const child = spawn(process.execPath, [enginePath, 'batch', large, '--layer', '1/0', '-o', join(folder, 'r.json')]);
  let stderr = '';
  child.stderr.on('data', (text) => (stderr += text));
  await once(child.stderr, 'data');
  child.kill('SIGINT');
  const [status] = await once(child, 'close');
  assert.equal([status, readdirSync(folder)], [2, []]);
  assert.match(stderr, 'Interrupted');
});

test('info and detectors print the JSON of the contract', () => {
  assert.equal(JSON.parse(engine('info', fileOf(library(cell('TOP', box(0, 0, 2000, 500)))), '--json').stdout), {
    format: 'GDS2',
    dbu_um: 0.001,
    top_cells: ['TOP'],
    layers: [{ layer: '1/0', polygons: 1, area_um2: 1, bbox_um: [0, 0, 2, 0.5] }],
  });
  const [{ name, trainable, summary }] = JSON.parse(engine('detectors', '--json').stdout);
  assert.equal([name, trainable, typeof summary], ['physics', false, 'string']);
});

test('simulate draws a picture, and writes contours with the areas that it prints', () => {
  const [png, oas] = ['c.png', 'c.oas'].map((name) => join(scratchFolder(), name));
  const run = engine(
    'simulate',
    ...withLayer(faulty, '--region', '0,1.5,2,2.5', '--corrected', '--json', '-o', png, '-o', oas),
  );
  const areas = JSON.parse(run.stdout);
  assert.is(areas.drawn_area_nm2, 70 * (1400 + 1300) + 2 * 21 * 220);

  const layers = JSON.parse(engine('info', oas, '--json').stdout).layers.map(({ area_um2 }) => 1e6 * area_um2);
  [areas.drawn_area_nm2, areas.printed_area_nm2, areas.pv_band_nm2].forEach((area, i) =>
    assert.ok(Math.abs(layers[i] / area - 1) < 0.002),
  );

  const { width, height, data } = PNG.sync.read(readFileSync(png));
  const colourAt = (x: number, y: number) => [
    ...data.subarray(4 * (Math.round(800 * (2.5 - y)) * width + 800 * x)).subarray(0, 3),
  ];
  assert.equal([width, height], [1600, 800]);
  // Only the upper wire reaches this far.
  assert.equal(
    [colourAt(1.75, 2.07), colourAt(1.75, 1.93)],
    [
      [190, 208, 232],
      [255, 255, 255],
    ],
  );
});

test.run();
