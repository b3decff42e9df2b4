// The grid that moved edges land on. Lengths are database units.
import type { Box } from '../../base/geometry/box.js';
import type { Polygons } from '../../base/geometry/polygons.js';
import { rounded } from '../../base/units.js';

const USUAL_GRIDS_NM = [5, 2.5, 1, 0.5, 0.25];
/** The share of coordinates that must lie on a grid. Below 1, so that a stray off-grid shape does not hide the grid. */
const ON_GRID_SHARE = 0.75;
const MAX_GRID_STEPS = 1000;

/** The smallest multiple of a grid that is a whole number of database units. */
export function wholeGrid(gridNm: number, dbuUm: number): number | undefined {
  for (let steps = 1; steps <= MAX_GRID_STEPS; steps++) {
    const grid = nmToDbu(steps * gridNm, dbuUm);
    if (Number.isInteger(grid) && grid > 0) return grid;
  }
  return undefined;
}

/** The coarsest usual grid that most corners in a box lie on. The outlines are measured from the box's corner. */
export function drawnGrid({ xy }: Polygons, { left, bottom, right, top }: Box, dbuUm: number): number {
  const [near, far] = [
    [left, bottom],
    [right, top],
  ];
  const drawn = Array.from(xy, (at, i) => at + near[i % 2]).filter((at, i) => at !== near[i % 2] && at !== far[i % 2]);
  const fits = (grid: number): boolean => drawn.filter((at) => at % grid === 0).length >= ON_GRID_SHARE * drawn.length;
  return USUAL_GRIDS_NM.map((nm) => nmToDbu(nm, dbuUm)).find((grid) => Number.isInteger(grid) && fits(grid)) ?? 1;
}

export const nmToDbu = (nm: number, dbuUm: number): number => rounded(nm / 1000 / dbuUm, 6);
