// Where markers lie in the cells that draw them, which survives the move of a block, and whether that is excluded.
import { holdsPoint, type Point } from '../../base/geometry/box.js';
import { asBox } from '../../base/units.js';
import type { ReportHead } from '../lazy-report.js';
import { Groups, groupRows } from '../lists/groups.js';
import { itemAt, LazySequence, type Sequence } from '../lists/sequence.js';
import type { Marker, Summary } from '../report.js';

/** What a review needs of a marker. A marker database holds this much. */
export type ReviewedMarker = Pick<
  Marker,
  'layer' | 'kind' | 'class' | 'severity' | 'x_um' | 'y_um' | 'box_um' | 'waived' | 'cell' | 'cell_x_um' | 'cell_y_um'
> &
  Partial<Pick<Marker, 'score' | 'length_um' | 'detector' | 'waiver_expires'>> & {
    /** What a reviewer wrote on it in KLayout. */
    readonly comment?: string;
  };

/** One place in one cell. Lengths are micrometres. */
export interface Place extends Point {
  /** The rows of its markers in all the cell's instances. */
  rows(): Int32Array;
}

/** Copies of a fault differ by less than this in where their markers lie. */
export const SAME_PLACE_UM = 0.01;

export const isWholeScan = ({ summary, sites, shard }: ReportHead): boolean => !summary.region_um && !sites && !shard;

/** How far apart the markers of two copies of a fault can lie: the worst spot can be at either end. */
export function placeToleranceOf({ box_um: [left, bottom, right, top] }: ReviewedMarker): number {
  return Math.hypot(right - left, top - bottom) + SAME_PLACE_UM;
}

/**
 * Takes points from the bottom up. Each joins the first place within SAME_PLACE_UM, or is the first point of a new one.
 * Only the places in the last two rows of a grid are remembered, since a class may have millions.
 */
function placesAmong(sorted: Int32Array, xs: Float64Array, ys: Float64Array): Sequence<Place> {
  const firsts = new Int32Array(sorted.length);
  let [count, gridRow] = [0, NaN];
  let [current, below] = [new Map<number, number[]>(), new Map<number, number[]>()];
  const placeOfPoint = sorted.map((row) => {
    const [x, y] = [xs[row], ys[row]];
    const [column, next] = [Math.floor(x / SAME_PLACE_UM), Math.floor(y / SAME_PLACE_UM)];
    if (next !== gridRow) [below, current, gridRow] = [next === gridRow + 1 ? current : new Map(), new Map(), next];
    let found = count;
    for (let i = 0; i < 6; i++) {
      for (const place of (i < 3 ? below : current).get(column - 1 + (i % 3)) ?? []) {
        const isNear = (xs[firsts[place]] - x) ** 2 + (ys[firsts[place]] - y) ** 2 <= SAME_PLACE_UM ** 2;
        if (isNear) found = Math.min(found, place);
      }
    }
    if (found < count) return found;
    current.set(column, [...(current.get(column) ?? []), count]);
    firsts[count] = row;
    return count++;
  });
  const points = new Groups(placeOfPoint, count);
  return new LazySequence(count, (place) => ({
    x: xs[firsts[place]],
    y: ys[firsts[place]],
    rows: () => points.rowsOf(place).map((i) => sorted[i]),
  }));
}

/** The places of one class's markers, by the cell that draws them. A marker with no owner belongs to the checked cell. */
export function placesByCell(markers: Sequence<ReviewedMarker>, checkedCell: string): Map<string, Sequence<Place>> {
  const [xs, ys] = [0, 1].map(() => new Float64Array(markers.length));
  const cells = groupRows(markers, (marker, row) => {
    xs[row] = marker.cell_x_um ?? marker.x_um;
    ys[row] = marker.cell_y_um ?? marker.y_um;
    return marker.cell ?? checkedCell;
  });
  const upwards = (a: number, b: number): number => ys[a] - ys[b] || xs[a] - xs[b];
  return new Map(cells.numbering.keys.map((cell, i) => [cell, placesAmong(cells.rowsOf(i).sort(upwards), xs, ys)]));
}

export function meanOf(points: Sequence<Point>): Point {
  const sum = { x: 0, y: 0 };
  for (const { x, y } of points) {
    sum.x += x;
    sum.y += y;
  }
  return { x: sum.x / points.length, y: sum.y / points.length };
}

/** The places must be those of `placesByCell`, which lie from the bottom up. */
export function nearestWithin(places: Sequence<Place>, { x, y }: Point, reach: number): Place | undefined {
  let [low, high] = [0, places.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (y - itemAt(places, middle).y > reach) low = middle + 1;
    else high = middle;
  }
  let nearest: Place | undefined;
  for (let place = places.at(low); place && place.y - y <= reach; place = places.at(++low)) {
    const distance = Math.hypot(place.x - x, place.y - y);
    if (distance <= reach) [nearest, reach] = [place, distance];
  }
  return nearest;
}

type MarkerPlace = Pick<Marker, 'layer' | 'instance_path'> & Partial<Pick<Marker, 'x_um' | 'y_um'>>;

/** Whether the run's deck excluded the cell or the area, so that no marker could be reported there. */
export function isExcluded(
  { layers }: Summary,
  { layer, instance_path = [], x_um = NaN, y_um = NaN }: MarkerPlace,
): boolean {
  const { cells = [], areas_um = [] } = layers.find((one) => one.layer === layer)?.excluded ?? {};
  return (
    instance_path.some((cell) => cells.includes(cell)) ||
    areas_um.some((area) => holdsPoint(asBox(area), { x: x_um, y: y_um }))
  );
}
