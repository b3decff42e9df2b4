/** A grid is crowded if a segment shares its cell with more than this many, on average. Real layouts stay far below. */
const CROWDED = 32;
/** The finer grid that rays take through a crowd aims at this many to a cell, within limits on its memory. */
const [FINE_MEMBERS, MAX_SUBDIVISION, MAX_FINE_ENTRIES] = [4, 16, 2 ** 24];
/** In fine cells: how far a ray goes before it asks whether it has met anything. */
const STRIDE = 2;
const MAX_NEAR = 256;
/** Larger than any rounding error. */
const SLACK = 1e-6;

/** The segments in each cell of a square grid from the origin, row by row. */
class Buckets {
  readonly side: number;
  readonly starts: Int32Array;
  readonly members: Int32Array;
  private readonly perCell: number;

  constructor(
    private readonly ends: Float64Array,
    extent: number,
    readonly cellSize: number,
  ) {
    this.side = Math.ceil(extent / cellSize);
    this.perCell = 1 / cellSize;
    // A counting sort: the cells are sized first, and then each is filled from its end.
    const starts = (this.starts = new Int32Array(this.side ** 2 + 1));
    const entries = this.entries();
    for (let at = 0; at < entries.length; at += 2) starts[entries[at]]++;
    for (let cell = 1, sum = starts[0]; cell < starts.length; cell++) starts[cell] = sum += starts[cell];
    const members = (this.members = new Int32Array(entries.length / 2));
    for (let at = 0; at < entries.length; at += 2) members[--starts[entries[at]]] = entries[at + 1];
  }

  cell(coordinate: number): number {
    const cell = (coordinate * this.perCell) | 0;
    return cell < 0 ? 0 : cell < this.side ? cell : this.side - 1;
  }

  countNear(x: number, y: number, reach: number): number {
    const { starts, side } = this;
    const [left, right] = [this.cell(x - reach), this.cell(x + reach)];
    let count = 0;
    for (let row = this.cell(y - reach); row <= this.cell(y + reach); row++)
      count += starts[row * side + right + 1] - starts[row * side + left];
    return count;
  }

  /** How many share a segment's cell, on average. */
  occupancy(): number {
    const { starts } = this;
    let squares = 0;
    for (let cell = 1; cell < starts.length; cell++) {
      const count = starts[cell] - starts[cell - 1];
      squares += count * count;
    }
    return squares / (this.members.length || 1);
  }

  /** Where a slanted segment has this height, or comes nearest to it. */
  private xAt(at: number, y: number): number {
    const { ends } = this;
    const share = Math.max(0, Math.min(1, (y - ends[at + 1]) / (ends[at + 3] - ends[at + 1])));
    return ends[at] + share * (ends[at + 2] - ends[at]);
  }

  /** Pairs of a cell and a segment that passes it. */
  private entries(): Int32Array {
    const { ends, side } = this;
    let entries = new Int32Array(ends.length + 2 * side);
    let used = 0;
    for (let at = 0; at < ends.length; at += 4) {
      const fromColumn = this.cell(ends[at]);
      const toColumn = this.cell(ends[at + 2]);
      const fromRow = this.cell(ends[at + 1]);
      const toRow = this.cell(ends[at + 3]);
      const left = fromColumn < toColumn ? fromColumn : toColumn;
      const right = fromColumn + toColumn - left;
      const bottom = fromRow < toRow ? fromRow : toRow;
      const top = fromRow + toRow - bottom;
      // The box of a long slanted segment holds the square of the cells that it passes.
      const isSlanted = right - left > 1 && top - bottom > 1;
      for (let row = bottom; row <= top; row++) {
        let first = left;
        let last = right;
        if (isSlanted) {
          const below = this.xAt(at, row === bottom ? -Infinity : row * this.cellSize - SLACK);
          const above = this.xAt(at, row === top ? Infinity : (row + 1) * this.cellSize + SLACK);
          first = this.cell(Math.min(below, above) - SLACK);
          last = this.cell(Math.max(below, above) + SLACK);
        }
        if (used + 2 * side > entries.length) {
          const grown = new Int32Array(2 * entries.length);
          grown.set(entries);
          entries = grown;
        }
        for (let cell = row * side + first; cell <= row * side + last; cell++) {
          entries[used++] = cell;
          entries[used++] = at >> 2;
        }
      }
    }
    return entries.subarray(0, used);
  }
}

/** About how many cells the segments pass. */
function entriesAt(ends: Float64Array, cellSize: number): number {
  let entries = 0;
  for (let at = 0; at < ends.length; at += 4) {
    entries += 1 + (Math.abs(ends[at + 2] - ends[at]) + Math.abs(ends[at + 3] - ends[at + 1])) / cellSize;
  }
  return entries;
}

