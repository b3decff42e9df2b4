/** Segments bucketed on a square grid from the origin, for the many short look-ups within one window. */
export class SegmentGrid {
  /** The segment that the last `cast` met, or -1. */
  hit = -1;
  private readonly side: number;
  private readonly perCell: number;
  private readonly cellStarts: Int32Array;
  private readonly members: Int32Array;

  /** Segment `i` runs from `ends[4i], ends[4i + 1]` to `ends[4i + 2], ends[4i + 3]`, with material on its left. */
  constructor(
    private readonly ends: Float64Array,
    extent: number,
    cellSize: number,
  ) {
    this.side = Math.ceil(extent / cellSize);
    this.perCell = 1 / cellSize;
    // A counting sort: the first pass sizes the cells, and the second fills each from its end.
    const starts = (this.cellStarts = new Int32Array(this.side ** 2 + 1));
    this.members = new Int32Array(0);
    this.enterSegments(false);
    for (let cell = 1; cell < starts.length; cell++) starts[cell] += starts[cell - 1];
    this.members = new Int32Array(starts[starts.length - 1]);
    this.enterSegments(true);
  }

  /**
   * How far a ray of unit direction goes until it enters material (`side` 1) or leaves it (-1).
   * Infinity if that is beyond `reach`.
   */
  cast(x: number, y: number, dx: number, dy: number, reach: number, side: number): number {
    const { ends, cellStarts, members } = this;
    const left = this.cell(dx < 0 ? x + reach * dx : x);
    const right = this.cell(dx < 0 ? x : x + reach * dx);
    const top = this.cell(dy < 0 ? y : y + reach * dy);
    let nearest = reach;
    this.hit = -1;
    for (let row = this.cell(dy < 0 ? y + reach * dy : y); row <= top; row++) {
      const end = cellStarts[row * this.side + right + 1];
      for (let i = cellStarts[row * this.side + left]; i < end; i++) {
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
    return this.hit < 0 ? Infinity : nearest;
  }

  /** Visits the segments that may lie within `reach` of a point, some more than once. */
  forEachNear(x: number, y: number, reach: number, visit: (segment: number) => void): void {
    const left = this.cell(x - reach);
    const right = this.cell(x + reach);
    for (let row = this.cell(y - reach); row <= this.cell(y + reach); row++) {
      const end = this.cellStarts[row * this.side + right + 1];
      for (let i = this.cellStarts[row * this.side + left]; i < end; i++) visit(this.members[i]);
    }
  }

  private enterSegments(fills: boolean): void {
    const { ends, side, cellStarts, members } = this;
    for (let at = 0; at < ends.length; at += 4) {
      const left = this.cell(ends[at] < ends[at + 2] ? ends[at] : ends[at + 2]);
      const right = this.cell(ends[at] < ends[at + 2] ? ends[at + 2] : ends[at]);
      const bottom = this.cell(ends[at + 1] < ends[at + 3] ? ends[at + 1] : ends[at + 3]);
      const top = this.cell(ends[at + 1] < ends[at + 3] ? ends[at + 3] : ends[at + 1]);
      for (let row = bottom; row <= top; row++) {
        for (let cell = row * side + left; cell <= row * side + right; cell++) {
          if (fills) members[--cellStarts[cell]] = at >> 2;
          else cellStarts[cell]++;
        }
      }
    }
  }

  private cell(coordinate: number): number {
    return Math.max(0, Math.min(this.side - 1, (coordinate * this.perCell) | 0));
  }
}
