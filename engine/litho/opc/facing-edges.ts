// Each fragment's drawn width and space: how far its normal goes, inwards and outwards, to the next edge.
import type { Fragments } from './fragments.js';

function castFromEach(fragments: Fragments, reach: number): void {
  const { grid, x, y, nx, ny, width, space, acrossWidth, acrossSpace } = fragments;
  for (let i = 0; i < fragments.count; i++) {
    width[i] = grid.cast(x[i], y[i], -nx[i], -ny[i], reach, -1);
    acrossWidth[i] = grid.hit;
    space[i] = grid.cast(x[i], y[i], nx[i], ny[i], reach, 1);
    acrossSpace[i] = grid.hit;
  }
}

/** An axis-parallel side: where it lies across its axis, the stretch it covers, and its fragments from low to high. */
interface Rung {
  readonly at: number;
  readonly low: number;
  readonly high: number;
  readonly lowest: number;
  readonly step: number;
  readonly count: number;
  readonly facesUp: boolean;
}

/** The sides whose normals lie along an axis (0 for x), in order along it. */
function rungsAcross({ sideStarts, chords, nx, ny }: Fragments, axis: number): Rung[] {
  const normals = axis === 0 ? nx : ny;
  const rungs: Rung[] = [];
  for (let side = 1; side < sideStarts.length; side++) {
    const first = sideStarts[side - 1];
    const last = sideStarts[side] - 1;
    if (normals[first] === 0) continue;
    const from = chords[4 * first + 1 - axis];
    const to = chords[4 * last + 3 - axis];
    rungs.push({
      at: chords[4 * first + axis],
      low: Math.min(from, to),
      high: Math.max(from, to),
      lowest: from < to ? first : last,
      step: from < to ? 1 : -1,
      count: last - first + 1,
      facesUp: normals[first] > 0,
    });
  }
  return rungs.sort((a, b) => a.at - b.at);
}

/** Gives the fragments of one side the distance to a side that faces it, where none is nearer. */
function look(fragments: Fragments, from: Rung, to: Rung, axis: number, isSpace: boolean): void {
  const { length } = fragments;
  const middles = axis === 0 ? fragments.y : fragments.x;
  const distances = isSpace ? fragments.space : fragments.width;
  const across = isSpace ? fragments.acrossSpace : fragments.acrossWidth;
  const distance = Math.abs(to.at - from.at);
  const lastOpposite = to.lowest + to.step * (to.count - 1);
  let opposite = to.lowest;
  for (let k = 0, i = from.lowest; k < from.count && middles[i] < to.high + 1e-9; k++, i += from.step) {
    if (middles[i] < to.low - 1e-9 || distance >= distances[i]) continue;
    while (opposite !== lastOpposite && middles[opposite] + length[opposite] / 2 < middles[i]) opposite += to.step;
    distances[i] = distance;
    across[i] = opposite;
  }
}

/** The same answer as casting rays, several times faster, where every side is parallel to an axis. */
function pairSides(fragments: Fragments, reach: number): void {
  fragments.width.fill(Infinity);
  fragments.space.fill(Infinity);
  fragments.acrossWidth.fill(-1);
  fragments.acrossSpace.fill(-1);
  for (const axis of [0, 1]) {
    const rungs = rungsAcross(fragments, axis);
    const [at, low, high] = [0, 1, 2].map(() => new Float64Array(rungs.length));
    for (let i = 0; i < rungs.length; i++) {
      at[i] = rungs[i].at;
      low[i] = rungs[i].low;
      high[i] = rungs[i].high;
    }
    for (let a = 0; a < rungs.length; a++) {
      for (let b = a + 1; b < rungs.length && at[b] - at[a] < reach; b++) {
        if (low[b] > high[a] || high[b] < low[a] || at[b] === at[a] || rungs[a].facesUp === rungs[b].facesUp) continue;
        look(fragments, rungs[a], rungs[b], axis, rungs[a].facesUp);
        look(fragments, rungs[b], rungs[a], axis, rungs[a].facesUp);
      }
    }
  }
}

/** Fills in the fragments' widths and spaces, up to `reach`. */
export function lookAcross(fragments: Fragments, reach: number, isRectilinear: boolean): void {
  // In a crowd each side has very many within reach, whereas a ray stops at the first.
  (isRectilinear && !fragments.grid.isCrowded ? pairSides : castFromEach)(fragments, reach);
}
