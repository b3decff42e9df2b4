import { z } from 'zod';

export const floatsSchema = z.custom<Float32Array>((value) => value instanceof Float32Array, 'expected weights');

export const rowsSchema = z
  .strictObject({ width: z.int().min(1), values: floatsSchema })
  .refine(({ width, values }) => values.length % width === 0, 'the last row is cut short');
