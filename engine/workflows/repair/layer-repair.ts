// Fixes the faults of one layer one after another, each on the layout as the earlier fixes left it.
import { boxArea, boxMiddle, growBox, holdsPoint, moveBox, overlap } from '../../base/geometry/box.js';
import { placePolygons } from '../../base/geometry/polygons.js';
import { roundBox } from '../../base/geometry/transform.js';
import { boxFromUm, boxToUm, rounded } from '../../base/units.js';
import {
  isComplete,
  placementCount,
  selectCell,
  ShapeEdits,
  topCellsOver,
  windowAround,
  type Layout,
} from '../../layout/index.js';
import { ERROR_SCORE } from '../../litho/index.js';
import { faultsOf, moveSpot, worstOf, type EdgeMove, type Hint, type Marker, type Spot } from '../../report/index.js';
import { editsFor, type CellEdits, type Patch } from './cell-edits.js';
import type { FixViolation } from './change.js';
import { changedAreas } from './changed-areas.js';
import { EditedLayer, MIN_SCORE, type RepairContext } from './edited-layer.js';
import { FixChecker, hasNewFault, SCORE_NOISE } from './fix-checker.js';
import { drawnGrid } from './grid.js';
import { blockedBy, noFix, PASSES, wordFix } from './hint-text.js';
import { addsMaterial, inEachOrientation, shiftMove, sweptBox, type Move } from './moves.js';
import { MoveSearch } from './search.js';

export interface RepairSetup extends Pick<RepairContext, 'simulator' | 'plan' | 'rules'> {
  readonly layout: Layout;
  /** The cell that was scanned. */
  readonly cell: number;
  /** The manufacturing grid. By default, the grid that the shapes nearby lie on. */
  readonly gridDbu?: number;
  /** Why no edge of this layer may move, if none may. */
  readonly refusal?: string;
  readonly hasMappedRules: boolean;
  isLocked(path: readonly string[]): boolean;
  /** `top` is the checked cell, or another top cell that places an edited one. */
  contextOf(top: number): RepairContext;
}

export type FaultPlace = Pick<Marker, 'box_um' | 'kind'> & Partial<Pick<Marker, 'class'>>;

interface Fix {
  readonly moves: readonly Move[];
  readonly patches: readonly Patch[];
  readonly layer: EditedLayer;
}

/** In λ/NA: how far from a change the print is judged, and how far from a fault edges can be pushed. */
const [JUDGED_REACH, EDITED_REACH] = [2.5, 1.5];
/** A check of all placements is costly, so a search gives up after this many fail. */
const MAX_REJECTIONS = 6;
/**
 * A search's time grows with the square of the vertices near the fault. It is skipped where they exceed both counts:
 * the first in all, and the second per (λ/NA)².
 */
const [FEW_POINTS, CROWDED_POINTS] = [1000, 50];

export class LayerRepair {
  /** The fixes so far, of this layer and of others. */
  edits = new ShapeEdits();
  /** λ/NA. */
  private readonly resolutionDbu: number;
  /** For each class, the moves that cleared it last, measured from the fault. */
  private readonly lastFixes = new Map<string | undefined, { moves: readonly Move[]; goal: number }>();

  constructor(private readonly setup: RepairSetup) {
    this.resolutionDbu = setup.simulator.printer.unit * setup.simulator.printer.pixelDbu;
  }

  private get layer(): EditedLayer {
    return new EditedLayer(this.setup.contextOf(this.setup.cell), this.edits);
  }

