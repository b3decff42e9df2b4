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
import type { Harm } from './change.js';
import { EditedLayer, LOWEST_SCORE, type Workbench } from './edited-layer.js';
import { changedAreas } from './elsewhere.js';
import { drawnGrid } from './grid.js';
import { Drawn, hasNewFault, SCORE_NOISE } from './harm.js';
import { blockedBy, noFix, PASSES, wordFix } from './hint-text.js';
import { addsMaterial, patchOf, shiftMove, turnedAbout, type Move } from './moves.js';
import { Search } from './search.js';

export interface RepairSetup extends Pick<Workbench, 'simulator' | 'plan' | 'rules'> {
  readonly layout: Layout;
  /** The checked one. */
  readonly cell: number;
  /** By default, that of the shapes nearby. */
  readonly gridDbu?: number;
  /** Why no edge of this layer may move, if none may. */
  readonly refusal?: string;
  readonly hasMappedRules: boolean;
  isLocked(path: readonly string[]): boolean;
  /** For the checked cell, or another that places what is edited. */
  benchOf(top: number): Workbench;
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
const MAX_REFUSALS = 6;
/** A search takes the square of the points near a fault. It is not tried past both: in all, and in a square of λ/NA. */
const [FEW_POINTS, CROWDED_POINTS] = [1000, 50];

export class LayerRepair {
  /** The fixes so far, of this layer and of others. */
  edits = new ShapeEdits();
  private readonly unit: number;
  /** For each class, the moves that cleared it last, measured from the fault. */
  private readonly known = new Map<string | undefined, { moves: readonly Move[]; goal: number }>();

  constructor(private readonly setup: RepairSetup) {
    this.unit = setup.simulator.printer.unit * setup.simulator.printer.pixelDbu;
  }

  private get layer(): EditedLayer {
    return new EditedLayer(this.setup.benchOf(this.setup.cell), this.edits);
  }

  /** With `keeps`, later hints build on this one. */
  hintFor(place: FaultPlace, keeps: boolean): Hint {
    const { plan, simulator, layout, refusal, hasMappedRules } = this.setup;
    const marked = growBox(boxFromUm(place.box_um, layout.dbuUm), plan.linkDbu);
    const reach = (JUDGED_REACH + EDITED_REACH) * this.unit;
    const longest = plan.coreDbu - 2 * reach - 4 * simulator.printer.pixelDbu;
    if (Math.max(marked.right - marked.left, marked.top - marked.bottom) > longest)
      return noFix(`the fault is longer than the ${rounded(longest * layout.dbuUm, 1)} µm that can be tried at once`);
    const points = this.layer.view.outlinesIn(roundBox(marked)).xy.length / 2;
    if (points > Math.max(FEW_POINTS, (CROWDED_POINTS * boxArea(marked)) / this.unit ** 2))
      return noFix('the shapes there have too many corners to try');
    const fault = faultsOf(this.layer.spotsIn(marked), plan.linkDbu).find(({ kind }) => kind === place.kind);
    if (!fault) return PASSES;
    if (refusal) return noFix(refusal);

    const found = this.search(fault, place.class);
    if (!('patches' in found)) return blockedBy(found, hasMappedRules);
    const hint = this.describe(fault, found);
    if (keeps) this.edits = found.layer.edits;
    return hint;
  }

