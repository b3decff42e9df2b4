// The scan's OPC: model-based, in four rounds. Drawn layouts are not masks: without OPC every corner and line end
// would fail.
import { joinPolygons, type Polygons } from '../../base/geometry/polygons.js';
import type { Exposure } from '../exposure.js';
import type { Fragments } from './fragments.js';

// Lengths are in units of λ/NA.
export const FRAGMENT_LENGTH = 0.3;
const MAX_MOVE = 0.16;
const MAX_TIP_MOVE = 0.25;
/** The MRC limit: the smallest width and space that a mask shop can write. */
export const MRC_MIN_SIZE = 0.14;
/** No optics print a sharp corner. Asking for one would only ripple the edges beside it. */
const CORNER_RELIEF = 0.04;
const FULL_CORNER_SIDE = 0.5;
const MAX_TIP_WIDTH = 0.8;
/** Shorter sides are steps, which move with their neighbours alone. */
const MIN_MOVING_SIDE = 0.12;
/**
 * Each round moves a fragment this far per unit of missing intensity. The one long step hurries the slow line ends;
 * the short steps after it correct the dense places that it overshoots.
 */
const GAINS = [0.4, 0.65, 0.4, 0.4];
/** A tip's own edge is short, so moving it changes the image less. A via's four sides act together, and need no help. */
const TIP_GAIN = 1.6;

/** Where each fragment should print, and how it may move to get there. A gain of 0 holds it still. */
class ControlPoints {
  readonly points: Float64Array;
  /** How far outwards each fragment has moved. */
  readonly moves: Float64Array;
  private readonly gain: Float64Array;
  private readonly minMove: Float64Array;
  private readonly maxMove: Float64Array;

  constructor(
    private readonly fragments: Fragments,
    private readonly unit: number,
    edgeBias: number,
  ) {
    const { count, sideStarts, isCut, sideLength, previous, next } = fragments;
    this.points = new Float64Array(2 * count);
    [this.moves, this.gain, this.minMove, this.maxMove] = [0, 1, 2, 3].map(() => new Float64Array(count));
    for (let side = 1; side < sideStarts.length; side++) {
      const first = sideStarts[side - 1];
      const last = sideStarts[side] - 1;
      if (isCut[first] || sideLength[first] < MIN_MOVING_SIDE * unit) continue;
      const turnIn = fragments.turnSine(previous[first], first);
      const turnOut = fragments.turnSine(last, next[last]);
      if (sideLength[first] < MAX_TIP_WIDTH * unit && turnIn > 0.9 && turnOut > 0.9) {
        this.aimTip(first, last);
      } else {
        this.aimSide(first, last);
        this.relieve(first, previous[first], turnIn);
        this.relieve(last, next[last], turnOut);
      }
    }
    for (let i = 0; edgeBias !== 0 && i < count; i++) {
      this.points[2 * i] -= edgeBias * fragments.nx[i];
      this.points[2 * i + 1] -= edgeBias * fragments.ny[i];
    }
  }

  respond(intensities: Float64Array, wanted: number, step: number): void {
    const { moves, gain, minMove, maxMove } = this;
    for (let i = 0; i < moves.length; i++) {
      const move = moves[i] - gain[i] * step * (intensities[i] - wanted);
      moves[i] = move < minMove[i] ? minMove[i] : move > maxMove[i] ? maxMove[i] : move;
    }
  }

  private aimSide(first: number, last: number): void {
    const { x, y, width, space } = this.fragments;
    for (let i = first; i <= last; i++) {
      this.points[2 * i] = x[i];
      this.points[2 * i + 1] = y[i];
      this.gain[i] = this.unit;
      this.minMove[i] = -this.room(width[i], MAX_MOVE);
      this.maxMove[i] = this.room(space[i], MAX_MOVE);
    }
  }

