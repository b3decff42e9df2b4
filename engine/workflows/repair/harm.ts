// What a change must not do.
import { combine } from '../../base/geometry/booleans.js';
import { growBox, holdsPoint, type Box, type Point } from '../../base/geometry/box.js';
import type { Polygons } from '../../base/geometry/polygons.js';
import { violationsIn, type Violation } from '../../base/geometry/rule-violations.js';
import type { Spot } from '../../report/index.js';
import { changeOf, topologyOf, type Change, type Guard, type Harm } from './change.js';
import type { Rules } from './moves.js';
import type { OtherShapes } from './other-layers.js';
import {
  areaGuard,
  gridGuard,
  liesOn,
  lineEndGuard,
  wideSpaceGuard,
  type LineEndSpace,
  type WideSpace,
} from './own-layer-guards.js';

/** In database units. */
export interface OwnRules extends Rules {
  readonly minArea: number;
  readonly minHoleArea: number;
  readonly wideSpaces: readonly WideSpace[];
  readonly lineEndSpace?: LineEndSpace;
}

/** A box of the layout before a change. All is measured from `origin`. */
export interface Neighbourhood {
  readonly origin: Point;
  readonly clip: Box;
  readonly outlines: Polygons;
  readonly others: readonly OtherShapes[];
  /** The outlines as far as a margin past the clip. */
  outlinesAround(margin: number): Polygons;
}

/** The pixel grid's phase, and how edges are cut into fragments, move a score by about this much. */
export const SCORE_NOISE = 0.02;
const TOLERATED_WORSENING = 0.05;

function isPartOf({ kind, edges: [a, b] }: Violation, old: Violation): boolean {
  const [c, d] = old.edges;
  return kind === old.kind && ((liesOn(a, c) && liesOn(b, d)) || (liesOn(a, d) && liesOn(b, c)));
}

/** A violation may stay only where both its edges stay. */
function widthAndSpaceGuard(before: Polygons, clip: Box, rules: Rules): Guard {
  const old = violationsIn(before, clip, rules);
  return ({ after }) => violationsIn(after, clip, rules).some((one) => !old.some((other) => isPartOf(one, other)));
}

type Guards = readonly (readonly [Harm, Guard])[];
const firstHarm = (guards: Guards, change: Change): Harm | undefined => guards.find(([, guard]) => guard(change))?.[0];

/** Merged outlines in a box, against which changes are judged. */
export class Drawn {
  readonly outlines: Polygons;
  readonly clip: Box;
  private readonly ofOtherLayers: Guards;
  private readonly ofOwnLayer: Guards;

  constructor({ origin, clip, outlines, others, outlinesAround }: Neighbourhood, rules: OwnRules, grid: number) {
    const { minArea, minHoleArea, wideSpaces, lineEndSpace } = rules;
    [this.outlines, this.clip] = [outlines, clip];
    this.ofOtherLayers = others.map(({ harm, shapes, guardOf }) => [harm, guardOf(outlines, shapes)]);
    this.ofOwnLayer = [
      [{ kind: 'rule' }, widthAndSpaceGuard(outlines, clip, rules)],
      [{ kind: 'grid' }, gridGuard(outlines, clip, origin, grid)],
      [{ kind: 'area' }, areaGuard(minArea, minHoleArea)],
      ...wideSpaces.map((rule) => [{ kind: 'wide-space' }, wideSpaceGuard(clip, rule, outlinesAround)] as const),
      ...(lineEndSpace ? [[{ kind: 'line-end' }, lineEndGuard(clip, lineEndSpace)] as const] : []),
    ];
  }

  isConnectedAs(changed: Polygons): boolean {
    // The common part shows a join that a split makes up for.
    const [before, after, common] = [this.outlines, changed, combine(this.outlines, 'and', changed)].map(topologyOf);
    return after.shapes === before.shapes && after.holes === before.holes && common.shapes === before.shapes;
  }

  /** All of them, since to state one layer is no use while another is in the way. No further move undoes these. */
  harmsToOtherLayers(changed: Polygons): Harm[] {
    if (this.ofOtherLayers.length === 0) return [];
    const change = changeOf(this.outlines, changed);
    return this.ofOtherLayers.filter(([, guard]) => guard(change)).map(([harm]) => harm);
  }

  harmOf(changed: Polygons): Harm | undefined {
    if (!this.isConnectedAs(changed)) return { kind: 'connection' };
    const change = changeOf(this.outlines, changed);
    return firstHarm(this.ofOtherLayers, change) ?? firstHarm(this.ofOwnLayer, change);
  }
}

/** Whether any spot fails that did not, or fails clearly worse. */
export function hasNewFault(before: readonly Spot[], after: readonly Spot[], linkDbu: number): boolean {
  const excuses = (old: Spot, spot: Spot): boolean =>
    old.kind === spot.kind &&
    holdsPoint(growBox(old.box, linkDbu), spot) &&
    (old.severity === 'error' || old.severity === spot.severity) &&
    spot.score <= old.score + TOLERATED_WORSENING;
  return after.some((spot) => spot.severity && !before.some((old) => excuses(old, spot)));
}
