// What a run's exclusions kept it from reporting.
import { holdsPoint } from '../../base/geometry/box.js';
import type { Marker, Summary } from '../report.js';

type Placed = Pick<Marker, 'layer' | 'instance_path'> & Partial<Pick<Marker, 'x_um' | 'y_um'>>;

export function isExcluded(
  { layers }: Summary,
  { layer, instance_path = [], x_um = NaN, y_um = NaN }: Placed,
): boolean {
  const { cells = [], areas_um = [] } = layers.find((one) => one.layer === layer)?.excluded ?? {};
  return (
    instance_path.some((cell) => cells.includes(cell)) ||
    areas_um.some(([left, bottom, right, top]) => holdsPoint({ left, bottom, right, top }, { x: x_um, y: y_um }))
  );
}
