// The printed contours of one region, through the same windows as a scan.
import { boxPolygon, combine, mergeWithin, simplify } from '../geometry/booleans.js';
import { boxArea, growBox, moveBox, overlap, scaleBox, type Box } from '../geometry/box.js';
import { traceContours } from '../geometry/contours.js';
import { packRings, placePolygons, totalArea, unpackRings, type Polygons } from '../geometry/polygons.js';
import { InputError } from '../io/input-error.js';
import type { LayerView } from '../layout/layer-view.js';
import type { Layout } from '../layout/layout.js';
import { cellName, parseLayerName, selectCell } from '../layout/select.js';
import { measureLayerScale } from '../optics/layer-scale.js';
import { refuseUnprintable, setUpLithography, type Lithography } from '../optics/lithography.js';
import type { Corner, Process } from '../optics/process.js';
import { windowFrame, WindowPrinter } from '../optics/window-printer.js';
import type { BoxUm } from '../report/report.js';
import type { Contours, Simulation } from '../report/simulation.js';
import { openLayer } from './open-layer.js';
import { boxToUm, regionFromUm } from './units.js';
import { coreOf, tilesUnder, windowExtent, windowOf } from './window-grid.js';

export interface SimulateOptions {
  readonly layer: string;
  readonly cell?: string;
  /** The default is the layer's extent and a margin. */
  readonly regionUm?: BoxUm;
  readonly process?: Process;
  /** Images the corrected mask that a scan judges, and not the shapes as drawn. */
  readonly corrected?: boolean;
}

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
  view: LayerView,
  region: Box,
  lithography: Lithography,
  dbuNm: number,
  step: number,
  corrected: boolean,
): Contours {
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
    const outlines = mergeWithin(view.shapesIn(window), windowExtent(frame));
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
  const around = {
    left: Math.floor(region.left),
    bottom: Math.floor(region.bottom),
    right: Math.ceil(region.right),
    top: Math.ceil(region.top),
  };
  const merged = mergeWithin(view.shapesIn(around), moveBox(region, -around.left, -around.bottom));
  const drawn = placePolygons(merged, dbuNm, around.left * dbuNm, around.bottom * dbuNm);
  return {
    box,
    drawn,
    mask: corrected ? combine(packRings(maskPieces), 'or', packRings([])) : drawn,
    printed: trace(nominal),
    band: combine(trace(most), 'not', trace(least)),
  };
}

/** Images a region of one layer with its real surroundings. */
export function simulate(layout: Layout, options: SimulateOptions): Simulation {
  const { corrected = false, process } = options;
  const cell = selectCell(layout, options.cell);
  const asked = options.regionUm && regionFromUm(options.regionUm, layout.dbuUm);
  const { layer, label, geometry, view } = openLayer(layout, cell, parseLayerName(options.layer), asked);
  const { pitchNm } = measureLayerScale(geometry);
  const lithography = setUpLithography(label, pitchNm, process, corrected ? 'scan' : 'reference');
  // Dense lines that do not resolve give no dose.
  if (process?.threshold === undefined) refuseUnprintable(label, pitchNm, lithography);

  const dbuNm = 1000 * layout.dbuUm;
  const { pixelNm, resolutionNm } = lithography.model;
  const region = asked ?? growBox(geometry.bounds, Math.ceil(resolutionNm / dbuNm));
  const step = sampleStepDbu(label, region, pixelNm / dbuNm, layout.dbuUm);
  const contours = printRegion(view, region, lithography, dbuNm, step, corrected);
  const area = (polygons: Polygons): number => Math.round(totalArea(polygons));
  return {
    contours,
    areas: {
      cell: cellName(layout, cell),
      layer,
      region_um: boxToUm(region, layout.dbuUm),
      pitch_nm: pitchNm,
      process: lithography.record,
      corrected,
      drawn_area_nm2: area(contours.drawn),
      printed_area_nm2: area(contours.printed),
      l2_nm2: area(combine(contours.printed, 'xor', contours.drawn)),
      pv_band_nm2: area(contours.band),
    },
  };
}