/** Segments bucketed on a square grid from the origin, for the many short look-ups within one window. */
export class SegmentGrid {
  /** The segment that the last `cast` met, or -1. */
  hit = -1;
  private readonly coarse: Buckets;
  private readonly fine?: Buckets;

  /** Segment `i` runs from `ends[4i], ends[4i + 1]` to `ends[4i + 2], ends[4i + 3]`, with material on its left. */
  constructor(
    private readonly ends: Float64Array,
    extent: number,
    cellSize: number,
  ) {
    this.coarse = new Buckets(ends, extent, cellSize);
    const occupancy = this.coarse.occupancy();
    if (occupancy <= CROWDED) return;
    let parts = Math.min(MAX_SUBDIVISION, Math.ceil(Math.sqrt(occupancy / FINE_MEMBERS)));
    while (parts > 1 && entriesAt(ends, cellSize / parts) > MAX_FINE_ENTRIES) parts--;
    this.fine = new Buckets(ends, extent, cellSize / parts);
  }

  /** Whether shapes are far smaller than the cells. `cast` stays quick then, but `forEachNear` needs `uncrowdedShare`. */
  get isCrowded(): boolean {
    return this.fine !== undefined;
  }

  /**
   * How far a ray of unit direction goes until it enters material (`side` 1) or leaves it (-1).
   * Infinity if that is beyond `reach`.
   */
  cast(x: number, y: number, dx: number, dy: number, reach: number, side: number): number {
    const { fine } = this;
    this.hit = -1;
    let nearest = reach;
    if (!fine) nearest = this.meet(this.coarse, x, y, dx, dy, 0, reach, reach, side);
    else {
      const stride = STRIDE * fine.cellSize;
      const end = Math.min(reach, 2 * fine.side * fine.cellSize);
      for (let from = 0; from < end && from <= nearest; from += stride) {
        nearest = this.meet(fine, x, y, dx, dy, from, Math.min(reach, from + stride), nearest, side);
      }
    }
    return this.hit < 0 ? Infinity : nearest;
  }

  /** Visits the segments that may lie within `reach` of a point, some more than once. */
  forEachNear(x: number, y: number, reach: number, visit: (segment: number) => void): void {
    const buckets = this.fine ?? this.coarse;
    const { starts, members, side } = buckets;
    const left = buckets.cell(x - reach);
    const right = buckets.cell(x + reach);
    for (let row = buckets.cell(y - reach); row <= buckets.cell(y + reach); row++) {
      const end = starts[row * side + right + 1];
      for (let i = starts[row * side + left]; i < end; i++) visit(members[i]);
    }
  }

  /**
   * How much of its reach a search from a point can go with only a fixed number of segments near: 1, but in a crowd.
   * There, the nearest segments hide the others.
   */
  uncrowdedShare(x: number, y: number, reach: number): number {
    const { fine } = this;
    let share = 1;
    while (fine && share * reach > fine.cellSize && fine.countNear(x, y, share * reach) > MAX_NEAR) share *= 0.7;
    return share;
  }

  /** Tries the segments in the cells of one stretch of a ray. Returns the new `nearest`, and notes the `hit`. */
  private meet(
    buckets: Buckets,
    x: number,
    y: number,
    dx: number,
    dy: number,
    from: number,
    to: number,
    nearest: number,
    side: number,
  ): number {
    const { ends } = this;
    const { starts, members } = buckets;
    const left = buckets.cell(x + (dx < 0 ? to : from) * dx);
    const right = buckets.cell(x + (dx < 0 ? from : to) * dx);
    const top = buckets.cell(y + (dy < 0 ? from : to) * dy);
    for (let row = buckets.cell(y + (dy < 0 ? to : from) * dy); row <= top; row++) {
      const end = starts[row * buckets.side + right + 1];
      for (let i = starts[row * buckets.side + left]; i < end; i++) {
        const at = 4 * members[i];
        // How far to the ray's left each end lies. The slack keeps a ray from slipping through a vertex.
        const first = side * (dx * (ends[at + 1] - y) - dy * (ends[at] - x));
        if (first < -1e-9) continue;
        const second = side * (dx * (ends[at + 3] - y) - dy * (ends[at + 2] - x));
        if (second > 1e-9 || first - second < 1e-8) continue;
        const share = first / (first - second);
        const distance =
          dx * (ends[at] + share * (ends[at + 2] - ends[at]) - x) +
          dy * (ends[at + 1] + share * (ends[at + 3] - ends[at + 1]) - y);
        if (distance > 1e-9 && distance < nearest) {
          nearest = distance;
          this.hit = members[i];
        }
      }
    }
    return nearest;
  }
}
