// The printed contours of one region, through the same windows as a scan.
import { boxPolygon, combine, simplify } from '../geometry/booleans.js';
import { boxArea, growBox, overlap, scaleBox, type Box } from '../geometry/box.js';
import { traceContours } from '../geometry/contours.js';
import { packRings, placePolygons, unpackRings, type Polygons } from '../geometry/polygons.js';
import { InputError } from '../io/input-error.js';
import type { Lithography } from '../optics/lithography.js';
import type { Corner } from '../optics/process.js';
import { windowFrame, WindowPrinter } from '../optics/window-printer.js';
import type { Contours } from '../report/simulation.js';
import type { OpenLayer } from './open-layer.js';
import { boxToUm } from './units.js';
import { coreOf, tilesUnder, windowOf } from './window-grid.js';

/** Contours are traced on a grid finer than the pixels: as fine as fits the most samples. */
const [FINEST_STEP_PIXELS, COARSEST_STEP_PIXELS] = [1 / 8, 1 / 2];
const MOST_SAMPLES = 12e6;
const SMOOTHING_PIXELS = 0.002;

function sampleStepDbu(label: string, region: Box, pixelDbu: number, dbuUm: number): number {
  const step = Math.max(
    FINEST_STEP_PIXELS * pixelDbu,
    Math.sqrt(boxArea(growBox(region, 16 * pixelDbu)) / MOST_SAMPLES),
  );
  if (step <= COARSEST_STEP_PIXELS * pixelDbu) return step;
  const sideUm = Math.floor((Math.sqrt(MOST_SAMPLES) * COARSEST_STEP_PIXELS - 32) * pixelDbu * dbuUm);
  throw new InputError(
    `${label}: contours are traced for at most ${sideUm} × ${sideUm} µm with this process, and the area is ` +
      `${boxToUm(region, dbuUm).join(',')}. Choose a part with --region, or check it all with engine batch.`,
  );
}

/** The contours of a region given in database units. */
export function printRegion(
  { view, label, geometry }: OpenLayer,
  region: Box,
  lithography: Lithography,
  corrected: boolean,
): Contours {
  const dbuNm = 1000 * geometry.dbuUm;
  const step = sampleStepDbu(label, region, lithography.model.pixelNm / dbuNm, geometry.dbuUm);
  const frame = windowFrame(lithography.model, dbuNm);
  const printer = new WindowPrinter(lithography, dbuNm);
  const { exposure } = printer;
  const limits = exposure.corners.length > 2 ? exposure.corners.slice(1) : exposure.corners;
  const samplesAlong = (from: number, to: number): number[] => {
    const gaps = Math.ceil((to - from) / step);
    return Array.from({ length: gaps + 1 }, (_, i) => from + ((to - from) * i) / gaps);
  };
  const [xs, ys] = [samplesAlong(region.left, region.right), samplesAlong(region.bottom, region.top)];
  const [nominal, most, least] = [0, 1, 2].map(() => new Float32Array(xs.length * ys.length));
  const maskPieces: Float64Array[] = [];

  for (const tile of tilesUnder(growBox(region, 1e-6), frame)) {
    const [core, window] = [coreOf(tile, frame), windowOf(tile, frame)];
    const outlines = view.outlinesIn(window);
    const inside = overlap(core, region);
    if (corrected) {
      const mask = placePolygons(
        printer.polygonsToDbu(printer.printCorrected(outlines).mask),
        dbuNm,
        window.left * dbuNm,
        window.bottom * dbuNm,
      );
      if (inside) maskPieces.push(...unpackRings(combine(mask, 'and', boxPolygon(scaleBox(inside, dbuNm)))));
    } else {
      printer.printAsDrawn(outlines);
    }
    const columns = xs.flatMap((x, column) => (x >= core.left && x < core.right ? [column] : []));
    ys.forEach((y, row) => {
      if (y < core.bottom || y >= core.top) return;
      for (const column of columns) {
        const excessAt = (corner: Corner): number =>
          exposure.excess(corner, printer.toPixel(xs[column] - window.left), printer.toPixel(y - window.bottom));
        const at = row * xs.length + column;
        const excesses = limits.map(excessAt);
        nominal[at] = excessAt(exposure.nominal);
        most[at] = Math.max(...excesses);
        least[at] = Math.min(...excesses);
      }
    });
  }

  const box = scaleBox(region, dbuNm);
  const trace = (values: Float32Array): Polygons =>
    simplify(
      traceContours({ box, columns: xs.length, rows: ys.length, values }),
      SMOOTHING_PIXELS * lithography.model.pixelNm,
    );
  const origin = { x: Math.floor(region.left), y: Math.floor(region.bottom) };
  const drawn = placePolygons(view.outlinesIn(region, origin), dbuNm, origin.x * dbuNm, origin.y * dbuNm);
  return {
    box,
    drawn,
    mask: corrected ? combine(packRings(maskPieces), 'or', packRings([])) : drawn,
    printed: trace(nominal),
    band: combine(trace(most), 'not', trace(least)),
  };
}
