// Polarisation, aberrations, flare, turned poles and source maps, against closed forms and direct summation.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadProcess } from '../../../engine/index.js';
import { KEPT_ENERGY, scanEnergy } from '../../../engine/litho/optics/imaging-model.js';
import { zernike } from '../../../engine/litho/optics/pupil.js';
import { ThroughFocus } from '../../../engine/litho/optics/through-focus.js';
import { processFromRecipe, type Process, type Recipe } from '../../../engine/litho/process/process.js';
import { FIELD_RESOLUTIONS, projectorOf } from '../../reference/abbe.js';
import { directImage, FRINGE_POLYNOMIALS } from '../../reference/vector.js';
import {
  assertWithinTolerance,
  engineCamera,
  fadingLines,
  SHAPES,
  shareOfPeak,
  source,
} from '../../support/imaging.js';
import { scratchFolder } from '../../support/scratch.js';

const RESOLUTION_NM = 193 / 1.35;
const BASE: Recipe = {
  name: 'test',
  wavelengthNm: 193,
  numericalAperture: 1.35,
  immersionIndex: 1.44,
  ...source('annular', 0.7, 0.9),
  defocusNm: 0,
  dosePercent: 5,
  tone: 'dark-field',
  absorberTransmission: 0,
  blurNm: 0,
};
const rings = SHAPES.map((ring) => ring.map((value) => value * RESOLUTION_NM));

test('the Zernike polynomials are those of the Fringe tables', () => {
  for (const [index, expected] of Object.entries(FRINGE_POLYNOMIALS)) {
    for (const [radius, angle] of [
      [0.3, 1],
      [0.77, -2.2],
      [1, 4],
    ])
      assert.ok(Math.abs(zernike(+index, radius, angle) - expected(radius, angle)) < 1e-9, `Z${index}`);
  }
});

// Two points of light send the zeroth and one first order through the pupil at equal and opposite angles θ. With
// amplitudes 1/2 and 1/π, the fringes are in full for TE, and weaker by cos 2θ for TM.
for (const [sigma, resistIndex] of [
  [0.8, 1.44],
  [0.75, 1.7],
]) {
  test(`two beams at σ ${sigma} in an index of ${resistIndex} have the TE and TM contrast of the closed form`, () => {
    const pitchNm = RESOLUTION_NM / (2 * sigma);
    const cosine = Math.cos(2 * Math.asin((sigma * 1.35) / resistIndex));
    const errors = Object.entries({ y: 1, x: cosine, unpolarised: undefined }).flatMap(([polarisation, overlap]) => {
      if (overlap === undefined && resistIndex !== 1.44) return [];
      const poles = source('dipole-x', sigma - 0.002, sigma + 0.002, 1);
      const camera = engineCamera(
        processFromRecipe({ ...BASE, ...poles, polarisation, resistIndex } as Recipe),
        KEPT_ENERGY.reference,
      );
      camera.expose(fadingLines(pitchNm, 0.5, camera.farthestNm));
      const fringes = (overlap ?? (1 + cosine) / 2) / Math.PI;
      const pairs = Array.from({ length: 41 }, (_, i) => (i / 20 - 1) * pitchNm).map((x) => [
        camera.intensity(0, x, 0),
        1 / 4 + 1 / Math.PI ** 2 + fringes * Math.cos((2 * Math.PI * x) / pitchNm),
      ]);
      return [[polarisation, shareOfPeak(pairs)]];
    });
    assertWithinTolerance(`two beams at σ ${sigma}`, Object.fromEntries(errors));
  });
}

const CASES: Record<string, Partial<Recipe>> = {
  'an unpolarised annulus, in resist': { polarisation: 'unpolarised', resistIndex: 1.7 },
  'an xy-polarised quadrupole out of focus': {
    ...source('quadrupole', 0.7, 0.95, 35),
    polarisation: 'xy',
    focusOffsetNm: 50,
  },
  'a TM quasar with flare': { ...source('quasar', 0.6, 0.8, 30), polarisation: 'tm', resistIndex: 1.7, flare: 0.04 },
  'a turned TE dipole with coma': {
    source: { ...source('dipole-x', 0.6, 0.85, 50).source, rotationDeg: 30 },
    ...{ polarisation: 'te', zernikes: { 7: 0.06, 11: -0.04 } },
  },
  'a scalar image with aberrations, on both sides of focus': {
    ...{ zernikes: { 5: 0.05, 8: -0.06, 9: 0.04, 14: 0.03 }, focusOffsetNm: -15, defocusNm: 45 },
  },
};

