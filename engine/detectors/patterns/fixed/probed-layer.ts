// One layer of a window as a bitmap with a row and a column at each edge, so that a probe needs no search.
import { UNSURE, type Slabs } from '../../../base/geometry/slabs.js';

const BUCKETS = 8192;
/** Above this many cells, as with curved shapes, probes search the slabs instead. */
const MAX_CELLS = 1 << 24;

/** Finds the band of sorted lines, from −∞ to ∞, that a value lies in. */
class Bands {
  private readonly firsts = new Int32Array(BUCKETS + 1);
  private readonly start: number;
  private readonly scale: number;

  constructor(readonly lines: Float64Array) {
    const [start, end] = lines.length > 3 ? [lines[1], lines[lines.length - 2]] : [0, 1];
    [this.start, this.scale] = [start, BUCKETS / (end - start)];
    for (let band = 1; band + 1 < lines.length; band++) {
      const bucket = this.bucketOf(lines[band]);
      if (bucket < BUCKETS) this.firsts[bucket + 1] = band;
    }
    for (let i = 1; i <= BUCKETS; i++) if (this.firsts[i] === 0) this.firsts[i] = this.firsts[i - 1];
  }

  at(value: number): number {
    let band = this.firsts[this.bucketOf(value)];
    while (this.lines[band + 1] <= value) band++;
    return band;
  }

  private bucketOf(value: number): number {
    const bucket = (value - this.start) * this.scale;
    return bucket <= 0 ? 0 : bucket >= BUCKETS ? BUCKETS : bucket | 0;
  }
}

export class ProbedLayer {
  private readonly rows: Bands;
  private readonly columns: Bands;
  private readonly width: number;
  private readonly cells: Uint8Array;

  constructor(readonly slabs: Slabs) {
    const { xs, ys, states, firsts, ends } = slabs;
    this.rows = new Bands(ys);
    const columns = (this.columns = new Bands(slabs.columnXs));
    const width = (this.width = columns.lines.length);
    const cells = (this.cells = new Uint8Array(width * ys.length > MAX_CELLS ? 0 : width * ys.length));
    for (let slab = 0; slab + 1 < ys.length && cells.length > 0; slab++) {
      for (let at = firsts[slab] + 1; at < ends[slab] - 1; at++) {
        const state = states[at];
        if (state === 0) continue;
        const end = slab * width + columns.at(xs[at + 1]);
        for (let cell = slab * width + columns.at(xs[at]); cell < end; cell++) cells[cell] = state;
      }
    }
  }

  stateAt(x: number, y: number): number {
    const slab = this.rows.at(y);
    if (this.cells.length === 0) return this.slabs.states[this.slabs.fragmentAt(slab, x)];
    return this.cells[slab * this.width + this.columns.at(x)];
  }

  /** Whether nothing in a box is sure to have the other state. */
  mayBeAll(state: number, left: number, bottom: number, right: number, top: number): boolean {
    const { xs, ys, states } = this.slabs;
    for (let slab = this.rows.at(bottom); ys[slab] < top; slab++) {
      for (let at = this.slabs.fragmentAt(slab, left); xs[at] < right; at++) {
        if (states[at] !== state && states[at] !== UNSURE) return false;
      }
    }
    return true;
  }
}
