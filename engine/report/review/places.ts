// Where markers lie in the cells that draw them, which survives the move of a block, and whether that is excluded.
import { groupBy } from '../../base/collections.js';
import { holdsPoint, type Point } from '../../base/geometry/box.js';
import { groupAroundPeaks } from '../../base/geometry/linking.js';
import { asBox } from '../../base/units.js';
import type { Marker, Report, Summary } from '../report.js';

/** What a review needs of a marker. A marker database holds this much. */
export type ReviewedMarker = Pick<
  Marker,
  'layer' | 'kind' | 'class' | 'severity' | 'x_um' | 'y_um' | 'box_um' | 'waived' | 'cell' | 'cell_x_um' | 'cell_y_um'
> &
  Partial<Pick<Marker, 'score' | 'length_um' | 'detector' | 'waiver_expires'>> & {
    /** What a reviewer wrote on it in KLayout. */
    readonly comment?: string;
  };

/** One place in one cell, with the markers of all the cell's instances. Lengths are micrometres. */
export interface Place<M> extends Point {
  readonly cell: string;
  readonly markers: readonly M[];
}

/** Copies of a fault differ by less than this in where their markers lie. */
export const SAME_PLACE_UM = 0.01;

export const isWholeScan = ({ summary, sites, shard }: Report): boolean => !summary.region_um && !sites && !shard;

/** How far apart the markers of two copies of a fault can lie: the worst spot can be at either end. */
export function placeToleranceOf({ box_um: [left, bottom, right, top] }: ReviewedMarker): number {
  return Math.hypot(right - left, top - bottom) + SAME_PLACE_UM;
}

/** Groups one class's markers by their place in their cell. A marker with no owner belongs to the checked cell. */
export function placesOf<M extends ReviewedMarker>(markers: readonly M[], checkedCell: string): Place<M>[] {
  return [...groupBy(markers, ({ cell = checkedCell }) => cell)].flatMap(([cell, own]) => {
    const points = own
      .map((marker) => ({ x: marker.cell_x_um ?? marker.x_um, y: marker.cell_y_um ?? marker.y_um, marker }))
      .sort((a, b) => a.y - b.y || a.x - b.x);
    return groupAroundPeaks(points, SAME_PLACE_UM).map((group) => ({
      cell,
      x: group[0].x,
      y: group[0].y,
      markers: group.map(({ marker }) => marker),
    }));
  });
}

export function meanOf(points: readonly Point[]): Point {
  const mean = (axis: keyof Point): number => points.reduce((sum, point) => sum + point[axis], 0) / points.length;
  return { x: mean('x'), y: mean('y') };
}

export function nearestWithin<P extends Point>(points: readonly P[], { x, y }: Point, reach: number): P | undefined {
  let nearest: P | undefined;
  for (const point of points) {
    const distance = Math.hypot(point.x - x, point.y - y);
    if (distance <= reach) [nearest, reach] = [point, distance];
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
