import type { Box } from './box.js';
import { traceContours } from './contours.js';
import { coverageOf } from './coverage.js';
import { placePolygons, type Polygons } from './polygons.js';

/** Square cells. Values on it run row by row from the bottom. */
export interface Grid {
  readonly left: number;
  readonly bottom: number;
  readonly step: number;
  readonly columns: number;
  readonly rows: number;
}

/** As many whole cells as fit. */
export function gridIn({ left, bottom, right, top }: Box, step: number): Grid {
  const cells = (length: number): number => Math.floor(length / step + 1e-6);
  return { left, bottom, step, columns: cells(right - left), rows: cells(top - bottom) };
}

export function boxOfGrid({ left, bottom, step, columns, rows }: Grid): Box {
  return { left, bottom, right: left + columns * step, top: bottom + rows * step };
}

/** The share of each cell that merged outlines cover. */
export function onGrid(outlines: Polygons, { left, bottom, step, columns, rows }: Grid): Float32Array {
  return coverageOf(placePolygons(outlines, 1 / step, -left / step, -bottom / step), columns, rows);
}

/** The outlines of where values at the cells' middles are positive. They reach half a cell past the grid. */
export function contoursOn({ left, bottom, step, columns, rows }: Grid, values: Float32Array): Polygons {
  const padded = new Float32Array((columns + 2) * (rows + 2));
  const held = (at: number, count: number): number => Math.max(0, Math.min(count - 1, at - 1));
  for (let row = 0, at = 0; row < rows + 2; row++) {
    for (let column = 0; column < columns + 2; column++)
      padded[at++] = values[held(row, rows) * columns + held(column, columns)];
  }
  const box = boxOfGrid({
    left: left - step / 2,
    bottom: bottom - step / 2,
    step,
    columns: columns + 1,
    rows: rows + 1,
  });
  return traceContours({ box, columns: columns + 2, rows: rows + 2, values: padded });
}

/** Between the cells' middles, linearly. */
export function valueAt(
  { left, bottom, step, columns, rows }: Grid,
  values: Float32Array,
  x: number,
  y: number,
): number {
  const u = Math.max(0, Math.min(columns - 1.001, (x - left) / step - 0.5));
  const v = Math.max(0, Math.min(rows - 1.001, (y - bottom) / step - 0.5));
  const at = Math.floor(v) * columns + Math.floor(u);
  const along = (from: number): number => values[from] + (u % 1) * (values[from + 1] - values[from]);
  return along(at) + (v % 1) * (along(at + columns) - along(at));
}
