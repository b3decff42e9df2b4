// The places of one window that pass, weakest first.
import { isInArea, type Box, type Point } from '../../base/geometry/box.js';
import { WINDOW_PIXELS } from '../../base/kernels/window-kernels.js';
import { MATERIAL, SPACE, type Gauge } from '../measurement/gauge.js';
import type { Print } from '../measurement/reading.js';
import type { Verdict } from '../measures/verdict.js';

/** In λ/NA. A place is listed only if none within this distance is weaker, whatever its kind. */
export const PLACE_RADIUS = 1;
/** Two windows may order near equals differently. So a place in the next window wins only by this factor. */
const PHASE_NOISE = 1.02;
/** Widenings are sorted in these steps, with the candidate's index in the digits below. */
const [STEPS_PER_UNIT, MAX_CANDIDATES] = [2 ** 16, 2 ** 26];
/** In λ/NA: what counts as a near and as a far neighbour. */
const [NEAR, FAR] = [0.6, 1.2];

/** A gauge is read in full only if it is listed. */
export type Candidate = Gauge | Verdict;

export const isVerdict = (candidate: Candidate): candidate is Verdict => 'score' in candidate;

/** The points so far, by squares of the side `radius`. */
class Seen {
  private readonly side: number;
  private readonly heads: Int32Array;
  private readonly rows: number[] = [];

  constructor(private readonly radius: number) {
    this.side = Math.ceil(WINDOW_PIXELS / radius) + 2;
    this.heads = new Int32Array(this.side ** 2).fill(-1);
  }

  add(point: Point, widening: number): void {
    const cell = this.cellOf(point);
    const next = this.heads[cell];
    this.heads[cell] = this.rows.length;
    this.rows.push(point.x, point.y, widening, next);
  }

  hasNear(point: Point, widening: number): boolean {
    const { rows, heads, side, radius } = this;
    const cell = this.cellOf(point);
    for (let i = 4; i < 13; i++) {
      for (let at = heads[cell + (Math.floor((i % 9) / 3) - 1) * side + (i % 3) - 1]; at >= 0; at = rows[at + 3]) {
        if (rows[at + 2] <= widening && (rows[at] - point.x) ** 2 + (rows[at + 1] - point.y) ** 2 < radius * radius)
          return true;
      }
    }
    return false;
  }

  private cellOf({ x, y }: Point): number {
    return (1 + Math.floor(y / this.radius)) * this.side + 1 + Math.floor(x / this.radius);
  }
}

export class Ranking {
  private readonly candidates: Candidate[] = [];
  private readonly widenings: number[] = [];

  /** `unit` is λ/NA in pixels. */
  constructor(
    private readonly print: Print,
    private readonly unit: number,
    private readonly canFail: (gauge: Gauge) => boolean,
  ) {}

  get isEmpty(): boolean {
    return this.candidates.length === 0;
  }

  add(candidate: Candidate, widening: number): void {
    this.candidates.push(candidate);
    this.widenings.push(Math.max(0, widening));
  }

  /** The places in the core that pass, and have nothing weaker or failing beside them. */
  *peaks(core: Box, failing: readonly Point[]): Iterable<{ candidate: Candidate; widening: number }> {
    const { candidates, widenings } = this;
    const seen = new Seen(PLACE_RADIUS * this.unit);
    for (const point of failing) seen.add(point, 0);
    const order = new Float64Array(widenings.length);
    for (let i = 0; i < order.length; i++) order[i] = Math.floor(widenings[i] * STEPS_PER_UNIT) * MAX_CANDIDATES + i;
    for (const key of order.sort()) {
      const [candidate, widening] = [candidates[key % MAX_CANDIDATES], widenings[key % MAX_CANDIDATES]];
      const isOwn = isInArea(core, candidate.x, candidate.y);
      const isPeak = !seen.hasNear(candidate, widening);
      if (isPeak && !isVerdict(candidate) && !this.canFail(candidate)) continue;
      seen.add(candidate, isOwn ? 0 : widening * PHASE_NOISE);
      if (isPeak && isOwn && widening >= 1) yield { candidate, widening };
    }
  }

  /** Equal for places of one kind and drawn size whose neighbours are about as near, in any orientation. */
  familyOf(candidate: Candidate): string {
    const { pixelNm } = this.print.exposure.imager.model;
    const gauge = isVerdict(candidate) ? candidate.gauge : candidate;
    const other = (isVerdict(candidate) && candidate.detail?.other_layer) || '';
    if (!gauge) return `${candidate.kind} ${other}`;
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
