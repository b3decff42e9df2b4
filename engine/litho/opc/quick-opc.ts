// A quick edge-based mask correction. Drawn layouts are not masks: without it every corner and line end would fail.
import type { Polygons } from '../../base/geometry/polygons.js';
import type { Exposure } from '../exposure.js';
import type { Fragments } from './fragments.js';

// Lengths are in units of λ/NA.
export const FRAGMENT_LENGTH = 0.3;
const LONGEST_MOVE = 0.16;
const LONGEST_TIP_MOVE = 0.25;
/** What the mask shop can still write. */
export const SMALLEST_MASK_FEATURE = 0.14;
/** No optics print a sharp corner. Asking for one would only ripple the edges beside it. */
const CORNER_RELIEF = 0.04;
const FULL_CORNER_SIDE = 0.5;
const WIDEST_TIP = 0.8;
/** Shorter sides are steps, which move with their neighbours alone. */
const SHORTEST_MOVING_SIDE = 0.12;
/**
 * Each round moves a fragment this far per unit of missing intensity. The one long step hurries the slow line ends;
 * those after it calm the dense places that it overshoots.
 */
const GAINS = [0.4, 0.65, 0.4, 0.4];
/** A tip's own edge is short, so moving it changes the image less. A via's four sides act together, and need no help. */
const TIP_GAIN = 1.6;

/** Where each fragment should print, and how it may move to get there. A gain of 0 holds it still. */
class Controls {
  readonly points: Float64Array;
  /** How far outwards each has moved. */
  readonly moves: Float64Array;
  private readonly gain: Float64Array;
  private readonly least: Float64Array;
  private readonly most: Float64Array;

  constructor(
    private readonly fragments: Fragments,
    private readonly unit: number,
    edgeBias: number,
  ) {
    const { count, sideStarts, isCut, sideLength, previous, next } = fragments;
    this.points = new Float64Array(2 * count);
    [this.moves, this.gain, this.least, this.most] = [0, 1, 2, 3].map(() => new Float64Array(count));
    for (let side = 1; side < sideStarts.length; side++) {
      const first = sideStarts[side - 1];
      const last = sideStarts[side] - 1;
      if (isCut[first] || sideLength[first] < SHORTEST_MOVING_SIDE * unit) continue;
      const turnIn = fragments.turnSine(previous[first], first);
      const turnOut = fragments.turnSine(last, next[last]);
      if (sideLength[first] < WIDEST_TIP * unit && turnIn > 0.9 && turnOut > 0.9) {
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
    const { moves, gain, least, most } = this;
    for (let i = 0; i < moves.length; i++) {
      moves[i] = Math.max(least[i], Math.min(most[i], moves[i] - gain[i] * step * (intensities[i] - wanted)));
    }
  }

  private aimSide(first: number, last: number): void {
    const { x, y, width, space } = this.fragments;
    for (let i = first; i <= last; i++) {
      this.points[2 * i] = x[i];
      this.points[2 * i + 1] = y[i];
      this.gain[i] = this.unit;
      this.least[i] = -this.room(width[i], LONGEST_MOVE);
      this.most[i] = this.room(space[i], LONGEST_MOVE);
    }
  }

  /** A line end moves as one, and aims with its middle, where the rounded tip reaches furthest. */
  private aimTip(first: number, last: number): void {
    const { x, y, width, space } = this.fragments;
    const isOnIsland = width[first] < WIDEST_TIP * this.unit;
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
      this.least[i] = -this.room(narrowest, LONGEST_MOVE);
      this.most[i] = this.room(closest, LONGEST_TIP_MOVE);
    }
  }

  /** Beside a corner, aims inside a convex one and outside a concave one; less so beside a small step. */
  private relieve(i: number, neighbour: number, turn: number): void {
    const { nx, ny, sideLength, isCut } = this.fragments;
    if (isCut[neighbour]) return;
    const side = Math.min(sideLength[neighbour], 2 * sideLength[i]);
    const relief = CORNER_RELIEF * turn * Math.min(this.unit, side / FULL_CORNER_SIDE);
    this.points[2 * i] -= relief * nx[i];
    this.points[2 * i + 1] -= relief * ny[i];
  }

  private room(distance: number, longestMove: number): number {
    const half = (distance - SMALLEST_MASK_FEATURE * this.unit) / 2;
    return half < 0 ? 0 : half < longestMove * this.unit ? half : longestMove * this.unit;
  }
}

export function roomForOutlines({ count, ringStarts }: Fragments): Polygons {
  return { xy: new Float64Array(4 * count), starts: Uint32Array.from(ringStarts, (i) => 2 * i) };
}

/** Overwrites the mask with the outlines, each fragment moved outwards by its own distance. Two points a fragment. */
export function moveOutlines(fragments: Fragments, moves: Float64Array, { xy }: Polygons): void {
  const { chords, nx, ny, previous, startsSide } = fragments;
  for (let to = 0, at = 0; to < fragments.count; to++, at += 4) {
    const from = previous[to];
    const before = moves[from];
    const after = moves[to];
    const sine = startsSide[to] ? fragments.turnSine(from, to) : 0;
    if (Math.abs(sine) > 0.5 && fragments.turnCosine(from, to) > -0.5) {
      // At a corner the two moved edges meet.
      xy[at] = xy[at + 2] = chords[at] + (before * ny[to] - after * ny[from]) / sine;
      xy[at + 1] = xy[at + 3] = chords[at + 1] + (after * nx[from] - before * nx[to]) / sine;
    } else {
      xy[at] = chords[at] + before * nx[from];
      xy[at + 1] = chords[at + 1] + before * ny[from];
      xy[at + 2] = chords[at] + after * nx[to];
      xy[at + 3] = chords[at + 1] + after * ny[to];
    }
  }
}

/** The mask that prints the outlines as nearly as a few rounds get at the nominal corner. Lengths are pixels. */
export function correctMask(
  drawn: Polygons,
  fragments: Fragments,
  { imager, nominal, polarity, threshold, edgeBias }: Exposure,
  draftShortfall: number,
): Polygons {
  const { count, draftCount } = imager.model.kernelSets[nominal.focus];
  const controls = new Controls(fragments, imager.model.resolutionNm / imager.model.pixelNm, edgeBias);
  const mask = roomForOutlines(fragments);
  for (let round = 0; round < GAINS.length; round++) {
    imager.setMask(round === 0 ? drawn : mask);
    const isDraft = round < GAINS.length - 1;
    imager.expose(nominal.focus, isDraft ? draftCount : count);
    const wanted = threshold / nominal.dose - (isDraft ? draftShortfall : 0);
    controls.respond(imager.intensities(nominal.focus, controls.points), wanted, GAINS[round] * polarity);
    moveOutlines(fragments, controls.moves, mask);
  }
  return mask;
}
