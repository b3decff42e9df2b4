// Finds the fix of one fault.
import { boxArea, boxMiddle, growBox, moveBox, type Box } from '../../base/geometry/box.js';
import { roundBox } from '../../base/geometry/transform.js';
import { rounded } from '../../base/units.js';
import type { ShapeEdits } from '../../layout/index.js';
import { ERROR_SCORE } from '../../litho/index.js';
import { faultsOf, moveSpot, worstOf, type Hint, type Spot } from '../../report/index.js';
import { editsFor } from './cell-edits.js';
import type { FixViolation } from './change.js';
import type { RepairContext, RepairSetup } from './edited-layer.js';
import { hasNewFault, SCORE_NOISE } from './fix-checker.js';
import { editsOfFix, sizesOf, type Fix } from './hint-of-fix.js';
import { blockedBy, noFix, PASSES, wordFix } from './hint-text.js';
import { inEachOrientation, shiftMove, type Move } from './moves.js';
import { violationInPlacements } from './placement-check.js';
import { MoveSearch } from './search.js';
import { Trial, TRIAL_REACH } from './trial.js';

export interface Outcome {
  readonly hint: Hint;
  /** Those so far with the fix, if there is one. */
  readonly edits?: ShapeEdits;
}

/** Spots that score less do not guide the search, and cost time to measure. */
const MIN_SCORE = 0.6;
/** The score that is tried for first at a via: the least move that passes would leave a third of it bare. */
const WELL_COVERED = 0.3;
/** A check of all placements is costly, so a search gives up after this many fail. */
const MAX_REJECTIONS = 6;
/**
 * A search's time grows with the square of the vertices near the fault. It is skipped where they exceed both counts:
 * the first in all, and the second per (λ/NA)².
 */
const [FEW_POINTS, CROWDED_POINTS] = [1000, 50];

const STRAY_VIA =
  'the via lands on no shape of this layer, and a fix makes no connection. Draw the shape, or delete the via';

/** Why no search can be made in a box, if none can. */
export function obstacleIn(box: Box, { printed, geometry }: RepairContext, edits: ShapeEdits): string | undefined {
  const { plan, simulator, resolutionDbu, mask } = printed.model;
  const maxLength = plan.coreDbu - 2 * TRIAL_REACH * resolutionDbu - 4 * simulator.printer.pixelDbu;
  if (Math.max(box.right - box.left, box.top - box.bottom) > maxLength)
    return `the fault is longer than the ${rounded(maxLength * geometry.dbuUm, 1)} µm that can be tried at once`;
  const points = printed.outlinesIn(mask, roundBox(box), edits).xy.length / 2;
  const isCrowded = points > Math.max(FEW_POINTS, (CROWDED_POINTS * boxArea(box)) / resolutionDbu ** 2);
  return isCrowded ? 'the shapes there have too many corners to try' : undefined;
}

export class FaultRepair {
  private readonly context: RepairContext;
  private readonly linkDbu: number;
  /** For each class, the moves that cleared it last, measured from the fault. */
  private readonly lastFixes = new Map<string | undefined, { moves: readonly Move[]; goal: number }>();

  constructor(private readonly setup: RepairSetup) {
    this.context = setup.contextOf(setup.cell);
    this.linkDbu = this.context.printed.model.plan.linkDbu;
  }

  /** Of the worst fault of a kind in a marker's box. */
  fix(box: Box, kind: string, className: string | undefined, edits: ShapeEdits): Outcome {
    const { setup, context, linkDbu } = this;
    const marked = growBox(box, linkDbu);
    const obstacle = obstacleIn(marked, context, edits);
    if (obstacle) return { hint: noFix(obstacle) };
    const fault = faultsOf(context.printed.spotsIn(marked, edits, MIN_SCORE), linkDbu).find((one) => one.kind === kind);
    if (!fault) return { hint: PASSES };
    if (setup.refusal) return { hint: noFix(setup.refusal) };
    // Only a via that lands on a shape is measured at a corner.
    if (kind === 'via-coverage' && !fault.measurement?.corner) return { hint: noFix(STRAY_VIA) };

    const found = this.search(fault, className, edits);
    if (!('patches' in found)) return { hint: blockedBy(found, setup.hasMappedRules) };
    const after = this.worstAt(fault, found.edits);
    const hint: Omit<Hint, 'text'> = {
      outcome: after?.severity ? 'eased' : 'cleared',
      ...editsOfFix(setup, found),
      ...sizesOf(fault, after),
    };
    return { hint: { ...hint, text: wordFix(kind, hint) }, edits: found.edits };
  }

