// The image at many points. Fragments and gauges follow the sides of shapes, so their points come in runs along a row
// or a column. A run filters the image across itself once, and each of its points then needs 12 taps and not 144.
import { firstTap, ROW_BYTES, SIZE, toPhases, weightsAt } from './grid';
import { blendRows, sampleImage, TAPS } from './sample';

/** A shorter run is not worth filtering, nor one whose points are further apart than this many pixels. */
const MIN_RUN: i32 = 3;
const MAX_STEP: f64 = 4;

const filtered = memory.data(4 * (SIZE + 8), 64);

/** Twelve taps along a row, whose sum is that of the four lanes. */
function alongRow(at: usize, w0: v128, w1: v128, w2: v128): v128 {
  const sum = f32x4.add(f32x4.mul(w0, v128.load(at)), f32x4.mul(w1, v128.load(at, 16)));
  return f32x4.add(sum, f32x4.mul(w2, v128.load(at, 32)));
}

/** The sum of each vector's lanes. */
function laneSums(a: v128, b: v128, c: v128, d: v128): v128 {
  const ab = f32x4.add(f32x4.shuffle(a, b, 0, 4, 1, 5), f32x4.shuffle(a, b, 2, 6, 3, 7));
  const cd = f32x4.add(f32x4.shuffle(c, d, 0, 4, 1, 5), f32x4.shuffle(c, d, 2, 6, 3, 7));
  return f32x4.add(i64x2.shuffle(ab, cd, 0, 2), i64x2.shuffle(ab, cd, 1, 3));
}

/** The image at one height, for the columns `first` to `last`. */
// prettier-ignore
function filterAtHeight(image: usize, filter: usize, down: i32, first: i32, last: i32): void {
  const w = weightsAt(filter, down, TAPS);
  const w0 = v128.load32_splat(w), w1 = v128.load32_splat(w, 4), w2 = v128.load32_splat(w, 8);
  const w3 = v128.load32_splat(w, 12), w4 = v128.load32_splat(w, 16), w5 = v128.load32_splat(w, 20);
  const w6 = v128.load32_splat(w, 24), w7 = v128.load32_splat(w, 28), w8 = v128.load32_splat(w, 32);
  const w9 = v128.load32_splat(w, 36), w10 = v128.load32_splat(w, 40), w11 = v128.load32_splat(w, 44);
  const row = image + firstTap(down, TAPS) * ROW_BYTES;
  for (let column = 4 * (first & ~3); column <= 4 * last; column += 16) {
    const at = row + column;
    const sum = f32x4.add(blendRows(at, w0, w1, w2, w3), blendRows(at + 4 * ROW_BYTES, w4, w5, w6, w7));
    v128.store(filtered + column, f32x4.add(sum, blendRows(at + 8 * ROW_BYTES, w8, w9, w10, w11)));
  }
}

/** The image at one distance from the left, for the rows `first` to `last`. */
// prettier-ignore
function filterAtDistance(image: usize, filter: usize, across: i32, first: i32, last: i32): void {
  const w = weightsAt(filter, across, TAPS);
  const w0 = v128.load(w), w1 = v128.load(w, 16), w2 = v128.load(w, 32);
  const column = image + 4 * firstTap(across, TAPS);
  for (let row = first & ~3; row <= last; row += 4) {
    const at = column + row * ROW_BYTES;
    v128.store(filtered + 4 * row, laneSums(
      alongRow(at, w0, w1, w2), alongRow(at + ROW_BYTES, w0, w1, w2),
      alongRow(at + 2 * ROW_BYTES, w0, w1, w2), alongRow(at + 3 * ROW_BYTES, w0, w1, w2),
    ));
  }
}

function sampleFiltered(filter: usize, pixels: f64): f64 {
  const phases = toPhases(pixels - 0.5, TAPS);
  const w = weightsAt(filter, phases, TAPS);
  let sum = alongRow(filtered + 4 * firstTap(phases, TAPS), v128.load(w), v128.load(w, 16), v128.load(w, 32));
  sum = f32x4.add(sum, f32x4.shuffle(sum, sum, 2, 3, 0, 1));
  return <f64>(f32x4.extract_lane(sum, 0) + f32x4.extract_lane(sum, 1));
}

/** Writes the image at `count` pairs of x and y to `values`, which may be the list of points itself. */
export function samplePoints(image: usize, filter: usize, points: usize, count: i32, values: usize): void {
  const end = points + 16 * count;
  for (let at = points; at < end;) {
    const x = load<f64>(at);
    const y = load<f64>(at, 8);
    // Where in a pair the coordinate lies that the run keeps, and the one that it changes.
    const kept: usize = at + 16 < end && load<f64>(at, 24) == y ? 8 : 0;
    const changed: usize = 8 - kept;
    const level = load<f64>(at + kept);
    let low = load<f64>(at + changed);
    let high = low;
    let next = at + 16;
    for (; next < end && load<f64>(next + kept) == level; next += 16) {
      const along = load<f64>(next + changed);
      if (!(along >= low - MAX_STEP && along <= high + MAX_STEP)) break;
      if (along < low) low = along;
      if (along > high) high = along;
    }
    if (next - at < <usize>(16 * MIN_RUN)) {
      store<f64>(values, sampleImage(image, filter, x, y));
      values += 8;
      at += 16;
      continue;
    }
    const first = firstTap(toPhases(low - 0.5, TAPS), TAPS);
    const last = firstTap(toPhases(high - 0.5, TAPS), TAPS) + TAPS - 1;
    if (kept == 8) filterAtHeight(image, filter, toPhases(y - 0.5, TAPS), first, last);
    else filterAtDistance(image, filter, toPhases(x - 0.5, TAPS), first, last);
    for (; at < next; at += 16, values += 8) store<f64>(values, sampleFiltered(filter, load<f64>(at + changed)));
  }
}

/** Writes the pairs of x and y that lie `way · distance` along rays. `rays` holds five columns: x, y, dx, dy and the distance. */
export function pointsAlong(rays: usize, count: i32, way: f64, points: usize): void {
  const column = 8 * count;
  for (let at = rays; at < rays + column; at += 8, points += 16) {
    const distance = way * load<f64>(at + 4 * column);
    store<f64>(points, load<f64>(at) + distance * load<f64>(at + 2 * column));
    store<f64>(points, load<f64>(at + column) + distance * load<f64>(at + 3 * column), 8);
  }
}
