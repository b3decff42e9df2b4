// A deck's `stack`: which layers land on one another. docs/between-layers.md describes it.
import { z } from 'zod';
import { maskName } from '../../layout/index.js';
import { mask, text } from './deck-values.js';
import type { Stack } from './stack.js';

const MAX_ENTRIES = 100;
const MAX_MASKS = 8;

const overlay_nm = z.number().min(0).max(200, { error: 'must be at most 200: it is in nm' }).optional();
const names = z.preprocess(
  (value) => (Array.isArray(value) ? (value as unknown[]) : [value]),
  z.array(text).min(1).max(MAX_MASKS),
);
const listOf = <Item extends z.ZodType>(item: Item): z.ZodOptional<z.ZodArray<Item>> =>
  z.array(item).max(MAX_ENTRIES).optional();

const via = z
  .strictObject({ layer: text, below: names.optional(), above: names.optional(), overlay_nm })
  .refine(({ below, above }) => below ?? above, { error: 'needs the layer below it, or the one above, or both' });
const gate = z.strictObject({
  layer: text,
  active: text,
  cut: mask
    .refine((terms) => terms.length === 1, { error: 'must be one layer' })
    .transform(maskName)
    .optional(),
  overlay_nm,
});
const colours = z.preprocess(
  (value) => (Array.isArray(value) ? { masks: value as unknown[] } : value),
  z.strictObject({ masks: z.array(text).min(2).max(MAX_MASKS), overlay_nm }),
);

const lists = z.strictObject(
  { overlay_nm, vias: listOf(via), gates: listOf(gate), colours: listOf(colours) },
  { error: ({ code }) => (code === 'invalid_type' ? 'must be none, map, or have vias, gates or colours' : undefined) },
);

/** `none` is an empty list of each kind, and `map` no list at all. */
export const stackKey = z
  .preprocess(
    (value) => (value === 'map' ? {} : value === 'none' ? { vias: [], gates: [], colours: [] } : value),
    lists,
  )
  .optional();

export function stackOf(stated: z.output<typeof lists>, placeOf: (key: readonly PropertyKey[]) => string): Stack {
  const entry = (key: string, index: number, overlayNm?: number): Pick<Stack, 'overlayNm' | 'origin'> => ({
    overlayNm,
    origin: placeOf(['stack', key, index]),
  });
  return {
    overlayNm: stated.overlay_nm,
    origin: placeOf(['stack']),
    vias: stated.vias?.map(({ layer, below = [], above = [], overlay_nm }, i) => ({
      layer,
      below,
      above,
      ...entry('vias', i, overlay_nm),
    })),
    gates: stated.gates?.map(({ overlay_nm, ...layers }, i) => ({ ...layers, ...entry('gates', i, overlay_nm) })),
    colours: stated.colours?.map(({ masks, overlay_nm }, i) => ({ masks, ...entry('colours', i, overlay_nm) })),
  };
}
