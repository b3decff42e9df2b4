// A clip's rule rectangles as a row of numbers. Topologies differ in how many they have, so each of a fixed grid of
// points takes the rectangle that covers it. A kernel can then score a clip of another topology.
import { groupBy } from '../../../../base/collections.js';
import { BoxIndex } from '../../../../base/geometry/box-index.js';
import { boxAround, boxMiddle, type Box, type Point } from '../../../../base/geometry/box.js';
import { pointOf, type Pose, type Tiling } from '../../../../ml/index.js';
import { CLIP_REACH } from '../../frameworks/classical/method.js';
import { constraintGraph, diagonalsOf, kindOf, type ConstraintGraph } from './constraint-graph.js';

/** The grid's points, in pitches from the clip's anchor. Edges at the minimum pitch lie between them. */
const OFFSETS = [0.25, 0.75, 1.25, 2.25].flatMap((offset) => [-offset, offset]);
const FALLOFF = 1.5;
const SLOTS = OFFSETS.flatMap((u) =>
  OFFSETS.map((v) => ({ u, v, weight: Math.exp(-(u * u + v * v) / (2 * FALLOFF ** 2)) })),
);
/** In pitches: the length at which features saturate, and the reach within which corners are counted. */
const [MAX_LENGTH, NEAR] = [2, 3];
const CODES = { internal: 1, external: 0, segment: -0.25, none: 1 };
/** A slot's kind, and for each tiling how far its rectangle reaches to either side. */
const SLOT_LENGTH = 5;
const DIAGONAL_AT = SLOTS.length * SLOT_LENGTH;
const OTHERS_AT = DIAGONAL_AT + 4;
export const DENSITY_AT = OTHERS_AT + 4;
export const FEATURE_COUNT = DENSITY_AT + 1;
/** The weight of the features that belong to no slot. */
const MINOR = 0.3;

export class CriticalFeatures {
  private readonly graphs: readonly ConstraintGraph[];
  private readonly diagonals: readonly Box[];
  private readonly diagonalIndex: BoxIndex;
  private readonly cornerIndex: BoxIndex;
  /** The points where two corners meet. */
  private readonly touchIndex: BoxIndex;

  constructor(
    private readonly tiling: Tiling,
    private readonly pitch: number,
  ) {
    const corners = tiling[0].corners().map((corner) => boxAround(corner, 0));
    const touches = [...groupBy(corners, ({ left, bottom }) => left * 2 ** 26 + bottom).values()].flatMap((same) =>
      same.slice(1),
    );
    this.graphs = tiling.map(({ tiles }) => constraintGraph(tiles));
    this.diagonals = diagonalsOf(tiling[0], MAX_LENGTH * pitch);
    this.diagonalIndex = new BoxIndex(this.diagonals);
    this.cornerIndex = new BoxIndex(corners);
    this.touchIndex = new BoxIndex(touches);
  }

  /** The pose's axes must run along x and y. */
  describe(pose: Pose, row: Float32Array): void {
    const { tiling, graphs, pitch } = this;
    const maxLength = MAX_LENGTH * pitch;
    const min = { internal: maxLength, external: maxLength };
    let [covered, total] = [0, 0];
    for (const axis of [0, 1]) {
      // The strips that measure along u, and then those that measure along v.
      const strips = tiling[axis ^ +(pose.ux === 0)];
      const graph = graphs[+strips.isSwapped];
      const isForwards = (axis === 0 ? pose.ux + pose.uy : pose.hand * (pose.ux - pose.uy)) > 0;
      const core = strips.turnBox(boxAround(pose, CLIP_REACH * pitch));
      for (let slot = 0; slot < SLOTS.length; slot++) {
        const { u, v, weight } = SLOTS[slot];
        const point = pointOf(pose, u * pitch, v * pitch);
        const x = strips.isSwapped ? point.y : point.x;
        const tile = strips.tileAt(x, strips.isSwapped ? point.x : point.y);
        const { left, right, isSolid } = strips.tiles[tile];
        const kind = kindOf(strips, graph, tile, core);
        const at = slot * SLOT_LENGTH;
        row[at] += (weight * CODES[kind ?? 'none']) / 2;
        row[at + 2 * axis + (isForwards ? 1 : 2)] = weight * Math.sqrt(Math.min(1, (x - left) / maxLength));
        row[at + 2 * axis + (isForwards ? 2 : 1)] = weight * Math.sqrt(Math.min(1, (right - x) / maxLength));
        if (kind === 'internal' || kind === 'external') min[kind] = Math.min(min[kind], right - left);
        covered += +isSolid;
        total++;
      }
    }
    this.describeDiagonal(pose, row);
    const near = boxAround(pose, NEAR * pitch);
    row[OTHERS_AT] = (MINOR * this.cornerIndex.touching(near).length) / NEAR ** 2;
    row[OTHERS_AT + 1] = MINOR * this.touchIndex.touching(near).length;
    row[OTHERS_AT + 2] = min.internal / pitch;
    row[OTHERS_AT + 3] = min.external / pitch;
    row[DENSITY_AT] = covered / total;
  }

  /** Writes the rule rectangle of the nearest diagonal. */
  private describeDiagonal({ x, y, ux, uy, hand }: Pose, row: Float32Array): void {
    const maxLength = MAX_LENGTH * this.pitch;
    const distance = (box: Box): number => Math.hypot(boxMiddle(box).x - x, boxMiddle(box).y - y);
    const near = this.diagonalIndex.touching(boxAround({ x, y }, this.pitch / 2)).map((i) => this.diagonals[i]);
    if (near.length === 0) return;
    const box = near.reduce((a, b) => (distance(b) < distance(a) ? b : a));
    const alongAxes = ({ x: dx, y: dy }: Point): number[] => [dx * ux + dy * uy, hand * (dy * ux - dx * uy)];
    const sides = alongAxes({ x: box.right - box.left, y: box.top - box.bottom }).map(
      (side) => maxLength - Math.abs(side),
    );
    const offsets = alongAxes({ x: boxMiddle(box).x - x, y: boxMiddle(box).y - y });
    [...sides, ...offsets].forEach((length, i) => (row[DIAGONAL_AT + i] = (MINOR * length) / maxLength));
  }
}
