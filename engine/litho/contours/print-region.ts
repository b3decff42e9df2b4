// The printed contours of one region, through the same windows as a scan.
import { merged, within } from '../../base/geometry/booleans.js';
import { boxArea, growBox, moveBox, overlap, scaleBox, type Box } from '../../base/geometry/box.js';
import { packRings, placePolygons, unpackRings, type Polygons } from '../../base/geometry/polygons.js';
import { InputError } from '../../base/io/input-error.js';
import { boxToUm } from '../../base/units.js';
import { coreOf, tilesUnder, windowOf, type OpenLayer } from '../../layout/index.js';
import type { Contours } from '../../report/index.js';
import type { Lithography } from '../lithography.js';
import { windowSizeOf, WindowPrinter } from '../window-printer.js';
import { ContourSampler } from './contour-sampler.js';

/** Contours are traced on a grid finer than the pixels: as fine as fits the most samples. */
const [MIN_STEP_PIXELS, MAX_STEP_PIXELS] = [1 / 8, 1 / 2];
const MAX_SAMPLES = 12e6;

function sampleStepDbu(label: string, region: Box, pixelDbu: number, dbuUm: number, samples: number): number {
  const stepFor = (count: number): number =>
    Math.max(MIN_STEP_PIXELS * pixelDbu, Math.sqrt(boxArea(growBox(region, 16 * pixelDbu)) / count));
  if (stepFor(MAX_SAMPLES) <= MAX_STEP_PIXELS * pixelDbu) return Math.min(stepFor(samples), MAX_STEP_PIXELS * pixelDbu);
  const sideUm = Math.floor((Math.sqrt(MAX_SAMPLES) * MAX_STEP_PIXELS - 32) * pixelDbu * dbuUm);
  throw new InputError(
    `${label}: contours are traced for at most ${sideUm} × ${sideUm} µm with this process, and the area is ` +
      `${boxToUm(region, dbuUm).join(',')}. Choose a part with --region, or check it all with engine batch.`,
  );
}

/** The contours of a region of the window that was printed last. Outlines are measured from the window's corner. */
export function contoursInWindow(
  printer: WindowPrinter,
  window: Box,
  region: Box,
  drawn: Polygons,
  mask: Polygons,
  stepPixels = MIN_STEP_PIXELS,
): Contours {
  const { dbuNm } = printer;
  const sampler = new ContourSampler(printer, region, stepPixels * printer.pixelDbu);
  sampler.take(window);
  const place = (outlines: Polygons): Polygons =>
    placePolygons(
      within(outlines, moveBox(region, -window.left, -window.bottom)),
      dbuNm,
      window.left * dbuNm,
      window.bottom * dbuNm,
    );
  return { ...sampler.trace(), drawn: place(drawn), mask: place(mask) };
}

/** The contours of a region given in database units. Fewer `samples` are quicker and coarser. */
export function printRegion(
  { view, label, geometry, finished }: OpenLayer,
  region: Box,
  lithography: Lithography,
  corrected: boolean,
  samples = MAX_SAMPLES,
): Contours {
  const dbuNm = 1000 * geometry.dbuUm;
  const step = sampleStepDbu(label, region, lithography.model.pixelNm / dbuNm, geometry.dbuUm, samples);
  const frame = windowSizeOf(lithography.model, dbuNm);
  const printer = new WindowPrinter(lithography, dbuNm);
  const sampler = new ContourSampler(printer, region, step);
  const maskPieces: Float64Array[] = [];

  for (const tile of tilesUnder(growBox(sampler.sampled, 1e-6), frame)) {
    const [core, window] = [coreOf(tile, frame), windowOf(tile, frame)];
    const outlines = view.outlinesIn(window);
    const inside = overlap(core, region);
    if (corrected) {
      const mask = placePolygons(
        printer.polygonsToDbu(printer.printCorrected(outlines, finished?.view.outlinesIn(window)).mask),
        dbuNm,
        window.left * dbuNm,
        window.bottom * dbuNm,
      );
      if (inside) maskPieces.push(...unpackRings(within(mask, scaleBox(inside, dbuNm))));
    } else {
      printer.printAsDrawn(outlines);
    }
    sampler.take(window, core);
  }

  const origin = { x: Math.floor(region.left), y: Math.floor(region.bottom) };
  const drawn = placePolygons(view.outlinesIn(region, origin), dbuNm, origin.x * dbuNm, origin.y * dbuNm);
  return {
    ...sampler.trace(),
    drawn,
    mask: corrected ? merged(packRings(maskPieces)) : drawn,
  };
}