  /** Searches for a fix. If `isKept`, the fix is added to `edits`, and later searches build on it. */
  hintFor(place: FaultPlace, isKept: boolean): Hint {
    const { plan, simulator, layout, refusal, hasMappedRules } = this.setup;
    const marked = growBox(boxFromUm(place.box_um, layout.dbuUm), plan.linkDbu);
    const reach = (JUDGED_REACH + EDITED_REACH) * this.resolutionDbu;
    const maxLength = plan.coreDbu - 2 * reach - 4 * simulator.printer.pixelDbu;
    if (Math.max(marked.right - marked.left, marked.top - marked.bottom) > maxLength)
      return noFix(`the fault is longer than the ${rounded(maxLength * layout.dbuUm, 1)} µm that can be tried at once`);
    const points = this.layer.view.outlinesIn(roundBox(marked)).xy.length / 2;
    if (points > Math.max(FEW_POINTS, (CROWDED_POINTS * boxArea(marked)) / this.resolutionDbu ** 2))
      return noFix('the shapes there have too many corners to try');
    const fault = faultsOf(this.layer.spotsIn(marked), plan.linkDbu).find(({ kind }) => kind === place.kind);
    if (!fault) return PASSES;
    if (refusal) return noFix(refusal);

    const found = this.search(fault, place.class);
    if (!('patches' in found)) return blockedBy(found, hasMappedRules);
    const hint = this.describe(fault, found);
    if (isKept) this.edits = found.layer.edits;
    return hint;
  }