  /** A line end moves as one, and its control point is its middle, where the rounded tip reaches furthest. */
  private aimTip(first: number, last: number): void {
    const { x, y, width, space } = this.fragments;
    const isOnIsland = width[first] < MAX_TIP_WIDTH * this.unit;
    const [before, after] = [(first + last) >> 1, (first + last + 1) >> 1];
    let [narrowest, closest] = [Infinity, Infinity];
    for (let i = first; i <= last; i++) {
      narrowest = Math.min(narrowest, width[i]);
      closest = Math.min(closest, space[i]);
    }
    for (let i = first; i <= last; i++) {
      this.points[2 * i] = (x[before] + x[after]) / 2;
      this.points[2 * i + 1] = (y[before] + y[after]) / 2;
      this.gain[i] = (isOnIsland ? 1 : TIP_GAIN) * this.unit;
      this.minMove[i] = -this.room(narrowest, MAX_MOVE);
      this.maxMove[i] = this.room(closest, MAX_TIP_MOVE);
    }
  }

  /** Moves the control point inwards at a convex corner and outwards at a concave one; less so at a small step. */
  private relieve(i: number, neighbour: number, turn: number): void {
    const { nx, ny, sideLength, isCut } = this.fragments;
    if (isCut[neighbour]) return;
    const side = Math.min(sideLength[neighbour], 2 * sideLength[i]);
    const relief = CORNER_RELIEF * turn * Math.min(this.unit, side / FULL_CORNER_SIDE);
    this.points[2 * i] -= relief * nx[i];
    this.points[2 * i + 1] -= relief * ny[i];
  }

  private room(distance: number, maxMove: number): number {
    const half = (distance - MRC_MIN_SIZE * this.unit) / 2;
    return half < 0 ? 0 : half < maxMove * this.unit ? half : maxMove * this.unit;
  }
}

export function allocateMask({ count, ringStarts }: Fragments): Polygons {
  return { xy: new Float64Array(4 * count), starts: Uint32Array.from(ringStarts, (i) => 2 * i) };
}

/** Overwrites the mask with the outlines, each fragment moved outwards by its own distance. Two points a fragment. */
export function moveOutlines(fragments: Fragments, moves: Float64Array, { xy }: Polygons): void {
  const { chords, nx, ny, ringStarts, startsSide } = fragments;
  for (let ring = 1; ring < ringStarts.length; ring++) {
    const end = ringStarts[ring];
    let before = moves[end - 1];
    let beforeX = nx[end - 1];
    let beforeY = ny[end - 1];
    for (let i = ringStarts[ring - 1], at = 4 * i; i < end; i++, at += 4) {
      const after = moves[i];
      const afterX = nx[i];
      const afterY = ny[i];
      const x = chords[at];
      const y = chords[at + 1];
      const sine = beforeX * afterY - beforeY * afterX;
      if (Math.abs(sine) > 0.5 && startsSide[i] && beforeX * afterX + beforeY * afterY > -0.5) {
        // At a corner the two moved edges meet.
        xy[at] = xy[at + 2] = x + (before * afterY - after * beforeY) / sine;
        xy[at + 1] = xy[at + 3] = y + (after * beforeX - before * afterX) / sine;
      } else {
        xy[at] = x + before * beforeX;
        xy[at + 1] = y + before * beforeY;
        xy[at + 2] = x + after * afterX;
        xy[at + 3] = y + after * afterY;
      }
      before = after;
      beforeX = afterX;
      beforeY = afterY;
    }
  }
}

/** The mask after a few rounds of driving the EPE at the nominal corner towards zero. The `bars` stay as they are, and come last. Lengths are pixels. */
export function applyQuickOpc(
  drawn: Polygons,
  fragments: Fragments,
  { imager, nominal, polarity, threshold, edgeBias }: Exposure,
  draftShortfall: number,
  bars: Polygons,
): Polygons {
  const { count, draftCount } = imager.model.kernelSets[nominal.focus];
  const controls = new ControlPoints(fragments, imager.model.resolutionNm / imager.model.pixelNm, edgeBias);
  const mask = joinPolygons(allocateMask(fragments), bars);
  for (let round = 0; round < GAINS.length; round++) {
    imager.setMask(round === 0 ? joinPolygons(drawn, bars) : mask);
    const isDraft = round < GAINS.length - 1;
    imager.expose(nominal.focus, isDraft ? draftCount : count);
    const wanted = threshold / nominal.dose - (isDraft ? draftShortfall : 0);
    controls.respond(imager.intensities(nominal.focus, controls.points), wanted, GAINS[round] * polarity);
    moveOutlines(fragments, controls.moves, mask);
  }
  return mask;
}
