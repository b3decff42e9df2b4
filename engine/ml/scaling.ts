// Brings each feature's training range to [−1, 1]. New rows may lie outside it.
import { z } from 'zod';
import { listOfRows, type Rows } from '../base/kernels/rows.js';
import { floatsSchema } from './feature-rows.js';

export const scalingSchema = z.strictObject({ middles: floatsSchema, factors: floatsSchema });
export type Scaling = z.infer<typeof scalingSchema>;

export function fitScaling(rows: Rows): Scaling {
  const [lows, highs] = [Infinity, -Infinity].map((start) => new Float32Array(rows.width).fill(start));
  for (const row of listOfRows(rows)) {
    for (let at = 0; at < row.length; at++) {
      lows[at] = Math.min(lows[at], row[at]);
      highs[at] = Math.max(highs[at], row[at]);
    }
  }
  return {
    middles: lows.map((low, at) => (low + highs[at]) / 2),
    factors: lows.map((low, at) => (highs[at] - low > 1e-6 ? 2 / (highs[at] - low) : 0)),
  };
}

export function scaled({ middles, factors }: Scaling, { width, values }: Rows): Rows {
  const result = new Float32Array(values.length);
  for (let at = 0; at < values.length; at += width) {
    for (let i = 0; i < width; i++) result[at + i] = (values[at + i] - middles[i]) * factors[i];
  }
  return { width, values: result };
}