for (const [name, changes] of Object.entries(CASES)) {
  test(`${name} matches direct summation`, () => {
    const process = processFromRecipe({ ...BASE, ...changes });
    const projector = projectorOf(process);
    const middleNm = (FIELD_RESOLUTIONS * RESOLUTION_NM) / 2;
    const centred = rings.map((ring) => ring.map((value) => value + middleNm));
    const camera = engineCamera(process, scanEnergy(process.optics, Infinity));
    camera.expose(rings);
    const block = new ThroughFocus(projector, camera.imager.model, 0);
    const errors = projector.defocusNm.map((defocusNm, focus) => {
      const { side, stepNm, values } = directImage(centred, process, defocusNm, 0.07);
      const within = (reach: number) =>
        [...values]
          .map((value, at) => ({
            x: (at % side) * stepNm - middleNm,
            y: Math.floor(at / side) * stepNm - middleNm,
            value,
          }))
          .filter(({ x, y }) => Math.max(Math.abs(x), Math.abs(y)) < reach * RESOLUTION_NM);
      // The depth of focus has an image of its own, from a small block.
      const near = within(0.7);
      const points = near.map(({ x, y }) => ({ x: camera.toPixel(x), y: camera.toPixel(y) }));
      const ofBlock = block.imagesAt(camera.imager, { x: camera.toPixel(0), y: camera.toPixel(0) }, points)(defocusNm);
      const off = Math.max(...near.map(({ value }, i) => Math.abs(ofBlock[i] - value)));
      assert.ok(off < 0.02, `the block is ${off} off at ${defocusNm} nm`);
      return [
        `${defocusNm} nm`,
        shareOfPeak(within(6).map(({ x, y, value }) => [camera.intensity(focus, x, y), value])),
      ];
    });
    assertWithinTolerance(name, Object.fromEntries(errors));
  });
}

function intensitiesUnder(process: Process) {
  const camera = engineCamera(process, KEPT_ENERGY.hard);
  camera.expose(rings);
  return Array.from({ length: 3600 }, (_, i) =>
    camera.intensity(0, ((i % 60) - 30) * 27, (Math.floor(i / 60) - 30) * 27),
  );
}

const inPoles = (turnDeg: number, openingDeg: number, everyDeg: number) => (x: number, y: number) => {
  const angle = ((Math.atan2(y, x) * 180) / Math.PI - turnDeg + 720) % everyDeg;
  return Math.hypot(x, y) > 0.6 && Math.hypot(x, y) < 0.9 && Math.min(angle, everyDeg - angle) <= openingDeg / 2;
};
const MAPS = [
  ['annular.png', 201, inPoles(0, 90, 90), 'shape: annular'],
  ['quasar.csv', 128, inPoles(45, 40, 90), 'shape: quasar'],
  // A picture that was read upside down would have these poles at −30°.
  ['turned.png', 160, inPoles(30, 40, 180), 'shape: dipole-x, rotation_deg: 30'],
] as const;

for (const [file, side, isLit, shape] of MAPS) {
  test(`the source map ${file} images as the same source by parameters does`, async () => {
    const folder = scratchFolder();
    const table = Array.from({ length: side }, (_, row) =>
      Array.from({ length: side }, (_, column) => 255 * +isLit((2 * column + 1) / side - 1, 1 - (2 * row + 1) / side)),
    );
    const png = Object.assign(new PNG({ width: side, height: side }), {
      data: Buffer.from(table.flat().flatMap((grey) => [grey, grey, grey, 255])),
    });
    writeFileSync(join(folder, file), file.endsWith('.png') ? PNG.sync.write(png) : table.join('\n'));
    const under = async (keys: string) => {
      const optics = 'wavelength_nm: 193\nna: 1.35\nimmersion_index: 1.44\ndefocus_nm: 0\ndose_percent: 5\n';
      writeFileSync(join(folder, 'process.yaml'), `${optics}source: { ${keys} }\n`);
      return intensitiesUnder(await loadProcess(join(folder, 'process.yaml')));
    };
    const [got, expected] = [await under(`map: ${file}`), await under(`${shape}, sigma_inner: 0.6, sigma_outer: 0.9`)];
    assertWithinTolerance(file, { map: shareOfPeak(got.map((value, i) => [value, expected[i]])) });
  });
}

test.run();
