// Where markers lie in the cells that draw them, which does not change when a block is moved.
import { groupBy } from '../../base/collections.js';
import type { Point } from '../../base/geometry/box.js';
import { groupAroundPeaks } from '../../base/geometry/linking.js';
import type { Marker, Report } from '../report.js';

/** What a review needs of a marker. A marker database holds this much. */
export type Reviewed = Pick<
  Marker,
  'layer' | 'kind' | 'class' | 'severity' | 'x_um' | 'y_um' | 'box_um' | 'waived' | 'cell' | 'cell_x_um' | 'cell_y_um'
> &
  Partial<Pick<Marker, 'score' | 'length_um' | 'detector' | 'waiver_expires'>>;

/** One place in one cell, with the markers of all the cell's instances. Lengths are micrometres. */
export interface Place<M> extends Point {
  readonly cell: string;
  readonly markers: readonly M[];
}

/** Copies of a fault differ by less than this in where their markers lie. */
export const SAME_PLACE_UM = 0.01;

export const isWholeScan = ({ summary, sites, shard }: Report): boolean => !summary.region_um && !sites && !shard;

export const classKey = ({ layer, kind, class: name }: Pick<Marker, 'layer' | 'kind' | 'class'>): string =>
  JSON.stringify([layer, kind, name]);

/** A marker lies at its fault's worst spot, which between copies can be at either end. */
export function leewayOf({ box_um: [left, bottom, right, top] }: Reviewed): number {
  return Math.hypot(right - left, top - bottom) + SAME_PLACE_UM;
}

/** For the markers of one class. Those with no owner count as drawn in the checked cell. */
export function placesOf<M extends Reviewed>(markers: readonly M[], checkedCell: string): Place<M>[] {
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