  private search(fault: Spot, className: string | undefined): Fix | Harm[] {
    const { plan, simulator, rules, layout, gridDbu } = this.setup;
    const window = windowAround(boxMiddle(fault.box), plan, simulator.printer.pixelDbu);
    const judged = growBox(fault.box, (JUDGED_REACH + EDITED_REACH) * this.unit);
    const clip = overlap(roundBox(growBox(judged, plan.haloDbu)), window) ?? window;
    const { layer } = this;
    const grid = gridDbu ?? drawnGrid(layer.view.outlinesIn(clip), clip, layout.dbuUm);
    // The search's origin lies on the grid, so that it can snap to multiples of that.
    const origin = { x: grid * Math.floor(clip.left / grid), y: grid * Math.floor(clip.bottom / grid) };
    const [dx, dy] = [origin.x - window.left, origin.y - window.bottom];
    const search = new Search({
      drawn: new Drawn(layer.neighbourhoodOf(clip, origin), rules, grid),
      fault: moveSpot(fault, -origin.x, -origin.y),
      rules,
      grid,
      unit: this.unit,
      link: plan.linkDbu,
      simulate: (outlines) =>
        simulator
          .spotsIn(placePolygons(outlines, 1, dx, dy), moveBox(judged, -window.left, -window.bottom), LOWEST_SCORE)
          .map((spot) => moveSpot(spot, -dx, -dy)),
    });

    const obstacles: Harm[] = [];
    let [fix, refusals]: [Fix | undefined, number] = [undefined, 0];
    const accepts = (moves: readonly Move[], goal: number): boolean => {
      if (refusals === MAX_REFUSALS) return false;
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
      refusals++;
      if (verdict) obstacles.push(verdict);
      return false;
    };
    const middle = boxMiddle(moveBox(fault.box, -origin.x, -origin.y));
    const known = this.known.get(className);
    const copies =
      className !== undefined && known
        ? turnedAbout(known.moves, middle, search.sides, grid, simulator.printer.pixelDbu)
        : [];
    if (known && copies.some((moves) => search.suits(moves, known.goal) && accepts(moves, known.goal)) && fix)
      return fix;
    const { warningScore } = simulator.setup.limits;
    for (const goal of fault.severity === 'error' && warningScore < ERROR_SCORE
      ? [warningScore, ERROR_SCORE]
      : [warningScore]) {
      refusals = 0;
      const moves = search.shortest(goal - SCORE_NOISE, (tried) => accepts(tried, goal));
      if (!moves || !fix) continue;
      this.known.set(className, { moves: moves.map((move) => shiftMove(move, -middle.x, -middle.y)), goal });
      return fix;
    }
    return [...search.harms, ...obstacles];
  }

  /** Makes the moves in the cells, and judges the real result wherever it shows. Nothing if the fault stays. */
  private verify(fault: Spot, moves: readonly Move[], goal: number, grid: number): Fix | Harm | undefined {
    const { layout, cell, benchOf, isLocked } = this.setup;
    const made = editsFor(moves, benchOf(cell).geometry, this.edits, isLocked);
    if (!made) return { kind: 'locked' };
    const layer = new EditedLayer(benchOf(cell), made.edits);
    if ((this.worstAt(fault, layer)?.score ?? 0) >= goal) return undefined;
    const edited = made.patches.map((patch) => selectCell(layout, patch.cell));
    for (const top of new Set([cell, ...topCellsOver(layout, edited)])) {
      const harm = this.harmIn(top, made, grid, top === cell ? fault : undefined);
      if (harm) return harm;
    }
    return { moves, patches: made.patches, layer };
  }

  /** At each placement of the edited cells in `top`. Only a harm beside the fault is told by its kind. */
  private harmIn(top: number, { edits, patches }: CellEdits, grid: number, fault?: Spot): Harm | undefined {
    const { layout, plan, rules, benchOf } = this.setup;
    if (!isComplete(layout, top)) return { kind: 'widespread' };
    const [before, after] = [this.edits, edits].map((some) => new EditedLayer(benchOf(top), some));
    const reach = Math.ceil(JUDGED_REACH * this.unit);
    // A shape or a hole of the least area must lie wholly in view.
    const drawnReach = Math.ceil(Math.max(reach, rules.minArea / rules.width, rules.minHoleArea / rules.space));
    const sameWithin = Math.max(drawnReach, reach + Math.ceil(plan.haloDbu / 2));
    const areas = changedAreas(layout, top, patches, before, sameWithin, grid);
    if (!areas) return { kind: 'widespread' };
    for (const { box, isOnGrid } of areas) {
      const [printed, drawn] = [growBox(box, reach), growBox(box, drawnReach)];
      const harm: Harm | undefined =
        new Drawn(before.neighbourhoodOf(drawn), rules, isOnGrid ? grid : 1).harmOf(after.view.outlinesIn(drawn)) ??
        (hasNewFault(before.spotsIn(printed, Infinity), after.spotsIn(printed, Infinity), plan.linkDbu)
          ? { kind: 'fault' }
          : undefined);
      if (harm) return fault && holdsPoint(printed, fault) ? harm : { kind: 'elsewhere' };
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
        edge_um: boxToUm(patchOf({ ...move, by: 0 }), dbuUm),
        swept_um: boxToUm(patchOf(move), dbuUm),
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
