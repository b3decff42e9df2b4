/** Pixels along each side of a window. `engine/base/kernels/window-kernels.ts` states the same sizes. */
export const SIZE: i32 = 256;

/** Rows are padded, or the pixels of a column would all compete for the same few cache sets. */
export const ROW_BYTES: i32 = (SIZE + 16) * 4;

/** Filter tables hold one set of weights for each of PHASES positions within a pixel. */
export const PHASES: i32 = 2048;

/**
 * Zeroed memory on a cache line, never freed. The initial memory is large enough for a window, and costs nothing until
 * it is used: once any memory has grown, V8 checks every typed array of the thread for being detached, at each use.
 */
export function allocate(bytes: i32): usize {
  return (heap.alloc(bytes + 64) + 63) & ~63;
}

/** A coordinate in pixels as a whole number of phases, held where all the taps lie inside the window. */
export function toPhases(pixels: f64, taps: i32): i32 {
  const phases = i32x4.extract_lane(i32x4.trunc_sat_f64x2_s_zero(f64x2.splat(pixels * PHASES + 0.5)), 0);
  return min(max(phases, (taps / 2 - 1) * PHASES), (SIZE - taps / 2) * PHASES - 1);
}

export function firstTap(phases: i32, taps: i32): i32 {
  return (phases >> 11) - (taps / 2 - 1);
}

export function weightsAt(table: usize, phases: i32, taps: i32): usize {
  return table + (phases & (PHASES - 1)) * 4 * taps;
}
