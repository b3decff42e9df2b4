// The engine's image against a closed form and against direct summation over the source.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { packRings, placePolygons } from '../../../engine/base/geometry/polygons.js';
import { Imager } from '../../../engine/litho/optics/imager.js';
import { buildImagingModel, KEPT_ENERGY, scanEnergy } from '../../../engine/litho/optics/imaging-model.js';
import { PRESET_NAMES, presetRecipe } from '../../../engine/litho/process/presets.js';
import { processFromRecipe, type Process, type Recipe, type Source } from '../../../engine/litho/process/process.js';
import { abbeImages, FIELD_RESOLUTIONS, projectorOf } from '../../reference/abbe.js';
import { coherentGrating } from '../../reference/grating.js';

/** Of the peak intensity. */
const TOLERANCE = 0.01;
const MIDDLE_PIXEL = 128;
const FARTHEST_PIXELS = 122;

const source = (shape: Source['shape'], sigmaInner: number, sigmaOuter: number, poleAngleDeg = 90) => ({
  source: { shape, sigmaInner, sigmaOuter, poleAngleDeg },
});

const BASE: Recipe = {
  name: 'test',
  wavelengthNm: 193,
  numericalAperture: 0.85,
  immersionIndex: 1,
  ...source('conventional', 0, 0),
  defocusNm: 120,
  dosePercent: 5,
  tone: 'dark-field',
  absorberTransmission: 0,
  blurNm: 0,
};

/** Takes rings, and gives intensities, in nm from the middle of the window. */
function engineCamera(process: Process, keptEnergy: number) {
  const model = buildImagingModel(process, keptEnergy);
  const imager = new Imager(model);
  const toPixel = (nm: number) => MIDDLE_PIXEL + nm / model.pixelNm;
  return {
    farthestNm: FARTHEST_PIXELS * model.pixelNm,
    expose(rings: number[][]) {
      imager.setMask(placePolygons(packRings(rings), 1 / model.pixelNm, MIDDLE_PIXEL, MIDDLE_PIXEL));
      imager.exposeAll();
    },
    intensity: (focus: number, xNm: number, yNm: number) => imager.intensity(focus, toPixel(xNm), toPixel(yNm)),
  };
}

/** The largest difference in pairs of [got, expected], as a share of the expected peak. */
function shareOfPeak(pairs: number[][]) {
  const largest = (values: number[]) => values.reduce((a, b) => Math.max(a, b));
  return largest(pairs.map(([got, expected]) => Math.abs(got - expected))) / largest(pairs.map((pair) => pair[1]));
}

function assertWithinTolerance(title: string, errors: Record<string, number>) {
  const figures = Object.entries(errors).map(([name, error]) => `${name}: ${(100 * error).toFixed(2)} %`);
  console.log(`${title}. ${figures.join('; ')}`);
  assert.ok(Math.max(...Object.values(errors)) <= TOLERANCE, figures.join('; '));
}

function turned(ring: number[], angleDeg: number, dx = 0, dy = 0) {
  const [cos, sin] = [Math.cos, Math.sin].map((part) => part((angleDeg * Math.PI) / 180));
  return ring.map((value, p) => (p % 2 ? dy + ring[p - 1] * sin + value * cos : dx + value * cos - ring[p + 1] * sin));
}

const box = (x: number, y: number, w: number, h: number) => [x, y, x + w, y, x + w, y + h, x, y + h];

/**
 * Upright lines that thin away smoothly towards a circle. The closed form is that of an endless grating, and one that
 * was cut off would ring under coherent light by several per cent, right to its middle.
 */
