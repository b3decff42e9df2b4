// What a technology map adds to a check: rules, tone, vias, and the other drawn layers of its mask.
import { parseMask, type MaskTerm } from '../../layout/index.js';
import type { Check } from './check.js';
import { drawnLayersOf, isViaOf, TECHNOLOGIES, type MappedLayer, type Technology } from './technologies.js';

export const mappedLayerOf = (technology: Technology | undefined, layer: string): MappedLayer | undefined =>
  technology?.layers.find((mapped) => drawnLayersOf(mapped).includes(layer));

/** The first layer of any drawing, so its number points to no PDK. */
const DEFAULT_LAYER = '1/0';

/** The maps that a layer's number points to. */
export const mapsWithLayer = (layer: string): Technology[] =>
  TECHNOLOGIES.filter((technology) => layer !== DEFAULT_LAYER && mappedLayerOf(technology, layer));

/** `8/0` for `8/0 OR 8/22`, if that is a mask as the map joins it. */
export function withoutJoined(mask: readonly MaskTerm[], technology: Technology | undefined): readonly MaskTerm[] {
  const [own, ...others] = mask;
  const joined = technology?.layers.find(({ layer }) => layer === own.layer)?.joined ?? [];
  return others.every(({ operation, layer }) => operation === 'or' && joined.includes(layer)) ? [own] : mask;
}

/** What the check states wins. `present` are the cell's drawn layers. */
export function applyMap(check: Check, technology: Technology, present: readonly string[]): Check {
  const [{ layer }] = check.mask;
  const isVia = check.isVia || isViaOf(technology, layer);
  const mapped = mappedLayerOf(technology, layer);
  if (!mapped) return { ...check, isVia };

  const { widthNm = mapped.widthNm, spaceNm = mapped.spaceNm } = check.scale;
  // Finer rules on the same technology do not change its fab's scanner.
  const mappedPitchNm = mapped.widthNm + mapped.spaceNm;
  const { pitchNm = Math.max(widthNm + spaceNm, mappedPitchNm) } = check.scale;
  // A mask that is spelt out is taken as it stands.
  const isPlain = check.mask.length === 1 && layer === mapped.layer;
  const joined = isPlain ? (mapped.joined ?? []).filter((other) => present.includes(other)) : [];
  const { memoryCoreMarker: marker } = technology;
  const core = mapped.memoryCore;
  // A process file states its own tone, which only a deck overrules.
  const isProcessFromFile = check.process?.sha256 !== undefined;
  return {
    ...check,
    name: check.name ?? (isPlain ? mapped.name : undefined),
    ...(joined.length > 0 && { statedMask: check.mask, mask: parseMask([layer, ...joined].join(' OR ')) }),
    vias: check.vias ?? mapped.vias.map(parseMask),
    isVia,
    tone: check.tone ?? (isProcessFromFile ? undefined : mapped.tone),
    scale: { widthNm, spaceNm, pitchNm },
    pitchBeforeRulesNm: check.scale.pitchNm ?? mappedPitchNm,
    ...(core &&
      marker !== undefined &&
      present.includes(marker) && {
        memoryCore: { marker, widthNm: Math.min(core.widthNm, widthNm), spaceNm: Math.min(core.spaceNm, spaceNm) },
      }),
    isMultiPatterned: mapped.isMultiPatterned,
  };
}
