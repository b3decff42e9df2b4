import { firstTap, ROW_BYTES, SIZE, toPhases, weightsAt } from './grid';

export const TAPS: i32 = 12;

/** Four rows of four pixels, weighted and summed down the columns. */
export function blendRows(at: usize, w0: v128, w1: v128, w2: v128, w3: v128): v128 {
  return f32x4.add(
    f32x4.add(f32x4.mul(w0, v128.load(at)), f32x4.mul(w1, v128.load(at, ROW_BYTES))),
    f32x4.add(f32x4.mul(w2, v128.load(at, 2 * ROW_BYTES)), f32x4.mul(w3, v128.load(at, 3 * ROW_BYTES))),
  );
}

/** The image between its pixels, by a separable 12 × 12 filter. Pixel k has its centre at k + 0.5. */
export function sampleImage(image: usize, filter: usize, x: f64, y: f64): f64 {
  const across = toPhases(x - 0.5, TAPS);
  const down = toPhases(y - 0.5, TAPS);
  let weight = weightsAt(filter, down, TAPS);
  let at = image + firstTap(down, TAPS) * ROW_BYTES + 4 * firstTap(across, TAPS);
  let left = f32x4.splat(0);
  let middle = left;
  let right = left;
  for (let row = 0; row < TAPS; row += 4, weight += 16, at += 4 * ROW_BYTES) {
    const w0 = v128.load32_splat(weight);
    const w1 = v128.load32_splat(weight, 4);
    const w2 = v128.load32_splat(weight, 8);
    const w3 = v128.load32_splat(weight, 12);
    left = f32x4.add(left, blendRows(at, w0, w1, w2, w3));
    middle = f32x4.add(middle, blendRows(at + 16, w0, w1, w2, w3));
    right = f32x4.add(right, blendRows(at + 32, w0, w1, w2, w3));
  }
  weight = weightsAt(filter, across, TAPS);
  let sum = f32x4.add(f32x4.mul(left, v128.load(weight)), f32x4.mul(middle, v128.load(weight, 16)));
  sum = f32x4.add(sum, f32x4.mul(right, v128.load(weight, 32)));
  sum = f32x4.add(sum, f32x4.shuffle(sum, sum, 2, 3, 0, 1));
  return <f64>(f32x4.extract_lane(sum, 0) + f32x4.extract_lane(sum, 1));
}

/**
 * Lists, as row · 256 + column, the pixels where `sign · image` is above `sign · level` and at least that of its four
 * neighbours, and where `guide` lies between `low` and `high`. The outer 4 pixels are left out. Returns the count.
 */
// prettier-ignore
export function findPeaks(image: usize, sign: f32, level: f32, guide: usize, low: f32, high: f32, found: usize): i32 {
  const signs = f32x4.splat(sign), floor = f32x4.splat(sign * level);
  const lows = f32x4.splat(low), highs = f32x4.splat(high);
  let count = 0;
  for (let row = 4; row < SIZE - 4; row++) {
    for (let column = 4; column < SIZE - 4; column += 4) {
      const offset = row * ROW_BYTES + 4 * column;
      const at = image + offset;
      const value = f32x4.mul(signs, v128.load(at));
      const guided = v128.load(guide + offset);
      let peaks = v128.and(f32x4.gt(value, floor), v128.and(f32x4.gt(guided, lows), f32x4.lt(guided, highs)));
      if (!v128.any_true(peaks)) continue;
      peaks = v128.and(peaks, f32x4.ge(value, f32x4.mul(signs, v128.load(at - 4))));
      peaks = v128.and(peaks, f32x4.ge(value, f32x4.mul(signs, v128.load(at + 4))));
      peaks = v128.and(peaks, f32x4.ge(value, f32x4.mul(signs, v128.load(at - ROW_BYTES))));
      peaks = v128.and(peaks, f32x4.ge(value, f32x4.mul(signs, v128.load(at + ROW_BYTES))));
      for (let lanes = i32x4.bitmask(peaks); lanes != 0; lanes &= lanes - 1) {
        store<u16>(found + 2 * count++, row * SIZE + column + ctz(lanes));
      }
    }
  }
  return count;
}
