// Neither an exclusion nor the border of a region hides the rest of a long fault.
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadDeck } from '../../../engine/index.js';
import { WarmAnswers } from '../../../engine/scan/run/answers.js';
import { Workers } from '../../../engine/scan/run/workers.js';
import { scanWith } from '../../../engine/scan/scan.js';
import { cell, library, sref } from '../../support/gds-bytes.js';
import { inShards } from '../../support/shards.js';
import { box, fileOf, LAYER, layoutOf, wires } from '../../support/wiring.js';

const [workers, store] = [new Workers(1), new WarmAnswers()];
test.after(() => workers.close());

const DETECTORS = { physics: {}, rules: { detector: 'rules', minWidthUm: 0.07, minSpaceUm: 0.065 } };
const deckOf = (exclude: object) => loadDeck(fileOf(JSON.stringify({ layers: [{ layer: LAYER, exclude }] }), 'd.yaml'));
const runner =
  (layout, options: object) =>
  (more = {}) =>
    scanWith(layout, { layers: [LAYER], workers, store, ...options, ...more });

/** Enough for the layer's pitch to be theirs. */
const GOOD = wires(0, -12_000, 60, 20_000);
const flat = (...shapes: Buffer[][]) => library(cell('TOP', ...GOOD, ...shapes.flat()));

/** Two level wires on either side of y = 0. */
const gap = (left: number, right: number, space: number) => [
  box(left, space / 2, right, 110),
  box(left, -110, right, -space / 2),
];
/** A short from x = 0 to 20 µm, which is worst around 5 µm. */
const SHORT = await layoutOf(flat(gap(0, 20_000, 6), gap(4800, 5200, 2)));

/** From left to right, in µm. */
const stretchesOf = ({ markers }) => markers.map(({ box_um }) => [box_um[0], box_um[2]]).sort((a, b) => a[0] - b[0]);

function assertStretches(report, expected: number[][], within = 0.1) {
  const found = stretchesOf(report);
  const isNear = (um: number, i: number) => Math.abs(um - expected.flat()[i]) <= within;
  assert.ok(found.length === expected.length && found.flat().every(isNear), JSON.stringify({ found, expected }));
}

for (const [name, options] of Object.entries(DETECTORS)) {
  test(`${name}: excluded areas leave an error on each stretch outside them, also in shards`, async () => {
    const interval = fc.tuple(fc.integer({ min: -2, max: 20 }), fc.integer({ min: 1, max: 9 }));
    await fc.assert(
      fc.asyncProperty(fc.array(interval, { minLength: 1, maxLength: 3 }), async (intervals) => {
        const left: number[][] = [];
        for (let um = 0; um < 20; um++) {
          if (intervals.some(([from, length]) => um >= from && um < from + length)) continue;
          if (left.at(-1)?.[1] === um) left.at(-1)[1]++;
          else left.push([um, um + 1]);
        }
        // A little more than the whole micrometres, so that an area at an end takes all of that end.
        const areas = intervals.map(([from, length]) => [from - 0.02, -1, from + length + 0.02, 1]);
        const run = runner(SHORT, { ...options, deck: await deckOf({ areas }) });
        const whole = await run();
        assertStretches(whole, left);
        assert.is(whole.summary.errors, left.length);
        assert.not(whole.markers.some(({ x_um }) => areas.some(([from, , to]) => x_um >= from && x_um <= to)));
        assert.equal((await inShards(3, run)).markers, whole.markers);
      }),
      { seed: 5, numRuns: name === 'physics' ? 4 : 15, examples: [[[[4, 2]]]], endOnFailure: true },
    );
  });

  test(`${name}: a region anywhere on a fault gives the whole scan's marker, also in shards`, async () => {
    const { markers } = await runner(SHORT, options)();
    assert.is(markers.length, 1);
    const [from, length] = [fc.integer({ min: 0, max: 19_900 }), fc.integer({ min: 2, max: 9000 })];
    await fc.assert(
      fc.asyncProperty(from, length, async (x, nm) => {
        const run = runner(SHORT, { ...options, regionUm: [x / 1000, -0.2, (x + nm) / 1000, 0.2] });
        assert.equal((await run()).markers, markers);
        assert.equal((await inShards(2, run)).markers, markers);
      }),
      { seed: 6, numRuns: name === 'physics' ? 2 : 8, endOnFailure: true },
    );
  });

  test(`${name}: an excluded cell leaves the stretch that other cells draw`, async () => {
    const layout = await layoutOf(
      library(cell('IP', ...gap(0, 3000, 2)), cell('TOP', ...GOOD, sref('IP', 0, 0), ...gap(3000, 12_000, 6))),
    );
    const report = await runner(layout, { ...options, deck: await deckOf({ cells: ['IP'] }) })();
    assertStretches(report, [[3, 12]]);
    assert.equal(report.summary.layers[0].excluded, { cells: ['IP'], areas_um: [] });
  });

  test(`${name}: a short between an excluded cell and a checked wire is reported`, async () => {
    const [upper, lower] = gap(0, 3000, 6);
    for (const [own, other] of [
      [upper, lower],
      [lower, upper],
    ]) {
      const layout = await layoutOf(library(cell('IP', own), cell('TOP', ...GOOD, sref('IP', 0, 0), other)));
      assertStretches(await runner(layout, { ...options, deck: await deckOf({ cells: ['IP'] }) })(), [[0, 3]]);
    }
  });

  test(`${name}: a site whose worst spot is excluded is judged by the rest of its core`, async () => {
    const flagged = async (area: number[]) => {
      const deck = await deckOf({ areas: [area] });
      return (await runner(SHORT, { ...options, deck, sites: [{ x_um: 5, y_um: 0 }] })()).summary.errors;
    };
    assert.equal([await flagged([4.6, -1, 5.4, 1]), await flagged([4, -1, 6, 1])], [1, 0]);
  });
}

test('a region with only the excluded part of a fault passes, and counts it once', async () => {
  const layout = await layoutOf(flat(gap(0, 20_000, 6), [box(0, 800, 20_000, 870)]));
  const from = async (left: number) =>
    runner(layout, { deck: await deckOf({ areas: [[left, -0.5, 30, 0.5]] }), regionUm: [10, -1, 18, 1] });
  const [run, all] = [await from(8), await from(-1)];
  assert.equal((await run()).markers, []);
  for (const { summary } of [await all(), await inShards(3, all)])
    assert.match(summary.notes.join(), 'not reported: 1.');
});

test('a bent fault does not fail a region that only its box reaches', async () => {
  const bent = [box(0, 0, 4000, 70), box(0, 0, 70, 4000), box(98, 98, 4000, 168), box(98, 98, 168, 4000)];
  const run = runner(await layoutOf(flat(bent, [box(2000, 2000, 3000, 2070)])), DETECTORS.rules);
  assertStretches(await run(), [[0.07, 4]]);
  assert.equal((await run({ regionUm: [1.5, 1.5, 3.5, 3.5] })).markers, []);
});

test.run();
