import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { readLayout, saveModel, train } from '../../engine/index.js';
import { reportAsLyrdb } from '../../lyrdb-export/write.js';
import { cell, library, libraryHead, record, rectangle, sref } from '../support/gds-bytes.js';
import { csvOf, labelAt, labelledWiring } from '../support/labelled-wiring.js';
import { engine, enginePath } from '../support/programs.js';
import { refusal } from '../support/refusal.js';
import { sampleMarker, sampleReport } from '../support/reports.js';
import { scratchFolder } from '../support/scratch.js';
import { fileOf, LAYER } from '../support/wiring.js';

const { places, hotspots, shapes } = labelledWiring(1, 6);
const markers = places.map(({ x, y, kind }) =>
  rectangle(kind === 'neck' ? 21 : 22, x - 400, y - 400, x + 400, y + 400),
);
const layout = fileOf(library(cell('TOP', ...shapes, ...markers)), 'a.gds');
const csv = fileOf(csvOf(hotspots), 'a.csv');
const newPath = () => join(scratchFolder(), 'm.hsmodel');
const QUICKEST = ['--detector', 'dct-cnn', '--effort', '0.01'];

function trained(...args: string[]) {
  const path = newPath();
  const run = engine('train', ...args, '--layer', LAYER, '-o', path);
  assert.is(run.status, 0, run.stderr);
  const bytes = readFileSync(path);
  return { ...run, bytes, model: JSON.parse(String(bytes)) };
}

test('a seed gives the same bytes on one thread and on three, from the command and the library', async () => {
  const { bytes, model, stdout, stderr } = trained(
    layout,
    '--labels',
    csv,
    '--effort',
    '0.02',
    '--seed',
    '7',
    '--jobs',
    '3',
  );
  const path = newPath();
  const labelled = { layout: await readLayout(layout), labels: hotspots.map((place) => labelAt(place)) };
  await saveModel(await train([labelled], { layer: LAYER, effort: 0.02, seed: 7, jobs: 1 }), path);
  assert.ok(readFileSync(path).equals(bytes));

  const sha256 = createHash('sha256').update(readFileSync(layout)).digest('hex');
  assert.equal([model.detector, model.layer, model.pitch_nm], ['dense', LAYER, 140]);
  assert.equal(model.trained_on.layouts, [
    { layout: 'a.gds', sha256, cell: 'TOP', region_um: null, hotspots: 2, clean: 0 },
  ]);
  assert.match(stdout, /recall[^]*false alarms[^]*Warning: too few labels[^]*Wrote/);
  assert.match(stderr, ': 100 %');
});

test('marker layers give boxes, which set the core with the label error', () => {
  const flags = ['--hotspot-layer', '21/0', '--clean-layer', '22/0', '--label-error', '0.05', '--unlabelled', 'ignore'];
  const { model, stderr } = trained(layout, ...flags, ...QUICKEST, '--method', 'biased');
  const { layouts, label_error_um, unlabelled } = model.trained_on;
  assert.equal([layouts[0].hotspots, layouts[0].clean, label_error_um, unlabelled], [2, 4, 0.05, 'ignore']);
  assert.equal([model.core_nm, model.validation.area_um2, model.settings.method], [900, 0, 'biased']);
  assert.match(stderr, 'knows only clips centred');
});

test('each of several layouts has its own labels, and may have its own database unit', () => {
  const placed = cell('TOP', sref('PART', 0, 0, { magnification: 2 }));
  const fine = fileOf(Buffer.concat([libraryHead(0.0005), cell('PART', ...shapes), placed, record(4)]), 'b.gds');
  const box_um = [-0.1, -0.1, 0.1, 0.1] as const;
  const report = sampleReport([sampleMarker({ x_um: 0, y_um: 0, box_um })]);
  const lyrdb = fileOf([...reportAsLyrdb(report)].join(''), 'b.lyrdb');
  const { trained_on } = trained(layout, fine, '--labels', csv, '--labels', lyrdb, ...QUICKEST).model;
  assert.equal(
    trained_on.layouts.map(({ layout, hotspots }) => [layout, hotspots]),
    [
      ['a.gds', 2],
      ['b.gds', 1],
    ],
  );
  assert.is(trained_on.patterns, 2);
});

