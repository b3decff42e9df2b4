// Assist features by rule, in the mask that a scan images.
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { unpackRings } from '../../../engine/base/geometry/polygons.js';
import { boundsOf } from '../../../engine/base/geometry/simple-rings.js';
import { loadProcess, scan } from '../../../engine/index.js';
import { presetRecipe } from '../../../engine/litho/process/presets.js';
import { processFromRecipe } from '../../../engine/litho/process/process.js';
import { simulate } from '../../../engine/workflows/index.js';
import { cell, library, rectangle } from '../../support/gds-bytes.js';
import { deckOf } from '../../support/stacks.js';
import { LAYER, layoutOf } from '../../support/wiring.js';

const process = await loadProcess('arf-immersion-sraf');
const deck = await deckOf('layers: [{ layer: 1/0, pitch: 0.1 }]');
const withRule = (assistRule) => processFromRecipe({ ...presetRecipe('arf-immersion-sraf'), assistRule });
const [WIDTH, SPACE, MIN_SPACE] = [16, 71, 57];

const layoutWith = (boxes: number[][]) =>
  layoutOf(library(cell('TOP', ...boxes.map(([left, bottom, right, top]) => rectangle(1, left, bottom, right, top)))));
const upright = (...lefts: number[]) => lefts.map((left) => [left, 1000, left + 50, 3000]);
const gapBetween = (a: number[], b: number[]) =>
  Math.hypot(...[0, 1].map((axis) => Math.max(0, a[axis] - b[axis + 2], b[axis] - a[axis + 2])));

/** The boxes of the mask's shapes that touch nothing drawn. */
async function barsAround(drawn: number[][], regionUm = [0.5, 0.5, 3, 3.5]) {
  const { mask } = simulate(await layoutWith(drawn), {
    layer: LAYER,
    deck,
    process,
    corrected: true,
    regionUm,
  }).contours;
  return unpackRings(mask)
    .map(boundsOf)
    .map(({ left, bottom, right, top }) => [left, bottom, right, top])
    .filter((box) => drawn.every((shape) => gapBetween(box, shape) > 0));
}

test('a wide space gets two bars, a middling one a shared bar, and a narrow one none', async () => {
  const bars = await barsAround(upright(1000, 1150, 1350, 1800));
  assert.equal(
    bars
      .filter(([, bottom, , top]) => bottom < 2000 && top > 2000)
      .map(([left, , right]) => [Math.round(left), Math.round(right - left)])
      .sort(([a], [b]) => a - b),
    [1000 - SPACE - WIDTH, 1275 - WIDTH / 2, 1400 + SPACE, 1800 - SPACE - WIDTH, 1850 + SPACE].map((left) => [
      left,
      WIDTH,
    ]),
  );
});

test('among any boxes, a bar has its width and keeps its distance', async () => {
  const box = fc
    .tuple(...[1500, 1500, 500, 500].map((max) => fc.integer({ min: 0, max })))
    .map(([x, y, width, height]) => [1000 + x, 1000 + y, 1050 + x + width, 1050 + y + height]);
  await fc.assert(
    fc.asyncProperty(fc.array(box, { minLength: 6, maxLength: 14 }), async (drawn) => {
      const bars = await barsAround(drawn, [0.8, 0.8, 3.3, 3.3]);
      assert.ok(bars.length > 0);
      for (const bar of bars) {
        assert.is(Math.round(Math.min(bar[2] - bar[0], bar[3] - bar[1])), WIDTH);
        assert.ok(drawn.every((shape) => gapBetween(bar, shape) > MIN_SPACE - 0.1));
      }
    }),
    { seed: 1, numRuns: 5, endOnFailure: true },
  );
});

const scanned = async (own) =>
  scan(await layoutWith(upright(1000, 2000)), {
    layers: [LAYER],
    process: own,
    minWidthUm: 0.05,
    minSpaceUm: 0.05,
    jobs: 1,
  });

test('bars narrow the PV band of a lone line', async () => {
  const layout = await layoutWith(upright(1000));
  const [assisted, bare] = [process, withRule(undefined)].map(
    (own) =>
      simulate(layout, { layer: LAYER, process: own, corrected: true, regionUm: [0.8, 1.8, 1.3, 2.2] }).areas
        .pv_band_nm2,
  );
  assert.ok(assisted < 0.9 * bare, `${assisted} against ${bare}`);
});

test("the preset's bars do not print, and wider ones that do are errors", async () => {
  const extras = async (own) => (await scanned(own)).markers.filter(({ kind }) => kind === 'extra');
  assert.equal(await extras(process), []);
  const printing = await extras(withRule({ widthNm: 50, spaceNm: SPACE, minSpaceNm: MIN_SPACE }));
  assert.ok(printing.some(({ severity }) => severity === 'error'));
});

test.run();
