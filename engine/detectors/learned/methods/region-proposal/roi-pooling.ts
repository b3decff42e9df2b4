import type { Tensor4D } from '@tensorflow/tfjs-core';
import type { Box } from '../../../../base/geometry/box.js';
import type { Tf } from '../../../../ml/index.js';
import { pickRows } from '../../frameworks/regions/rearrange.js';

export const BINS = 7;

/** The first and last place of each bin along one axis. A bin has at least one, and none beyond the map. */
function binsAlong(low: number, high: number, side: number): [number, number][] {
  const border = (bin: number): number => Math.round(low + ((high - low) * bin) / BINS);
  const within = (place: number): number => Math.min(side - 1, Math.max(0, place));
  return Array.from({ length: BINS }, (_, bin) => [
    within(border(bin)),
    within(Math.max(border(bin), border(bin + 1) - 1)),
  ]);
}

/** Cuts each region of one square map into 7 × 7 bins, and keeps each channel's largest value in each. */
export function poolRegions(tf: Tf, map: Tensor4D, regions: readonly Box[]): Tensor4D {
  const [, side, , channels] = map.shape;
  const values = map.dataSync<'float32'>();
  const largest = new Int32Array(regions.length * BINS ** 2 * channels);
  let output = 0;
  for (const { left, bottom, right, top } of regions) {
    const columns = binsAlong(left, right, side);
    for (const [firstRow, lastRow] of binsAlong(bottom, top, side)) {
      for (const [firstColumn, lastColumn] of columns) {
        for (let channel = 0; channel < channels; channel++) {
          let best = (firstRow * side + firstColumn) * channels + channel;
          for (let row = firstRow; row <= lastRow; row++) {
            for (let column = firstColumn; column <= lastColumn; column++) {
              const at = (row * side + column) * channels + channel;
              if (values[at] > values[best]) best = at;
            }
          }
          largest[output++] = best;
        }
      }
    }
  }
  return pickRows(tf, map, largest, 1, [regions.length, BINS, BINS, channels]) as Tensor4D;
}
