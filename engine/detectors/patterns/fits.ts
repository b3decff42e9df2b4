// Reduces all the placements at which patterns fit to one match for each place.
import { groupBy } from '../../base/collections.js';
import { BoxIndex } from '../../base/geometry/box-index.js';
import { boxMiddle, growBox, isInArea, joinBoxes, moveBox, type Box, type Point } from '../../base/geometry/box.js';
import { DisjointSets } from '../../base/geometry/disjoint-sets.js';

/** A set of placements at which a pattern fits. Lengths are picometres. */
export interface Fit {
  readonly pattern: number;
  /** Where the middle of the marker can be. The box includes its border, and may be a line or a point. */
  readonly places: Box;
  /** The marker's box, measured from its middle. */
  readonly marker: Box;
  readonly score: number;
  /** Whether the pattern fits without using a tolerance or a range. */
  readonly isExact: boolean;
  /**
   * Decides which window reports the match. Near slanted edges two windows may find slightly different places, but they
   * agree on this point.
   */
  readonly anchor?: Point;
}

interface Match extends Point, Pick<Fit, 'pattern' | 'score' | 'isExact'> {
  readonly box: Box;
}

/** What two boxes share, even if that is a line or a point. */
export function clipTo(a: Box, b: Box): Box | undefined {
  const [left, bottom] = [Math.max(a.left, b.left), Math.max(a.bottom, b.bottom)];
  const [right, top] = [Math.min(a.right, b.right), Math.min(a.top, b.top)];
  return left <= right && bottom <= top ? { left, bottom, right, top } : undefined;
}

const nearestIn = ({ left, bottom, right, top }: Box, { x, y }: Point): Point => ({
  x: Math.min(right, Math.max(left, x)),
  y: Math.min(top, Math.max(bottom, y)),
});

const spanOf = (fits: readonly Fit[]): Box => fits.map(({ places }) => places).reduce(joinBoxes);

function groupsOf(fits: readonly Fit[], linkOf: (pattern: number) => number): Fit[][] {
  const index = new BoxIndex(fits.map(({ places }) => places));
  const sets = new DisjointSets(fits.length);
  fits.forEach(({ pattern, places }, i) => {
    for (const other of index.touching(growBox(places, linkOf(pattern)))) {
      if (fits[other].pattern === pattern) sets.join(other, i);
    }
  });
  return [...groupBy(fits, (_, i) => sets.leaderOf(i)).values()];
}

/** A pattern of straight lines slides along them. Such a run is cut where it crosses a grid. */
function segmentsOf(group: readonly Fit[], core: Box, segment: number): Fit[][] {
  const { left, bottom, right, top } = spanOf(group);
  const cuts = (low: number, high: number, first: number, end: number): [number, number][] =>
    high - low <= segment
      ? [[low, high]]
      : Array.from({ length: Math.round((end - first) / segment) }, (_, i) => [
          first + i * segment,
          first + (i + 1) * segment - 0.25,
        ]);
  const cells = cuts(left, right, core.left, core.right).flatMap(([left, right]) =>
    cuts(bottom, top, core.bottom, core.top).map(([bottom, top]) => ({ left, bottom, right, top })),
  );
  const fitsIn = (cell: Box): Fit[] =>
    group.flatMap((fit) => {
      const places = clipTo(fit.places, cell);
      return places ? [{ ...fit, places }] : [];
    });
  return cells.map(fitsIn).filter(({ length }) => length > 0);
}

/** The match lies at the best-scoring placement. Among equals, it takes the one nearest to their middle. */
function matchOf(fits: readonly Fit[]): Match {
  const score = fits.reduce((best, fit) => Math.max(best, fit.score), 0);
  const best = fits.filter((fit) => fit.score === score);
  const middle = boxMiddle(spanOf(best));
  const nearest = best
    .map(({ places }) => nearestIn(places, middle))
    .map((point) => ({ ...point, distance: Math.hypot(point.x - middle.x, point.y - middle.y) }))
    .sort((a, b) => a.distance - b.distance || a.y - b.y || a.x - b.x)[0];
  const box = best
    .flatMap(({ marker, places }) => [
      moveBox(marker, places.left, places.bottom),
      moveBox(marker, places.right, places.top),
    ])
    .reduce(joinBoxes);
  return { x: nearest.x, y: nearest.y, box, score, pattern: best[0].pattern, isExact: best[0].isExact };
}

/**
 * The matches that belong to a window's core. The core includes its left and bottom borders, and its side is a multiple
 * of `segment`. Placements within `linkOf` of each other are one match.
 */
export function matchesIn(
  core: Box,
  fits: readonly Fit[],
  segment: number,
  linkOf: (pattern: number) => number,
): Match[] {
  return groupsOf(fits, linkOf)
    .flatMap((group) => segmentsOf(group, core, segment))
    .flatMap((group) => {
      const match = matchOf(group);
      const [anchor] = group.flatMap((fit) => fit.anchor ?? []).sort((a, b) => a.y - b.y || a.x - b.x);
      const { x, y } = anchor ?? match;
      return isInArea(core, x, y) ? [{ ...match, ...nearestIn(core, match) }] : [];
    });
}
