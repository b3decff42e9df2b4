import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { measureLayerScale } from '../../../engine/layout/layer-scale.js';
import { maskGeometry, MaskView, parseMask } from '../../../engine/layout/mask.js';
import { presetForPitch } from '../../../engine/litho/process/presets.js';
import { loadProcess } from '../../../engine/litho/process/process-file.js';
import { simulate } from '../../../engine/workflows/simulate/simulate.js';
import { cell, library, sref } from '../../support/gds-bytes.js';
import { refusal } from '../../support/refusal.js';
import { box, fileOf, LAYER, layoutOf, neck } from '../../support/wiring.js';

const grating = (width: number, pitch: number, count = 40) =>
  Array.from({ length: count }, (_, i) => box(i * pitch, 0, i * pitch + width, count * pitch));

async function scaleOf(...cells: Buffer[]) {
  const layout = await layoutOf(library(...cells));
  const top = layout.cells.findIndex(({ name }) => name === 'TOP');
  return measureLayerScale(new MaskView(maskGeometry(layout, top, parseMask(LAYER))));
}

test('a grating has its own pitch, width and space, at any angle', async () => {
  for (const angle of [0, 90, 45, 17]) {
    const scale = await scaleOf(cell('LINES', ...grating(130, 280)), cell('TOP', sref('LINES', 0, 0, { angle })));
    assert.equal(scale, { pitchNm: 280, widthNm: 130, spaceNm: 150 }, `at ${angle}°`);
  }
});

test('neither a few faults nor a small change of size moves the scale', async () => {
  const expected = { pitchNm: 140, widthNm: 70, spaceNm: 70 };
  assert.equal(await scaleOf(cell('TOP', ...grating(70, 140), ...neck(900, -900), ...neck(900, -1900))), expected);
  assert.equal(await scaleOf(cell('TOP', ...grating(71, 143))), expected);
});

test('fine shapes far apart count as the pitch that their size needs', async () => {
  assert.is((await scaleOf(cell('TOP', ...grating(50, 900)))).pitchNm, 110);
  assert.is((await scaleOf(cell('TOP', box(0, 0, 18, 18)))).pitchNm, 40);
  assert.is((await scaleOf(cell('TOP', box(-9, -9, 9, 9)))).pitchNm, 40);
});

test('each pitch gets the cheapest tool that prints it', () => {
  const names = [2000, 250, 220, 160, 150, 90, 80, 70, 28, 25].map((pitch) => presetForPitch(pitch)?.name);
  assert.equal(names, [
    'krf',
    'krf',
    'arf',
    'arf',
    'arf-immersion',
    'arf-immersion',
    'arf-immersion-80',
    'euv',
    'euv',
    undefined,
  ]);
});

for (const pitch of [250, 160, 90, 80, 28]) {
  test(`the dose makes dense lines at a pitch of ${pitch} nm print to size`, async () => {
    const layout = await layoutOf(
      library(cell('LINES', ...grating(pitch / 2, pitch, 160)), cell('TOP', sref('LINES', -40 * pitch, -40 * pitch))),
    );
    const [from, to] = [29.75, 33.75].map((pitches) => (pitches * pitch) / 1000);
    const { areas } = simulate(layout, { layer: LAYER, regionUm: [from, from, to, to] });
    assert.is(areas.drawn_area_nm2, 8 * pitch * pitch);
    // At 80 nm the first orders graze the pupil's rim, and the lines feel the window's edge from far away.
    assert.ok(
      Math.abs(areas.printed_area_nm2 / areas.drawn_area_nm2 - 1) < (pitch === 80 ? 0.035 : 0.01),
      `${areas.printed_area_nm2}`,
    );
  });
}

const PARAMETERS = `wavelength_nm: 193
na: 1.2
immersion_index: 1.44
source: { shape: annular, sigma_inner: 0.6, sigma_outer: 0.9 }
defocus_nm: 40
dose_percent: 3
`;

test("a process file's parameters become the optics and five corners", async () => {
  const process = await loadProcess(fileOf(`${PARAMETERS}tone: clear-field\nthreshold: 0.31\n`, 'my fab.yaml'));
  assert.equal([process.name, process.tone, process.threshold], ['my fab', 'clear-field', 0.31]);
  assert.equal(process.optics, {
    kind: 'projector',
    projector: {
      wavelengthNm: 193,
      numericalAperture: 1.2,
      immersionIndex: 1.44,
      source: { shape: 'annular', sigmaInner: 0.6, sigmaOuter: 0.9, poleAngleDeg: 40 },
    },
    defocusNm: [0, 40],
  });
  assert.equal(
    process.corners.map(({ focus, dose }) => [focus, dose]),
    [
      [0, 1],
      [0, 0.97],
      [0, 1.03],
      [1, 0.97],
      [1, 1.03],
    ],
  );
});

const kernelFile = (changes) =>
  JSON.stringify({
    field_nm: 1000,
    corners: { nominal: { kernels: 'a', dose: 1 } },
    kernels: { a: [{ weight: 1, re: [[1]], im: [[0]] }] },
    ...changes,
  });

for (const [fault, text, message] of [
  ['a misspelt key', PARAMETERS.replace('defocus_nm', 'defocus_mn'), /line 5.*defocus_nm/],
  [
    'an aperture that needs immersion',
    PARAMETERS.replace('immersion_index: 1.44\n', ''),
    /line 2: na: .*immersion_index/,
  ],
  ['a source turned inside out', PARAMETERS.replace('0.6', '0.95'), /line 4: source.sigma_inner/],
  ['a later format', `format: 2\n${PARAMETERS}`, /line 1: format/],
  ['a blur wider than the image', `${PARAMETERS}blur_nm: 300`, /line 7: blur_nm/],
  ['no nominal corner', kernelFile({ corners: { best: { kernels: 'a', dose: 1 } } }), /called nominal/],
  ['a corner without kernels', kernelFile({ corners: { nominal: { kernels: 'b', dose: 1 } } }), /one of: a/],
  ['a ragged table', kernelFile({ kernels: { a: [{ weight: 1, re: [[1, 2]], im: [[0]] }] } }), /square tables/],
  ['kernels that pass no light', kernelFile({ kernels: { a: [{ weight: 1, re: [[0]], im: [[0]] }] } }), /no light/],
] as const) {
  test(`a process file with ${fault} is refused`, async () => {
    assert.match(await refusal(() => loadProcess(fileOf(text, 'process.yaml'))), message);
  });
}

test('an unknown process lists the presets', async () => {
  assert.match(await refusal(() => loadProcess('duv')), 'krf, arf, arf-immersion, arf-immersion-80, euv');
});

test.run();
