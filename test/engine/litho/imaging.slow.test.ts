// The engine's image against a closed form and against direct summation over the source.
import { test } from 'uvu';
import { KEPT_ENERGY, scanEnergy } from '../../../engine/litho/optics/imaging-model.js';
import { PRESET_NAMES, presetRecipe } from '../../../engine/litho/process/presets.js';
import { processFromRecipe, type Recipe } from '../../../engine/litho/process/process.js';
import { abbeImages, FIELD_RESOLUTIONS, projectorOf } from '../../reference/abbe.js';
import { coherentGrating } from '../../reference/grating.js';
import {
  assertWithinTolerance,
  engineCamera,
  fadingLines,
  SHAPES,
  shareOfPeak,
  source,
  turned,
} from '../../support/imaging.js';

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