function fadingLines(pitchNm: number, duty: number, radiusNm: number) {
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

/** Pitch in λ/NA, duty cycle and angle. No order lies at the pupil's rim, where only an endless grating is sharp. */
const GRATINGS = [
  [0.7, 0.5, 0],
  [1.3, 0.5, 0],
  [1.5, 0.3, 90],
  [1.6, 0.7, 0],
  [2.5, 0.4, 0],
  [3.5, 0.25, 90],
  [1.4, 0.5, 45],
  [2.45, 0.35, 17],
];

const COHERENT: Record<string, Partial<Recipe>> = {
  chrome: {},
  'attenuated clear field, blurred': { tone: 'clear-field', absorberTransmission: 0.06, blurNm: 15 },
  immersion: { numericalAperture: 1.35, immersionIndex: 1.44, defocusNm: 60 },
};

for (const [name, changes] of Object.entries(COHERENT)) {
  test(`a coherent grating gives the closed form, in and out of focus: ${name}`, () => {
    const process = processFromRecipe({ ...BASE, ...changes });
    const camera = engineCamera(process, KEPT_ENERGY.reference);
    const errors: Record<string, number> = {};
    for (const [pitch, duty, angleDeg] of GRATINGS) {
      const pitchNm = pitch * projectorOf(process).resolutionNm;
      camera.expose(fadingLines(pitchNm, duty, camera.farthestNm).map((ring) => turned(ring, angleDeg)));
      const byFocus = [0, 1].map((focus) => {
        const expected = coherentGrating(process, focus, pitchNm, duty);
        const positions = Array.from({ length: 81 }, (_, i) => (i / 40 - 1) * pitchNm);
        return shareOfPeak(
          positions.map((across) => {
            const [x, y] = turned([across, 0.3 * across], angleDeg);
            return [camera.intensity(focus, x, y), expected(across)];
          }),
        );
      });
      errors[`pitch ${pitch}, duty ${duty}, ${angleDeg}°`] = Math.max(...byFocus);
    }
    assertWithinTolerance(name, errors);
  });
}

/** In λ/NA: dense lines, facing ends, a bend, vias, a pad with a hole, and shapes at odd angles. */
const SHAPES = [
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

function matchesDirectSummation(name: string, recipe: Recipe, budgets: ('scan' | 'reference')[]) {
  const process = processFromRecipe(recipe);
  const { resolutionNm } = projectorOf(process);
  const rings = SHAPES.map((ring) => ring.map((value) => value * resolutionNm));
  const middleNm = (FIELD_RESOLUTIONS * resolutionNm) / 2;
  const centred = rings.map((ring) => ring.map((value) => value + middleNm));
  let images: ReturnType<typeof abbeImages> | undefined;
  for (const budget of budgets) {
    test(`${name} matches direct summation over the source, with the ${budget} kernels`, () => {
      images ??= abbeImages(centred, process, { side: 512, sourceStep: Math.min(0.04, recipe.source.sigmaOuter / 15) });
      // A scan keeps the fewest kernels on a coarse layer.
      const camera = engineCamera(
        process,
        budget === 'scan' ? scanEnergy(process.optics, Infinity) : KEPT_ENERGY.reference,
      );
      camera.expose(rings);
      const errors = images.map(({ side, stepNm, values }, focus) => {
        const pairs = [];
        for (let at = 0; at < values.length; at++) {
          const [x, y] = [(at % side) * stepNm - middleNm, Math.floor(at / side) * stepNm - middleNm];
          if (Math.max(Math.abs(x), Math.abs(y)) < 6 * resolutionNm)
            pairs.push([camera.intensity(focus, x, y), values[at]]);
        }
        return [focus === 0 ? 'in focus' : 'out of focus', shareOfPeak(pairs)];
      });
      assertWithinTolerance(`${name}, ${budget} kernels`, Object.fromEntries(errors));
    });
  }
}

for (const name of PRESET_NAMES) matchesDirectSummation(name, presetRecipe(name) as Recipe, ['scan', 'reference']);

const OTHERS: Record<string, Partial<Recipe>> = {
  'a small disc': source('conventional', 0, 0.3),
  'a wide disc on a clear field': { ...source('conventional', 0, 0.8), tone: 'clear-field', blurNm: 10 },
  'an annulus on an attenuated mask': { ...source('annular', 0.6, 0.9), absorberTransmission: 0.06 },
  'a dipole in x': { ...source('dipole-x', 0.6, 0.9, 35), blurNm: 25 },
  'a dipole in y on a clear field': { ...source('dipole-y', 0.5, 0.95, 90), tone: 'clear-field' },
  'a quadrupole far from focus': { ...source('quadrupole', 0.55, 0.85, 30), defocusNm: 250 },
  'a quasar in water on an attenuated clear field': {
    ...source('quasar', 0.6, 0.9, 45),
    ...{ numericalAperture: 1.35, immersionIndex: 1.44, defocusNm: 60 },
    ...{ tone: 'clear-field', absorberTransmission: 0.06, blurNm: 8 },
  },
};
for (const [name, changes] of Object.entries(OTHERS))
  matchesDirectSummation(name, { ...BASE, ...changes }, ['reference']);

test.run();
