// The keys of a deck that only fixes read. docs/fixing.md describes them.
import { z } from 'zod';
import { maskName } from '../../layout/index.js';
import { lengthUm, mask, toNm } from './deck-values.js';
import type { FixRules } from './fix-rules.js';

const layer = mask.transform(maskName);
const distanceUm = z.number().min(0).max(10, { error: 'must be at most 10: it is in µm' });
const distance = distanceUm.transform((um) => toNm(um) ?? 0);
const length = lengthUm.transform((um) => toNm(um) ?? 0);
const area = z
  .number()
  .min(0)
  .max(100, { error: 'must be at most 100: it is in µm²' })
  .transform((um2) => +(1e6 * um2).toFixed(3));
const listOf = <Item extends z.ZodType>(item: Item): z.ZodOptional<z.ZodArray<Item>> =>
  z.array(item).max(16).optional();

const via = z.strictObject({
  layer,
  enclosure: distance.optional(),
  opposite_enclosure: distance.optional(),
  space: distance.optional(),
  flush: z.boolean().optional(),
});
const distances = listOf(z.strictObject({ layer, distance }));

/** At the top of a deck, or in a layer. */
export const commonFixKeys = {
  grid: z.number().min(0.00001).max(0.1, { error: 'must be at most 0.1: it is in µm' }).optional(),
  unrelated: z.union([z.literal('rest'), z.array(layer).max(1000)]).optional(),
};

export const layerFixKeys = {
  ...commonFixKeys,
  vias: listOf(z.union([layer.transform((name): z.infer<typeof via> => ({ layer: name })), via])),
  via_enclosure: distanceUm.optional(),
  pins: listOf(layer),
  gates: listOf(z.strictObject({ layer, extension: distance, space: distance })),
  wells: distances,
  keep_away: distances,
  min_area: area.optional(),
  min_hole_area: area.optional(),
  wide_spaces: listOf(z.strictObject({ width: length, space: length, run: distance.optional() })),
  line_end_space: z.strictObject({ length, to_side: length, to_end: length }).optional(),
};

export function fixRulesOf(keys: z.infer<z.ZodObject<typeof layerFixKeys>>): FixRules {
  const { line_end_space: lineEnd } = keys;
  const [wells, keepAway] = [keys.wells, keys.keep_away].map((list) =>
    list?.map(({ layer, distance }) => ({ layer, distanceNm: distance })),
  );
  return {
    vias: keys.vias?.map(({ layer, enclosure, opposite_enclosure, space, flush }) => ({
      layer,
      enclosureNm: enclosure,
      oppositeEnclosureNm: opposite_enclosure,
      spaceNm: space,
      isFlush: flush,
    })),
    pins: keys.pins,
    gates: keys.gates?.map(({ layer, extension, space }) => ({ layer, extensionNm: extension, spaceNm: space })),
    wells,
    keepAway,
    minAreaNm2: keys.min_area,
    minHoleAreaNm2: keys.min_hole_area,
    wideSpaces: keys.wide_spaces?.map(({ width, space, run }) => ({ widthNm: width, spaceNm: space, runNm: run })),
    lineEndSpace: lineEnd && { lengthNm: lineEnd.length, toSideNm: lineEnd.to_side, toEndNm: lineEnd.to_end },
    unrelated: keys.unrelated,
    gridNm: toNm(keys.grid),
  };
}