  private search(fault: Spot, className: string | undefined, edits: ShapeEdits): Fix | FixViolation[] {
    const { context, linkDbu } = this;
    const { simulator, resolutionDbu } = context.printed.model;
    const trial = new Trial(context, edits, fault.box);
    const { checker, grid, origin } = trial;
    const isBareVia = fault.kind === 'via-coverage';
    const search = new MoveSearch({
      checker,
      fault: moveSpot(fault, -origin.x, -origin.y),
      rules: context.rules,
      grid,
      resolutionDbu,
      linkDbu,
      simulate: (moves) => trial.spotsWith(moves, isBareVia ? 0 : MIN_SCORE),
    });

    const violations: FixViolation[] = [];
    let [fix, rejections]: [Fix | undefined, number] = [undefined, 0];
    const accepts = (moves: readonly Move[], goal: number): boolean => {
      if (rejections === MAX_REJECTIONS) return false;
      const verdict = this.verify(fault, trial.inCell(moves), goal, grid, edits);
      if (verdict && 'patches' in verdict) {
        fix = verdict;
        return true;
      }
      rejections++;
      if (verdict) violations.push(verdict);
      return false;
    };
    const middle = boxMiddle(moveBox(fault.box, -origin.x, -origin.y));
    const last = this.lastFixes.get(className);
    const copies =
      className !== undefined && last
        ? inEachOrientation(last.moves, middle, search.edges, grid, simulator.printer.pixelDbu)
        : [];
    if (last && copies.some((moves) => search.worksHere(moves, last.goal) && accepts(moves, last.goal)) && fix)
      return fix;
    const { warningScore } = simulator.setup.limits;
    const goals = [
      ...(isBareVia && WELL_COVERED < warningScore ? [WELL_COVERED] : []),
      warningScore,
      ...(fault.severity === 'error' && warningScore < ERROR_SCORE ? [ERROR_SCORE] : []),
    ];
    for (const goal of goals) {
      rejections = 0;
      const moves = search.shortest(goal - SCORE_NOISE, (tried) => accepts(tried, goal));
      if (!moves || !fix) continue;
      this.lastFixes.set(className, { moves: moves.map((move) => shiftMove(move, -middle.x, -middle.y)), goal });
      return fix;
    }
    return [...search.violations, ...violations];
  }

  /** Applies the moves to the cells, and checks every placement of those. Undefined if the fault remains. */
  private verify(
    fault: Spot,
    moves: readonly Move[],
    goal: number,
    grid: number,
    before: ShapeEdits,
  ): Fix | FixViolation | undefined {
    const made = editsFor(moves, this.context.geometry, before, this.setup.isLocked);
    if (!made) return { kind: 'locked' };
    if ((this.worstAt(fault, made.edits)?.score ?? 0) >= goal) return undefined;
    const violation = violationInPlacements(this.setup, { ...made, before, grid, place: fault }, (layer, area) => {
      const [old, now] = [before, made.edits].map((edits) => layer.spotsIn(area, edits, Infinity));
      return hasNewFault(old, now, layer.model.plan.linkDbu) ? 'new-fault' : undefined;
    });
    return violation ?? { moves, ...made };
  }

  private worstAt(fault: Spot, edits: ShapeEdits): Spot | undefined {
    const spots = this.context.printed
      .spotsIn(growBox(fault.box, this.linkDbu), edits, 0)
      .filter(({ kind }) => kind === fault.kind);
    return spots.length > 0 ? worstOf(spots) : undefined;
  }
}
