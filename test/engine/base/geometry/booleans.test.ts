import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { boxPolygon, combine, mergeWithin } from '../../../../engine/base/geometry/booleans.js';
import { scaleBox } from '../../../../engine/base/geometry/box.js';
import { traceContours } from '../../../../engine/base/geometry/contours.js';
import {
  packRings,
  placePolygons,
  ringArea,
  ringCount,
  totalArea,
  unpackRings,
} from '../../../../engine/base/geometry/polygons.js';
import { toSimpleRings } from '../../../../engine/base/geometry/simple-rings.js';

const CLIP = { left: 0, bottom: 0, right: 16, top: 16 };
const SEEDED = { seed: 7, numRuns: 300 };

const corner = fc.integer({ min: -3, max: 17 });
const side = fc.integer({ min: 1, max: 8 });
const rectangles = fc.array(
  fc.tuple(corner, corner, side, side).map(([x, y, w, h]) => [x, y, x + w, y, x + w, y + h, x, y + h]),
  { maxLength: 25 },
);
const triangles = fc.array(
  fc.tuple(corner, corner, side, side, side).map(([x, y, w, h, lean]) => [x, y, x + w, y, x + lean, y + h]),
  { minLength: 1, maxLength: 8 },
);

function winding(rings: ArrayLike<number>[], x: number, y: number) {
  let turns = 0;
  for (const ring of rings) {
    for (let a = ring.length - 2, b = 0; b < ring.length; a = b, b += 2) {
      if (ring[a + 1] > y === ring[b + 1] > y) continue;
      const crossing = ring[a] + ((ring[b] - ring[a]) * (y - ring[a + 1])) / (ring[b + 1] - ring[a + 1]);
      if (crossing > x) turns += ring[b + 1] > ring[a + 1] ? 1 : -1;
    }
  }
  return turns;
}

const cells = Array.from({ length: 18 * 18 }, (_, i) => [(i % 18) - 0.5, Math.floor(i / 18) - 0.5]);
const inClip = (x: number, y: number) => x > 0 && x < 16 && y > 0 && y < 16;

test('merged rectangles cover each covered cell of the clip box once, and no other', () => {
  fc.assert(
    fc.property(rectangles, (rings) => {
      const merged = unpackRings(mergeWithin(packRings(rings), CLIP));
      return cells.every(([x, y]) => winding(merged, x, y) === (inClip(x, y) && winding(rings, x, y) > 0 ? 1 : 0));
    }),
    SEEDED,
  );
});

test('the merged outline depends on the area alone, not on order or repeats', () => {
  fc.assert(
    fc.property(rectangles, (rings) => {
      const again = [...rings.toReversed(), ...rings.slice(0, 3)];
      assert.equal(mergeWithin(packRings(again), CLIP), mergeWithin(packRings(rings), CLIP));
    }),
    SEEDED,
  );
});

test('boxes that touch at a corner stay two rings, on either diagonal', () => {
  const square = (x: number, y: number) => [x, y, x + 2, y, x + 2, y + 2, x, y + 2];
  assert.is(ringCount(mergeWithin(packRings([square(2, 2), square(4, 4)]), CLIP)), 2);
  assert.is(ringCount(mergeWithin(packRings([square(2, 4), square(4, 2)]), CLIP)), 2);
});

test('merged slanted shapes have the area that dense sampling gives', () => {
  fc.assert(
    fc.property(triangles, (rings) => {
      let hits = 0;
      for (let x = 0.0617; x < 16; x += 0.125)
        for (let y = 0.0531; y < 16; y += 0.125) hits += +(winding(rings, x, y) > 0);
      const area = totalArea(mergeWithin(placePolygons(packRings(rings), 1000, 0, 0), scaleBox(CLIP, 1000))) / 1e6;
      return Math.abs(area - hits / 64) < 0.5 + 0.02 * area;
    }),
    { ...SEEDED, numRuns: 30 },
  );
});

test('a box cuts the same out of a long curve, wherever the rest of the curve runs', () => {
  const radii = fc.array(fc.integer({ min: 300, max: 3000 }), { minLength: 12, maxLength: 60 });
  const corner = fc.integer({ min: -2500, max: 2000 });
  const agrees = (star: number[], left: number, bottom: number) => {
    const turn = (i: number) => (2 * Math.PI * i) / star.length;
    const shape = packRings([star.flatMap((r, i) => [r * Math.cos(turn(i)), r * Math.sin(turn(i))].map(Math.round))]);
    const clip = { left, bottom, right: left + 500, top: bottom + 500 };
    // Closing cracks moves an outline by far less than a unit.
    return Math.abs(totalArea(combine(mergeWithin(shape, clip), 'xor', combine(shape, 'and', boxPolygon(clip))))) < 500;
  };
  fc.assert(fc.property(radii, corner, corner, agrees), { seed: 1 });
});

test('a crack of less than a unit between slanted shapes is closed, and a real gap is not', () => {
  const halves = (gap: number) =>
    packRings([
      [0, 0, 900, 0, 0, 700],
      [901 + gap, 0, 1000, 800, gap, 701],
    ]);
  const clip = { left: -10, bottom: -10, right: 2000, top: 2000 };
  assert.equal(
    [0, 4].map((gap) => ringCount(mergeWithin(halves(gap), clip))),
    [1, 2],
  );
});

test('a drawn space of one unit stays open when a slanted shape is near', () => {
  const clip = { left: -10, bottom: -10, right: 2000, top: 2000 };
  const bar = (left: number, bottom: number, right: number, top: number) => boxPolygon({ left, bottom, right, top }).xy;
  const bars = [bar(0, 0, 500, 70), bar(100, 71, 900, 140), bar(901, 100, 970, 600)];
  const merged = mergeWithin(packRings([...bars, [1200, 0, 1300, 0, 1200, 100]]), clip);
  assert.equal([ringCount(merged), totalArea(merged)], [4, 500 * 70 + 800 * 69 + 69 * 500 + 5000]);
});

test('simple rings keep the area, and have no holes and few points', () => {
  fc.assert(
    fc.property(rectangles, (rings) => {
      const sheet = combine(boxPolygon(CLIP), 'not', packRings(rings.map((ring) => ring.map((v) => v / 2 + 2))));
      const simple = toSimpleRings(sheet, 12);
      assert.is(totalArea(simple), totalArea(sheet));
      assert.is(totalArea(combine(simple, 'xor', sheet)), 0);
      return unpackRings(simple).every((ring, i) => ring.length <= 24 && ringArea(simple, i) > 0);
    }),
    { ...SEEDED, numRuns: 60 },
  );
});

function contoursOf(field: (x: number, y: number) => number) {
  const values = Float32Array.from({ length: 161 * 161 }, (_, i) => field((i % 161) / 10, Math.floor(i / 161) / 10));
  return traceContours({ box: CLIP, columns: 161, rows: 161, values });
}

test('the contour of a ring-shaped field is an outline and a hole of the right areas', () => {
  const contours = contoursOf((x, y) => 1 - Math.abs(Math.hypot(x - 8, y - 8.03) - 4));
  const areas = [0, 1].map((ring) => ringArea(contours, ring) / Math.PI);
  assert.is(ringCount(contours), 2);
  assert.ok(Math.abs(areas[0] - 25) < 0.02 && Math.abs(areas[1] + 9) < 0.02, `${areas}`);
});

test('a contour that leaves the box closes along it', () => {
  assert.ok(Math.abs(totalArea(contoursOf((x) => 5.25 - x)) - 5.25 * 16) < 1e-4);
});

test.run();
