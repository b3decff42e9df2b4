// 256 × 256 transforms, four lines at a time: one line in each SIMD lane.
// A strip is 256 entries of (4 real parts, 4 imaginary parts). It fits the first-level cache, where all the
// butterflies happen. A spectrum is 64 strips: the lanes are fy, and the entries are fx.
import { ROW_BYTES, SIZE } from './grid';

export const ENTRY: i32 = 32;
export const STRIP: i32 = SIZE * ENTRY;
const QUARTER: i32 = STRIP / 4;
export const STRIPS: i32 = SIZE / 4;
export const PADDED_STRIP: i32 = STRIP + 128;

export const line = memory.data(STRIP, 64);
export const halfway = memory.data(STRIPS * PADDED_STRIP, 64);
const untangled = memory.data(8 * ENTRY, 64);
/** For each k below 64: cos and sin of 2πk/256, of twice that and of three times that, in all lanes. */
const twiddles = memory.data(64 * 96, 64);
/** Where the first butterfly on entries k, k + 64, k + 128 and k + 192 writes: k's base-4 digits reversed. */
const scatter = memory.data(64 * 4, 64);

export function prepareFft(): void {
  for (let k = 0; k < 64; k++) {
    for (let power = 1; power <= 3; power++) {
      const angle = (2 * Math.PI * k * power) / SIZE;
      const at = twiddles + k * 96 + (power - 1) * 32;
      v128.store(at, f32x4.splat(<f32>Math.cos(angle)));
      v128.store(at, f32x4.splat(<f32>Math.sin(angle)), 16);
    }
    store<u32>(scatter + 4 * k, <u32>line + (((k & 3) << 4) | (k & 12) | (k >> 4)) * 4 * ENTRY);
  }
}

export function productRe(ar: v128, ai: v128, br: v128, bi: v128): v128 {
  return f32x4.sub(f32x4.mul(ar, br), f32x4.mul(ai, bi));
}

export function productIm(ar: v128, ai: v128, br: v128, bi: v128): v128 {
  return f32x4.add(f32x4.mul(ar, bi), f32x4.mul(ai, br));
}

/** A 4-point transform with exponent +i, written to entries `gap` bytes apart. */
// prettier-ignore
function butterfly(
  to: usize, gap: i32, ar: v128, ai: v128, br: v128, bi: v128, cr: v128, ci: v128, dr: v128, di: v128,
): void {
  const sumR = f32x4.add(ar, cr), sumI = f32x4.add(ai, ci);
  const diffR = f32x4.sub(ar, cr), diffI = f32x4.sub(ai, ci);
  const oddSumR = f32x4.add(br, dr), oddSumI = f32x4.add(bi, di);
  const oddDiffR = f32x4.sub(br, dr), oddDiffI = f32x4.sub(bi, di);
  v128.store(to, f32x4.add(sumR, oddSumR));
  v128.store(to, f32x4.add(sumI, oddSumI), 16);
  v128.store(to + gap, f32x4.sub(diffR, oddDiffI));
  v128.store(to + gap, f32x4.add(diffI, oddDiffR), 16);
  v128.store(to + 2 * gap, f32x4.sub(sumR, oddSumR));
  v128.store(to + 2 * gap, f32x4.sub(sumI, oddSumI), 16);
  v128.store(to + 3 * gap, f32x4.add(diffR, oddDiffI));
  v128.store(to + 3 * gap, f32x4.sub(diffI, oddDiffR), 16);
}