test('a region with one label gives a model, and promises no recall', () => {
  const { model, stdout, stderr } = trained(layout, '--labels', csv, '--region', '-1,-1,7,1', '--effort', '0.01');
  assert.equal([model.trained_on.patterns, model.trained_on.layouts[0].region_um], [1, [-1, -1, 7, 1]]);
  assert.match(stderr, /outside the region: 1 label, at \(8\.7, 0\) in .*a\.csv, line 3/);
  assert.match(stdout, 'the recall is unknown');
});

test('Ctrl-C exits with 2 and leaves an older model as it was', async () => {
  const path = fileOf('older', 'm.hsmodel');
  const child = spawn(process.execPath, [enginePath, 'train', layout, '--layer', LAYER, '--labels', csv, '-o', path]);
  let stderr = '';
  child.stderr.on('data', (text) => (stderr += text).includes('100 %') && !child.killed && child.kill('SIGINT'));
  const [status] = await once(child, 'close');
  assert.equal([status, readdirSync(dirname(path)), readFileSync(path, 'utf8')], [2, ['m.hsmodel'], 'older']);
  assert.match(stderr, 'Interrupted');
});

for (const [flags, message] of [
  ['-o m.hsmodel', /--labels FILE or --hotspot-layer/],
  ['--labels a.csv -o m.pt', /must end in one of \.hsmodel/],
  ['--labels a.csv --clean-layer 22/0 -o m.hsmodel', /needs --hotspot-layer/],
  ['--hotspot-layer 1/0 -o m.hsmodel', /Both are 1\/0/],
  ['absent.oas --labels a.csv -o m.hsmodel', /once for each of the 2 layouts/],
  ['--labels a.csv --recall 95 -o m.hsmodel', /--recall takes .*0\.98/],
  ['--labels a.csv --budget 50 -o m.hsmodel', /--budget needs --oracle/],
  ['--oracle ./label --process euv -o m.hsmodel', /--process needs --oracle simulator/],
  ['--labels a.csv --effort 0 -o m.hsmodel', /--effort takes/],
  ['--labels a.csv --detector physics -o m.hsmodel', /--detector takes one of dual-graph, dense, dct-cnn, fuzzy/],
] as const) {
  test(`train ${flags} is refused before a layout is read`, () => {
    const { status, stderr } = engine('train', 'absent.gds', '--layer', LAYER, ...flags.split(' '));
    assert.is(status, 2);
    assert.match(stderr, message);
  });
}

test('the library refuses what it cannot learn from', async () => {
  const labelled = { layout: await readLayout(layout), labels: [labelAt(hotspots[0])] };
  const refused = (options, changes = {}) =>
    refusal(() => train([{ ...labelled, ...changes }], { layer: LAYER, ...options }));
  assert.match(await refusal(() => train([], { layer: LAYER })), 'no layout');
  assert.match(await refused({}, { labels: [labelAt(places[1], false)] }), 'no hotspot to learn from');
  assert.match(await refused({}, { regionUm: [50, 50, 60, 60] }), 'nothing in the region');
  assert.match(await refused({ layer: '9/0' }), '9/0');
  assert.match(await refused({ unlabelled: 'ignore' }), 'no clean labels');
  assert.match(await refused({ unlabelled: 'skip' }), 'clean or ignore');
  assert.match(await refused({ labelErrorUm: 50 }), 'the limit is 2.8 µm');
  assert.match(await refused({ method: 'biased' }), 'dense has no method');
  assert.match(await refused({ loss: 'triplet' }), 'dense takes no loss');
  assert.match(await refused({ detector: 'dct-cnn', loss: 'auc' }), 'Choose from: auc-squared');
  assert.match(await refused({ detector: 'dct-cnn', curvature: -1 }), 'from 0 to 100');
  assert.match(await refused({ seed: 1e20 }), 'whole number');

  const coarse = await readLayout(
    fileOf(library(cell('PART', ...shapes), cell('TOP', sref('PART', 0, 0, { magnification: 3 })))),
  );
  assert.match(
    await refusal(() => train([labelled, { ...labelled, layout: coarse }], { layer: LAYER })),
    'one process',
  );
});

test.run();
