// Finds and scores the range patterns in a window, in all eight orientations.
import { boxMiddle, moveBox, type Box } from '../../../base/geometry/box.js';
import type { Polygons } from '../../../base/geometry/polygons.js';
import { Slabs } from '../../../base/geometry/slabs.js';
import {
  EIGHT_ORIENTATIONS,
  invert,
  SWAP_AXES,
  transformBox,
  transformPolygons,
} from '../../../base/geometry/transform.js';
import { clipTo, type Fit } from '../fits.js';
import { keyRowOf, coarseHitsIn } from './coarse.js';
import { withAxesSwapped, type Axis, type CuttingSlice, type RangeForm } from './cutting-slices.js';
import { matchesOf } from './fine.js';
import { isDifference, rangeOfSum, type RangedLength } from './lengths.js';
import type { EdgeBounds } from './range-graph.js';

interface RangePattern {
  readonly pattern: number;
  readonly form: RangeForm;
}

/** Slanted edges never match, so a rough staircase will do. */
const RISE_PM = 100_000;

/** 1 if every length has its optimal value, and 0.01 if each is as far from that as it can be. */
function scoreOf({ lengths }: RangeForm, { axes }: CuttingSlice, bounds: readonly EdgeBounds[]): number | undefined {
  const graphs = axes.map(({ graph }) => graph);
  const sums = lengths.filter((length) => !isDifference(length));
  if (sums.length > 0 && !rangeOfSum([], sums, graphs, bounds)) return undefined;
  const attainable = (length: RangedLength): number[] => {
    if (!isDifference(length)) return rangeOfSum(length.terms, sums, graphs, bounds) ?? [];
    const [{ axis, edge: from }, { edge: to }] = length.terms;
    const { low, high } = bounds[axis];
    return [
      Math.max(-graphs[axis][to][from], low[to] - high[from]),
      Math.min(graphs[axis][from][to], high[to] - low[from]),
    ];
  };
  const distances = lengths.flatMap((length) => {
    const { optimal, min, max } = length;
    if (optimal === undefined) return [];
    const [lowest, highest] = attainable(length);
    const farthest = Math.max(optimal - (min ?? optimal), (max ?? optimal) - optimal, 1);
    return [Math.min(1, Math.max(0, lowest - optimal, optimal - highest) / farthest)];
  });
  return 1 - (0.99 * distances.reduce((sum, distance) => sum + distance, 0)) / Math.max(1, distances.length);
}

/** The range of a match's middle on one axis, and half its length. With no edge across this axis, the match slides. */
function extentOn({ graph, lines }: Axis, { low, high }: EdgeBounds): { from: number; to: number; half: number } {
  const shown = lines.length > 2 ? lines.slice(1, -1) : lines;
  const [first, last] = [shown[0], shown[shown.length - 1]];
  const length = lines.length > 2 ? low[last] - low[first] : -graph[last][first];
  return { from: (low[first] + low[last]) / 2, to: (high[first] + high[last]) / 2, half: length / 2 };
}

function fitOf({ pattern, form }: RangePattern, slicing: CuttingSlice, bounds: readonly EdgeBounds[]): Fit[] {
  const score = scoreOf(form, slicing, bounds);
  if (score === undefined) return [];
  const [x, y] = slicing.axes.map((axis, i) => extentOn(axis, bounds[i]));
  // Edges that line up would leave the box without area.
  const [halfX, halfY] = [x, y].map(({ half }) => Math.max(half, x.half / 8, y.half / 8, 5000));
  const marker = form.marker ?? { left: -halfX, bottom: -halfY, right: halfX, top: halfY };
  const middle = boxMiddle(marker);
  const places = moveBox({ left: x.from, bottom: y.from, right: x.to, top: y.to }, middle.x, middle.y);
  return [{ pattern, places, marker: moveBox(marker, -middle.x, -middle.y), score, isExact: false }];
}

/** Lengths are picometres. Only placements in `searchArea` are wanted. */
export function rangeFitsIn(patterns: readonly RangePattern[], outlines: Polygons, searchArea: Box): Fit[] {
  // Each pattern is sliced in its more selective direction. The eight orientations cover the swap of axes.
  const searches = patterns.flatMap((one) =>
    one.form.slicings.map((slicing) => {
      const swapped = withAxesSwapped(slicing);
      const isSwapped = keyRowOf(swapped).merit > keyRowOf(slicing).merit;
      return { one, slicing, isSwapped, target: isSwapped ? swapped : slicing };
    }),
  );
  const fits = new Map<string, Fit>();
  for (const turn of EIGHT_ORIENTATIONS) {
    const slabs = new Slabs(transformPolygons(turn, outlines), RISE_PM);
    for (const { one, slicing, isSwapped, target } of searches) {
      const back = (box: Box): Box => transformBox(invert(turn), isSwapped ? transformBox(SWAP_AXES, box) : box);
      const matches = coarseHitsIn(slabs, target).flatMap((hit) => [...matchesOf(slabs, target, hit)]);
      for (const fit of matches.flatMap((bounds) => fitOf(one, slicing, isSwapped ? bounds.toReversed() : bounds))) {
        const places = clipTo(back(fit.places), searchArea);
        const placed = places && { ...fit, places, marker: back(fit.marker) };
        if (placed) fits.set(JSON.stringify(placed), placed);
      }
    }
  }
  return [...fits.values()];
}
