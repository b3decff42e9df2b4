// How much of the surroundings of each place is drawn. A space prints worst among much material, and a line among little.
import type { Box } from '../../base/geometry/box.js';
import type { Polygons } from '../../base/geometry/polygons.js';

/** Cells along each side of a window, which makes one about 0.4 λ/NA. */
const CELLS = 128;
/** The surroundings reach this many cells each way, and count for less with distance. */
const WEIGHTS = [1, 2, 3, 2, 1].map((weight) => weight / 9);
const PAD = 2;
const STRIDE = CELLS + 2 * PAD + 2;

export class Density {
  private readonly cells = new Float32Array(STRIDE * STRIDE);
  private readonly perDbu: number;

  /** The outlines are merged, axis-parallel and clipped to the window, whose corner is the origin. */
  constructor({ xy, starts }: Polygons, window: Box) {
    const { cells } = this;
    const perDbu = (this.perDbu = CELLS / window.right);
    // A shape is the double sum of a signed impulse at each corner.
    for (let ring = 0; ring + 1 < starts.length; ring++) {
      const end = 2 * starts[ring + 1];
      for (let from = end - 2, to = 2 * starts[ring]; to < end; from = to, to += 2) {
        const sign = xy[from] === xy[to] ? 1 : -1;
        const x = xy[to] * perDbu;
        const y = xy[to + 1] * perDbu;
        const right = x - (x | 0);
        const up = y - (y | 0);
        const at = (PAD + (y | 0)) * STRIDE + PAD + (x | 0);
        cells[at] += sign * (1 - right) * (1 - up);
        cells[at + 1] += sign * right * (1 - up);
        cells[at + STRIDE] += sign * (1 - right) * up;
        cells[at + STRIDE + 1] += sign * right * up;
      }
    }
    const scratch = new Float32Array(cells.length);
    for (const step of [1, STRIDE]) {
      for (let at = step; at < cells.length; at++) cells[at] += cells[at - step];
      const [far, near, own] = WEIGHTS;
      for (let at = 2 * step; at < cells.length - 2 * step; at++) {
        scratch[at] =
          far * (cells[at - 2 * step] + cells[at + 2 * step]) +
          near * (cells[at - step] + cells[at + step]) +
          own * cells[at];
      }
      cells.set(scratch);
    }
  }

  /** The greatest share of material (`sign` 1) or of space (-1) along the middle of a channel that runs along an axis. */
  greatestAlong(axis: number, across: number, from: number, to: number, sign: number): number {
    const { cells, perDbu } = this;
    const [stepAcross, stepAlong] = axis === 0 ? [1, STRIDE] : [STRIDE, 1];
    const middle = PAD + across * perDbu - 0.5;
    const share = middle - (middle | 0);
    let greatest = -1;
    for (let along = PAD + ((from * perDbu) | 0), last = PAD + to * perDbu; along <= last; along++) {
      const at = along * stepAlong + (middle | 0) * stepAcross;
      const value = sign * ((1 - share) * cells[at] + share * cells[at + stepAcross]);
      if (value > greatest) greatest = value;
    }
    return sign > 0 ? greatest : 1 + greatest;
  }
}
