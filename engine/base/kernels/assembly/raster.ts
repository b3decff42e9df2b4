// Area coverage under a smooth pixel footprint. The mixed derivative ∂²/∂x∂y of a polygon is one signed impulse at
// each end of each vertical edge. Those impulses are spread by the footprint, then summed along both axes.
import { firstTap, ROW_BYTES, SIZE, toPhases, weightsAt } from './grid';

const TAPS: i32 = 8;

/** Slanted edges become stairs this much finer than a pixel, far beyond what the optics resolve. */
const STAIRS_PER_PIXEL: f64 = 4;

function addRow(at: usize, weight: v128, left: v128, right: v128): void {
  v128.store(at, f32x4.add(v128.load(at), f32x4.mul(weight, left)));
  v128.store(at, f32x4.add(v128.load(at, 16), f32x4.mul(weight, right)), 16);
}

function addVerticalEdge(image: usize, footprint: usize, x: f64, fromY: f64, toY: f64): void {
  const across = toPhases(x, TAPS);
  const left = v128.load(weightsAt(footprint, across, TAPS));
  const right = v128.load(weightsAt(footprint, across, TAPS), 16);
  const column = image + 4 * firstTap(across, TAPS);
  const from = toPhases(fromY, TAPS);
  const to = toPhases(toY, TAPS);
  if (from == to) return;
  const plus = weightsAt(footprint, to, TAPS);
  const minus = weightsAt(footprint, from, TAPS);
  const shift = firstTap(to, TAPS) - firstTap(from, TAPS);
  // Where the two ends' footprints overlap, one pass over the rows serves both.
  let at = column + min(firstTap(from, TAPS), firstTap(to, TAPS)) * ROW_BYTES;
  const lower = shift < 0 ? plus : minus;
  const upper = shift < 0 ? minus : plus;
  const gap = abs(shift);
  const l = shift < 0 ? left : f32x4.neg(left);
  const r = shift < 0 ? right : f32x4.neg(right);
  const apart = min(gap, TAPS);
  for (let row = 0; row < apart; row++, at += ROW_BYTES) addRow(at, v128.load32_splat(lower + 4 * row), l, r);
  for (let row = apart; row < TAPS; row++, at += ROW_BYTES) {
    addRow(at, f32x4.sub(v128.load32_splat(lower + 4 * row), v128.load32_splat(upper + 4 * (row - gap))), l, r);
  }
  at += (gap - apart) * ROW_BYTES;
  for (let row = TAPS - apart; row < TAPS; row++, at += ROW_BYTES)
    addRow(at, f32x4.neg(v128.load32_splat(upper + 4 * row)), l, r);
}

function addEdge(image: usize, footprint: usize, x0: f64, y0: f64, x1: f64, y1: f64): void {
  if (abs(x1 - x0) < 1e-9) {
    addVerticalEdge(image, footprint, x0, y0, y1);
    return;
  }
  const stairs = ceil(STAIRS_PER_PIXEL * max(abs(x1 - x0), abs(y1 - y0)));
  let y = y0;
  for (let stair: f64 = 1; stair <= stairs; stair++) {
    const nextY = stair == stairs ? y1 : y0 + ((y1 - y0) * stair) / stairs;
    addVerticalEdge(image, footprint, x0 + ((x1 - x0) * (stair - 0.5)) / stairs, y, nextY);
    y = nextY;
  }
}

/** Adds the edges of rings packed as in `engine/base/geometry/polygons.ts`. Coordinates are pixels. */
export function addRings(image: usize, footprint: usize, xy: usize, starts: usize, rings: i32): void {
  for (let ring = 0; ring < rings; ring++) {
    const end = xy + 16 * load<u32>(starts + 4 * ring, 4);
    for (let from = end - 16, to = xy + 16 * load<u32>(starts + 4 * ring); to < end; from = to, to += 16) {
      const y0 = load<f64>(from, 8);
      const y1 = load<f64>(to, 8);
      if (abs(y1 - y0) > 1e-9) addEdge(image, footprint, load<f64>(from), y0, load<f64>(to), y1);
    }
  }
}

const columnSums = memory.data(4 * SIZE, 64);

/** Turns the added edges into `outside + (inside − outside) · coverage`, in place. */
export function integrateEdges(image: usize, outside: f32, inside: f32): void {
  const zero = f32x4.splat(0);
  const base = f32x4.splat(outside);
  const step = f32x4.splat(inside - outside);
  memory.fill(columnSums, 0, 4 * SIZE);
  for (let row = image; row < image + SIZE * ROW_BYTES; row += ROW_BYTES) {
    let carry = zero;
    for (let x = 0; x < 4 * SIZE; x += 16) {
      let sum = v128.load(row + x);
      sum = f32x4.add(sum, f32x4.shuffle(zero, sum, 3, 4, 5, 6));
      sum = f32x4.add(sum, f32x4.shuffle(zero, sum, 2, 3, 4, 5));
      const coverage = f32x4.add(v128.load(columnSums + x), f32x4.add(sum, carry));
      carry = f32x4.add(carry, f32x4.shuffle(sum, sum, 3, 3, 3, 3));
      v128.store(columnSums + x, coverage);
      v128.store(row + x, f32x4.add(base, f32x4.mul(step, coverage)));
    }
  }
}
