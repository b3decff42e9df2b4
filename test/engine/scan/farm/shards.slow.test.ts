import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadDeck, loadPatterns, loadWaivers } from '../../../../engine/index.js';
import { readIndexedLayout, selectCell } from '../../../../engine/layout/index.js';
import { readReport } from '../../../../engine/report/read-report.js';
import { mergeShards } from '../../../../engine/scan/farm/merge.js';
import { chooseChecks, prepareJobs } from '../../../../engine/scan/index.js';
import { WarmAnswers } from '../../../../engine/scan/run/answers.js';
import { belongsTo, partOf, partsOf as partsOfLayers } from '../../../../engine/scan/run/shards.js';
import { Workers } from '../../../../engine/scan/run/workers.js';
import { scanWith } from '../../../../engine/scan/scan.js';
import { aref, cell, library } from '../../../support/gds-bytes.js';
import { projectRoot } from '../../../support/needs.js';
import { engine } from '../../../support/programs.js';
import { refusal } from '../../../support/refusal.js';
import { assertSameFindings, inShards, saved, scattered, shardFiles } from '../../../support/shards.js';
import { fileOf, flat, LAYER, layoutOf, narrowGap, neck, wires } from '../../../support/wiring.js';

const [workers, store] = [new Workers(2), new WarmAnswers()];
test.after(() => workers.close());

const fixture = (name: string) => join(projectRoot, 'test/fixtures', name);
const layout = await layoutOf(scattered());
const runner =
  (options = {}, on = layout) =>
  (more = {}) =>
    scanWith(on, { layers: [LAYER], workers, store, ...options, ...more });

const partsOf = (squares, count: number) =>
  Array.from({ length: count }, (_, i) => partOf(squares, 10, { index: i + 1, count }));

test('every point belongs to exactly one shard, however few squares there are', () => {
  const at = fc.integer({ min: -6, max: 6 });
  const squares = fc.array(fc.record({ column: at, row: at }), { maxLength: 40 });
  const points = fc.array(fc.record({ x: at.map((i) => 5 * i), y: at.map((i) => 15 * i) }), {
    minLength: 20,
    maxLength: 20,
  });
  const isOwnedOnce = (occupied, count, some) =>
    some.every((point) => partsOf(occupied, count).filter((part) => belongsTo(part, point)).length === 1);
  fc.assert(fc.property(squares, fc.integer({ min: 1, max: 13 }), points, isOwnedOnce), { seed: 1 });
});

test('shards get equal work, not equal area', () => {
  const block = (left: number, side: number) =>
    Array.from({ length: side * side }, (_, i) => ({ column: left + (i % side), row: Math.floor(i / side) }));
  const squares = [...block(0, 120), ...block(5000, 40)];
  for (const count of [3, 7, 16]) {
    for (const part of partsOf(squares, count)) {
      const own = squares.filter(({ column, row }) => belongsTo(part, { x: 10 * column + 4, y: 10 * row + 4 })).length;
      assert.ok(Math.abs((own * count) / squares.length - 1) < 0.1, `${own} of ${squares.length} for 1 in ${count}`);
    }
  }
});

test('an array, whose windows repeat, counts for less than as much wiring that does not', async () => {
  // Windows are 6,489 nm wide. The array fills the 16 columns left of x = 0, and the wiring the 16 to the right.
  const [side, length] = [6489, 16 * 6489];
  const wiring = Array.from({ length: 16 * 4 }, (_, i) =>
    wires(side * (i % 16) + 900, side * (i >> 4) + 900, 20, 2000 + 30 * i),
  );
  const array = aref('BIT', 16, 4, [-length, 0, 0, 0, -length, 4 * side]);
  const chip = await layoutOf(library(cell('BIT', ...wires(900, 900, 20, 3000)), cell('TOP', array, ...wiring.flat())));
  const top = selectCell(chip);
  const { jobs } = prepareJobs(chip, top, chooseChecks(chip, top, { layers: [LAYER] }), { skipsEmpty: false }, 'wasm');
  const { right } = partsOfLayers(jobs, undefined, { index: 1, count: 2 }).parts.get(LAYER);
  assert.ok(right > 0.3 * length && right < 0.6 * length, `the cut is at ${right}`);
});

test('shards of an index merge to the report of one run without it', async () => {
  const path = fileOf(scattered());
  const deck = fileOf('layers: [{layer: 1/0, exclude: {areas: [[4, 4, 9, 9]]}}]', 'deck.yaml');
  const index = `${path}.index`;
  assert.match(engine('index', path, '--deck', deck, '-o', index).stdout, 'Nothing has been checked');
  const options = { deck: await loadDeck(deck) };
  const run = async (shard) => runner(options, await readIndexedLayout(path, index))(shard);
  assertSameFindings(await inShards(4, run), await runner(options)());
  const stale = engine('batch', fileOf(scattered(6, true)), '--deck', deck, '--index', index, '--shard', '1/4');
  assert.equal([stale.status, /has changed since/.test(stale.stderr)], [2, true]);
});

