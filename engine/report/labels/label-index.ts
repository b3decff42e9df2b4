import Flatbush from 'flatbush';
import type { Site } from '../../base/units.js';
import type { Label } from './label.js';

/** The index only narrows the search, so that its rounding never decides a case on the border. */
const SLACK_UM = 1e-6;

/** Gives the numbers of the labels whose box is within the tolerance of a place, on each axis. */
export function labelFinder(labels: readonly Label[], toleranceUm: number): (place: Site) => number[] {
  if (labels.length === 0) return () => [];
  const index = new Flatbush(labels.length);
  for (const { x_um, y_um, w_um, h_um } of labels) {
    index.add(x_um - w_um / 2, y_um - h_um / 2, x_um + w_um / 2, y_um + h_um / 2);
  }
  index.finish();
  const reach = toleranceUm + SLACK_UM;
  return ({ x_um: x, y_um: y }) =>
    index.search(x - reach, y - reach, x + reach, y + reach, (i) => {
      const { x_um, y_um, w_um, h_um } = labels[i];
      return Math.abs(x - x_um) <= w_um / 2 + toleranceUm && Math.abs(y - y_um) <= h_um / 2 + toleranceUm;
    });
}
