// Labels: the known hotspots and clean places that models are trained on and reports are scored against.
import Flatbush from 'flatbush';
import type { Box } from '../../base/geometry/box.js';
import { rounded, type Site } from '../../base/units.js';
import { counted, wordPlace } from '../wording.js';

/** A place that is known to fail, or known to print well. Lengths are micrometres in the checked cell. */
export interface Label {
  readonly x_um: number;
  readonly y_um: number;
  /** Both are 0 for a point. A hotspot lies somewhere in its box; a clean box is clean throughout. */
  readonly w_um: number;
  readonly h_um: number;
  readonly isHotspot: boolean;
  /** For messages, as `known.csv, line 4`. */
  readonly origin?: string;
}

/** The limit for one file or layer. Hierarchy lets a small file stand for billions. */
export const MAX_LABELS = 2_000_000;
/** Ten metres: no layout reaches that far, and sums stay exact to a picometre. */
export const MAX_COORDINATE_UM = 1e7;

// Far below any grid, but enough to drop the noise of binary fractions.
const tidy = (um: number): number => rounded(um, 7);

export function labelOfBox({ left, bottom, right, top }: Box, isHotspot: boolean, origin: string): Label {
  const [x_um, y_um] = [tidy((left + right) / 2), tidy((bottom + top) / 2)];
  return { x_um, y_um, w_um: tidy(right - left), h_um: tidy(top - bottom), isHotspot, origin };
}

export function boxOfLabel({ x_um, y_um, w_um, h_um }: Label): Box {
  const [dx, dy] = [w_um / 2, h_um / 2];
  return { left: tidy(x_um - dx), bottom: tidy(y_um - dy), right: tidy(x_um + dx), top: tidy(y_um + dy) };
}

/** The index only narrows the search, so that its rounding never decides a case on the border. */
const INDEX_MARGIN_UM = 1e-6;

/** Returns a search for the indices of the labels whose box is within the tolerance of a place, on each axis. */
export function labelFinder(labels: readonly Label[], toleranceUm: number): (place: Site) => number[] {
  if (labels.length === 0) return () => [];
  const index = new Flatbush(labels.length);
  for (const { x_um, y_um, w_um, h_um } of labels) {
    index.add(x_um - w_um / 2, y_um - h_um / 2, x_um + w_um / 2, y_um + h_um / 2);
  }
  index.finish();
  const reach = toleranceUm + INDEX_MARGIN_UM;
  return ({ x_um: x, y_um: y }) =>
    index.search(x - reach, y - reach, x + reach, y + reach, (i) => {
      const { x_um, y_um, w_um, h_um } = labels[i];
      return Math.abs(x - x_um) <= w_um / 2 + toleranceUm && Math.abs(y - y_um) <= h_um / 2 + toleranceUm;
    });
}

/** Such as "3 hotspots and 1 clean example". */
export function wordLabels(labels: readonly Label[]): string {
  const hotspots = labels.filter((label) => label.isHotspot).length;
  return `${counted(hotspots, 'hotspot')} and ${counted(labels.length - hotspots, 'clean example')}`;
}

const MAX_LISTED = 3;

/** Such as "Left out, outside the region: 2 labels, at (1, 2) in a.csv, line 3; (4, 5) in a.csv, line 7." */
export function noteOn(labels: readonly Label[], one: string, finding: string): string[] {
  if (labels.length === 0) return [];
  const named = labels
    .slice(0, MAX_LISTED)
    .map((label) => `${wordPlace(label)}${label.origin ? ` in ${label.origin}` : ''}`);
  return [
    `${finding}: ${counted(labels.length, one)}, at ${named.join('; ')}${labels.length > MAX_LISTED ? '; and more' : ''}.`,
  ];
}
