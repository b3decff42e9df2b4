// The feature points that represent a layout in sampling, and the diffraction features at each (Matsunawa, Yu and Pan).
import { boxMiddle, isInArea, type Box, type Point } from '../../base/geometry/box.js';
import type { Tiling } from './tiling.js';

/** In pitches: the paper's 1,200, 200 and 1,000 nm. */
const [MAX_PART_LENGTH, FROM_END] = [13, 2];
export const DIFFRACTION_SIDE = 11;
/** The highest order that the pupil passes. */
const ORDERS = 7;
const DIFFRACTION_LENGTH = (2 * ORDERS + 1) ** 2;

/** Along a rectangle: the middles of its parts, which are halved until they are short, and a point near each end. */
function pointsAlong(low: number, high: number, pitch: number): number[] {
  const parts = 2 ** Math.max(0, Math.ceil(Math.log2((high - low) / (MAX_PART_LENGTH * pitch))));
  const middles = Array.from({ length: parts }, (_, i) => low + ((i + 0.5) * (high - low)) / parts);
  const inset = FROM_END * pitch;
  return high - low > 3 * inset ? [...middles, low + inset, high - inset] : middles;
}

/** The feature points in an area. The shapes are split into rectangles across their narrower side. */
export function featurePoints(tiling: Tiling, area: Box, pitch: number): Point[] {
  return tiling
    .flatMap((strips) =>
      strips.tiles
        .filter(({ isSolid, left, bottom, right, top }) => isSolid && top - bottom + +!strips.isSwapped > right - left)
        .flatMap((tile) =>
          pointsAlong(tile.bottom, tile.top, pitch).map((y) => strips.turn({ x: boxMiddle(tile).x, y })),
        ),
    )
    .filter(({ x, y }) => isInArea(area, x, y));
}

/** The real and imaginary parts of ∫ exp(−2πi n t) dt, for each order n. */
function harmonics(from: number, to: number): number[][] {
  return Array.from({ length: 2 * ORDERS + 1 }, (_, i) => {
    const turn = 2 * Math.PI * (i - ORDERS);
    if (turn === 0) return [to - from, 0];
    return [(Math.sin(turn * to) - Math.sin(turn * from)) / turn, (Math.cos(turn * to) - Math.cos(turn * from)) / turn];
  });
}

/** The magnitudes of the diffraction orders of a square window from the origin, and 0 outside the pupil. */
export function diffraction([{ tiles }]: Tiling, side: number): Float32Array {
  const [real, imaginary] = [0, 1].map(() => new Float64Array(DIFFRACTION_LENGTH));
  for (const { left, bottom, right, top } of tiles.filter(({ isSolid }) => isSolid)) {
    const alongX = harmonics(left / side, right / side);
    let at = 0;
    for (const [c, d] of harmonics(bottom / side, top / side)) {
      for (const [a, b] of alongX) {
        real[at] += a * c - b * d;
        imaginary[at++] += a * d + b * c;
      }
    }
  }
  return Float32Array.from(real, (_, at) => {
    const order = Math.hypot((at % (2 * ORDERS + 1)) - ORDERS, Math.floor(at / (2 * ORDERS + 1)) - ORDERS);
    return order <= ORDERS ? Math.hypot(real[at], imaginary[at]) : 0;
  });
}
