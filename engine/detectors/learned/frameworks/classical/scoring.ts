// From places to scores. Scans and training go through the same code.
import { batchesOf } from '../../../../base/collections.js';
import type { Point } from '../../../../base/geometry/box.js';
import { emptyRows, pickRows, rowCount, rowOf, type Rows } from '../../../../base/kernels/rows.js';
import { sigmoid } from '../../../../base/sigmoid.js';
import type { Method, WindowFeatures } from './method.js';

interface Scored<Place extends Point = Point> extends Point {
  readonly place: Place;
  readonly score: number;
}

/** The number of feature rows that are held in memory at once. */
const BATCH = 512;
/** The side of a cell in `thinned`, as a share of the markers' spacing. */
const CELL = 0.25;

export function scoresOfRows(method: Method, params: unknown, rows: Rows): number[] {
  return Array.from(method.margins(params, rows), sigmoid);
}

export function scorer(
  method: Method,
  params: unknown,
  variant: string | undefined,
): (features: WindowFeatures<Point>, places: readonly Point[]) => Scored[] {
  const { width, values } = emptyRows(BATCH, method.width(variant));
  return (features, places) => {
    const scored: Scored[] = [];
    for (const batch of batchesOf(places, BATCH)) {
      const rows = { width, values: values.subarray(0, batch.length * width).fill(0) };
      batch.forEach((place, i) => features.describe(place, rowOf(rows, i), false));
      const scores = scoresOfRows(method, params, rows);
      batch.forEach((place, i) => scored.push({ x: place.x, y: place.y, place, score: scores[i] }));
    }
    return scored;
  };
}

export const highestScore = (scored: readonly Pick<Scored, 'score'>[]): number =>
  scored.reduce((max, { score }) => Math.max(max, score), 0);

/** The best place of each small cell, best first. The others, which can be millions, would only join its marker. */
export function thinned(scored: readonly Scored[], spacingDbu: number): Scored[] {
  const best = new Map<number, Scored>();
  const cellOf = (at: number): number => Math.floor(at / (CELL * spacingDbu));
  for (const one of scored) {
    const cell = 65_536 * cellOf(one.y) + cellOf(one.x);
    if (one.score > (best.get(cell)?.score ?? -1)) best.set(cell, one);
  }
  return [...best.values()].sort((a, b) => b.score - a.score);
}

/** A row with a lower margin at one level skips the later levels, as no useful threshold would flag it. */
const MIN_CASCADE_MARGIN = -1;

/** A hotspot must pass every level, so a row's margin is the least of its margins. */
export function cascadeMargins<Level>(
  levels: readonly Level[],
  rows: Rows,
  marginsOf: (level: Level, rows: Rows) => Float32Array,
): Float32Array {
  const lowest = new Float32Array(rowCount(rows)).fill(Infinity);
  let alive = [...lowest.keys()];
  for (const level of levels) {
    const margins = marginsOf(level, alive.length === lowest.length ? rows : pickRows(rows, alive));
    alive.forEach((row, i) => (lowest[row] = Math.min(lowest[row], margins[i])));
    alive = alive.filter((row) => lowest[row] > MIN_CASCADE_MARGIN);
  }
  return lowest;
}
