// What a fix must keep besides its layer's minimum width and space. Layers are masks, as in `7/0 NOT 10/0`.

/** A layer whose shapes connect to this one where they overlap it. */
export interface ViaRule {
  readonly layer: string;
  /** The enclosure on all sides. */
  readonly enclosureNm?: number;
  /** The enclosure on two opposite sides. Rule books also say "on one of two adjacent sides". */
  readonly oppositeEnclosureNm?: number;
  /** The space to a via that does not lie on the shape. The default is the enclosure. */
  readonly spaceNm?: number;
  /** The wire must stay exactly as wide as the via. */
  readonly isFlush?: boolean;
}

/** A layer that makes a transistor where it crosses this one: active for poly, and poly for active. */
export interface GateRule {
  readonly layer: string;
  /** The extension of this layer past the gate: poly's end cap, or active's source and drain. */
  readonly extensionNm: number;
  /** The space between the two layers, away from the gate. */
  readonly spaceNm: number;
}

export interface Distance {
  readonly layer: string;
  readonly distanceNm: number;
}

/** A larger space beside a shape that is wider than `widthNm`, where two edges run side by side for over `runNm`. */
export interface WideSpace {
  readonly widthNm: number;
  readonly spaceNm: number;
  readonly runNm?: number;
}

/** Larger spaces in front of an edge that is no longer than `lengthNm`. */
export interface LineEndSpace {
  readonly lengthNm: number;
  readonly toSideNm: number;
  readonly toEndNm: number;
}

export interface FixRules {
  readonly vias?: readonly ViaRule[];
  /** Pin shapes. Labels need no rule: a fix keeps those of every layer that may belong to its own. */
  readonly pins?: readonly string[];
  readonly gates?: readonly GateRule[];
  /** Wells and implants: nothing changes within the distance of their outlines. */
  readonly wells?: readonly Distance[];
  /** Devices, fill and the like: nothing changes under them, or within the distance. */
  readonly keepAway?: readonly Distance[];
  readonly minAreaNm2?: number;
  readonly minHoleAreaNm2?: number;
  readonly wideSpaces?: readonly WideSpace[];
  readonly lineEndSpace?: LineEndSpace;
  /** Layers that have no bearing on this one. `rest` stands for all that no rule names. */
  readonly unrelated?: readonly string[] | 'rest';
  /** The manufacturing grid. */
  readonly gridNm?: number;
}

/** A rule of `over` replaces that of `under` for the same layer, value by value. */
function byLayer<Rule extends { readonly layer: string }>(
  under: readonly Rule[] = [],
  over: readonly Rule[] = [],
): Rule[] {
  const rules = new Map(under.map((rule) => [rule.layer, rule]));
  for (const rule of over) {
    const stated = Object.entries(rule).filter(([, value]) => value !== undefined);
    rules.set(rule.layer, { ...rules.get(rule.layer), ...Object.fromEntries(stated) } as Rule);
  }
  return [...rules.values()];
}

/** Lists add up, so that a deck which names one via layer does not leave the map's others unguarded. */
export function overlayRules(under: FixRules, over: FixRules): FixRules {
  const [unrelated = [], alsoUnrelated = []] = [under.unrelated, over.unrelated];
  return {
    vias: byLayer(under.vias, over.vias),
    pins: [...new Set([...(under.pins ?? []), ...(over.pins ?? [])])],
    gates: byLayer(under.gates, over.gates),
    wells: byLayer(under.wells, over.wells),
    keepAway: byLayer(under.keepAway, over.keepAway),
    minAreaNm2: over.minAreaNm2 ?? under.minAreaNm2,
    minHoleAreaNm2: over.minHoleAreaNm2 ?? under.minHoleAreaNm2,
    wideSpaces: over.wideSpaces ?? under.wideSpaces,
    lineEndSpace: over.lineEndSpace ?? under.lineEndSpace,
    unrelated: unrelated === 'rest' || alsoUnrelated === 'rest' ? 'rest' : [...unrelated, ...alsoUnrelated],
    gridNm: over.gridNm ?? under.gridNm,
  };
}
