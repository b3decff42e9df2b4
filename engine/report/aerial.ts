// An aerial image, and its files.
import { PNG } from 'pngjs';
import type { Grid } from '../base/geometry/grid.js';
import { rounded } from '../base/units.js';

/** The intensity at the middles of the cells, with a clear mask at 1. The grid is in nm. */
export interface AerialImage {
  readonly grid: Grid;
  readonly values: Float32Array;
}

/** Fringes are brighter than a clear mask. */
const WHITE_INTENSITY = 1.5;

/** Sixteen bits of grey. */
export function aerialAsPng({ grid: { columns, rows }, values }: AerialImage): Buffer {
  const greys = Uint16Array.from(values, (_, at) => {
    const value = values[(rows - 1 - Math.floor(at / columns)) * columns + (at % columns)];
    return Math.round(0xffff * Math.min(1, value / WHITE_INTENSITY));
  });
  const png = { width: columns, height: rows, data: Buffer.from(greys.buffer) } as PNG;
  return PNG.sync.write(png, { colorType: 0, inputColorType: 0, bitDepth: 16, inputHasAlpha: false });
}

export function* aerialAsCsv({ grid: { left, bottom, step, columns, rows }, values }: AerialImage): Iterable<string> {
  yield 'x_um,y_um,intensity\n';
  const um = (origin: number, cell: number): number => rounded((origin + (cell + 0.5) * step) / 1000, 6);
  for (let row = 0; row < rows; row++) {
    const line = (column: number): string =>
      `${um(left, column)},${um(bottom, row)},${rounded(values[row * columns + column], 5)}\n`;
    yield Array.from({ length: columns }, (_, column) => line(column)).join('');
  }
}
