// The reference simulator judges the engine, so it is itself held to closed forms.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { processFromRecipe, type Recipe } from '../../engine/litho/process/process.js';
import { abbeImages, FIELD_RESOLUTIONS } from './abbe.js';
import { coherentGrating } from './grating.js';

const RESOLUTION_NM = 200;
const FIELD_NM = FIELD_RESOLUTIONS * RESOLUTION_NM;
const COHERENT: Recipe = {
  name: 'coherent',
  wavelengthNm: 180,
  numericalAperture: 0.9,
  immersionIndex: 1.2,
  source: { shape: 'conventional', sigmaInner: 0, sigmaOuter: 0, poleAngleDeg: 90 },
  defocusNm: 120,
  dosePercent: 5,
  tone: 'clear-field',
  absorberTransmission: 0.06,
  blurNm: 15,
};

/** Lines that lean by one field in x over the field's height when `slanted`, and so still repeat with the field. */
const lines = (count: number, duty: number, slanted = false) =>
  Array.from({ length: count }, (_, i) => {
    const [left, right] = [-1, 1].map((side) => ((i + (side * duty) / 2) * FIELD_NM) / count);
    const lean = slanted ? FIELD_NM : 0;
    return [left, 0, right, 0, right + lean, FIELD_NM, left + lean, FIELD_NM];
  });

test('a coherent grating, upright or slanted, gives the closed form', () => {
  const process = processFromRecipe(COHERENT);
  for (const slanted of [false, true]) {
    const stretch = slanted ? Math.SQRT2 : 1;
    abbeImages(lines(9, 0.3, slanted), process, { side: 256 }).forEach(({ side, stepNm, values }, focus) => {
      const expected = coherentGrating(process, focus, FIELD_NM / 9 / stretch, 0.3);
      for (let at = 0; at < values.length; at += 97) {
        const across = ((at % side) - (slanted ? Math.floor(at / side) : 0)) / stretch;
        assert.ok(Math.abs(values[at] - expected(across * stepNm)) < 1e-9);
      }
    });
  }
});

test('a disc source passes a first order from the share of it that overlaps the shifted pupil', () => {
  const [sigma, count] = [0.7, 40];
  const source = { ...COHERENT.source, sigmaOuter: sigma };
  const chrome = { tone: 'dark-field', absorberTransmission: 0, blurNm: 0, defocusNm: 0 } as const;
  const [{ side, values }] = abbeImages(lines(count, 0.5), processFromRecipe({ ...COHERENT, ...chrome, source }), {
    side: 128,
    sourceStep: 0.03,
  });
  const shift = count / FIELD_RESOLUTIONS;
  const segment = (radius: number, other: number) => {
    const angle = Math.acos((shift ** 2 + radius ** 2 - other ** 2) / (2 * shift * radius));
    return radius ** 2 * (angle - Math.sin(2 * angle) / 2);
  };
  const share = (segment(sigma, 1) + segment(1, sigma)) / (Math.PI * sigma ** 2);
  for (let x = 0; x < side; x++) {
    const expected = 0.25 + 2 * share * (1 / Math.PI ** 2 + Math.cos((2 * Math.PI * count * x) / side) / Math.PI);
    assert.ok(Math.abs(values[x] - expected) < 0.002, `${values[x]} against ${expected}`);
  }
});

test.run();
