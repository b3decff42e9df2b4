// A number for every pair of a row of `a` and a row of `b`. Rows are `stride` bytes of floats, a multiple of 16.
// `b` has a multiple of 4 rows, and the result has a row of that length for each row of `a`.

/** The four vectors' sums. The order of adding is fixed, so a pair's result does not depend on its place. */
function sums(p: v128, q: v128, r: v128, s: v128): v128 {
  const low = f32x4.add(f32x4.shuffle(p, q, 0, 4, 1, 5), f32x4.shuffle(p, q, 2, 6, 3, 7));
  const high = f32x4.add(f32x4.shuffle(r, s, 0, 4, 1, 5), f32x4.shuffle(r, s, 2, 6, 3, 7));
  return f32x4.add(f32x4.shuffle(low, high, 0, 1, 4, 5), f32x4.shuffle(low, high, 2, 3, 6, 7));
}

/** `a` has an even number of rows. */
export function dotProducts(a: usize, aRows: i32, b: usize, bRows: i32, stride: i32, out: usize): void {
  for (let j = 0; j < bRows; j += 4) {
    for (let i = 0; i < aRows; i += 2) {
      let p0 = f32x4.splat(0);
      let p1 = p0;
      let p2 = p0;
      let p3 = p0;
      let q0 = p0;
      let q1 = p0;
      let q2 = p0;
      let q3 = p0;
      let from: usize = b + j * stride;
      for (let at: usize = a + i * stride, end = at + stride; at < end; at += 16, from += 16) {
        const p = v128.load(at);
        const q = v128.load(at + stride);
        let other = v128.load(from);
        p0 = f32x4.add(p0, f32x4.mul(p, other));
        q0 = f32x4.add(q0, f32x4.mul(q, other));
        other = v128.load(from + stride);
        p1 = f32x4.add(p1, f32x4.mul(p, other));
        q1 = f32x4.add(q1, f32x4.mul(q, other));
        other = v128.load(from + 2 * stride);
        p2 = f32x4.add(p2, f32x4.mul(p, other));
        q2 = f32x4.add(q2, f32x4.mul(q, other));
        other = v128.load(from + 3 * stride);
        p3 = f32x4.add(p3, f32x4.mul(p, other));
        q3 = f32x4.add(q3, f32x4.mul(q, other));
      }
      v128.store(out + 4 * (i * bRows + j), sums(p0, p1, p2, p3));
      v128.store(out + 4 * ((i + 1) * bRows + j), sums(q0, q1, q2, q3));
    }
  }
}

function addStep(sum: v128, value: v128, other: usize, toWeights: usize): v128 {
  return f32x4.add(sum, f32x4.mul(f32x4.abs(f32x4.sub(value, v128.load(other))), v128.load(other + toWeights)));
}

/** Σ |a − b| · weight, where each row of `b` has a row of weights. */
export function cityBlocks(a: usize, aRows: i32, b: usize, bRows: i32, stride: i32, out: usize, weights: usize): void {
  for (let j = 0; j < bRows; j += 4) {
    for (let i = 0; i < aRows; i++) {
      let p0 = f32x4.splat(0);
      let p1 = p0;
      let p2 = p0;
      let p3 = p0;
      let from: usize = b + j * stride;
      for (let at: usize = a + i * stride, end = at + stride; at < end; at += 16, from += 16) {
        const value = v128.load(at);
        p0 = addStep(p0, value, from, weights - b);
        p1 = addStep(p1, value, from + stride, weights - b);
        p2 = addStep(p2, value, from + 2 * stride, weights - b);
        p3 = addStep(p3, value, from + 3 * stride, weights - b);
      }
      v128.store(out + 4 * (i * bRows + j), sums(p0, p1, p2, p3));
    }
  }
}

function hornerStep(sum: v128, x: v128, coefficient: f32): v128 {
  return f32x4.add(f32x4.mul(sum, x), f32x4.splat(coefficient));
}

/** eˣ for x ≤ 0, as 2ⁿ · eʳ with a Taylor series for the small r. It stops short of the slow subnormal numbers. */
function decay(exponent: v128): v128 {
  const x = f32x4.pmax(f32x4.pmin(exponent, f32x4.splat(0)), f32x4.splat(-60));
  const n = f32x4.nearest(f32x4.mul(x, f32x4.splat(<f32>Math.LOG2E)));
  const r = f32x4.sub(x, f32x4.mul(n, f32x4.splat(<f32>Math.LN2)));
  let sum = hornerStep(f32x4.splat(1.0 / 720), r, 1.0 / 120);
  sum = hornerStep(hornerStep(hornerStep(sum, r, 1.0 / 24), r, 1.0 / 6), r, 0.5);
  sum = hornerStep(hornerStep(sum, r, 1), r, 1);
  return i32x4.add(sum, i32x4.shl(i32x4.trunc_sat_f32x4_s(n), 23));
}

/** Turns dot products into exp(−γ |a − b|²), given the rows' squared lengths. */
export function gaussiansOfProducts(
  aSquares: usize,
  aRows: i32,
  bSquares: usize,
  bRows: i32,
  gamma: f32,
  out: usize,
): void {
  for (let i = 0; i < aRows; i++) {
    const own = v128.load32_splat(aSquares + 4 * i);
    for (let j = 0; j < bRows; j += 4) {
      const at = out + 4 * (i * bRows + j);
      const product = v128.load(at);
      const apart = f32x4.sub(f32x4.add(own, v128.load(bSquares + 4 * j)), f32x4.add(product, product));
      v128.store(at, decay(f32x4.mul(apart, f32x4.splat(-gamma))));
    }
  }
}
