// The steps of a compact resist model, and of its gradient, on whole spectra and images.
import { ENTRY, productIm, productRe, STRIP, STRIPS } from './fft';
import { ROW_BYTES, SIZE } from './grid';

const IMAGE_BYTES: i32 = SIZE * ROW_BYTES;

/** sum += spectrum · filter, or with a `turn` of −1, the filter's conjugate. */
// prettier-ignore
export function addProduct(spectrum: usize, filter: usize, turn: f32, sum: usize): void {
  const turns = f32x4.splat(turn);
  for (let at = 0; at < STRIPS * STRIP; at += ENTRY) {
    const sr = v128.load(spectrum + at), si = v128.load(spectrum + at, 16);
    const hr = v128.load(filter + at), hi = f32x4.mul(turns, v128.load(filter + at, 16));
    v128.store(sum + at, f32x4.add(v128.load(sum + at), productRe(sr, si, hr, hi)));
    v128.store(sum + at, f32x4.add(v128.load(sum + at, 16), productIm(sr, si, hr, hi)), 16);
  }
}

/** clipped = max(0, sign · (image − level)). */
// prettier-ignore
export function clipImage(image: usize, sign: f32, level: f32, clipped: usize): void {
  const signs = f32x4.splat(sign), levels = f32x4.splat(level), zero = f32x4.splat(0);
  for (let at = 0; at < IMAGE_BYTES; at += 16) {
    v128.store(clipped + at, f32x4.pmax(zero, f32x4.mul(signs, f32x4.sub(v128.load(image + at), levels))));
  }
}

function lengthOf(x: v128, y: v128): v128 {
  return f32x4.sqrt(f32x4.add(f32x4.mul(x, x), f32x4.mul(y, y)));
}

export function lengthImage(x: usize, y: usize, length: usize): void {
  for (let at = 0; at < IMAGE_BYTES; at += 16) v128.store(length + at, lengthOf(v128.load(x + at), v128.load(y + at)));
}

/** Takes a gradient back through `clipImage`, in place. */
// prettier-ignore
export function keepWhereClipped(image: usize, clipped: usize, sign: f32): void {
  const signs = f32x4.splat(sign), zero = f32x4.splat(0);
  for (let at = 0; at < IMAGE_BYTES; at += 16) {
    v128.store(image + at, v128.and(f32x4.mul(signs, v128.load(image + at)), f32x4.gt(v128.load(clipped + at), zero)));
  }
}

/** Takes a gradient back through `lengthImage`: each vector (x, y) is given the length `image`. */
// prettier-ignore
export function spreadAlong(image: usize, x: usize, y: usize): void {
  const tiny = f32x4.splat(1e-9);
  for (let at = 0; at < IMAGE_BYTES; at += 16) {
    const across = v128.load(x + at), up = v128.load(y + at);
    const scale = f32x4.div(v128.load(image + at), f32x4.add(tiny, lengthOf(across, up)));
    v128.store(x + at, f32x4.mul(scale, across));
    v128.store(y + at, f32x4.mul(scale, up));
  }
}
