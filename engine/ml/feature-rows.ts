// Rows of features as the classifiers take them, with a label each, and as a model file holds them.
import { z } from 'zod';
import { pickRows, type Rows } from '../base/kernels/rows.js';

export const floatsSchema = z.custom<Float32Array>((value) => value instanceof Float32Array, 'expected weights');

export const rowsSchema = z
  .strictObject({ width: z.int().min(1), values: floatsSchema })
  .refine(({ width, values }) => values.length % width === 0, 'the last row is cut short');

export interface LabelledRows {
  readonly rows: Rows;
  readonly isHotspot: readonly boolean[];
}

export function pickLabelledRows({ rows, isHotspot }: LabelledRows, which: readonly number[]): LabelledRows {
  return { rows: pickRows(rows, which), isHotspot: which.map((row) => isHotspot[row]) };
}

/** The indices of the hotspots' rows, and of the clean ones. */
export function byClass(isHotspot: readonly boolean[]): [number[], number[]] {
  const all = [...isHotspot.keys()];
  return [all.filter((row) => isHotspot[row]), all.filter((row) => !isHotspot[row])];
}

/** 1 for each clean sample. A hotspot weighs as if it were copied until the classes are equal. */
export function balancingWeights(isHotspot: readonly boolean[]): number[] {
  const [hot, clean] = byClass(isHotspot);
  return isHotspot.map((is) => (is ? clean.length / hot.length : 1));
}

/** The same string for rows with the same bits, to find repeats. */
export const rowKey = (row: Float32Array): string =>
  Buffer.from(row.buffer, row.byteOffset, row.byteLength).toString('latin1');
