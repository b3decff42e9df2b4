// The other layers that constrain a fix, each with its rule.
import { growBox, type Box, type Point } from '../../base/geometry/box.js';
import { placePolygons, type Polygons } from '../../base/geometry/polygons.js';
import {
  EditedView,
  textsAsShapes,
  layersIn,
  maskGeometry,
  MaskView,
  parseMask,
  type Layout,
  type MaskGeometry,
  type ShapeEdits,
} from '../../layout/index.js';
import type { FixViolation, RuleCheck } from './change.js';
import { nmToDbu } from './grid.js';
import { enclosureCheck, gateCheck, keepAwayCheck, wellCheck } from './inter-layer-checks.js';
import type { LayerRules } from './layer-rules.js';

interface InterLayerRule {
  readonly violation: Required<FixViolation>;
  /** How far from the other layer's shapes the rule reaches, in database units. */
  readonly reach: number;
  checkOf(before: Polygons, shapes: Polygons): RuleCheck;
}

/** The merged shapes of another layer, in and around a box. */
export interface OtherShapes extends InterLayerRule {
  readonly shapes: Polygons;
}

function interLayerRulesOf(rules: LayerRules, pitchNm: number, dbuUm: number): InterLayerRule[] {
  const { vias = [], pins = [], gates = [], wells = [], keepAway = [] } = rules;
  const whole = (nm = 0): number => Math.ceil(nmToDbu(nm, dbuUm));
  const contactRule = (kind: FixViolation['kind'], layer: string): InterLayerRule => ({
    violation: { kind, layer },
    reach: 0,
    checkOf: (before, shapes) =>
      enclosureCheck(before, shapes, { enclosure: 0, oppositeEnclosure: 0, space: 0, isFlush: false }),
  });
  const distanceRule = (
    kind: FixViolation['kind'],
    layer: string,
    nm: number,
    check = keepAwayCheck,
  ): InterLayerRule => ({
    violation: { kind, layer },
    reach: whole(nm),
    checkOf: (_, shapes) => check(shapes, whole(nm)),
  });
  // Enclosures and end caps are less than a pitch. The rules between active and wells reach further.
  const undescribedNm = (rules.isActive ? 2 : 1) * pitchNm;
  return [
    ...gates.map(({ layer, extensionNm, spaceNm }): InterLayerRule => ({
      violation: { kind: 'gate', layer },
      reach: whole(Math.max(extensionNm, spaceNm)),
      checkOf: (before, shapes) => gateCheck(before, shapes, whole(extensionNm), whole(spaceNm)),
    })),
    ...vias.map(
      ({ layer, enclosureNm, oppositeEnclosureNm, spaceNm = enclosureNm, isFlush = false }): InterLayerRule => {
        const [enclosure, oppositeEnclosure, space] = [enclosureNm, oppositeEnclosureNm, spaceNm].map(whole);
        return {
          violation: { kind: 'via', layer },
          reach: Math.max(enclosure, oppositeEnclosure, space),
          checkOf: (before, shapes) => enclosureCheck(before, shapes, { enclosure, oppositeEnclosure, space, isFlush }),
        };
      },
    ),
    ...pins.map((layer) => contactRule('pin', layer)),
    ...rules.textLayers.map((layer) => contactRule('text', layer)),
    ...wells.map(({ layer, distanceNm }) => distanceRule('well', layer, distanceNm, wellCheck)),
    ...keepAway.map(({ layer, distanceNm }) => distanceRule('keep-away', layer, distanceNm)),
    // Where two colours touch they are stitched, so a fix neither makes nor changes such a place.
    ...rules.colours.map((layer) => distanceRule('connection', layer, 0)),
    ...rules.undescribed.map((layer) => distanceRule('undescribed', layer, undescribedNm)),
  ];
}

export class OtherLayers {
  private readonly layers: readonly (InterLayerRule & { readonly geometry: MaskGeometry })[];

  constructor(layout: Layout, cell: number, rules: LayerRules, pitchNm: number) {
    const present = layersIn(layout, cell);
    this.layers = interLayerRulesOf(rules, pitchNm, layout.dbuUm).flatMap((rule) => {
      const mask = parseMask(rule.violation.layer);
      if (rule.violation.kind === 'text')
        return [{ ...rule, geometry: maskGeometry(textsAsShapes(layout), cell, mask) }];
      const isDrawn = mask.some(({ operation, layer }) => operation === 'or' && present.includes(layer));
      return isDrawn ? [{ ...rule, geometry: maskGeometry(layout, cell, mask) }] : [];
    });
  }

  /** The layers with shapes within reach of a box, with the edits applied. Measured from `origin`. */
  near(box: Box, origin: Point, edits: ShapeEdits): OtherShapes[] {
    return this.layers.flatMap(({ geometry, ...rule }) => {
      const around = growBox(box, rule.reach + 2);
      const shapes = new MaskView(geometry, (layer) => new EditedView(layer, edits)).outlinesIn(around);
      if (shapes.xy.length === 0) return [];
      return [{ ...rule, shapes: placePolygons(shapes, 1, around.left - origin.x, around.bottom - origin.y) }];
    });
  }
}
