// Rows of numbers for the classifiers' tests, and small windows for the features'.
import * as assert from 'uvu/assert';
import { mergeWithin } from '../../engine/base/geometry/booleans.js';
import { packRings } from '../../engine/base/geometry/polygons.js';
import { compose, EIGHT_ORIENTATIONS, IDENTITY } from '../../engine/base/geometry/transform.js';
import { rowsOf } from '../../engine/base/kernels/rows.js';
import { Random } from '../../engine/base/random.js';
import { tilingOf } from '../../engine/ml/features/tiling.js';

export function assertNear(actual: ArrayLike<number>, expected: ArrayLike<number>, within = 1e-5) {
  assert.is(actual.length, expected.length);
  Array.from(expected).forEach((value, i) =>
    assert.ok(Math.abs(actual[i] - value) <= within, `value ${i} is ${actual[i]}, not ${value}`),
  );
}

export const normalRows = (count: number, width: number, random: Random) =>
  Array.from({ length: count }, () => Array.from({ length: width }, () => Math.fround(random.normal())));

/** Normal rows. The hotspots lie in a ball around the origin, whose border `noise` blurs. */
export function ball(count: number, width: number, seed: number, noise = 0.3) {
  const random = new Random(seed);
  const list = normalRows(count, width, random);
  const isHotspot = list.map((row) => Math.hypot(...row) + noise * random.normal() < 0.7 * Math.sqrt(width));
  return { list, rows: rowsOf(list), isHotspot, groups: [...list.keys()], owners: [...list.keys()] };
}

export const SIDE = 4000;
export const WINDOW = { left: 0, bottom: 0, right: SIDE, top: SIDE };

/** Merged outlines of boxes given as left, bottom, right, top. */
export const outlinesOf = (boxes: number[][]) =>
  mergeWithin(
    packRings(boxes.map(([left, bottom, right, top]) => [left, bottom, right, bottom, right, top, left, top])),
    WINDOW,
  );

export const tiled = (boxes: number[][], pitch = 100) => tilingOf(outlinesOf(boxes), SIDE, pitch);

/** Wires of both directions around the window's middle, on even coordinates. */
export function randomWires(seed: number, count = 24) {
  const random = new Random(seed);
  return Array.from({ length: count }, (_, i) => {
    const [x, y] = [0, 1].map(() => 1400 + 2 * random.below(500));
    const [width, length] = [40 + 2 * random.below(15), 100 + 2 * random.below(170)];
    return i % 3 === 0 ? [x, y, x + length, y + width] : [x, y, x + width, y + length];
  });
}

/** The eight orientations, about the window's middle. */
export const TURNS = EIGHT_ORIENTATIONS.map((turn) =>
  compose({ ...turn, dx: SIDE / 2, dy: SIDE / 2 }, { ...IDENTITY, dx: -SIDE / 2, dy: -SIDE / 2 }),
);