/** Joins groups of four transforms of `span` entries into transforms of 4 · span. */
// prettier-ignore
function joinTransforms(span: i32): void {
  const gap = span * ENTRY;
  // The first twiddles are 1.
  for (let at = line; at < line + STRIP; at += 4 * gap) {
    butterfly(
      at, gap, v128.load(at), v128.load(at, 16), v128.load(at + gap), v128.load(at + gap, 16),
      v128.load(at + 2 * gap), v128.load(at + 2 * gap, 16), v128.load(at + 3 * gap), v128.load(at + 3 * gap, 16),
    );
  }
  for (let k = 1; k < span; k++) {
    const w = twiddles + k * (64 / span) * 96;
    for (let at = line + k * ENTRY; at < line + STRIP; at += 4 * gap) {
      const br = v128.load(at + gap), bi = v128.load(at + gap, 16);
      const w1r = v128.load(w), w1i = v128.load(w, 16);
      const tbr = productRe(br, bi, w1r, w1i), tbi = productIm(br, bi, w1r, w1i);
      const cr = v128.load(at + 2 * gap), ci = v128.load(at + 2 * gap, 16);
      const w2r = v128.load(w, 32), w2i = v128.load(w, 48);
      const tcr = productRe(cr, ci, w2r, w2i), tci = productIm(cr, ci, w2r, w2i);
      const dr = v128.load(at + 3 * gap), di = v128.load(at + 3 * gap, 16);
      const w3r = v128.load(w, 64), w3i = v128.load(w, 80);
      const tdr = productRe(dr, di, w3r, w3i), tdi = productIm(dr, di, w3r, w3i);
      butterfly(at, gap, v128.load(at), v128.load(at, 16), tbr, tbi, tcr, tci, tdr, tdi);
    }
  }
}

function addSquared(to: usize, re: v128, im: v128): void {
  v128.store(to, f32x4.add(v128.load(to), f32x4.add(f32x4.mul(re, re), f32x4.mul(im, im))));
}

/** The last join, whose results go straight into four columns of an image. */
// prettier-ignore
function joinIntoIntensity(column: usize): void {
  const gap = 64 * ROW_BYTES;
  for (let at = line, w = twiddles, to = column; at < line + QUARTER; at += ENTRY, w += 96, to += ROW_BYTES) {
    const cr = v128.load(at, 2 * QUARTER), ci = v128.load(at, 2 * QUARTER + 16);
    const w2r = v128.load(w, 32), w2i = v128.load(w, 48);
    const tcr = productRe(cr, ci, w2r, w2i), tci = productIm(cr, ci, w2r, w2i);
    const ar = v128.load(at), ai = v128.load(at, 16);
    const sumR = f32x4.add(ar, tcr), sumI = f32x4.add(ai, tci), diffR = f32x4.sub(ar, tcr), diffI = f32x4.sub(ai, tci);
    const br = v128.load(at, QUARTER), bi = v128.load(at, QUARTER + 16);
    const w1r = v128.load(w), w1i = v128.load(w, 16);
    const tbr = productRe(br, bi, w1r, w1i), tbi = productIm(br, bi, w1r, w1i);
    const dr = v128.load(at, 3 * QUARTER), di = v128.load(at, 3 * QUARTER + 16);
    const w3r = v128.load(w, 64), w3i = v128.load(w, 80);
    const tdr = productRe(dr, di, w3r, w3i), tdi = productIm(dr, di, w3r, w3i);
    const oddSumR = f32x4.add(tbr, tdr), oddSumI = f32x4.add(tbi, tdi);
    const oddDiffR = f32x4.sub(tbr, tdr), oddDiffI = f32x4.sub(tbi, tdi);
    addSquared(to, f32x4.add(sumR, oddSumR), f32x4.add(sumI, oddSumI));
    addSquared(to + gap, f32x4.sub(diffR, oddDiffI), f32x4.add(diffI, oddDiffR));
    addSquared(to + 2 * gap, f32x4.sub(sumR, oddSumR), f32x4.sub(sumI, oddSumI));
    addSquared(to + 3 * gap, f32x4.add(diffR, oddDiffI), f32x4.sub(diffI, oddDiffR));
  }
}

export function finishLine(): void {
  joinTransforms(4);
  joinTransforms(16);
  joinTransforms(64);
}

// prettier-ignore
export function startStrip(strip: usize): void {
  for (let k = 0; k < 64; k++) {
    const at = strip + k * ENTRY;
    butterfly(
      load<u32>(scatter + 4 * k), ENTRY,
      v128.load(at), v128.load(at, 16),
      v128.load(at, QUARTER), v128.load(at, QUARTER + 16),
      v128.load(at, 2 * QUARTER), v128.load(at, 2 * QUARTER + 16),
      v128.load(at, 3 * QUARTER), v128.load(at, 3 * QUARTER + 16),
    );
  }
}

