// Redundant clip removal: many flagged cores lie on one pattern, and a few of them cover it.
import { groupBy } from '../../../../base/collections.js';
import { BoxIndex } from '../../../../base/geometry/box-index.js';
import { boxAround, holdsPoint, joinBoxes, type Point } from '../../../../base/geometry/box.js';
import { DisjointSets } from '../../../../base/geometry/disjoint-sets.js';
import type { Spot } from '../../../../report/index.js';

/** The overlap at which cores merge, as a share of a core's area, and the reframing step, as a share of its side. */
const [MIN_OVERLAP, REFRAMED_STEP] = [0.2, 1150 / 1200];
const MAX_IN_REGION = 4;

function merged(spots: readonly Spot[], side: number): Spot[][] {
  const index = new BoxIndex(spots.map((spot) => boxAround(spot, 0)));
  const regions = new DisjointSets(spots.length);
  spots.forEach(({ x, y }, i) => {
    for (const j of index.touching(boxAround({ x, y }, side))) {
      const shared = (side - Math.abs(spots[j].x - x)) * (side - Math.abs(spots[j].y - y));
      if (shared >= MIN_OVERLAP * side ** 2) regions.join(i, j);
    }
  });
  return [...groupBy(spots, (_, i) => regions.leaderOf(i)).values()];
}

/** The best spot stands for the others, and its box takes theirs in. */
const joined = ([best, ...others]: readonly Spot[]): Spot => ({
  ...best,
  box: others.map(({ box }) => box).reduce(joinBoxes, best.box),
});

/** One core for each cell of a grid that is a little finer than a core, and centred on the best. */
function reframed(region: readonly Spot[], side: number): Spot[] {
  if (region.length <= MAX_IN_REGION) return [...region];
  const cell = (offset: number): number => Math.round(offset / (REFRAMED_STEP * side)) + 0;
  return [...groupBy(region, ({ x, y }) => `${cell(x - region[0].x)} ${cell(y - region[0].y)}`).values()].map(joined);
}

/** Drops each core whose middle and corners all lie in better ones. */
function uncovered(spots: readonly Spot[], side: number): Spot[] {
  const kept: Spot[][] = [];
  const holderOf = (point: Point): Spot[] | undefined =>
    kept.find(([best]) => holdsPoint(boxAround(best, side / 2), point));
  for (const spot of spots) {
    const corners = [-1, 1].flatMap((dx) =>
      [-1, 1].map((dy) => ({ x: spot.x + (dx * side) / 2, y: spot.y + (dy * side) / 2 })),
    );
    const holder = corners.every(holderOf) ? holderOf(spot) : undefined;
    if (holder) holder.push(spot);
    else kept.push([spot]);
  }
  return kept.map(joined);
}

/** Each spot is the middle of a core with this side. The spots must come best first, and each region's stay so. */
export function withoutRedundant(spots: readonly Spot[], side: number): Spot[] {
  return merged(spots, side).flatMap((region) => uncovered(reframed(region, side), side));
}
