// How far a fault runs. Its box cannot tell: a bend fills little of it, and a long warning may hold a short error.
import { groupBy } from '../../base/collections.js';
import { DisjointSets } from '../../base/geometry/disjoint-sets.js';
import { Neighbourhood } from '../../base/geometry/linking.js';
import { worstOf, type Spot } from '../../report/index.js';
import { spotsOf, type Fault } from './faults.js';

/** As a share of the distance that links spots. */
const SQUARE_SIDE = 0.25;

/** The worst spot in each small square, so that a crowd has few pairs. */
function thinned(spots: readonly Spot[], origin: Spot, side: number): Spot[] {
  const squareOf = ({ x, y }: Spot): string =>
    `${Math.round((x - origin.x) / side)} ${Math.round((y - origin.y) / side)}`;
  return [...groupBy(spots, squareOf).values()].map(worstOf);
}

/**
 * The length of the minimum spanning forest (Kruskal) of the spots that have the worst one's severity, so that a place
 * which was measured twice counts once. Each run gets half a link for its ends.
 */
export function lengthOfSpots(all: readonly Spot[], linkDbu: number): number {
  const worst = worstOf(all);
  const alike = all.filter(({ severity }) => severity === worst.severity);
  const spots = thinned(alike, worst, SQUARE_SIDE * linkDbu);
  // Thinning can widen a step by a square at each end.
  const seen = new Neighbourhood<number>((1 + 2 * SQUARE_SIDE) * linkDbu);
  const links: { one: number; other: number; length: number }[] = [];
  spots.forEach((spot, one) => {
    for (const other of seen.near('', spot))
      links.push({ one, other, length: Math.hypot(spot.x - spots[other].x, spot.y - spots[other].y) });
    seen.add('', spot, one);
  });

  const runs = new DisjointSets(spots.length);
  let [total, runCount] = [0, spots.length];
  for (const { one, other, length } of links.sort((a, b) => a.length - b.length)) {
    if (runs.leaderOf(one) === runs.leaderOf(other)) continue;
    runs.join(one, other);
    total += length;
    runCount--;
  }
  return total + (runCount * linkDbu) / 2;
}

export function lengthOf(fault: Fault, linkDbu: number): number {
  return fault.lengthDbu ?? lengthOfSpots((fault.pieces ?? [fault]).flatMap(spotsOf), linkDbu);
}
