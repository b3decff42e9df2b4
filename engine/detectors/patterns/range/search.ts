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
import { leadingRow, leadsIn } from './coarse.js';
import { transposed, type Axis, type CuttingSlice, type Sliced } from './cutting-slices.js';
import { matchesOf } from './fine.js';
import { isDifference, rangeOfSum, type Length } from './lengths.js';
import type { Bounds } from './range-graph.js';

interface WantedRanges {
  readonly pattern: number;
  readonly form: Sliced;
}

/** Slanted edges never match, so a rough staircase will do. */
const RISE_PM = 100_000;

/** 1 if every length has its optimal value, and 0.01 if each is as far from that as it can be. */
function scoreOf({ lengths }: Sliced, { axes }: CuttingSlice, bounds: readonly Bounds[]): number | undefined {
  const graphs = axes.map(({ graph }) => graph);
  const sums = lengths.filter((length) => !isDifference(length));
  if (sums.length > 0 && !rangeOfSum([], sums, graphs, bounds)) return undefined;
  const attainable = (length: Length): number[] => {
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
    const [least, most] = attainable(length);
    const farthest = Math.max(optimal - (min ?? optimal), (max ?? optimal) - optimal, 1);
    return [Math.min(1, Math.max(0, least - optimal, optimal - most) / farthest)];
  });
  return 1 - (0.99 * distances.reduce((sum, distance) => sum + distance, 0)) / Math.max(1, distances.length);
}

/** The middle and the half length of what a match shows. With no edge across this axis it slides. */
function shownOn({ graph, lines }: Axis, { low, high }: Bounds): { from: number; to: number; half: number } {
  const shown = lines.length > 2 ? lines.slice(1, -1) : lines;
  const [first, last] = [shown[0], shown[shown.length - 1]];
  const length = lines.length > 2 ? low[last] - low[first] : -graph[last][first];
  return { from: (low[first] + low[last]) / 2, to: (high[first] + high[last]) / 2, half: length / 2 };
}

function fitOf({ pattern, form }: WantedRanges, slicing: CuttingSlice, bounds: readonly Bounds[]): Fit[] {
  const score = scoreOf(form, slicing, bounds);
  if (score === undefined) return [];
  const [x, y] = slicing.axes.map((axis, i) => shownOn(axis, bounds[i]));
  // Edges that line up would leave the box without area.
  const [halfX, halfY] = [x, y].map(({ half }) => Math.max(half, x.half / 8, y.half / 8, 5000));
  const marker = form.marker ?? { left: -halfX, bottom: -halfY, right: halfX, top: halfY };
  const middle = boxMiddle(marker);
  const places = moveBox({ left: x.from, bottom: y.from, right: x.to, top: y.to }, middle.x, middle.y);
  return [{ pattern, places, marker: moveBox(marker, -middle.x, -middle.y), score, isExact: false }];
}

/** Lengths are picometres. Only placements in `sight` are wanted. */
export function rangeFitsIn(wanted: readonly WantedRanges[], outlines: Polygons, sight: Box): Fit[] {
  // Slices run in the direction that tells more. The other is searched by swapping the layout's axes.
  const searches = wanted.flatMap((one) =>
    one.form.slicings.map((slicing) => {
      const swapped = transposed(slicing);
      const isSwapped = leadingRow(swapped).merit > leadingRow(slicing).merit;
      return { one, slicing, isSwapped, sought: isSwapped ? swapped : slicing };
    }),
  );
  const fits = new Map<string, Fit>();
  for (const turn of EIGHT_ORIENTATIONS) {
    const slabs = new Slabs(transformPolygons(turn, outlines), RISE_PM);
    for (const { one, slicing, isSwapped, sought } of searches) {
      const back = (box: Box): Box => transformBox(invert(turn), isSwapped ? transformBox(SWAP_AXES, box) : box);
      const matches = leadsIn(slabs, sought).flatMap((lead) => [...matchesOf(slabs, sought, lead)]);
      for (const fit of matches.flatMap((bounds) => fitOf(one, slicing, isSwapped ? bounds.toReversed() : bounds))) {
        const places = clipTo(back(fit.places), sight);
        const placed = places && { ...fit, places, marker: back(fit.marker) };
        if (placed) fits.set(JSON.stringify(placed), placed);
      }
    }
  }
  return [...fits.values()];
}
