// The gradient of a loss on the image, with respect to the mask. With the field E = h ⊗ mask and the slope g = ∂L/∂I,
// each kernel adds 2 Re[(g · conj E) ⊗ flipped h]
// (Yang, Lin and Yu, Machine Learning for Mask Synthesis and Verification).
import {
  ENTRY,
  finishLine,
  halfway,
  isBeyond,
  line,
  PADDED_STRIP,
  productIm,
  productRe,
  startField,
  startStrip,
  storeTransposed,
  STRIP,
  STRIPS,
} from './fft';
import { ROW_BYTES } from './grid';

const weighted = memory.data(STRIP, 64);
const returning = memory.data(STRIPS * PADDED_STRIP, 64);

/** Adds one kernel's part to a spectrum. The slope must be zero outside the columns `first` to `end - 1`. */
// prettier-ignore
export function addKernelGradient(
  spectrum: usize, kernel: usize, reach: i32, slope: usize, first: i32, end: i32, sum: usize,
): void {
  startField(spectrum, kernel, reach);
  memory.fill(returning, 0, STRIPS * PADDED_STRIP);
  for (let strip = first >> 2; 4 * strip < end; strip++) {
    startStrip(halfway + strip * PADDED_STRIP);
    finishLine();
    for (let at = 0, row = slope + strip * 16; at < STRIP; at += ENTRY, row += ROW_BYTES) {
      v128.store(weighted + at, f32x4.mul(v128.load(row), v128.load(line + at)));
      v128.store(weighted + at, f32x4.neg(f32x4.mul(v128.load(row), v128.load(line + at, 16))), 16);
    }
    startStrip(weighted);
    finishLine();
    storeTransposed(strip, returning);
  }
  for (let strip = 0; strip < STRIPS; strip++) {
    if (isBeyond(strip, reach)) continue;
    startStrip(returning + strip * PADDED_STRIP);
    finishLine();
    for (let at = 0, h = kernel + strip * STRIP, to = sum + strip * STRIP; at < STRIP; at += ENTRY) {
      const gr = v128.load(line + at), gi = v128.load(line + at, 16), hr = v128.load(h + at), hi = v128.load(h + at, 16);
      // The conjugate, so that the last transform has exponent +i like the others.
      v128.store(to + at, f32x4.add(v128.load(to + at), productRe(gr, gi, hr, hi)));
      v128.store(to + at, f32x4.sub(v128.load(to + at, 16), productIm(gr, gi, hr, hi)), 16);
    }
  }
}

/** image[p] = 2 · scale · Re Σ sum[f] · exp(2πi f·p / 256). */
export function finishGradient(sum: usize, scale: f32, image: usize): void {
  for (let strip = 0; strip < STRIPS; strip++) {
    startStrip(sum + strip * STRIP);
    finishLine();
    storeTransposed(strip, halfway);
  }
  const twice = f32x4.splat(2 * scale);
  for (let strip = 0; strip < STRIPS; strip++) {
    startStrip(halfway + strip * PADDED_STRIP);
    finishLine();
    for (let at = line, to = image + strip * 16; at < line + STRIP; at += ENTRY, to += ROW_BYTES) {
      v128.store(to, f32x4.mul(twice, v128.load(at)));
    }
  }
}
