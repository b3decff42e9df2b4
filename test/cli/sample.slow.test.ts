import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { layoutInfo, readLayout } from '../../engine/index.js';
import { readLyrdbLabels } from '../../lyrdb-export/read.js';
import { batch } from '../support/benchmarks.js';
import { aref, cell, library } from '../support/gds-bytes.js';
import { csvOf, labelledWiring } from '../support/labelled-wiring.js';
import { projectRoot } from '../support/needs.js';
import { engine } from '../support/programs.js';
import { scratchFolder } from '../support/scratch.js';
import { box, distanceTo, fileOf, LAYER, wires } from '../support/wiring.js';

const { bytes, places } = labelledWiring(2, 12);
const layout = fileOf(bytes);
const model = join(projectRoot, 'test/fixtures/litho-aware-1.hsmodel');

function sampled(...flags: string[]) {
  const path = join(scratchFolder(), 'sites.csv');
  const run = engine('sample', ...flags, '--jobs', '1', '-o', path);
  assert.is(run.status, 0, run.stderr);
  const text = readFileSync(path, 'utf8');
  const [header, ...rows] = text
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  return { ...run, text, sites: rows.map((row) => Object.fromEntries(header.map((key, i) => [key, Number(row[i])]))) };
}

test('among many copies it finds the one odd place, and writes the same sites as a table, markers and clips', async () => {
  const block = cell('BLOCK', ...wires(0, 0, 6, 1500));
  const chip = library(
    block,
    cell('TOP', aref('BLOCK', 6, 6, [0, 0, 18_000, 0, 0, 18_000]), box(7700, 6000, 8200, 6600)),
  );
  const [markers, clips] = ['s.lyrdb', 's.oas'].map((name) => join(scratchFolder(), name));
  const { sites, stdout } = sampled(fileOf(chip), '--layer', LAYER, '-n', '5', '-o', markers, '-o', clips);
  // A block has three different wires, with a middle and an end each. The box adds itself and the six ends beside it.
  assert.match(stdout, 'of 13 different ones');
  assert.is(new Set(sites.map(({ x_um, y_um }) => `${x_um} ${y_um}`)).size, 5);
  assert.ok(sites.some((site) => distanceTo(site, 7950, 6300) < 10));

  const { labels } = await readLyrdbLabels(markers);
  assert.is(labels.length, 5);
  assert.ok(sites.every((site, i) => distanceTo(labels[i], 1000 * site.x_um, 1000 * site.y_um) < 0.1));
  const { layers } = layoutInfo(await readLayout(clips));
  assert.equal([layers.map(({ layer }) => layer), layers[1].polygons], [['1/0', '1/1'], 5]);
});

test('a seed repeats, and the table serves as labels once it is filled in, which are then not chosen again', () => {
  const flags = [layout, '--layer', LAYER, '-n', '10'];
  const { text, sites } = sampled(...flags);
  assert.is(sampled(...flags).text, text);
  const next = sampled(...flags, '--labels', fileOf(text.replaceAll(',,', ',clean,'), 'known.csv')).sites;
  assert.equal([sites.length, next.length], [10, 10]);
  assert.ok(next.every((one) => sites.every(({ x_um, y_um }) => distanceTo(one, 1000 * x_um, 1000 * y_um) > 280)));
});

test("with a model, it chooses among the sites that score nearest to the model's threshold", () => {
  const pool = fileOf(csvOf(places), 'pool.csv');
  const { sites: scored, summary } = batch(layout, '--model', model, '--sites', pool).report;
  const doubt = ({ score }) => Math.abs(score - summary.layers[0].model.threshold);
  const sixth = scored.map(doubt).sort((a, b) => a - b)[5];
  const { sites } = sampled(layout, '--model', model, '--pool', pool, '-n', '2');
  assert.equal(
    sites.map((site) => doubt(site) <= sixth),
    [true, true],
  );

  const peaks = sampled(layout, '--model', model, '-n', '200');
  assert.ok(peaks.sites.length >= 4 && peaks.sites.every(({ score }) => score > 0));
  assert.match(peaks.stdout, 'fewer than 200');
});

for (const [what, flags, message] of [
  ['no layer', [], /--layer, or give a --model/],
  ['an empty region', ['--layer', LAYER, '--region', '50,50,60,60'], /nothing in the region/],
  ['too many sites', ['--layer', LAYER, '-n', '5000'], /At most 2000/],
  ['a pool off the layout', ['--layer', LAYER, '--pool', fileOf('x_um,y_um\n90,90', 'p.csv')], /no site is left/],
] as const) {
  test(`refuses ${what}`, () => {
    const { status, stderr } = engine('sample', layout, ...flags, '-o', join(scratchFolder(), 's.csv'));
    assert.is(status, 2);
    assert.match(stderr, message);
  });
}

test.run();
