// A fault that grows after it was reviewed, as a sign-off script meets it.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { batch } from '../support/benchmarks.js';
import { cell, library } from '../support/gds-bytes.js';
import { engine } from '../support/programs.js';
import { scratchFolder } from '../support/scratch.js';
import { box, fileOf, flat, neck, pitchSetter } from '../support/wiring.js';

const LAYER = ['--layer', '1/0', '--jobs', '1'];
const fresh = (name: string) => join(scratchFolder(), name);
const [short, long] = [2000, 6000].map((length) => fileOf(flat(neck(0, 0, length, 12))));
const before = batch(short, ...LAYER);

test('diff lists a grown fault as worse and fails, but passes one that shrank', () => {
  const [after, output] = [batch(long, ...LAYER), fresh('worse.json')];
  const run = engine('diff', before.path, after.path, '-o', output);
  assert.is(run.status, 1);
  assert.match(run.stdout, /0 new, 1 worse, 0 fixed, 0 unchanged[^]*grown from (2|1\.9).* to (6|5\.9)/);
  assert.is(JSON.parse(readFileSync(output, 'utf8')).summary.errors, 1);
  assert.is(engine('diff', after.path, before.path).status, 0);
});

test('a waiver from a marker database has its author and day, survives a new top name, and lapses on growth', () => {
  const [lyrdb, waivers] = [fresh('r.lyrdb'), fresh('w.yaml')];
  engine('batch', short, ...LAYER, '-o', lyrdb);
  engine(
    'waive',
    lyrdb,
    '--at',
    '0,0',
    '--reason',
    'Seen',
    '--author',
    'Ada',
    '--expires',
    '2999-03-31',
    '-o',
    waivers,
  );
  const renamed = fileOf(library(cell('REV_B', ...pitchSetter(), ...neck(0, 0, 2000, 12))));
  assert.is(engine('batch', renamed, ...LAYER, '--waivers', waivers, '-o', lyrdb).status, 0);
  assert.match(readFileSync(lyrdb, 'utf8'), /waiver_author[^<]*Ada.*waiver_expires[^<]*2999-03-31/);
  // Its tag in the browser must not become a waiver that never ends.
  assert.is(engine('waive', lyrdb, '--tagged', '--reason', 'Again', '-o', fresh('w.yaml')).status, 2);

  const grown = engine('batch', long, ...LAYER, '--waivers', waivers);
  assert.equal([grown.status, /Not used, as the fault has grown from/.test(grown.stdout)], [1, true]);
  writeFileSync(waivers, readFileSync(waivers, 'utf8').replace('2999', '2020'));
  const late = engine('batch', short, ...LAYER, '--waivers', waivers);
  assert.equal([late.status, /Not used, as it expired on 2020-03-31/.test(late.stdout)], [1, true]);
});

test('a fault that grows around a bend, inside its old box, is worse', () => {
  const RULES = [...LAYER, '--detector', 'rules', '--min-width', '0.07'];
  const bend = [box(0, 0, 4000, 30), box(0, 0, 30, 4000)];
  const [earlier, later] = [bend, [...bend, box(3970, 0, 4000, 4000)]].map((shapes) =>
    batch(fileOf(flat(shapes)), ...RULES),
  );
  const lengths = [earlier, later].map(({ report }) => report.markers.map(({ length_um }) => Math.round(length_um)));
  assert.equal(lengths, [[8], [12]]);
  assert.is(engine('diff', earlier.path, later.path).status, 1);
});

test.run();