test('shards merge to the report of one run, also with more shards than windows', async () => {
  const whole = await runner()();
  for (const count of [1, 4, 7, 30]) assertSameFindings(await inShards(count, runner()), whole);
});

test('so they do with a region, exclusions, rules and patterns', async () => {
  const deck = await loadDeck(
    fileOf('layers: [{layer: 1/0, pitch: 0.14, exclude: {areas: [[4, 4, 9, 9]]}}]', 'deck.yaml'),
  );
  const patterns = await loadPatterns(fixture('patterns-1.yaml'));
  const run = runner({
    deck,
    patterns,
    detector: ['physics', 'rules', 'patterns'],
    minWidthUm: 0.07,
    minSpaceUm: 0.065,
    regionUm: [-0.5, -3, 10.5, 10],
  });
  const whole = await run();
  assert.match(whole.summary.notes.join(), /excluded cells or areas, and not reported: \d/);
  assert.ok(whole.markers.some(({ tags }) => tags.includes('drc')));
  assertSameFindings(await inShards(5, run), whole);
});

test('a merge applies the waivers to the whole, and lists those that no shard used', async () => {
  const waivers = await loadWaivers(fixture('waivers-1.yaml'));
  const run = runner({ waivers }, await layoutOf(flat(neck(5000, 3000), neck(-1000, -1000, 400))));
  const whole = await run();
  assert.equal([whole.summary.waived, whole.summary.unused_waivers.length], [1, 1]);
  assertSameFindings(await inShards(4, run), whole);
});

test('a merge refuses a missing, repeated or foreign shard, and a whole report', async () => {
  const [a, b, c] = await shardFiles(3, runner());
  const third = async (options, on = layout, count = 3) =>
    saved(await runner(options, on)({ shard: { index: 3, count } }));
  for (const [paths, cause] of [
    [[c, a], /Of the 3 shards, these are missing: 2\./],
    [[a, b, c, b], /it is shard 2 of 3, as .* is/],
    [[a, b, await third({}, layout, 4)], /differ in: number of shards/],
    [[a, b, await third({}, await layoutOf(scattered(6, true)))], /differ in: layout\./],
    [[a, b, await third({ regionUm: [0, 0, 9, 9] })], /differ in: region\./],
    [[a, b, await third({ minWidthUm: 0.05 })], /differ in: a flag/],
    [[saved(await runner()())], /of a whole run/],
    [[a, b, fileOf(readFileSync(c).subarray(0, 900), 'cut.json')], /cut.json: it is not a JSON report/],
  ] as const) {
    assert.match(await refusal(() => mergeShards(paths)), cause);
  }
});

test('a shard is no report of the layout, and what cannot be split is refused', async () => {
  const report = await runner()({ shard: { index: 2, count: 3 } });
  assert.match(report.summary.notes[0], 'only shard 2 of 3');
  assert.match(await refusal(() => readReport(saved(report))), /only shard 2 of 3.*engine merge/);
  const shard = { index: 1, count: 2 };
  assert.match(await refusal(() => runner()({ shard, weakest: 3 })), '--weakest');
  assert.match(await refusal(() => runner()({ shard, sites: [{ x_um: 0, y_um: 0 }] })), '--sites');
});

test("engine merge gates on the whole, by the deck's level unless told otherwise", async () => {
  const deck = await loadDeck(fileOf('fail_on: never\nlayers: [{layer: 1/0}]', 'deck.yaml'));
  const paths = await shardFiles(2, runner({ deck }, await layoutOf(flat(narrowGap(1000, 2000)))));
  const output = `${paths[0]}.lyrdb`;
  assert.is(engine('merge', ...paths, '-o', output).status, 0);
  assert.match(readFileSync(output, 'utf8'), /1 error and 0 warnings/);
  assert.is(engine('merge', ...paths, '--fail-on', 'error').status, 1);
  assert.is(engine('merge', paths[0]).status, 2);
});

test('stored shards of format 1 still merge', async () => {
  const { report } = await mergeShards([1, 2].map((index) => fixture(`shard-1-part${index}.json`)));
  assert.equal(Array.from(report.markers, ({ kind, reason }) => [kind, reason]).sort(), [
    ['bridge', 'A whole class'],
    ['pinch', 'One marker'],
  ]);
});

test.run();
