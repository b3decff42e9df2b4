// The engine's image of test shapes, and how it is compared with another.
import * as assert from 'uvu/assert';
import { packRings, placePolygons } from '../../engine/base/geometry/polygons.js';
import { Imager } from '../../engine/litho/optics/imager.js';
import { buildImagingModel } from '../../engine/litho/optics/imaging-model.js';
import type { Process, Source } from '../../engine/litho/process/process.js';

/** Of the peak intensity. */
const TOLERANCE = 0.01;
const MIDDLE_PIXEL = 128;
const FARTHEST_PIXELS = 122;

export const source = (shape: Source['shape'], sigmaInner: number, sigmaOuter: number, poleAngleDeg = 90) => ({
  source: { shape, sigmaInner, sigmaOuter, poleAngleDeg },
});

/** Takes rings, and gives intensities, in nm from the middle of the window. */
export function engineCamera(process: Process, keptEnergy: number) {
  const model = buildImagingModel(process, keptEnergy);
  const imager = new Imager(model);
  const toPixel = (nm: number) => MIDDLE_PIXEL + nm / model.pixelNm;
  return {
    imager,
    toPixel,
    farthestNm: FARTHEST_PIXELS * model.pixelNm,
    expose(rings: number[][]) {
      imager.setMask(placePolygons(packRings(rings), 1 / model.pixelNm, MIDDLE_PIXEL, MIDDLE_PIXEL));
      imager.exposeAll();
    },
    intensity: (focus: number, xNm: number, yNm: number) => imager.intensity(focus, toPixel(xNm), toPixel(yNm)),
  };
}

/** The largest difference in pairs of [got, expected], as a share of the expected peak. */
export function shareOfPeak(pairs: number[][]) {
  const largest = (values: number[]) => values.reduce((a, b) => Math.max(a, b));
  return largest(pairs.map(([got, expected]) => Math.abs(got - expected))) / largest(pairs.map((pair) => pair[1]));
}

export function assertWithinTolerance(title: string, errors: Record<string, number>) {
  const figures = Object.entries(errors).map(([name, error]) => `${name}: ${(100 * error).toFixed(2)} %`);
  console.log(`${title}. ${figures.join('; ')}`);
  assert.ok(Math.max(...Object.values(errors)) <= TOLERANCE, figures.join('; '));
}

export function turned(ring: number[], angleDeg: number, dx = 0, dy = 0) {
  const [cos, sin] = [Math.cos, Math.sin].map((part) => part((angleDeg * Math.PI) / 180));
  return ring.map((value, p) => (p % 2 ? dy + ring[p - 1] * sin + value * cos : dx + value * cos - ring[p + 1] * sin));
}

export const box = (x: number, y: number, w: number, h: number) => [x, y, x + w, y, x + w, y + h, x, y + h];

/**
 * Upright lines that thin away smoothly towards a circle. The closed form is that of an endless grating, and one that
 * was cut off would ring under coherent light by several per cent, right to its middle.
 */
export function fadingLines(pitchNm: number, duty: number, radiusNm: number) {
  const fade = (r: number) => Math.cos((Math.PI / 2) * Math.max(0, (r / radiusNm - 0.3) / 0.7)) ** 2;
  const count = Math.floor((0.98 * radiusNm) / pitchNm);
  return Array.from({ length: 2 * count + 1 }, (_, line) => {
    const x = (line - count) * pitchNm;
    const ys = Array.from({ length: 41 }, (_, i) => (i / 20 - 1) * Math.sqrt(radiusNm ** 2 - x ** 2));
    const edge = (side: number) =>
      ys.flatMap((y) => [x + (side * duty * pitchNm * fade(Math.hypot(x, y))) / 2, side * y]);
    return [...edge(1), ...edge(-1)];
  });
}

/** In λ/NA: dense lines, facing ends, a bend, vias, a pad with a hole, and shapes at odd angles. */
export const SHAPES = [
  ...[0, 1, 2, 3, 4].map((i) => box(-5 + 0.72 * i, -5, 0.36, 4)),
  ...[0, 1, 2].flatMap((i) => [box(-1, -5 + 0.6 * i, 2.3, 0.3), box(1.7, -5 + 0.6 * i, 3, 0.3)]),
  [-5, 0, -2, 0, -2, 0.4, -4.6, 0.4, -4.6, 3, -5, 3],
  ...[0, 1, 2, 3].map((i) => box(-3.9 + 1.1 * (i % 2), 1.1 + 1.1 * (i >> 1), 0.55, 0.55)),
  box(2, 2, 3, 3),
  [3, 3, 3, 3.6, 3.8, 3.6, 3.8, 3],
  ...[0, 1, 2].map((i) => turned(box(0, 0.9 * i, 3, 0.45), 45, 0.6, -2.6)),
  turned(box(0, 0, 3.5, 0.4), 17, -3, 3.6),
  [3, -2.5, 5, -2, 3.7, 0.8],
];
