// The grid that moved edges land on. Lengths are database units.
import type { Box } from '../../base/geometry/box.js';
import type { Polygons } from '../../base/geometry/polygons.js';
import { toDbu } from './other-layers.js';

const USUAL_GRIDS_NM = [5, 2.5, 1, 0.5, 0.25];
/** A stray shape off the grid does not set the others free of it. */
const ON_GRID_SHARE = 0.75;
const MAX_GRID_STEPS = 1000;

/** The least multiple of a grid that is a whole number of units. */
export function wholeGrid(gridNm: number, dbuUm: number): number | undefined {
  for (let steps = 1; steps <= MAX_GRID_STEPS; steps++) {
    const grid = toDbu(steps * gridNm, dbuUm);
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
  return USUAL_GRIDS_NM.map((nm) => toDbu(nm, dbuUm)).find((grid) => Number.isInteger(grid) && fits(grid)) ?? 1;
}
