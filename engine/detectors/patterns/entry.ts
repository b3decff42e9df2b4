// One pattern as a library states it, in micrometres. docs/patterns.md describes the keys.
import { z } from 'zod';
import type { Box } from '../../base/geometry/box.js';
import { InputError } from '../../base/io/input-error.js';
import { maskName, parseMask } from '../../layout/index.js';

/** Stands for whichever layer is being checked. */
export const ANY_LAYER = 'any';
export const MAX_SIDE_UM = 100;
const MAX_SHAPES = 2000;
export const BOX_SIDES = ['left', 'bottom', 'right', 'top'] as const;
export type BoxSide = (typeof BOX_SIDES)[number];

/** Matching works in whole picometres, which every database unit is a multiple of. */
export const toPm = (um: number): number => Math.round(um * 1e6) + 0;
export const pmToUm = (pm: number): number => Math.round(pm) / 1e6 + 0;

type BoxEntry = [number, number, number, number];
export function boxToPm(box: readonly number[]): Box {
  const [left, bottom, right, top] = box.map(toPm);
  return { left, bottom, right, top };
}
export const longerSide = ({ left, bottom, right, top }: Box): number => Math.max(right - left, top - bottom);

export const boxEntry = (box: Box): BoxEntry => BOX_SIDES.map((side) => pmToUm(box[side])) as BoxEntry;

const text = z.union([z.string().min(1).max(200), z.number().transform(String)]);
const coordinate = z.number().min(-1e6).max(1e6);
const tolerance = z.number().min(0).max(1, { error: 'must be at most 1: it is in µm' });
const box = z
  .tuple([coordinate, coordinate, coordinate, coordinate])
  .refine(([left, bottom, right, top]) => left < right && bottom < top, {
    error: 'must be [left, bottom, right, top], with left < right and bottom < top',
  });
const ring = z
  .array(z.tuple([coordinate, coordinate]))
  .min(3)
  .max(10_000);

const layer = text.transform((name, context) => {
  try {
    return name.toLowerCase() === ANY_LAYER ? ANY_LAYER : maskName(parseMask(name));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    context.addIssue({ code: 'custom', message: error.message });
    return z.NEVER;
  }
});

const shape = z.union([
  box,
  z
    .strictObject({
      box: box.optional(),
      tolerance: z.partialRecord(z.enum(BOX_SIDES), tolerance).optional(),
      polygon: ring.optional(),
      hole: ring.optional(),
    })
    .refine((keys) => [keys.box, keys.polygon, keys.hole].filter(Boolean).length === 1, {
      error: 'must have one of box, polygon and hole',
    })
    .refine((keys) => keys.box ?? !keys.tolerance, { error: 'only a box can have a tolerance of its own' }),
]);
const shapes = z.array(shape).max(MAX_SHAPES);

const range = z.strictObject({
  length: z.string().max(500),
  min: coordinate.optional(),
  max: coordinate.optional(),
  is: coordinate.optional(),
  optimal: coordinate.optional(),
});

export const entrySchema = z.strictObject({
  name: text,
  severity: z.enum(['error', 'warning']).optional(),
  note: z.union([z.string().max(10_000), z.number().transform(String)]).nullish(),
  layer,
  marker: box.optional(),

  window: box.optional(),
  tolerance: tolerance.optional(),
  partial: z.boolean().optional(),
  dont_care: z.array(box).max(100).optional(),
  shapes: shapes.optional(),
  other_layers: z.array(z.strictObject({ layer, shapes })).max(7).optional(),

  rectangles: z
    .array(z.string().regex(/^[A-Za-z_]\w*$/, { error: 'must be a word that starts with a letter' }))
    .min(1)
    .max(12)
    .optional(),
  open: z.array(z.enum(BOX_SIDES)).optional(),
  ranges: z.array(range).max(200).optional(),
});

export type PatternEntry = z.infer<typeof entrySchema>;
export type ShapeEntry = z.infer<typeof shape>;
export type RangeEntry = z.infer<typeof range>;

/** What is wrong with a pattern, as a clause. The caller adds the pattern's name and its place in the file. */
export class PatternError extends Error {}
