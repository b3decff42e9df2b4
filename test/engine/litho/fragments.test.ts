import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { mergeWithin } from '../../../engine/base/geometry/booleans.js';
import { packRings } from '../../../engine/base/geometry/polygons.js';
import { fragmentOutlines } from '../../../engine/litho/opc/fragmentation.js';
import { Fragments } from '../../../engine/litho/opc/fragments.js';

const CLIP = { left: 6, bottom: 6, right: 46, top: 46 };
const REACH = 4.3;
const place = fc.integer({ min: 3, max: 44 });
const size = fc.integer({ min: 1, max: 20 });
const layouts = (lean: fc.Arbitrary<number>) =>
  fc.array(
    fc
      .tuple(place, place, size, size, lean)
      .map(([x, y, w, h, by]) => [x, y, x + w, y, x + w + by, y + h, x + by, y + h]),
    { minLength: 1, maxLength: 14 },
  );

/** The nearest chord that a fragment's normal crosses, over all chords. Nothing where it grazes a chord's end. */
function nearestAlong({ x, y, nx, ny, chords, count }: Fragments, i: number, way: number) {
  let nearest = Infinity;
  for (let other = 0; other < count; other++) {
    const [x0, y0, x1, y1] = chords.subarray(4 * other);
    const cross = way * (nx[i] * (y1 - y0) - ny[i] * (x1 - x0));
    const distance = ((x0 - x[i]) * (y1 - y0) - (y0 - y[i]) * (x1 - x0)) / cross;
    const share = (way * ((x0 - x[i]) * ny[i] - (y0 - y[i]) * nx[i])) / cross;
    if (!(distance > 1e-6 && distance < REACH) || way * cross > -1e-9) continue;
    if (Math.min(Math.abs(share), Math.abs(share - 1)) < 1e-6) return undefined;
    if (share > 0 && share < 1) nearest = Math.min(nearest, distance);
  }
  return nearest;
}

for (const [kind, lean] of [
  ['rectilinear', fc.constant(0)],
  ['slanted', fc.integer({ min: -9, max: 9 })],
] as const) {
  test(`widths and spaces of ${kind} shapes equal a search over every edge`, () => {
    let compared = 0;
    fc.assert(
      fc.property(layouts(lean), (rings) => {
        const fragments = fragmentOutlines(mergeWithin(packRings(rings), CLIP), CLIP, 1.37, REACH);
        for (let i = 0; i < fragments.count; i++) {
          for (const [way, found] of [
            [-1, fragments.width[i]],
            [1, fragments.space[i]],
          ]) {
            const expected = nearestAlong(fragments, i, way);
            if (expected === undefined) continue;
            assert.ok(found === expected || Math.abs(found - expected) < 1e-6, `${found} is not ${expected}`);
            if (found < Infinity) compared++;
          }
        }
      }),
      { seed: 3, numRuns: 40 },
    );
    assert.ok(compared > 500);
  });
}

test('a circle is one side, cut into equal fragments whose normals point outwards', () => {
  const circle = Array.from({ length: 64 }, (_, i) => [20 + 3 * Math.cos(i / 10.186), 20 + 3 * Math.sin(i / 10.186)]);
  const { count, sideStarts, x, y, nx, ny } = fragmentOutlines(packRings([circle.flat()]), CLIP, 1.37, REACH);
  assert.equal(sideStarts, [0, Math.round((6 * Math.PI) / 1.37)]);
  for (let i = 0; i < count; i++) assert.ok(Math.abs(nx[i] * (x[i] - 20) + ny[i] * (y[i] - 20) - 3) < 0.01);
});

test.run();
