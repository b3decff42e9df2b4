// The aerial image of a region: the light itself, before the resist and its blur.
import { boxArea, growBox, isInArea, type Box } from '../../base/geometry/box.js';
import { gridIn } from '../../base/geometry/grid.js';
import { interpolationTable } from '../../base/kernels/filters.js';
import { coreOf, tilesUnder, windowOf, type OpenLayer } from '../../layout/index.js';
import type { AerialImage } from '../../report/index.js';
import type { Lithography } from '../lithography.js';
import { Imager } from '../optics/imager.js';
import { windowSizeOf, WindowPrinter } from '../window-printer.js';

/** Samples lie an eighth of a pixel apart, or further if there would be more than this many. */
const [MIN_STEP_PIXELS, MAX_SAMPLES] = [1 / 8, 2e6];

/** At nominal focus and a dose of 1. The region is in database units. */
export function aerialImageOf(
  layer: OpenLayer,
  region: Box,
  lithography: Lithography,
  corrected: boolean,
): AerialImage {
  const dbuNm = 1000 * layer.geometry.dbuUm;
  const printer = new WindowPrinter(lithography, dbuNm);
  const imager = new Imager({ ...lithography.model, resist: undefined, interpolation: interpolationTable(0) });
  const wantedNm = dbuNm * Math.max(MIN_STEP_PIXELS * printer.pixelDbu, Math.sqrt(boxArea(region) / MAX_SAMPLES));
  const stepNm = Math.min(
    +wantedNm.toPrecision(1),
    dbuNm * (region.right - region.left),
    dbuNm * (region.top - region.bottom),
  );
  const { left, bottom, step, columns, rows } = gridIn(region, stepNm / dbuNm);
  const values = new Float32Array(columns * rows);
  const size = windowSizeOf(lithography.model, dbuNm);
  for (const tile of tilesUnder(growBox(region, -1e-6), size)) {
    const [core, window] = [coreOf(tile, size), windowOf(tile, size)];
    imager.setMask(printer.maskOf(layer, window, corrected));
    imager.expose(printer.exposure.nominal.focus);
    const first = (from: number, origin: number): number => Math.max(0, Math.floor((from - origin) / step - 0.5));
    for (let row = first(core.bottom, bottom); row < rows && bottom + row * step < core.top; row++) {
      for (let column = first(core.left, left); column < columns && left + column * step < core.right; column++) {
        const [x, y] = [left + (column + 0.5) * step, bottom + (row + 0.5) * step];
        if (!isInArea(core, x, y)) continue;
        const [across, up] = [printer.toPixel(x - window.left), printer.toPixel(y - window.bottom)];
        values[row * columns + column] = Math.max(0, imager.intensity(printer.exposure.nominal.focus, across, up));
      }
    }
  }
  return { grid: { left: left * dbuNm, bottom: bottom * dbuNm, step: stepNm, columns, rows }, values };
}
