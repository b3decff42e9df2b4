// The rules between a layer that is fixed and the other layers. The deck overrides the technology's rules.
import { textsAsShapes, layersIn, parseMask, type Layout } from '../../layout/index.js';
import {
  overlayRules,
  TECHNOLOGY_FIX_RULES,
  type Check,
  type Deck,
  type FixRules,
  type MappedFixRules,
  type Technology,
} from '../../scan/index.js';
import type { Partners } from './layer-stack.js';

export interface LayerRules extends FixRules, Pick<MappedFixRules, 'widthNm' | 'spaceNm' | 'refusal' | 'isActive'> {
  /** The technology has rules for this layer. */
  readonly isMapped: boolean;
  /** Drawn layers that may matter to this one, and that no rule describes. */
  readonly undescribed: readonly string[];
  /** The other masks of a multi-patterned layer. */
  readonly colours: readonly string[];
  /** The layers whose texts may name this layer's nets. */
  readonly textLayers: readonly string[];
}

const numberOf = (layer: string): string => layer.split('/')[0];
const drawnLayersOf = (mask: string): string[] => parseMask(mask).map(({ layer }) => layer);

function mappedRules(
  technology: Technology | undefined,
  own: readonly string[],
  present: readonly string[],
): MappedFixRules | undefined {
  const rules = own.map((layer) => TECHNOLOGY_FIX_RULES[technology?.name ?? '']?.layers[layer]).find(Boolean);
  return rules?.beside && present.includes(rules.beside.layer) ? { ...rules, ...rules.beside.rules } : rules;
}

/** A deck's `via_enclosure` holds for the map's vias too, but not for a via that states its own. */
function statedRules({ layer, viaEnclosureNm }: Check, deck: Deck | undefined, mapped: FixRules): FixRules {
  const stated = overlayRules(deck?.fixRules?.common ?? {}, deck?.fixRules?.layers.get(layer) ?? {});
  const vias = [mapped, stated].flatMap(({ vias = [] }) => vias);
  return overlayRules({ vias: vias.map((via) => ({ layer: via.layer, enclosureNm: viaEnclosureNm })) }, stated);
}

export function layerRules(
  layout: Layout,
  cell: number,
  check: Check,
  technology: Technology | undefined,
  deck: Deck | undefined,
  partners: Partners,
): LayerRules {
  const present = layersIn(layout, cell);
  const own = check.mask.filter(({ operation }) => operation === 'or').map(({ layer }) => layer);
  const mapped = mappedRules(technology, own, present);
  const common = TECHNOLOGY_FIX_RULES[technology?.name ?? '']?.common ?? {};
  const rules = [mapped ?? {}, statedRules(check, deck, mapped ?? {})].reduce(overlayRules, common);
  const { vias = [], pins = [], gates = [], wells = [], keepAway = [], unrelated = [] } = rules;
  const described = [
    ...[vias, gates, wells, keepAway].flat().map(({ layer }) => layer),
    ...pins,
    ...partners.colours,
  ].flatMap(drawnLayersOf);
  const unrelatedLayers = unrelated === 'rest' ? [] : unrelated.flatMap(drawnLayersOf);

  // PDKs put a layer's pins, texts and markers on other datatypes of its number.
  const sharesLayerNumber = (layer: string): boolean => own.some((one) => numberOf(one) === numberOf(layer));
  const mayMatter = (layer: string): boolean => {
    if (!mapped || sharesLayerNumber(layer)) return true;
    return Boolean(mapped.isActive) && !technology?.layers.some((other) => numberOf(other.layer) === numberOf(layer));
  };
  // A technology map joins fill to its layer's mask, though fill has rules of its own.
  const joined = mapped ? (technology?.layers.find(({ layer }) => own.includes(layer))?.joined ?? []) : [];
  const isUndescribed = (layer: string): boolean =>
    !described.includes(layer) &&
    !unrelatedLayers.includes(layer) &&
    (joined.includes(layer) || (mayMatter(layer) && !check.mask.some((term) => term.layer === layer)));
  const mayNameNet = (layer: string): boolean =>
    own.includes(layer) ||
    pins.flatMap(drawnLayersOf).includes(layer) ||
    (!unrelatedLayers.includes(layer) && (sharesLayerNumber(layer) || (!mapped && unrelated !== 'rest')));
  // A stack says what a layer is, and not its rules. So it is still undescribed, but never unrelated.
  const withoutRule = (layers: readonly string[]): string[] =>
    layers.filter((layer) => !drawnLayersOf(layer).some((one) => described.includes(one)));
  return {
    ...mapped,
    ...rules,
    vias: [...vias, ...withoutRule(partners.vias).map((layer) => ({ layer }))],
    gates: [...gates, ...withoutRule(partners.gates).map((layer) => ({ layer, extensionNm: 0, spaceNm: 0 }))],
    colours: partners.colours,
    isMapped: mapped !== undefined,
    undescribed: unrelated === 'rest' ? [] : present.filter(isUndescribed),
    textLayers: layersIn(textsAsShapes(layout), cell).filter(mayNameNet),
  };
}
