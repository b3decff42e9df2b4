// An area cut into horizontal slabs, each a run of empty and solid fragments, for quick questions about boxes.
import type { Box } from './box.js';
import { edgesOf, isSlanted, type Edge } from './edges.js';
import type { Polygons } from './polygons.js';
import { rank, sortByRank } from './ranks.js';

/** UNSURE may be either of the others: it lies along a slanted edge, or in a box that the caller names. */
export const [EMPTY, SOLID, UNSURE] = [0, 1, 2];

export interface Piece extends Box {
  readonly state: number;
}

/** The last place in a sorted range whose value is at most `value`. The first must be. */
function lastAtMost(sorted: Float64Array, first: number, end: number, value: number): number {
  for (let length = end - first; length > 1;) {
    const half = length >> 1;
    first += half * +(sorted[first + half] <= value);
    length -= half;
  }
  return first;
}

const MAX_STAIRS = 32;

/** Boxes that cover a slanted edge, from its start to its end. */
export function stairsOf({ x0, y0, x1, y1 }: Edge, rise: number): Edge[] {
  const count = Math.min(MAX_STAIRS, Math.ceil(Math.min(Math.abs(x1 - x0), Math.abs(y1 - y0)) / rise));
  const at = (step: number): number[] =>
    step === count ? [x1, y1] : [x0 + ((x1 - x0) * step) / count, y0 + ((y1 - y0) * step) / count];
  return Array.from({ length: count }, (_, step) => {
    const [[fromX, fromY], [toX, toY]] = [at(step), at(step + 1)];
    return { x0: fromX, y0: fromY, x1: toX, y1: toY };
  });
}

/** `weights` is what crossing an edge from the left adds: ±1 for an outline, ±UNSURE_WEIGHT for an unsure box. */
interface VerticalEdges {
  readonly xs: number[];
  /** The low end and the high end of each. */
  readonly ys: number[];
  readonly weights: number[];
}
const UNSURE_WEIGHT = 1 << 12;

function verticalEdgesOf(outlines: Polygons, unsure: readonly Box[], rise: number): VerticalEdges {
  const verticals: VerticalEdges = { xs: [], ys: [], weights: [] };
  const add = (x: number, from: number, to: number, weight: number): void => {
    if (from === to) return;
    verticals.xs.push(x);
    verticals.ys.push(Math.min(from, to), Math.max(from, to));
    verticals.weights.push(from < to ? weight : -weight);
  };
  const addUnsure = (left: number, bottom: number, right: number, top: number): void => {
    add(left, bottom, top, UNSURE_WEIGHT);
    add(right, top, bottom, UNSURE_WEIGHT);
  };
  for (const edge of edgesOf(outlines)) {
    if (!isSlanted(edge)) add(edge.x0, edge.y1, edge.y0, 1);
    else {
      for (const { x0, y0, x1, y1 } of stairsOf(edge, rise)) {
        add(x1, y1, y0, 1);
        addUnsure(Math.min(x0, x1), Math.min(y0, y1), Math.max(x0, x1), Math.max(y0, y1));
      }
    }
  }
  for (const { left, bottom, right, top } of unsure) addUnsure(left, bottom, right, top);
  return verticals;
}

function withInfinities(levels: Float64Array): Float64Array {
  const all = new Float64Array(levels.length + 2).fill(Infinity);
  all.set(levels, 1);
  all[0] = -Infinity;
  return all;
}

/** The slabs cover the whole plane. Each fragment holds its left and bottom borders. */
export class Slabs {
  /** Slab i lies between `ys[i]` and `ys[i + 1]`. */
  readonly ys: Float64Array;
  /** Its fragments are `firsts[i]` to `ends[i] - 1`. Fragment k lies between `xs[k]` and `xs[k + 1]`. */
  readonly firsts: Int32Array;
  readonly ends: Int32Array;
  readonly xs: Float64Array;
  readonly states: Uint8Array;
  /** Every value that `xs` can have, in order. */
  readonly columnXs: Float64Array;

