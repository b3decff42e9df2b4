import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { readLabelTable } from '../../engine/report/labels/label-table.js';
import { batch } from '../support/benchmarks.js';
import { engine } from '../support/programs.js';
import { scratchFolder } from '../support/scratch.js';

const METAL = ['generate', 'metal', '--width', '0.3', '--space', '0.3', '--jobs', '1'];

test('the labels are the errors that batch finds in the layout, in a table that training reads', async () => {
  const [layout, table] = ['made.gds', 'made.csv'].map((name) => join(scratchFolder(), name));
  const run = engine(
    ...METAL,
    '--min-gap',
    '0.06',
    '--max-gap',
    '0.2',
    '--size',
    '7.2',
    '-o',
    layout,
    '-o',
    table,
    '--json',
  );
  assert.is(run.status, 0, run.stderr);
  const summary = JSON.parse(run.stdout);
  const errors = batch(layout, '--layer', '1/0', '--jobs', '1').report.markers.filter(
    ({ severity }) => severity === 'error',
  );
  const labels = await readLabelTable(table);
  assert.ok(errors.length > 0);
  assert.equal([labels.length, summary.labels.hotspots, summary.min_space_um], [errors.length, errors.length, 0.06]);
  labels.forEach(({ x_um, y_um, w_um, h_um }, i) => {
    const box = [x_um - w_um / 2, y_um - h_um / 2, x_um + w_um / 2, y_um + h_um / 2];
    box.forEach((um, side) => assert.ok(Math.abs(um - errors[i].box_um[side]) < 1e-6));
  });
});

test('with no hotspot it says so, and what to change', () => {
  const [layout, table] = ['made.oas', 'made.csv'].map((name) => join(scratchFolder(), name));
  const run = engine(
    'generate',
    'vias',
    '--width',
    '0.4',
    '--space',
    '0.4',
    '--size',
    '9.6',
    '--jobs',
    '1',
    '-o',
    layout,
    '-o',
    table,
  );
  assert.is(run.status, 0, run.stderr);
  assert.match(run.stdout, /\d+ distinct patterns, diversity [\d.]+ bits[^]*found no hotspot[^]*coarser --process/);
  assert.is(readFileSync(table, 'utf8').trim().split('\n').length, 1);
});

test('bad input exits with 2 and writes nothing', () => {
  const folder = scratchFolder();
  const [layout, table] = ['made.oas', 'made.csv'].map((name) => join(folder, name));
  for (const [flags, cause] of [
    [['-o', table], /Labels need their layout/],
    [['--layer', '70000/0', '-o', layout, '-o', join(folder, 'made.gds')], /Cannot write GDSII/],
  ] as const) {
    const run = engine(...METAL, ...flags);
    assert.is(run.status, 2);
    assert.match(run.stderr, cause);
  }
  assert.equal(readdirSync(folder), []);
});

test.run();
