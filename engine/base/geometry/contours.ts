import type { Box } from './box.js';
import { PolygonsBuilder, type Polygons } from './polygons.js';

/** Samples of a function on an even grid whose outer rows and columns lie on the box. Row by row, from the bottom. */
export interface SampledField {
  readonly box: Box;
  readonly columns: number;
  readonly rows: number;
  readonly values: Float32Array;
}

/** The four ways out of a cell, counter-clockwise from "down", and the cell's corner at which each of those sides starts. */
const STEPS = [
  [0, -1],
  [1, 0],
  [0, 1],
  [-1, 0],
];
const CORNERS = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
];

/** The outlines of where the field is positive, by marching squares. They close along the box. */
export function traceContours({ box, columns, rows, values }: SampledField): Polygons {
  const valueAt = (column: number, row: number): number =>
    column < 0 || row < 0 || column >= columns || row >= rows ? -Infinity : values[row * columns + column];
  const [stepX, stepY] = [(box.right - box.left) / (columns - 1), (box.top - box.bottom) / (rows - 1)];
  /** Marks the samples that an outline has passed on their left, going down. Every outline passes one so. */
  const passed = new Uint8Array(values.length);
  const rings = new PolygonsBuilder();

  function trace(startColumn: number, startRow: number): void {
    let [column, row, side] = [startColumn, startRow, 0];
    do {
      // Leave the cell through a side whose first corner, counter-clockwise, is outside and whose second is inside.
      const [outX, outY] = CORNERS[side];
      const [inX, inY] = CORNERS[(side + 1) % 4];
      const inside = valueAt(column + inX, row + inY);
      const share = inside / (inside - valueAt(column + outX, row + outY));
      rings.addPoint(
        box.left + stepX * (column + inX + share * (outX - inX)),
        box.bottom + stepY * (row + inY + share * (outY - inY)),
      );
      if (side === 0) passed[row * columns + column + 1] = 1;
      column += STEPS[side][0];
      row += STEPS[side][1];
      const isInside = (corner: number): boolean =>
        valueAt(column + CORNERS[corner % 4][0], row + CORNERS[corner % 4][1]) > 0;
      side = (side + (!isInside(side + 1) ? 1 : !isInside(side) ? 0 : 3)) % 4;
    } while (column !== startColumn || row !== startRow || side !== 0);
    rings.closeRing();
  }

  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const at = row * columns + column;
      if (values[at] > 0 && !passed[at] && !(valueAt(column - 1, row) > 0)) trace(column - 1, row);
    }
  }
  return rings.finish();
}
