import { FormatError } from '../limits.js';

/**
 * A trapezoid in a box of the given size with its corner at the origin. `a` and `b` are the slants of its first and
 * second side: left and right if the parallel sides are level, else bottom and top.
 */
export function trapezoid(upright: boolean, width: number, height: number, a: number, b: number): number[] {
  const [aPlus, aMinus, bPlus, bMinus] = [Math.max(a, 0), Math.max(-a, 0), Math.max(b, 0), Math.max(-b, 0)];
  return upright
    ? [0, aPlus, width, aMinus, width, height - bPlus, 0, height - bMinus]
    : [aMinus, 0, width - bPlus, 0, width - bMinus, height, aPlus, height];
}

/** The slants of CTRAPEZOID types 0 to 7 (level), in heights, and of 8 to 15 (upright), in widths. */
const SLANTS_A = [0, 0, 1, -1, 1, -1, 1, -1, 0, 0, -1, 1, -1, 1, -1, 1];
const SLANTS_B = [-1, 1, 0, 0, -1, 1, 1, -1, 1, -1, 0, 0, 1, -1, -1, 1];

/** Types 16 to 23, in units of the one length they use. */
const TRIANGLES = [
  [0, 0, 1, 0, 0, 1],
  [0, 0, 1, 1, 0, 1],
  [0, 0, 1, 0, 1, 1],
  [1, 0, 1, 1, 0, 1],
  [0, 0, 2, 0, 1, 1],
  [1, 0, 2, 1, 0, 1],
  [0, 0, 1, 1, 0, 2],
  [1, 0, 1, 2, 0, 1],
];

/** The size of a CTRAPEZOID. Some types take one length from the other, which then need not be set. */
export function compactSize(type: number, width: () => number, height: () => number): [number, number] {
  if (type > 25) throw new FormatError(`OASIS has no CTRAPEZOID of type ${type}`);
  if (type < 16 || type === 24) return [width(), height()];
  if (type === 20 || type === 21) return [2 * height(), height()];
  return [width(), type === 22 || type === 23 ? 2 * width() : width()];
}

export function compactTrapezoid(type: number, width: number, height: number): number[] {
  if (type >= 24) return trapezoid(false, width, height, 0, 0);
  if (type >= 16) return TRIANGLES[type - 16].map((units) => units * Math.min(width, height));
  const slant = type < 8 ? height : width;
  return trapezoid(type >= 8, width, height, SLANTS_A[type] * slant, SLANTS_B[type] * slant);
}