// prettier-ignore
function transformProduct(spectrum: usize, kernel: usize): void {
  for (let k = 0; k < 64; k++) {
    const s = spectrum + k * ENTRY, h = kernel + k * ENTRY;
    let sr = v128.load(s), si = v128.load(s, 16), hr = v128.load(h), hi = v128.load(h, 16);
    const ar = productRe(sr, si, hr, hi), ai = productIm(sr, si, hr, hi);
    sr = v128.load(s, QUARTER); si = v128.load(s, QUARTER + 16);
    hr = v128.load(h, QUARTER); hi = v128.load(h, QUARTER + 16);
    const br = productRe(sr, si, hr, hi), bi = productIm(sr, si, hr, hi);
    sr = v128.load(s, 2 * QUARTER); si = v128.load(s, 2 * QUARTER + 16);
    hr = v128.load(h, 2 * QUARTER); hi = v128.load(h, 2 * QUARTER + 16);
    const cr = productRe(sr, si, hr, hi), ci = productIm(sr, si, hr, hi);
    sr = v128.load(s, 3 * QUARTER); si = v128.load(s, 3 * QUARTER + 16);
    hr = v128.load(h, 3 * QUARTER); hi = v128.load(h, 3 * QUARTER + 16);
    const dr = productRe(sr, si, hr, hi), di = productIm(sr, si, hr, hi);
    butterfly(load<u32>(scatter + 4 * k), ENTRY, ar, ai, br, bi, cr, ci, dr, di);
  }
  finishLine();
}

// prettier-ignore
function transposeBlock(from: usize, to: usize): void {
  const a = v128.load(from), b = v128.load(from, ENTRY), c = v128.load(from, 2 * ENTRY), d = v128.load(from, 3 * ENTRY);
  const lowAB = f32x4.shuffle(a, b, 0, 4, 1, 5), highAB = f32x4.shuffle(a, b, 2, 6, 3, 7);
  const lowCD = f32x4.shuffle(c, d, 0, 4, 1, 5), highCD = f32x4.shuffle(c, d, 2, 6, 3, 7);
  v128.store(to, i64x2.shuffle(lowAB, lowCD, 0, 2));
  v128.store(to, i64x2.shuffle(lowAB, lowCD, 1, 3), ENTRY);
  v128.store(to, i64x2.shuffle(highAB, highCD, 0, 2), 2 * ENTRY);
  v128.store(to, i64x2.shuffle(highAB, highCD, 1, 3), 3 * ENTRY);
}

/** Turns the line's lanes into entries, ready for the transform along the other axis. */
export function storeTransposed(strip: i32, strips: usize): void {
  let to = strips + strip * 4 * ENTRY;
  for (let from = line; from < line + STRIP; from += 4 * ENTRY, to += PADDED_STRIP) {
    transposeBlock(from, to);
    transposeBlock(from + 16, to + 16);
  }
}

/** Parts the line's frequencies `k` to `k + 3` into those of the two real strips that it was made of, and transposes them. */
// prettier-ignore
function untangle(k: i32, strip: i32): void {
  for (let i = 0; i < 4; i++) {
    const at = line + (k + i) * ENTRY, mirror = line + ((SIZE - k - i) & (SIZE - 1)) * ENTRY;
    const re = v128.load(at), im = v128.load(at, 16), mirrorRe = v128.load(mirror), mirrorIm = v128.load(mirror, 16);
    const to = untangled + i * ENTRY;
    v128.store(to, f32x4.add(re, mirrorRe));
    v128.store(to, f32x4.sub(im, mirrorIm), 16);
    v128.store(to, f32x4.add(im, mirrorIm), 4 * ENTRY);
    v128.store(to, f32x4.sub(mirrorRe, re), 4 * ENTRY + 16);
  }
  const to = halfway + (k >> 2) * PADDED_STRIP + strip * 4 * ENTRY;
  transposeBlock(untangled, to);
  transposeBlock(untangled + 16, to + 16);
  transposeBlock(untangled + 4 * ENTRY, to + 4 * ENTRY);
  transposeBlock(untangled + 4 * ENTRY + 16, to + 4 * ENTRY + 16);
}

