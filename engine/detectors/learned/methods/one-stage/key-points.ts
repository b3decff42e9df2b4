// The point heads find the centres and two corners of hotspots' boxes. Their best places are the attention's keys.
import type { Scalar, Tensor } from '@tensorflow/tfjs-core';
import { boxMiddle, type Box, type Point } from '../../../../base/geometry/box.js';
import { sigmoid } from '../../../../base/sigmoid.js';
import type { Tf } from '../../../../ml/index.js';
import type { Targets } from '../../frameworks/regions/box-loss.js';
import { cellAt, SIDE } from '../../frameworks/regions/input-image.js';
import { focal, LossSum, smoothL1 } from '../../frameworks/regions/losses.js';

const POINTS: readonly ((box: Box) => Point)[] = [
  boxMiddle,
  ({ left, top }) => ({ x: left, y: top }),
  ({ right, bottom }) => ({ x: right, y: bottom }),
];
export const [CENTRE, TOP_LEFT, BOTTOM_RIGHT] = POINTS.keys();
export const POINT_KINDS = POINTS.length;

/** For each cell and each kind of point: a logit, and the two offsets from the cell's middle. */
export interface PointOutputs {
  readonly logits: Tensor;
  readonly offsets: Tensor;
}

const THETA = 2;
const BETA = 4;
/** The width of the Gaussian around a point, in cells. */
const SIGMA = 1;

/**
 * For the cells that a box touches: q = exp(−d² / 2σ²), with d from the point's own cell, and the offset to the point.
 */
function targetsOf(
  hotspots: readonly Box[],
  pointOf: (box: Box) => Point,
): Map<number, { q: number; offset: number[] }> {
  const targets = new Map<number, { q: number; offset: number[] }>();
  for (const box of hotspots) {
    const point = pointOf(box);
    const { left, bottom, right, top } = box;
    for (let y = Math.max(0, Math.floor(bottom)); y <= Math.min(SIDE - 1, top); y++) {
      for (let x = Math.max(0, Math.floor(left)); x <= Math.min(SIDE - 1, right); x++) {
        const q = Math.exp(-((x - Math.floor(point.x)) ** 2 + (y - Math.floor(point.y)) ** 2) / (2 * SIGMA ** 2));
        const cell = cellAt({ x, y });
        if (q > (targets.get(cell)?.q ?? 0)) targets.set(cell, { q, offset: [point.x - x - 0.5, point.y - y - 0.5] });
      }
    }
  }
  return targets;
}

/** −(1 − p)^θ ln p at a point and −(1 − q)^β p^θ ln(1 − p) elsewhere, plus smooth L1 on offsets, as a mean by point. */
export function pointLoss(tf: Tf, outputs: PointOutputs, { hotspots, isClean }: Targets): Scalar {
  const [logits, offsets] = [new LossSum(outputs.logits), new LossSum(outputs.offsets)];
  const share = 1 / Math.max(1, POINT_KINDS * hotspots.length);
  POINTS.forEach((pointOf, kind) => {
    const targets = targetsOf(hotspots, pointOf);
    isClean.forEach((clean, cell) => {
      const target = targets.get(cell);
      if (!target && !clean) return;
      const [at, q] = [cell * POINT_KINDS + kind, target?.q ?? 0];
      logits.add(at, share * (q === 1 ? 1 : (1 - q) ** BETA), focal(logits.outputs[at], q === 1, THETA));
      // Weighted by q, or the many far cells of a box would outweigh everything else.
      target?.offset.forEach((offset, axis) =>
        offsets.add(2 * at + axis, share * q, smoothL1(offsets.outputs[2 * at + axis] - offset)),
      );
    });
  });
  return tf.add(logits.total(tf), offsets.total(tf));
}

/** The cells with the highest mean probability of one kind of point, over 3 × 3 cells (algorithm 2). */
export function keyCells(logits: Float32Array, kind: number, count: number): number[] {
  const sums = new Float64Array(SIDE ** 2);
  for (let cell = 0; cell < sums.length; cell++) {
    const [x, y, probability] = [cell % SIDE, Math.floor(cell / SIDE), sigmoid(logits[cell * POINT_KINDS + kind])];
    for (let row = Math.max(0, y - 1); row <= Math.min(SIDE - 1, y + 1); row++) {
      for (let column = Math.max(0, x - 1); column <= Math.min(SIDE - 1, x + 1); column++) {
        sums[row * SIDE + column] += probability;
      }
    }
  }
  return Array.from({ length: count }, () => {
    let best = 0;
    for (let cell = 1; cell < sums.length; cell++) if (sums[cell] > sums[best]) best = cell;
    sums[best] = -1;
    return best;
  });
}
