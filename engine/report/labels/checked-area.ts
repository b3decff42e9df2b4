// Whether labels lie where a report looked.
import { boxAround, growBox, joinBoxes, type Box } from '../../base/geometry/box.js';
import { InputError } from '../../base/io/input-error.js';
import { isInside, type Site } from '../../base/units.js';
import type { Report } from '../report.js';
import { wordPlace, wordRegion } from '../wording.js';
import { boxOfLabel, type Label } from './label.js';

/** A label belongs to the region that holds its middle, as a marker does. */
export function isInRegion({ summary: { region_um } }: Report, site: Site): boolean {
  return isInside(site, region_um ?? undefined);
}

export function offAreaError([first]: readonly Label[], cause: string): InputError {
  return new InputError(
    `${cause}, so there is nothing to evaluate. The first label${first.origin ? ` (${first.origin})` : ''} is at ` +
      `${wordPlace(first)}. Check that the labels are for this layout and cell, and in µm.`,
  );
}

export function checkLabelsAreNear(report: Report, labels: readonly Label[], toleranceUm: number): void {
  const { region_um } = report.summary;
  if (region_um) {
    if (labels.some((label) => isInRegion(report, label))) return;
    throw offAreaError(labels, `No label lies in the report's ${wordRegion(region_um)}`);
  }
  const bounds = report.sites ? undefined : estimatedBounds(report);
  if (!bounds || labels.some((label) => touches(growBox(bounds, toleranceUm), boxOfLabel(label)))) return;
  throw offAreaError(labels, 'Every label lies far from all the places that the report names');
}

/**
 * A report of a whole cell does not give the cell's bounds. This is the box of its markers and worst places, grown
 * enough to hold any cell of the checked area that is up to four times as long as wide.
 */
function estimatedBounds({ markers, summary }: Report): Box | undefined {
  const places = [...markers, ...summary.layers.flatMap(({ margins }) => margins)];
  if (places.length === 0) return undefined;
  const box = places.map(({ x_um, y_um }) => boxAround({ x: x_um, y: y_um }, 0)).reduce(joinBoxes);
  return growBox(box, Math.max(box.right - box.left, box.top - box.bottom, 2 * Math.sqrt(summary.area_checked_um2)));
}

function touches(a: Box, b: Box): boolean {
  return a.left <= b.right && b.left <= a.right && a.bottom <= b.top && b.bottom <= a.top;
}
