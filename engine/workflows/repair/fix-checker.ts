// Checks a candidate fix against the design rules, the connectivity and the faults nearby.
import { combine } from '../../base/geometry/booleans.js';
import { growBox, holdsPoint, type Box, type Point } from '../../base/geometry/box.js';
import type { Polygons } from '../../base/geometry/polygons.js';
import { violationsIn, type Violation } from '../../base/geometry/rule-violations.js';
import type { Spot } from '../../report/index.js';
import { changeOf, countShapesAndHoles, type Change, type FixViolation, type RuleCheck } from './change.js';
import type { WidthSpaceRules } from './moves.js';
import type { OtherShapes } from './other-layers.js';
import {
  areaCheck,
  gridCheck,
  liesOn,
  lineEndCheck,
  wideSpaceCheck,
  type LineEndSpaceDbu,
  type WideSpaceDbu,
} from './own-layer-checks.js';

/** The design rules of the layer that is fixed, in database units. */
export interface OwnLayerRules extends WidthSpaceRules {
  readonly minArea: number;
  readonly minHoleArea: number;
  readonly wideSpaces: readonly WideSpaceDbu[];
  readonly lineEndSpace?: LineEndSpaceDbu;
}

/** A box of the layout before a change. All coordinates are measured from `origin`. */
export interface LayoutClip {
  readonly origin: Point;
  readonly clip: Box;
  readonly outlines: Polygons;
  readonly others: readonly OtherShapes[];
  /** The outlines as far as a margin past the clip. */
  outlinesAround(margin: number): Polygons;
}

/** The pixel grid's phase, and how edges are cut into fragments, move a score by about this much. */
export const SCORE_NOISE = 0.02;
const MAX_SCORE_RISE = 0.05;

function isPartOf({ kind, edges: [a, b] }: Violation, old: Violation): boolean {
  const [c, d] = old.edges;
  return kind === old.kind && ((liesOn(a, c) && liesOn(b, d)) || (liesOn(a, d) && liesOn(b, c)));
}

/** An existing violation is tolerated only if neither of its edges has moved. */
function widthAndSpaceCheck(before: Polygons, clip: Box, rules: WidthSpaceRules): RuleCheck {
  const old = violationsIn(before, clip, rules);
  return ({ after }) => violationsIn(after, clip, rules).some((one) => !old.some((other) => isPartOf(one, other)));
}

type RuleChecks = readonly (readonly [FixViolation, RuleCheck])[];
const firstViolation = (checks: RuleChecks, change: Change): FixViolation | undefined =>
  checks.find(([, isBrokenBy]) => isBrokenBy(change))?.[0];

/** Judges changed outlines against the clip as it was. */
export class FixChecker {
  readonly outlines: Polygons;
  readonly clip: Box;
  private readonly interLayerChecks: RuleChecks;
  private readonly ownLayerChecks: RuleChecks;

  constructor({ origin, clip, outlines, others, outlinesAround }: LayoutClip, rules: OwnLayerRules, grid: number) {
    const { minArea, minHoleArea, wideSpaces, lineEndSpace } = rules;
    [this.outlines, this.clip] = [outlines, clip];
    this.interLayerChecks = others.map(({ violation, shapes, checkOf }) => [violation, checkOf(outlines, shapes)]);
    this.ownLayerChecks = [
      [{ kind: 'width-space' }, widthAndSpaceCheck(outlines, clip, rules)],
      [{ kind: 'grid' }, gridCheck(outlines, clip, origin, grid)],
      [{ kind: 'area' }, areaCheck(minArea, minHoleArea)],
      ...wideSpaces.map((rule) => [{ kind: 'wide-space' }, wideSpaceCheck(clip, rule, outlinesAround)] as const),
      ...(lineEndSpace ? [[{ kind: 'line-end' }, lineEndCheck(clip, lineEndSpace)] as const] : []),
    ];
  }

  keepsConnectivity(changed: Polygons): boolean {
    // A short and an open together leave the count of shapes as it was. The common part reveals them.
    const [before, after, common] = [this.outlines, changed, combine(this.outlines, 'and', changed)].map(
      countShapesAndHoles,
    );
    return after.shapes === before.shapes && after.holes === before.holes && common.shapes === before.shapes;
  }

  /** All broken rules to other layers, so that a hint can name each layer in the way. No further move undoes these. */
  interLayerViolations(changed: Polygons): FixViolation[] {
    if (this.interLayerChecks.length === 0) return [];
    const change = changeOf(this.outlines, changed);
    return this.interLayerChecks.filter(([, isBrokenBy]) => isBrokenBy(change)).map(([violation]) => violation);
  }

  violationOf(changed: Polygons): FixViolation | undefined {
    if (!this.keepsConnectivity(changed)) return { kind: 'connection' };
    const change = changeOf(this.outlines, changed);
    return firstViolation(this.interLayerChecks, change) ?? firstViolation(this.ownLayerChecks, change);
  }
}

/** Whether a spot fails that passed before, or fails clearly worse than before. */
export function hasNewFault(before: readonly Spot[], after: readonly Spot[], linkDbu: number): boolean {
  const accountsFor = (old: Spot, spot: Spot): boolean =>
    old.kind === spot.kind &&
    holdsPoint(growBox(old.box, linkDbu), spot) &&
    (old.severity === 'error' || old.severity === spot.severity) &&
    spot.score <= old.score + MAX_SCORE_RISE;
  return after.some((spot) => spot.severity && !before.some((old) => accountsFor(old, spot)));
}
