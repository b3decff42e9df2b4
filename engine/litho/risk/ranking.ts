// The places of one window that pass, weakest first.
import { isInArea, type Box, type Point } from '../../base/geometry/box.js';
import { WINDOW_PIXELS } from '../../base/kernels/window-kernels.js';
import type { GaugeTable } from '../measurement/gauge-table.js';
import { MATERIAL, SPACE, type Gauge } from '../measurement/gauge.js';
import type { Print } from '../measurement/reading.js';
import type { Verdict } from '../measures/verdict.js';
import { MAX_WIDENING } from './dose-margin.js';

/** In λ/NA. A place is listed only if none within this distance is weaker, whatever its kind. */
export const PLACE_RADIUS = 1;
/** Two windows may order near equals differently. So a place in the next window wins only by this factor. */
const PHASE_NOISE = 1.02;
/** In pixels. A place that is drawn on the border of two windows belongs to the later one, whatever the rounding. */
const TIE = 1e-3;
/** Widenings are sorted in these steps, by two digits of this many bits. That covers the greatest widening. */
const [STEPS_PER_UNIT, DIGIT_BITS] = [2 ** 16, 11];
/** In λ/NA: what counts as a near and as a far neighbour. */
const [NEAR, FAR] = [0.6, 1.2];

/** A gauge is read in full only if it is listed. */
export type Candidate = Gauge | Verdict;

export const isVerdict = (candidate: Candidate): candidate is Verdict => 'score' in candidate;

/** The points so far, by squares of the side `radius`. */
class Seen {
  private readonly side: number;
  private readonly heads: Int32Array;
  /** For each point: x, y and its widening, and the point that came before it in its square. */
  private readonly rows: Float64Array;
  private readonly earlier: Int32Array;
  private readonly steps: Int32Array;
  private count = 0;

  constructor(
    private readonly radius: number,
    capacity: number,
  ) {
    const side = (this.side = Math.ceil(WINDOW_PIXELS / radius) + 2);
    this.heads = new Int32Array(side ** 2).fill(-1);
    [this.rows, this.earlier] = [new Float64Array(3 * capacity), new Int32Array(capacity)];
    // A point's own square comes first.
    this.steps = Int32Array.of(0, -1, 1, -side, side, -side - 1, -side + 1, side - 1, side + 1);
  }

  add(x: number, y: number, widening: number): void {
    const cell = this.cellOf(x, y);
    const at = this.count++;
    this.earlier[at] = this.heads[cell];
    this.heads[cell] = at;
    this.rows[3 * at] = x;
    this.rows[3 * at + 1] = y;
    this.rows[3 * at + 2] = widening;
  }

  hasNear(x: number, y: number, widening: number): boolean {
    const { rows, heads, earlier, steps, radius } = this;
    const cell = this.cellOf(x, y);
    for (let i = 0; i < steps.length; i++) {
      for (let at = heads[cell + steps[i]]; at >= 0; at = earlier[at]) {
        const dx = rows[3 * at] - x;
        const dy = rows[3 * at + 1] - y;
        if (dx * dx + dy * dy < radius * radius && rows[3 * at + 2] <= widening) return true;
      }
    }
    return false;
  }

  private cellOf(x: number, y: number): number {
    return (1 + ((y / this.radius) | 0)) * this.side + 1 + ((x / this.radius) | 0);
  }
}

/** The indices from the least widening to the greatest, equals in their own order. A radix sort. */
function weakestFirst(widenings: Float64Array): Int32Array {
  const count = widenings.length;
  const [steps, starts] = [new Int32Array(count), new Int32Array(2 ** DIGIT_BITS + 1)];
  let [order, sorted] = [new Int32Array(count), new Int32Array(count)];
  const mask = 2 ** DIGIT_BITS - 1;
  for (let i = 0; i < count; i++) {
    order[i] = i;
    steps[i] = widenings[i] * STEPS_PER_UNIT;
  }
  for (let shift = 0; shift <= DIGIT_BITS; shift += DIGIT_BITS) {
    starts.fill(0);
    for (let i = 0; i < count; i++) starts[1 + ((steps[i] >> shift) & mask)]++;
    for (let digit = 1; digit <= mask; digit++) starts[digit] += starts[digit - 1];
    for (let i = 0; i < count; i++) sorted[starts[(steps[order[i]] >> shift) & mask]++] = order[i];
    [order, sorted] = [sorted, order];
  }
  return order;
}

/** The candidates' places and widenings, in the order in which they were added. */
class Columns {
  count = 0;
  x: Float64Array = new Float64Array(0);
  y: Float64Array = new Float64Array(0);
  widenings: Float64Array = new Float64Array(0);

  append(x: ArrayLike<number>, y: ArrayLike<number>, widenings: ArrayLike<number>): void {
    const first = this.count;
    this.count += widenings.length;
    if (this.count > this.x.length) {
      const capacity = this.count + Math.max(first, 256);
      [this.x, this.y, this.widenings] = [this.x, this.y, this.widenings].map((old) => {
        const grown = new Float64Array(capacity);
        grown.set(old);
        return grown;
      });
    }
    this.x.set(x, first);
    this.y.set(y, first);
    this.widenings.set(widenings, first);
    for (let i = first; i < this.count; i++) if (this.widenings[i] < 0) this.widenings[i] = 0;
  }
}

