// A compact resist model as filters on a window's spectra. Terms that differ only in their blur share one.
import { groupBy } from '../../base/collections.js';
import { BAND_LIMIT, rasterResponse } from '../../base/kernels/filters.js';
import { SPECTRUM_FLOATS, spectrumIndex, WINDOW_PIXELS } from '../../base/kernels/window-kernels.js';
import type { ResistTerm } from '../process/process.js';

/** Plain data that workers can share. */
export interface ResistFilters {
  readonly constant: number;
  readonly linear: readonly { readonly of: 'image' | 'mask'; readonly filter: Float32Array }[];
  /** Each with a filter for the samples at the pixels, and one for those between them. */
  readonly nonlinear: readonly {
    readonly of: 'slope' | 'above' | 'below';
    readonly level: number;
    readonly filters: readonly Float32Array[];
  }[];
}

/**
 * In pixels, along both axes: where nonlinear terms are sampled. Their harmonics would fold back from one grid alone,
 * and the print would change as a shape moved across it.
 */
const SAMPLE_SHIFTS = [0, 0.5];
/** In cycles per pixel. A term that holds frequencies which no image does fades out over this much, below the band's limit. */
const FADE = 0.1;
const HIGHEST = WINDOW_PIXELS / 2 - 1;

/** gain(fx, fy) · i^turns · exp(2πi shift (fx + fy) / 256). */
function filterOf(gain: (fx: number, fy: number) => number, shift = 0, turns = 0): Float32Array {
  const filter = new Float32Array(new SharedArrayBuffer(4 * SPECTRUM_FLOATS));
  const [cosines, sines] = [Math.cos, Math.sin].map((part) =>
    Array.from({ length: 4 * HIGHEST + 1 }, (_, i) =>
      part(Math.PI * (turns / 2 + (2 * shift * (i - 2 * HIGHEST)) / WINDOW_PIXELS)),
    ),
  );
  for (let fy = -HIGHEST; fy <= HIGHEST; fy++) {
    for (let fx = -HIGHEST; fx <= HIGHEST; fx++) {
      const at = spectrumIndex(fx, fy);
      const value = gain(fx, fy);
      filter[at] = value * cosines[fx + fy + 2 * HIGHEST];
      filter[at + 4] = value * sines[fx + fy + 2 * HIGHEST];
    }
  }
  return filter;
}

let samplers: Record<'image' | 'x' | 'y', Float32Array>[] | undefined;

/** For each grid of samples, the filters that give the image and its derivatives there. */
export function samplingFilters(): Record<'image' | 'x' | 'y', Float32Array>[] {
  const step = (2 * Math.PI) / WINDOW_PIXELS;
  return (samplers ??= SAMPLE_SHIFTS.map((shift) => ({
    image: filterOf(() => 1, shift),
    x: filterOf((fx) => step * fx, shift, 1),
    y: filterOf((_, fy) => step * fy, shift, 1),
  })));
}

/** The sum of the terms' Gaussians, by the squared frequency. */
function responseOf(terms: readonly ResistTerm[], pixelNm: number): Float64Array {
  const fades = terms[0].of !== 'image';
  return new Float64Array(2 * HIGHEST ** 2 + 1).map((_, square) => {
    const frequency = Math.sqrt(square) / WINDOW_PIXELS;
    const kept = fades ? Math.max(0, Math.min(1, (BAND_LIMIT - frequency) / FADE)) : 1;
    let sum = 0;
    if (kept > 0)
      for (const { weight, blurNm } of terms)
        sum += weight * Math.exp(-2 * ((Math.PI * frequency * blurNm) / pixelNm) ** 2);
    return sum * kept * kept * (3 - 2 * kept);
  });
}

export function resistFiltersOf(
  terms: readonly ResistTerm[],
  { pixelNm, resolutionNm, footprint }: { pixelNm: number; resolutionNm: number; footprint: Float32Array },
): ResistFilters {
  let constant = 0;
  const linear: ResistFilters['linear'][number][] = [];
  const nonlinear: ResistFilters['nonlinear'][number][] = [];
  for (const alike of groupBy(terms, ({ of, level }) => `${of} ${level}`).values()) {
    const [{ of, level = 0 }] = alike;
    const response = responseOf(alike, pixelNm);
    const gainAt = (fx: number, fy: number): number => response[fx * fx + fy * fy];
    if (of === 'constant') {
      constant = response[0];
    } else if (of === 'image') {
      linear.push({ of, filter: filterOf(gainAt) });
    } else if (of === 'mask') {
      const raster = Array.from({ length: HIGHEST + 1 }, (_, f) => rasterResponse(footprint, f / WINDOW_PIXELS));
      linear.push({ of, filter: filterOf((fx, fy) => gainAt(fx, fy) / raster[Math.abs(fx)] / raster[Math.abs(fy)]) });
    } else {
      const scale = (of === 'slope' ? resolutionNm / pixelNm : 1) / SAMPLE_SHIFTS.length;
      const filters = SAMPLE_SHIFTS.map((shift) => filterOf((fx, fy) => scale * gainAt(fx, fy), -shift));
      nonlinear.push({ of, level, filters });
    }
  }
  return { constant, linear, nonlinear };
}
