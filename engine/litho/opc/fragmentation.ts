// Each fragment's drawn width and space: how far its normal goes, inwards and outwards, to the next edge.
import type { Box } from '../../base/geometry/box.js';
import type { Polygons } from '../../base/geometry/polygons.js';
import { isRectilinear } from '../../base/geometry/rectilinear-union.js';
import { Fragments } from './fragments.js';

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
interface AxisSide {
  readonly at: number;
  readonly low: number;
  readonly high: number;
  readonly lowest: number;
  readonly step: number;
  readonly count: number;
  readonly facesUp: boolean;
}

/** The sides whose normals lie along an axis (0 for x), in order along it. */
function axisSidesOf({ sideStarts, chords, nx, ny }: Fragments, axis: number): AxisSide[] {
  const normals = axis === 0 ? nx : ny;
  const sides: AxisSide[] = [];
  for (let side = 1; side < sideStarts.length; side++) {
    const first = sideStarts[side - 1];
    const last = sideStarts[side] - 1;
    if (normals[first] === 0) continue;
    const from = chords[4 * first + 1 - axis];
    const to = chords[4 * last + 3 - axis];
    sides.push({
      at: chords[4 * first + axis],
      low: Math.min(from, to),
      high: Math.max(from, to),
      lowest: from < to ? first : last,
      step: from < to ? 1 : -1,
      count: last - first + 1,
      facesUp: normals[first] > 0,
    });
  }
  return sides.sort((a, b) => a.at - b.at);
}

/** How many of a side's fragments have their middle below a place along it. A long side faces many short ones. */
function countBelow(middles: Float64Array, { lowest, step, count }: AxisSide, place: number): number {
  let low = 0;
  for (let high = count; low < high;) {
    const half = (low + high) >> 1;
    if (middles[lowest + step * half] < place) low = half + 1;
    else high = half;
  }
  return low;
}

/** Gives the fragments of one side the distance to a side that faces it, where none is nearer. */
function measureTowards(fragments: Fragments, from: AxisSide, to: AxisSide, axis: number, isSpace: boolean): void {
  const { length } = fragments;
  const middles = axis === 0 ? fragments.y : fragments.x;
  const distances = isSpace ? fragments.space : fragments.width;
  const across = isSpace ? fragments.acrossSpace : fragments.acrossWidth;
  const distance = Math.abs(to.at - from.at);
  const lastOpposite = to.lowest + to.step * (to.count - 1);
  const skipped = countBelow(middles, from, to.low - 1e-9);
  const start = from.lowest + from.step * skipped;
  if (skipped === from.count) return;
  let opposite = to.lowest + to.step * Math.max(0, countBelow(middles, to, middles[start]) - 1);
  for (let k = skipped, i = start; k < from.count && middles[i] < to.high + 1e-9; k++, i += from.step) {
    if (distance >= distances[i]) continue;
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
    const sides = axisSidesOf(fragments, axis);
    const [at, low, high] = [0, 1, 2].map(() => new Float64Array(sides.length));
    for (let i = 0; i < sides.length; i++) {
      at[i] = sides[i].at;
      low[i] = sides[i].low;
      high[i] = sides[i].high;
    }
    for (let a = 0; a < sides.length; a++) {
      for (let b = a + 1; b < sides.length && at[b] - at[a] < reach; b++) {
        if (low[b] > high[a] || high[b] < low[a] || at[b] === at[a] || sides[a].facesUp === sides[b].facesUp) continue;
        measureTowards(fragments, sides[a], sides[b], axis, sides[a].facesUp);
        measureTowards(fragments, sides[b], sides[a], axis, sides[a].facesUp);
      }
    }
  }
}

/** Cuts merged outlines into fragments, and measures the drawn width and space at each, up to `reach`. */
export function fragmentOutlines(outlines: Polygons, clip: Box, wantedLength: number, reach: number): Fragments {
  const fragments = new Fragments(outlines, clip, wantedLength);
  // In a crowd each side has very many others within reach, whereas a ray stops at the first.
  (isRectilinear(outlines) && !fragments.grid.isCrowded ? pairSides : castFromEach)(fragments, reach);
  return fragments;
}
