// What the region networks are trained on.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { boxAround, boxMiddle, growBox } from '../../../../../engine/base/geometry/box.js';
import { Random } from '../../../../../engine/base/random.js';
import { IMAGE_SHAPE, SIDE } from '../../../../../engine/detectors/learned/frameworks/regions/input-image.js';
import {
  groupsToHoldOut,
  LayoutSplit,
} from '../../../../../engine/detectors/learned/frameworks/regions/layout-split.js';
import { MosaicSampler } from '../../../../../engine/detectors/learned/frameworks/regions/mosaics.js';
import { openLabelled } from '../../../../../engine/workflows/train/train.js';
import { cell, library } from '../../../../support/gds-bytes.js';
import { box, LAYER, layoutOf, pitchSetter } from '../../../../support/wiring.js';

// Ten squares of 600 nm, far apart and far from the wires.
const middles = Array.from({ length: 10 }, (_, i) => ({ x: 5000 * i + 13, y: 9000 + 37 * i }));
const squares = middles.map(({ x, y }) => box(x - 300, y - 300, x + 300, y + 300));
const layout = await layoutOf(library(cell('TOP', ...pitchSetter(), ...squares)));
const { geometry } = openLabelled({ layout, labels: [] }, LAYER);

/** The first `hot` squares are hotspots, and the others are labelled clean. */
function setOf({ hot = 10, halfSide = 0, ...changes }) {
  const examples = middles.map((at, group) => ({ box: boxAround(at, halfSide), isHotspot: group < hot, group }));
  const labelledZones = middles.slice(0, hot).map((at) => boxAround(at, 280));
  const sources = [{ geometry, region: growBox(geometry.bounds, 3000), examples, labelledZones, copyZones: [] }];
  return { sources, pitchNm: 140, errorNm: 0, coreNm: 560, isRestClean: true, seed: 1, effort: 1, ...changes };
}

const splitOf = (set, heldOut?) => new LayoutSplit(set, set.sources[0], heldOut);

/** The mean pixel of the patch at a point. */
function shadeAt(image: Float32Array, { x, y }) {
  const length = IMAGE_SHAPE[3];
  const first = length * (Math.floor(2 * y) * 2 * SIDE + Math.floor(2 * x));
  return image.subarray(first, first + length).reduce((sum, pixel) => sum + pixel) / length;
}

test('however a crop is turned, a box lies on its shape, and its cells are not clean', () => {
  const mosaics = new MosaicSampler([splitOf(setOf({}))], new Random(1));
  for (let i = 0; i < 12; i++) {
    const { image, hotspots, isClean } = mosaics.next();
    assert.ok(hotspots.length >= 2 && isClean.includes(1));
    for (const { x, y } of hotspots.map(boxMiddle)) {
      // The square reaches 2.14 cells from its middle.
      const corners = (by: number) => [-by, by].flatMap((dx) => [-by, by].map((dy) => ({ x: x + dx, y: y + dy })));
      for (const inside of corners(1.5)) {
        assert.is(shadeAt(image, inside), 1);
        assert.is(isClean[Math.floor(inside.y) * SIDE + Math.floor(inside.x)], 0);
      }
    }
  }
});

test('a box is at least four pitches and the label error wide, and cells grow when it would pass twelve', () => {
  const sizes = (changes) => {
    const { cellDbu, trainingHotspots } = splitOf(setOf(changes));
    return [cellDbu, trainingHotspots[0].box.right - trainingHotspots[0].box.left].map(Math.round);
  };
  assert.equal(sizes({}), [140, 560]);
  assert.equal(sizes({ errorNm: 200, coreNm: 960 }), [140, 960]);
  assert.equal(sizes({ halfSide: 600, coreNm: 1200 }), [140, 1200]);
  assert.equal(sizes({ halfSide: 3000, coreNm: 6000 }), [500, 6000]);
});

test('a fifth of each class is held out, and is trained on neither as a hotspot nor as clean', () => {
  const set = setOf({ hot: 5, isRestClean: false });
  const heldOut = groupsToHoldOut(set, new Random(1));
  assert.equal(
    [...heldOut].map((group) => group < 5),
    [true, false],
  );
  const split = splitOf(set, heldOut);
  middles.forEach((middle, group) => {
    const place = boxAround(middle, 1);
    const trainingHotspots = [split.hotspotsTouching(place).length > 0, split.isTrainingClean(place)];
    assert.equal(trainingHotspots, heldOut.has(group) ? [false, false] : [group < 5, group >= 5]);
  });
  assert.not.ok(split.isTrainingClean(boxAround({ x: -4000, y: -4000 }, 1)));
});

test.run();