export class Ranking {
  private readonly columns = new Columns();
  private readonly tables: { readonly first: number; readonly gauges: GaugeTable }[] = [];
  private readonly verdicts = new Map<number, Verdict>();

  /** `unit` is λ/NA in pixels. */
  constructor(
    private readonly print: Print,
    private readonly unit: number,
    private readonly canFail: (gauge: Gauge) => boolean,
  ) {}

  get isEmpty(): boolean {
    return this.columns.count === 0;
  }

  add(verdict: Verdict, widening: number): void {
    this.verdicts.set(this.columns.count, verdict);
    this.columns.append([verdict.x], [verdict.y], [Math.min(MAX_WIDENING, widening)]);
  }

  addGauges(gauges: GaugeTable, widenings: Float64Array): void {
    this.tables.push({ first: this.columns.count, gauges });
    this.columns.append(gauges.x.subarray(0, gauges.count), gauges.y.subarray(0, gauges.count), widenings);
  }

  /** The places in the core that pass, and have nothing weaker or failing beside them. */
  *peaks(core: Box, failing: readonly Point[]): Iterable<{ candidate: Candidate; widening: number }> {
    const { widenings, count } = this.columns;
    const seen = new Seen(PLACE_RADIUS * this.unit, failing.length + count);
    for (const { x, y } of failing) seen.add(x, y, 0);
    const order = weakestFirst(widenings.subarray(0, count));
    for (let at = this.nextPeak(order, 0, seen, core); at < count; at = this.nextPeak(order, at + 1, seen, core))
      yield { candidate: this.candidateAt(order[at]), widening: widenings[order[at]] };
  }

  /** All that could fail, however weak their neighbours are, and in no order. */
  *all(): Iterable<{ candidate: Candidate; widening: number }> {
    for (let i = 0; i < this.columns.count; i++) {
      const candidate = this.candidateAt(i);
      if (this.counts(candidate)) yield { candidate, widening: this.columns.widenings[i] };
    }
  }

  /** Equal for places of one kind and drawn size whose neighbours are about as near, in any orientation. */
  familyOf(candidate: Candidate): string {
    const { pixelNm } = this.print.exposure.imager.model;
    const gauge = isVerdict(candidate) ? candidate.gauge : candidate;
    const other = (isVerdict(candidate) && candidate.detail?.other_layer) || '';
    if (!gauge) return `${candidate.kind} ${other}`;
    // An end cap's drawn size is its length, whatever the gate's.
    if (isVerdict(candidate) && candidate.kind === 'end-cap')
      return `${candidate.kind} ${other} ${Math.round((candidate.measurement.drawn_nm ?? 0) * pixelNm + 1e-3)}`;
    const { x, y, dx, dy, drawn, breadth, kind } = gauge;
    const isIsland = kind === 'missing' || kind === 'extra';
    const sizes = isIsland
      ? [Math.min(drawn, breadth), Math.max(drawn, breadth)]
      : [kind === 'pullback' ? breadth : drawn];
    // From just inside a line's end, so that its own edges are seen alike.
    const [fromX, fromY] = kind === 'pullback' || kind === 'epe' ? [x + 0.01 * dx, y + 0.01 * dy] : [x, y];
    const side = kind === 'bridge' || kind === 'extra' ? SPACE : MATERIAL;
    const pairs = [
      [dx, dy],
      [-dy, dx],
    ].map(([toX, toY]) =>
      [1, -1]
        .map((way) => this.neighbourAlong(fromX, fromY, way * toX, way * toY, side))
        .sort()
        .join(''),
    );
    const around = (isIsland ? pairs.sort() : pairs).join('');
    return `${candidate.kind} ${other} ${sizes.map((size) => Math.round(size * pixelNm + 1e-3)).join('x')} ${around}`;
  }

  private candidateAt(i: number): Candidate {
    const table = this.tables.find(({ first, gauges }) => i >= first && i < first + gauges.count);
    return table ? table.gauges.at(i - table.first) : (this.verdicts.get(i) as Verdict);
  }

  private counts(candidate: Candidate): boolean {
    return isVerdict(candidate) || this.canFail(candidate);
  }

  /** Where in the order the next peak is. The loop is outside the generator, which would not be optimised while it runs. */
  private nextPeak(order: Int32Array, from: number, seen: Seen, core: Box): number {
    const { x, y, widenings } = this.columns;
    for (let at = from; at < order.length; at++) {
      const i = order[at];
      const isOwn = isInArea(core, x[i] + TIE, y[i] + TIE);
      const isPeak = !seen.hasNear(x[i], y[i], widenings[i]);
      if (isPeak && !this.counts(this.candidateAt(i))) continue;
      seen.add(x[i], y[i], isOwn ? 0 : widenings[i] * PHASE_NOISE);
      if (isPeak && isOwn && widenings[i] >= 1) return at;
    }
    return order.length;
  }

  /** 0 if the shape or space goes on this way. Else 1 to 3, by how far beyond its edge the next one is. */
  private neighbourAlong(x: number, y: number, dx: number, dy: number, side: number): number {
    const { unit } = this;
    const { grid } = this.print.outline;
    const own = grid.cast(x, y, dx, dy, NEAR * unit, side);
    if (own === Infinity) return 0;
    const next = grid.cast(x + own * dx, y + own * dy, dx, dy, FAR * unit, -side);
    return next < NEAR * unit ? 1 : next < Infinity ? 2 : 3;
  }
}
