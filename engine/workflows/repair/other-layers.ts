// The other layers that bear on one that is fixed, each with the rule that ties it to that one.
import { growBox, type Box, type Point } from '../../base/geometry/box.js';
import { placePolygons, type Polygons } from '../../base/geometry/polygons.js';
import { rounded } from '../../base/units.js';
import {
  EditedView,
  labelsAsShapes,
  layersIn,
  maskGeometry,
  MaskView,
  parseMask,
  type Layout,
  type MaskGeometry,
  type ShapeEdits,
} from '../../layout/index.js';
import type { Guard, Harm } from './change.js';
import type { LayerRules } from './layer-rules.js';
import { gateGuard, keepAwayGuard, landingGuard, wellGuard } from './other-layer-guards.js';

interface Tie {
  readonly harm: Required<Harm>;
  /** How far from its shapes the rule reaches, in database units. */
  readonly reach: number;
  guardOf(before: Polygons, shapes: Polygons): Guard;
}

/** The merged shapes of another layer, in and around a box. */
export interface OtherShapes extends Tie {
  readonly shapes: Polygons;
}

export const toDbu = (nm: number, dbuUm: number): number => rounded(nm / 1000 / dbuUm, 6);

function tiesOf(rules: LayerRules, pitchNm: number, dbuUm: number): Tie[] {
  const { vias = [], pins = [], gates = [], wells = [], keepAway = [] } = rules;
  const whole = (nm = 0): number => Math.ceil(toDbu(nm, dbuUm));
  const anchored = (kind: Harm['kind'], layer: string): Tie => ({
    harm: { kind, layer },
    reach: 0,
    guardOf: (before, shapes) =>
      landingGuard(before, shapes, { enclosure: 0, oppositeEnclosure: 0, space: 0, isFlush: false }),
  });
  const distant = (kind: Harm['kind'], layer: string, nm: number, guard = keepAwayGuard): Tie => ({
    harm: { kind, layer },
    reach: whole(nm),
    guardOf: (_, shapes) => guard(shapes, whole(nm)),
  });
  // Enclosures and end caps are less than a pitch. The rules between active and wells reach further.
  const undescribedNm = (rules.isActive ? 2 : 1) * pitchNm;
  return [
    ...gates.map(({ layer, extensionNm, spaceNm }): Tie => ({
      harm: { kind: 'gate', layer },
      reach: whole(Math.max(extensionNm, spaceNm)),
      guardOf: (before, shapes) => gateGuard(before, shapes, whole(extensionNm), whole(spaceNm)),
    })),
    ...vias.map(({ layer, enclosureNm, oppositeEnclosureNm, spaceNm = enclosureNm, isFlush = false }): Tie => {
      const [enclosure, oppositeEnclosure, space] = [enclosureNm, oppositeEnclosureNm, spaceNm].map(whole);
      return {
        harm: { kind: 'via', layer },
        reach: Math.max(enclosure, oppositeEnclosure, space),
        guardOf: (before, shapes) => landingGuard(before, shapes, { enclosure, oppositeEnclosure, space, isFlush }),
      };
    }),
    ...pins.map((layer) => anchored('pin', layer)),
    ...rules.labels.map((layer) => anchored('label', layer)),
    ...wells.map(({ layer, distanceNm }) => distant('well', layer, distanceNm, wellGuard)),
    ...keepAway.map(({ layer, distanceNm }) => distant('keep-away', layer, distanceNm)),
    ...rules.undescribed.map((layer) => distant('undescribed', layer, undescribedNm)),
  ];
}

export class OtherLayers {
  private readonly layers: readonly (Tie & { readonly geometry: MaskGeometry })[];

  constructor(layout: Layout, cell: number, rules: LayerRules, pitchNm: number) {
    const present = layersIn(layout, cell);
    this.layers = tiesOf(rules, pitchNm, layout.dbuUm).flatMap((tie) => {
      const mask = parseMask(tie.harm.layer);
      if (tie.harm.kind === 'label') return [{ ...tie, geometry: maskGeometry(labelsAsShapes(layout), cell, mask) }];
      const isDrawn = mask.some(({ operation, layer }) => operation === 'or' && present.includes(layer));
      return isDrawn ? [{ ...tie, geometry: maskGeometry(layout, cell, mask) }] : [];
    });
  }

  /** Those with shapes that bear on a box, as the fixes so far left them. Measured from `origin`. */
  near(box: Box, origin: Point, edits: ShapeEdits): OtherShapes[] {
    return this.layers.flatMap(({ geometry, ...tie }) => {
      const around = growBox(box, tie.reach + 2);
      const shapes = new MaskView(geometry, (layer) => new EditedView(layer, edits)).outlinesIn(around);
      if (shapes.xy.length === 0) return [];
      return [{ ...tie, shapes: placePolygons(shapes, 1, around.left - origin.x, around.bottom - origin.y) }];
    });
  }
}
