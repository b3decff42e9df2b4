// Abbe's sum over the source at four points at once, one in each lane. `engine/litho/optics/through-focus.ts` has the
// method. An entry is four real parts and four imaginary parts.
import { ENTRY, productIm, productRe } from './fft';

/** A square spectrum of complex pairs, times an entry for its column and one for its row. */
// prettier-ignore
export function turnSpectrum(spectrum: usize, side: i32, ofColumns: usize, ofRows: usize, turned: usize): void {
  for (let row = ofRows; row < ofRows + side * ENTRY; row += ENTRY) {
    for (let column = ofColumns; column < ofColumns + side * ENTRY; column += ENTRY, spectrum += 8, turned += ENTRY) {
      const xr = v128.load(column), xi = v128.load(column, 16), yr = v128.load(row), yi = v128.load(row, 16);
      const cosine = productRe(xr, xi, yr, yi), sine = productIm(xr, xi, yr, yi);
      const re = v128.load32_splat(spectrum), im = v128.load32_splat(spectrum, 4);
      v128.store(turned, productRe(re, im, cosine, sine));
      v128.store(turned, productIm(re, im, cosine, sine), 16);
    }
  }
}

/** One entry for each ring: the sum of the entries that `pupil` lists for it. `factors` are complex pairs, or 0 for none. */
// prettier-ignore
export function sumRings(entries: usize, pupil: usize, ringEnds: usize, rings: i32, factors: usize, sums: usize): void {
  for (let ring = 0, i = 0; ring < rings; ring++, sums += ENTRY) {
    let re = f32x4.splat(0), im = re;
    for (const end = load<i32>(ringEnds + 4 * ring); i < end; i++) {
      const at = entries + ENTRY * load<i32>(pupil + 4 * i);
      const sr = v128.load(at), si = v128.load(at, 16);
      if (factors == 0) {
        re = f32x4.add(re, sr);
        im = f32x4.add(im, si);
      } else {
        const fr = v128.load32_splat(factors + 8 * i), fi = v128.load32_splat(factors + 8 * i, 4);
        re = f32x4.add(re, productRe(sr, si, fr, fi));
        im = f32x4.add(im, productIm(sr, si, fr, fi));
      }
    }
    v128.store(sums, re);
    v128.store(sums, im, 16);
  }
}

/** The weighted intensity of all waves, from their rings' sums and a complex pair for each ring. `cross` scales the cross terms. */
// prettier-ignore
export function sumWaves(sums: usize, weights: usize, waves: i32, defocus: usize, rings: i32, cross: f32, total: usize): void {
  let sum = f32x4.splat(0);
  for (let wave = 0; wave < waves; wave++) {
    let evenRe = f32x4.splat(0), evenIm = evenRe, oddRe = evenRe, oddIm = evenRe;
    for (let ring = defocus; ring < defocus + 8 * rings; ring += 8, sums += ENTRY) {
      const cosine = v128.load32_splat(ring), sine = v128.load32_splat(ring, 4);
      const re = v128.load(sums), im = v128.load(sums, 16);
      evenRe = f32x4.add(evenRe, f32x4.mul(cosine, re));
      evenIm = f32x4.add(evenIm, f32x4.mul(cosine, im));
      oddRe = f32x4.add(oddRe, f32x4.mul(sine, re));
      oddIm = f32x4.add(oddIm, f32x4.mul(sine, im));
    }
    const even = f32x4.add(f32x4.mul(evenRe, evenRe), f32x4.mul(evenIm, evenIm));
    const odd = f32x4.add(f32x4.mul(oddRe, oddRe), f32x4.mul(oddIm, oddIm));
    const mixed = f32x4.mul(f32x4.splat(cross), productRe(evenIm, evenRe, oddRe, oddIm));
    sum = f32x4.add(sum, f32x4.mul(v128.load32_splat(weights + 4 * wave), f32x4.add(f32x4.add(even, odd), mixed)));
  }
  v128.store(total, sum);
}