  private search(fault: Spot, className: string | undefined): Fix | FixViolation[] {
    const { plan, simulator, rules, layout, gridDbu } = this.setup;
    const window = windowAround(boxMiddle(fault.box), plan, simulator.printer.pixelDbu);
    const judged = growBox(fault.box, (JUDGED_REACH + EDITED_REACH) * this.resolutionDbu);
    const clip = overlap(roundBox(growBox(judged, plan.haloDbu)), window) ?? window;
    const { layer } = this;
    const grid = gridDbu ?? drawnGrid(layer.view.outlinesIn(clip), clip, layout.dbuUm);
    // The search's origin lies on the grid, so that it can snap to multiples of that.
    const origin = { x: grid * Math.floor(clip.left / grid), y: grid * Math.floor(clip.bottom / grid) };
    const [dx, dy] = [origin.x - window.left, origin.y - window.bottom];
    const search = new MoveSearch({
      checker: new FixChecker(layer.clipOf(clip, origin), rules, grid),
      fault: moveSpot(fault, -origin.x, -origin.y),
      rules,
      grid,
      resolutionDbu: this.resolutionDbu,
      linkDbu: plan.linkDbu,
      simulate: (outlines) =>
        simulator
          .spotsIn(placePolygons(outlines, 1, dx, dy), moveBox(judged, -window.left, -window.bottom), MIN_SCORE)
          .map((spot) => moveSpot(spot, -dx, -dy)),
    });

    const violations: FixViolation[] = [];
    let [fix, rejections]: [Fix | undefined, number] = [undefined, 0];
    const accepts = (moves: readonly Move[], goal: number): boolean => {
      if (rejections === MAX_REJECTIONS) return false;
      const verdict = this.verify(
        fault,
        moves.map((move) => shiftMove(move, origin.x, origin.y)),
        goal,
        grid,
      );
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
    for (const goal of fault.severity === 'error' && warningScore < ERROR_SCORE
      ? [warningScore, ERROR_SCORE]
      : [warningScore]) {
      rejections = 0;
      const moves = search.shortest(goal - SCORE_NOISE, (tried) => accepts(tried, goal));
      if (!moves || !fix) continue;
      this.lastFixes.set(className, { moves: moves.map((move) => shiftMove(move, -middle.x, -middle.y)), goal });
      return fix;
    }
    return [...search.violations, ...violations];
  }

  /** Applies the moves to the cells, and checks every placement of those. Undefined if the fault remains. */
  private verify(fault: Spot, moves: readonly Move[], goal: number, grid: number): Fix | FixViolation | undefined {
    const { layout, cell, contextOf, isLocked } = this.setup;
    const made = editsFor(moves, contextOf(cell).geometry, this.edits, isLocked);
    if (!made) return { kind: 'locked' };
    const layer = new EditedLayer(contextOf(cell), made.edits);
    if ((this.worstAt(fault, layer)?.score ?? 0) >= goal) return undefined;
    const edited = made.patches.map((patch) => selectCell(layout, patch.cell));
    for (const top of new Set([cell, ...topCellsOver(layout, edited)])) {
      const violation = this.violationIn(top, made, grid, top === cell ? fault : undefined);
      if (violation) return violation;
    }
    return { moves, patches: made.patches, layer };
  }

  /** Checks each placement of the edited cells in `top`. Only a violation near the fault keeps its own kind. */
  private violationIn(
    top: number,
    { edits, patches }: CellEdits,
    grid: number,
    fault?: Spot,
  ): FixViolation | undefined {
    const { layout, plan, rules, contextOf } = this.setup;
    if (!isComplete(layout, top)) return { kind: 'unchecked-placements' };
    const [before, after] = [this.edits, edits].map((some) => new EditedLayer(contextOf(top), some));
    const reach = Math.ceil(JUDGED_REACH * this.resolutionDbu);
    // A shape or a hole of the minimum area must fit wholly in the clip.
    const drawnReach = Math.ceil(Math.max(reach, rules.minArea / rules.width, rules.minHoleArea / rules.space));
    const sameWithin = Math.max(drawnReach, reach + Math.ceil(plan.haloDbu / 2));
    const areas = changedAreas(layout, top, patches, before, sameWithin, grid);
    if (!areas) return { kind: 'unchecked-placements' };
    for (const { box, isOnGrid } of areas) {
      const [printed, drawn] = [growBox(box, reach), growBox(box, drawnReach)];
      const violation: FixViolation | undefined =
        new FixChecker(before.clipOf(drawn), rules, isOnGrid ? grid : 1).violationOf(after.view.outlinesIn(drawn)) ??
        (hasNewFault(before.spotsIn(printed, Infinity), after.spotsIn(printed, Infinity), plan.linkDbu)
          ? { kind: 'new-fault' }
          : undefined);
      if (violation) return fault && holdsPoint(printed, fault) ? violation : { kind: 'other-placement' };
    }
    return undefined;
  }

  private worstAt(fault: Spot, layer: EditedLayer, margin = this.setup.plan.linkDbu): Spot | undefined {
    const spots = layer.spotsIn(growBox(fault.box, margin), 0).filter(({ kind }) => kind === fault.kind);
    return spots.length > 0 ? worstOf(spots) : undefined;
  }

  private describe(fault: Spot, { moves, patches, layer }: Fix): Hint {
    const { layout, cell } = this.setup;
    const { dbuUm } = layout;
    const after = this.worstAt(fault, layer);
    const [before_nm, after_nm] = [fault, after]
      .map((spot) => spot?.measurement?.printed_nm)
      .map((nm) => nm && rounded(nm, 1));
    const hint = {
      outcome: after?.severity ? ('eased' as const) : ('cleared' as const),
      moves: moves.map((move): EdgeMove => ({
        edge_um: boxToUm(sweptBox({ ...move, by: 0 }), dbuUm),
        swept_um: boxToUm(sweptBox(move), dbuUm),
        action: addsMaterial(move) ? 'add' : 'cut',
        direction: move.axis === 'x' ? (move.by < 0 ? 'left' : 'right') : move.by < 0 ? 'down' : 'up',
        distance_nm: rounded(1000 * Math.abs(move.by) * dbuUm, 3),
      })),
      patches: patches.map(({ box, ...patch }) => ({
        ...patch,
        box_um: [box.left, box.bottom, box.right, box.top].map((dbu) => rounded(dbu * dbuUm, 9)) as [
          number,
          number,
          number,
          number,
        ],
        placements: placementCount(layout, cell, selectCell(layout, patch.cell)),
      })),
      before_nm,
      after_nm,
    };
    return { ...hint, text: wordFix(fault.kind, hint) };
  }
}
