// Separable linear maps between a fine grid and a coarse one. Each has its transpose, which carries gradients back.
import type { Box } from '../../base/geometry/box.js';
import type { Grid } from '../../base/geometry/grid.js';
import { FOOTPRINT_TAPS, INTERPOLATION_TAPS, PHASES, WINDOW_PIXELS } from '../../base/kernels/window-kernels.js';

/** For one fine cell along an axis: the first coarse cell that it touches, and the weights from there. */
type Taps = readonly [first: number, weights: ArrayLike<number>];

interface Axis {
  readonly count: number;
  readonly taps: number;
  readonly first: Int32Array;
  readonly weights: Float32Array;
}

function axisOf(start: number, step: number, count: number, tapsOf: (from: number, to: number) => Taps): Axis {
  const all = Array.from({ length: count }, (_, i) => tapsOf(start + i * step, start + (i + 1) * step));
  return {
    count,
    taps: all[0][1].length,
    first: Int32Array.from(all, ([first]) => first),
    weights: Float32Array.from(all.flatMap(([, weights]) => Array.from(weights))),
  };
}

export class Resampling {
  private readonly across: Axis;
  private readonly up: Axis;
  /** Coarse rows of fine columns. */
  private readonly between: Float32Array;
  private readonly firstRow: number;
  private readonly endRow: number;

  constructor(
    { left, bottom, step, columns, rows }: Grid,
    private readonly coarseSide: number,
    tapsOf: (from: number, to: number, start: number) => Taps,
  ) {
    this.across = axisOf(left, step, columns, (from, to) => tapsOf(from, to, left));
    this.up = axisOf(bottom, step, rows, (from, to) => tapsOf(from, to, bottom));
    this.between = new Float32Array(coarseSide * columns);
    [this.firstRow, this.endRow] = [this.up.first[0], this.up.first[rows - 1] + this.up.taps];
  }

  get coarseSize(): number {
    return this.coarseSide ** 2;
  }

  toFine(coarse: Float32Array): Float32Array {
    const { across, up, between, coarseSide } = this;
    const columns = across.count;
    for (let row = this.firstRow; row < this.endRow; row++) {
      for (let column = 0, weight = 0; column < columns; column++) {
        let sum = 0;
        for (let tap = 0, at = row * coarseSide + across.first[column]; tap < across.taps; tap++)
          sum += across.weights[weight++] * coarse[at++];
        between[row * columns + column] = sum;
      }
    }
    const fine = new Float32Array(columns * up.count);
    for (let row = 0; row < up.count; row++) {
      for (let tap = 0; tap < up.taps; tap++)
        addScaled(
          fine,
          row * columns,
          between,
          (up.first[row] + tap) * columns,
          columns,
          up.weights[row * up.taps + tap],
        );
    }
    return fine;
  }

  toCoarse(fine: Float32Array): Float32Array {
    const { across, up, between, coarseSide } = this;
    const columns = across.count;
    between.fill(0);
    for (let row = 0; row < up.count; row++) {
      for (let tap = 0; tap < up.taps; tap++)
        addScaled(
          between,
          (up.first[row] + tap) * columns,
          fine,
          row * columns,
          columns,
          up.weights[row * up.taps + tap],
        );
    }
    const coarse = new Float32Array(this.coarseSize);
    for (let row = this.firstRow; row < this.endRow; row++) {
      for (let column = 0, weight = 0; column < columns; column++) {
        const value = between[row * columns + column];
        for (let tap = 0, at = row * coarseSide + across.first[column]; tap < across.taps; tap++)
          coarse[at++] += across.weights[weight++] * value;
      }
    }
    return coarse;
  }
}

function addScaled(sum: Float32Array, to: number, values: Float32Array, from: number, count: number, by: number): void {
  for (let i = 0; i < count; i++) sum[to + i] += by * values[from + i];
}

/** As `assembly/grid.ts` reads a filter table. */
function tapsAt(table: Float32Array, taps: number, pixels: number): Taps {
  const phases = Math.round(pixels * PHASES);
  const at = (phases % PHASES) * taps;
  return [Math.floor(phases / PHASES) - (taps / 2 - 1), table.subarray(at, at + taps)];
}

/** `toFine` reads a window's image at the middles of the cells, with the resist's blur. */
export function imageReading(grid: Grid, interpolation: Float32Array): Resampling {
  return new Resampling(grid, WINDOW_PIXELS, (from, to) =>
    tapsAt(interpolation, INTERPOLATION_TAPS, (from + to) / 2 - 0.5),
  );
}

/** `toCoarse` rasters cells just as the squares that they are would be. They must be smaller than a pixel. */
export function rastering(grid: Grid, footprint: Float32Array): Resampling {
  return new Resampling(grid, WINDOW_PIXELS, (from, to) => {
    const [[first, rising], [second, falling]] = [from, to].map((edge) => tapsAt(footprint, FOOTPRINT_TAPS, edge));
    let covered = 0;
    const sumTo = (tap: number): number => (covered += rising[tap] - (falling[tap + first - second] ?? 0));
    return [first, Array.from({ length: FOOTPRINT_TAPS }, (_, tap) => sumTo(tap))];
  });
}

/** `toFine` is the cubic B-spline through knots that lie `spacing` apart. All grids in one box share them. */
export function spline(grid: Grid, spacing: number, { left, bottom, right, top }: Box): Resampling {
  const knots = Math.ceil(Math.max(right - left, top - bottom) / spacing) + 4;
  return new Resampling(grid, knots, (from, to, start) => {
    const position = ((from + to) / 2 - start) / spacing;
    const [t, u] = [position % 1, 1 - (position % 1)];
    return [Math.floor(position), [u ** 3, 4 - 3 * t * t * (1 + u), 4 - 3 * u * u * (1 + t), t ** 3].map((w) => w / 6)];
  });
}