/** A real image's spectrum at −f is the conjugate of that at f. The lanes of −fy come from two strips. */
// prettier-ignore
function mirrorStrip(spectrum: usize, strip: i32): void {
  const to = spectrum + strip * STRIP, upper = spectrum + (STRIPS - strip) * STRIP, lower = upper - STRIP;
  for (let at = 0; at < STRIP; at += ENTRY) {
    const from = (STRIP - at) & (STRIP - 1);
    v128.store(to + at, f32x4.shuffle(v128.load(upper + from), v128.load(lower + from), 0, 7, 6, 5));
    v128.store(to + at, f32x4.neg(f32x4.shuffle(v128.load(upper + from, 16), v128.load(lower + from, 16), 0, 7, 6, 5)), 16);
  }
}

/** spectrum[f] = Σ image[p] · exp(−2πi f·p / 256). The image is real, so two strips of it share one transform. */
// prettier-ignore
export function transformImage(image: usize, spectrum: usize): void {
  const quarter = 64 * ROW_BYTES;
  for (let strip = 0; strip < STRIPS; strip += 2) {
    for (let k = 0; k < 64; k++) {
      const at = image + k * ROW_BYTES + strip * 16;
      butterfly(
        load<u32>(scatter + 4 * k), ENTRY,
        v128.load(at), v128.load(at, 16), v128.load(at + quarter), v128.load(at + quarter, 16),
        v128.load(at + 2 * quarter), v128.load(at + 2 * quarter, 16), v128.load(at + 3 * quarter), v128.load(at + 3 * quarter, 16),
      );
    }
    finishLine();
    for (let k = 0; k <= SIZE / 2; k += 4) untangle(k, strip);
  }
  // Untangling doubled the values, and the conjugate turns exponent +i into −i.
  const half = f32x4.splat(0.5), minusHalf = f32x4.splat(-0.5);
  for (let strip = 0; strip <= STRIPS / 2; strip++) {
    startStrip(halfway + strip * PADDED_STRIP);
    finishLine();
    for (let from = line, to = spectrum + strip * STRIP; from < line + STRIP; from += ENTRY, to += ENTRY) {
      v128.store(to, f32x4.mul(half, v128.load(from)));
      v128.store(to, f32x4.mul(minusHalf, v128.load(from, 16)), 16);
    }
  }
  for (let strip = STRIPS / 2 + 1; strip < STRIPS; strip++) mirrorStrip(spectrum, strip);
}

export function isBeyond(strip: i32, reach: i32): bool {
  return 4 * strip > reach && 4 * strip + 3 < SIZE - reach;
}

/** Leaves spectrum · kernel in `halfway`, transformed along x. The kernel is zero where |fy| > reach. */
export function startField(spectrum: usize, kernel: usize, reach: i32): void {
  let beyond = 0;
  for (let strip = 0; strip < STRIPS; strip++) {
    if (isBeyond(strip, reach)) beyond++;
    else {
      transformProduct(spectrum + strip * STRIP, kernel + strip * STRIP);
      storeTransposed(strip, halfway);
    }
  }
  for (
    let to = halfway + ((reach >> 2) + 1) * 4 * ENTRY;
    beyond > 0 && to < halfway + STRIPS * PADDED_STRIP;
    to += PADDED_STRIP
  )
    memory.fill(to, 0, beyond * 4 * ENTRY);
}

/** image[p] += |Σ spectrum[f] · kernel[f] · exp(2πi f·p / 256)|². */
export function addKernelIntensity(spectrum: usize, kernel: usize, reach: i32, image: usize): void {
  startField(spectrum, kernel, reach);
  for (let strip = 0; strip < STRIPS; strip++) {
    startStrip(halfway + strip * PADDED_STRIP);
    joinTransforms(4);
    joinTransforms(16);
    joinIntoIntensity(image + strip * 16);
  }
}
