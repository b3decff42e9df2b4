import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { packRings, placePolygons } from '../../../../../engine/base/geometry/polygons.js';
import { FLIPS } from '../../../../../engine/detectors/learned/frameworks/clips/classifier.js';
import { featureTensor, flipTensor } from '../../../../../engine/detectors/learned/methods/dct-cnn/feature-tensor.js';

const CLIP = { left: 0, bottom: 0, right: 1200, top: 1200 };
// Positions in an 8 × 8 block, from JPEG's table.
const ZIG_ZAG = [
  0, 1, 8, 16, 9, 2, 3, 10, 17, 24, 32, 25, 18, 11, 4, 5, 12, 19, 26, 33, 40, 48, 41, 34, 27, 20, 13, 6, 7, 14, 21, 28,
];

const box = (left, bottom, right, top) => [left, bottom, right, bottom, right, top, left, top];
const RINGS = [
  box(-9000, 30.5, 9000, 100),
  box(130, 140, 577.25, 460),
  [200, 210, 200, 395, 433, 300],
  [640, 150, 1500, 170, 1400, 290, 700, 633.3],
  [-300, 500, 90, 520, 610, 1040, 500, 1700, -80, 800],
  box(1100, 900, 1200, 5000),
  box(-500, 200, -10, 300),
  box(1300, 700, 1400, 800),
];

/** The part of a ring where `side · (coordinate − at)` is not negative. */
function cut(points: number[][], axis: number, at: number, side: number) {
  return points.flatMap((p, i) => {
    const q = points[(i + 1) % points.length];
    const [a, b] = [side * (p[axis] - at), side * (q[axis] - at)];
    return [...(a >= 0 ? [p] : []), ...(a * b < 0 ? [p.map((from, c) => from + ((q[c] - from) * a) / (a - b))] : [])];
  });
}

/** Clips every ring to every pixel, and takes the paper's sums. */
function bruteForce(rings: number[][]) {
  const image = new Float64Array(1200 * 1200);
  for (const ring of rings) {
    const points = ring.flatMap((x, i) => (i % 2 ? [] : [[x, ring[i + 1]]]));
    for (let y = 0; y < 1200; y++) {
      const strip = cut(cut(points, 1, y, 1), 1, y + 1, -1);
      const xs = strip.map(([x]) => x);
      for (let x = Math.max(Math.floor(Math.min(...xs)), 0); x < Math.min(Math.max(...xs), 1200); x++) {
        cut(cut(strip, 0, x, 1), 0, x + 1, -1).forEach((p, i, all) => {
          const q = all[(i + 1) % all.length];
          image[1200 * y + x] += (p[0] * q[1] - q[0] * p[1]) / 2;
        });
      }
    }
  }
  const basis = Array.from({ length: 8 }, (_, u) =>
    Float64Array.from(
      { length: 100 },
      (_, x) => Math.sqrt((u ? 2 : 1) / 100) * Math.cos((Math.PI * (x + 0.5) * u) / 100),
    ),
  );
  return Float64Array.from({ length: 12 * 12 * 32 }, (_, at) => {
    const [block, position] = [at >> 5, ZIG_ZAG[at % 32]];
    const corner = Math.floor(block / 12) * 120_000 + (block % 12) * 100;
    const [alongX, alongY] = [basis[position >> 3], basis[position % 8]];
    let sum = 0;
    for (let y = 0; y < 100; y++)
      for (let x = 0; x < 100; x++) sum += image[corner + 1200 * y + x] * alongX[x] * alongY[y];
    return sum / 100;
  });
}

function assertClose(found: Float32Array, expected: ArrayLike<number>) {
  assert.is(found.length, expected.length);
  const at = found.findIndex((value, i) => !(Math.abs(value - expected[i]) < 1e-6));
  assert.is(at, -1, `entry ${at} is ${found[at]}, not ${expected[at]}`);
}

test('a filled block has density 1 and nothing else', () => {
  const expected = new Float32Array(12 * 12 * 32).with((2 * 12 + 5) * 32, 1);
  assertClose(featureTensor(packRings([box(500, 200, 600, 300)]), CLIP), expected);
});

test('holes, slanted edges and shapes beyond the clip give the DCT of the raster', () => {
  assertClose(featureTensor(packRings(RINGS), CLIP), bruteForce(RINGS));
});

test('units and position do not matter', () => {
  const moved = placePolygons(packRings(RINGS), 0.001, -70, 2000);
  const clip = { left: -70, bottom: 2000, right: -68.8, top: 2001.2 };
  assertClose(featureTensor(moved, clip), featureTensor(packRings(RINGS), CLIP));
});

test('a flipped tensor is that of the mirrored layout', () => {
  for (const flip of FLIPS) {
    const mirrored = RINGS.map((ring) => {
      const points = ring.flatMap((x, i) =>
        i % 2 ? [] : [[flip & 1 ? 1200 - x : x, flip & 2 ? 1200 - ring[i + 1] : ring[i + 1]]],
      );
      return (flip === 1 || flip === 2 ? points.reverse() : points).flat();
    });
    assertClose(flipTensor(featureTensor(packRings(RINGS), CLIP), flip), featureTensor(packRings(mirrored), CLIP));
  }
});

test.run();
