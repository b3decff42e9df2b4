import type { Box } from '../../base/geometry/box.js';
import { rounded } from '../../base/units.js';
import type { Label } from './label.js';

/** From one source. Hierarchy lets a small file stand for billions. */
export const MAX_LABELS = 2_000_000;
/** Ten metres: no layout reaches that far, and sums stay exact to a picometre. */
export const FARTHEST_UM = 1e7;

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
