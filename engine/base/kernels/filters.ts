// The two filters that connect continuous coordinates with the pixel grid.
import { inverse, Matrix } from 'ml-matrix';
import { FOOTPRINT_TAPS, INTERPOLATION_TAPS, PHASES } from './window-kernels.js';

/** The highest frequency, in cycles per pixel, that the filters are designed to carry. */
export const BAND_LIMIT = 0.44;

/** Puts the footprint's cut-off where the first alias of the band begins. */
const KAISER_BETA = Math.PI * FOOTPRINT_TAPS * (1 - BAND_LIMIT) * 0.99;

/** How far a tap lies from the position that a phase stands for. */
const tapOffset = (phase: number, tap: number, taps: number): number => tap - (taps / 2 - 1) - phase / PHASES;

function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-12 * sum; k++) sum += term *= (x / (2 * k)) ** 2;
  return sum;
}

/** The weights are computed at this many phases, and are smooth enough to be interpolated between those. */
const COMPUTED_PHASES = 128;

/** Scales each phase's weights to a sum of 1, so that a flat image stays flat. */
function filterTable(weightsOf: (phase: number) => number[]): Float32Array {
  const between = PHASES / COMPUTED_PHASES;
  const computed = Array.from({ length: COMPUTED_PHASES + 1 }, (_, i) => {
    const weights = weightsOf(i * between);
    const sum = weights.reduce((a, b) => a + b);
    return weights.map((weight) => weight / sum);
  });
  const taps = computed[0].length;
  // In shared memory, as it goes to the workers with every batch of windows.
  const table = new Float32Array(new SharedArrayBuffer(4 * PHASES * taps));
  for (let at = 0; at < table.length; at++) {
    const position = Math.floor(at / taps) / between;
    const below = Math.floor(position);
    table[at] =
      computed[below][at % taps] * (below + 1 - position) + computed[below + 1][at % taps] * (position - below);
  }
  return table;
}

/**
 * The raster's pixel footprint, a Kaiser-Bessel bell. Square pixels of this size would fold a tenth of an edge's
 * sharpness into the pass band, and the image would change as a shape moved across the grid.
 */
export function footprintTable(): Float32Array {
  return filterTable((phase) =>
    Array.from({ length: FOOTPRINT_TAPS }, (_, tap) =>
      besselI0(KAISER_BETA * Math.sqrt(1 - ((2 * tapOffset(phase, tap, FOOTPRINT_TAPS)) / FOOTPRINT_TAPS) ** 2)),
    ),
  );
}

/** By how much the raster weakens a frequency (cycles per pixel) along one axis. Dividing by it undoes the footprint. */
export function rasterResponse(footprint: Float32Array, frequency: number): number {
  if (frequency === 0) return 1;
  let sum = 0;
  for (let phase = PHASES / COMPUTED_PHASES / 2; phase < PHASES; phase += PHASES / COMPUTED_PHASES) {
    for (let tap = 0; tap < FOOTPRINT_TAPS; tap++) {
      const offset = tapOffset(phase, tap, FOOTPRINT_TAPS);
      sum += footprint[phase * FOOTPRINT_TAPS + tap] * Math.cos(2 * Math.PI * frequency * offset);
    }
  }
  // The running sum over pixels stands in for an integral, which adds the second factor.
  return (sum / COMPUTED_PHASES) * ((Math.PI * frequency) / Math.sin(Math.PI * frequency));
}

/**
 * Interpolates an aerial image and blurs it with a Gaussian in one step. It is the least-squares fit to that
 * response over the band, weighted as a lens's transfer function falls off.
 */
export function interpolationTable(blurPixels: number): Float32Array {
  const frequencies = Array.from({ length: 48 }, (_, i) => ((i + 0.5) / 48) * BAND_LIMIT);
  const weights = frequencies.map((f) => (1 - f / BAND_LIMIT) ** 3);
  const correlation = (lag: number, blur: number): number =>
    frequencies.reduce(
      (sum, f, i) => sum + weights[i] * Math.exp(-2 * (Math.PI * f * blur) ** 2) * Math.cos(2 * Math.PI * f * lag),
      0,
    );
  const taps = Array.from({ length: INTERPOLATION_TAPS }, (_, tap) => tap);
  const solver = inverse(new Matrix(taps.map((row) => taps.map((column) => correlation(row - column, 0))))).to2DArray();
  return filterTable((phase) => {
    const wanted = taps.map((tap) => correlation(tapOffset(phase, tap, INTERPOLATION_TAPS), blurPixels));
    return solver.map((row) => row.reduce((sum, value, tap) => sum + value * wanted[tap], 0));
  });
}
