// One window around a place, in which a search tries moves on the flat outlines. Lengths are database units.
import { boxMiddle, growBox, moveBox, overlap, type Box, type Point } from '../../base/geometry/box.js';
import { placePolygons } from '../../base/geometry/polygons.js';
import { roundBox } from '../../base/geometry/transform.js';
import { parseMask, windowAround, type ShapeEdits } from '../../layout/index.js';
import type { Neighbours, Survey } from '../../litho/index.js';
import { moveSpot, type Spot } from '../../report/index.js';
import { EditedLayer, type RepairContext } from './edited-layer.js';
import { FixChecker } from './fix-checker.js';
import { drawnGrid } from './grid.js';
import { applyMoves, shiftMove, type Move } from './moves.js';
import { JUDGED_REACH, type LayerSimulator } from './printed-layer.js';
import type { Risk } from './risks.js';

/** In λ/NA, from a place: how far edges can be pushed, and the print of that is judged. */
export const TRIAL_REACH = 1.5 + JUDGED_REACH;

export interface TrialRisk extends Risk {
  /** Only until the next simulation. */
  spot(): Spot;
}

const addedLayersOf = (mask: string): string[] =>
  parseMask(mask).flatMap(({ operation, layer }) => (operation === 'or' ? [layer] : []));

/** Moves and results are measured from `origin`. It lies on the grid, so that a search can snap to multiples of that. */
export class Trial {
  readonly origin: Point;
  readonly grid: number;
  readonly checker: FixChecker;
  private readonly model: LayerSimulator;
  private readonly neighbours: Neighbours;
  /** For each other mask, whether the moves change it too, as they do a gate layer without its fill. */
  private readonly isMoved: readonly boolean[];
  /** From the window's corner. */
  private readonly judged: Box;
  private readonly shift: Point;

  /** `box` is in the coordinates of the context's cell. */
  constructor({ printed, rules, gridDbu, ...rest }: RepairContext, edits: ShapeEdits, box: Box) {
    const { plan, simulator, resolutionDbu, mask, otherMasks } = (this.model = printed.model);
    const window = windowAround(boxMiddle(box), plan, simulator.printer.pixelDbu);
    const judged = growBox(box, TRIAL_REACH * resolutionDbu);
    const clip = overlap(roundBox(growBox(judged, plan.haloDbu)), window) ?? window;
    const layer = new EditedLayer(rest, edits);
    const grid = gridDbu ?? drawnGrid(layer.view.outlinesIn(clip), clip, rest.geometry.dbuUm);
    this.grid = grid;
    this.origin = { x: grid * Math.floor(clip.left / grid), y: grid * Math.floor(clip.bottom / grid) };
    this.checker = new FixChecker(layer.clipOf(clip, this.origin), rules, grid);
    this.neighbours = printed.neighboursAt(window, edits);
    this.isMoved = otherMasks.map((other) => addedLayersOf(other).some((one) => addedLayersOf(mask).includes(one)));
    this.judged = moveBox(judged, -window.left, -window.bottom);
    this.shift = { x: this.origin.x - window.left, y: this.origin.y - window.bottom };
  }

  /** The spots that fail, or score above `floor`. */
  spotsWith(moves: readonly Move[], floor: number): Spot[] {
    return this.spotsOf(this.surveyWith(moves, floor));
  }

  risksWith(moves: readonly Move[]): { failing: Spot[]; risks: TrialRisk[] } {
    const { x, y } = this.shift;
    const survey = this.surveyWith(moves, Infinity, this.judged);
    return {
      failing: this.spotsOf(survey),
      risks: Array.from(survey.risks(), (risk) => ({
        ...risk,
        x: risk.x - x,
        y: risk.y - y,
        spot: () => moveSpot(risk.spot(), -x, -y),
      })),
    };
  }

  inCell(moves: readonly Move[]): Move[] {
    return moves.map((move) => shiftMove(move, this.origin.x, this.origin.y));
  }

  private spotsOf({ spots }: Survey): Spot[] {
    return spots.map((spot) => moveSpot(spot, -this.shift.x, -this.shift.y));
  }

  private surveyWith(moves: readonly Move[], floor: number, ranked?: Box): Survey {
    const { x, y } = this.shift;
    const inWindow = moves.map((move) => shiftMove(move, x, y));
    const others = this.neighbours.outlines.map((other, i) => (this.isMoved[i] ? applyMoves(other, inWindow) : other));
    const outlines = placePolygons(applyMoves(this.checker.outlines, moves), 1, x, y);
    return this.model.survey(
      { outlines, neighbours: { ...this.neighbours, outlines: others } },
      this.judged,
      floor,
      ranked,
    );
  }
}