  /** The given boxes are unsure, and so is a staircase with steps of about `rise` along each slanted edge. */
  constructor(merged: Polygons, rise: number, unsure: readonly Box[] = []) {
    const verticals = verticalEdgesOf(merged, unsure, rise);
    const [columns, rows] = [rank(verticals.xs), rank(verticals.ys)];
    const ys = (this.ys = withInfinities(rows.levels));
    this.columnXs = withInfinities(columns.levels);

    const changes = new Int32Array(ys.length);
    for (let i = 0; i < rows.ranks.length; i++) changes[rows.ranks[i] + 1] += i & 1 ? -1 : 1;
    const firsts = (this.firsts = new Int32Array(ys.length));
    for (let slab = 0, crossing = 0; slab + 1 < ys.length; slab++) {
      firsts[slab + 1] = firsts[slab] + (crossing += changes[slab]) + 2;
    }
    const xs = (this.xs = new Float64Array(firsts[ys.length - 1]));
    const states = (this.states = new Uint8Array(xs.length));
    const ends = (this.ends = firsts.map((first) => first + 1));
    for (let slab = 0; slab + 1 < ys.length; slab++) xs[firsts[slab]] = -Infinity;

    const sums = new Int32Array(ys.length);
    const all = columns.ranks.map((_, i) => i);
    sortByRank(all, (i) => columns.ranks[i], columns.levels.length).forEach((i) => {
      const x = verticals.xs[i];
      const weight = verticals.weights[i];
      for (let slab = rows.ranks[2 * i] + 1, above = rows.ranks[2 * i + 1] + 1; slab < above; slab++) {
        const sum = (sums[slab] += weight);
        const state = sum > UNSURE_WEIGHT / 2 ? UNSURE : sum === 0 ? EMPTY : SOLID;
        const end = xs[ends[slab] - 1] === x ? ends[slab] - 1 : ends[slab];
        xs[end] = x;
        states[end] = state;
        ends[slab] = states[end - 1] === state ? end : end + 1;
      }
    });
    for (let slab = 0; slab + 1 < ys.length; slab++) xs[ends[slab]] = Infinity;
  }

  slabAt(y: number): number {
    return lastAtMost(this.ys, 0, this.ys.length - 1, y);
  }

  fragmentAt(slab: number, x: number): number {
    return lastAtMost(this.xs, this.firsts[slab], this.ends[slab], x);
  }

  /** The fragments that share area with a box, from the bottom up. They are not cut to it. */
  *piecesIn({ left, bottom, right, top }: Box): Generator<Piece> {
    const { xs, ys, states } = this;
    for (let slab = this.slabAt(bottom); ys[slab] < top; slab++) {
      for (let at = this.fragmentAt(slab, left); xs[at] < right; at++) {
        yield { left: xs[at], bottom: ys[slab], right: xs[at + 1], top: ys[slab + 1], state: states[at] };
      }
    }
  }

  /** The box, dissected at the edges into rectangles of one state: as wide as can be, and then as high. */
  rectanglesIn(box: Box): Piece[] {
    const { xs, ys, states } = this;
    const rectangles: (Piece & { top: number })[] = [];
    let below: typeof rectangles = [];
    for (let slab = this.slabAt(box.bottom); ys[slab] < box.top; slab++) {
      const [bottom, top] = [Math.max(ys[slab], box.bottom), Math.min(ys[slab + 1], box.top)];
      const row: typeof rectangles = [];
      for (let at = this.fragmentAt(slab, box.left), under = 0; xs[at] < box.right; at++) {
        const left = Math.max(xs[at], box.left);
        const right = Math.min(xs[at + 1], box.right);
        while (under < below.length && below[under].left < left) under++;
        let piece = below.at(under);
        if (piece?.left === left && piece.right === right && piece.state === states[at]) piece.top = top;
        else rectangles.push((piece = { left, bottom, right, top, state: states[at] }));
        row.push(piece);
      }
      below = row;
    }
    return rectangles;
  }
}
