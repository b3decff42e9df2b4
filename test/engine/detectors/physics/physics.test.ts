import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadProcess, scan } from '../../../../engine/index.js';
import { cell, library, sref } from '../../../support/gds-bytes.js';
import {
  box,
  distanceTo,
  fileOf,
  flat,
  LAYER,
  layoutOf,
  narrowGap,
  neck,
  pitchSetter,
  polygon,
  wires,
} from '../../../support/wiring.js';

const check = async (bytes: Buffer, options = {}) =>
  scan(await layoutOf(bytes), { layers: [LAYER], jobs: 1, ...options });
const kindsNear = (markers, x: number, y: number, within = 150) =>
  markers.filter((marker) => marker.severity === 'error' && distanceTo(marker, x, y) < within).map(({ kind }) => kind);

const ring = (x: number, y: number, radius: number, from = 0, to = 2 * Math.PI) =>
  Array.from({ length: 32 }, (_, i) => from + ((to - from) * i) / (to === 2 * Math.PI ? 32 : 31)).map((angle) => [
    x + radius * Math.cos(angle),
    y + radius * Math.sin(angle),
  ]);

test('each kind of fault is one error at its place, with its measurement', async () => {
  const { markers } = await check(
    flat(
      neck(1000, 1000),
      narrowGap(1000, 2000),
      [box(985, 2985, 1015, 3015)],
      // A sheet with a pinhole.
      [box(2500, 500, 3500, 990), box(2500, 1010, 3500, 1500), box(2500, 990, 2990, 1010), box(3010, 990, 3500, 1010)],
      // A stub too thin to print, on the side of a pad.
      [box(2200, 2800, 2900, 3200), box(2900, 2995, 2970, 3005)],
    ),
  );
  const places = {
    pinch: [1000, 1000],
    bridge: [1000, 2000],
    missing: [1000, 3000],
    extra: [3000, 1000],
    pullback: [2970, 3000],
  };
  for (const [kind, [x, y]] of Object.entries(places)) assert.equal(kindsNear(markers, x, y), [kind]);
  assert.is(markers.length, 5);
  const drawn = Object.fromEntries(markers.map((marker) => [marker.kind, marker.drawn_nm]));
  assert.equal(drawn, { pinch: 30, bridge: 28, missing: 30, extra: 20, pullback: 0 });
  for (const { kind, printed_nm, limit_nm, corner, score } of markers) {
    assert.ok(kind === 'pullback' ? printed_nm > limit_nm : printed_nm < limit_nm);
    assert.match(corner, /focus.*dose/);
    assert.ok(score >= 1);
  }
});

test('ordinary shapes pass: bends, junctions, vias, round ends, arcs and steps', async () => {
  const { markers, summary } = await check(
    flat([
      polygon([0, 0, 900, 0, 900, 900, 830, 900, 830, 70, 0, 70]),
      box(300, 70, 370, 600),
      box(1500, 0, 1570, 70),
      polygon(ring(2000, 300, 45).flat()),
      polygon(
        [...ring(3000, 300, 35, -Math.PI / 2, Math.PI / 2), ...ring(2400, 300, 35, Math.PI / 2, 1.5 * Math.PI)].flat(),
      ),
      polygon([...ring(1000, 2000, 470, 0, Math.PI), ...ring(1000, 2000, 400, 0, Math.PI).reverse()].flat()),
      box(2000, 2000, 2600, 2070),
      box(2600, 1990, 3200, 2080),
    ]),
  );
  assert.equal(markers, []);
  assert.equal(summary.layers[0].margins.map(({ kind }) => kind).sort(), ['bridge', 'missing', 'pinch', 'pullback']);
});

test('a narrower neck scores higher', async () => {
  const widths = [20, 30, 40, 50, 60];
  const sites = widths.map((_, i) => ({ x_um: 1, y_um: 1.5 * i }));
  const report = await check(flat(...widths.map((width, i) => neck(1000, 1500 * i, 220, width))), { sites });
  const scores = report.sites.map(({ score }) => score);
  assert.equal(
    scores,
    [...new Set(scores)].sort((a, b) => b - a),
  );
  assert.ok(scores[0] > 1 && scores[4] < 0.85);
});

test('faults are found at any angle, and good wires at those angles pass', async () => {
  const angles = [45, 30, 7, 113];
  const block = cell('BLOCK', ...neck(0, 0), ...narrowGap(0, 700), ...wires(-600, -900, 4, 1500));
  const top = cell('TOP', ...pitchSetter(), ...angles.map((angle, i) => sref('BLOCK', 3000 * i, 2000, { angle })));
  const { markers } = await check(library(block, top));
  angles.forEach((angle, i) => {
    const [sine, cosine] = [Math.sin, Math.cos].map((f) => f((angle * Math.PI) / 180));
    assert.equal(kindsNear(markers, 3000 * i, 2000), ['pinch'], `at ${angle}°`);
    assert.equal(kindsNear(markers, 3000 * i - 700 * sine, 2000 + 700 * cosine), ['bridge'], `at ${angle}°`);
  });
  assert.is(markers.length, 2 * angles.length);
});

test('shapes that meet only at a corner are measured across it', async () => {
  const { markers, summary } = await check(
    flat(
      [box(500, 500, 1000, 1000), box(1000, 1000, 1500, 1500)],
      [box(2500, 500, 3004, 1004), box(2996, 996, 3500, 1500)],
    ),
    { regionUm: [0, 0, 4, 2] },
  );
  assert.equal(kindsNear(markers, 1000, 1000), ['bridge']);
  const pinch = summary.layers[0].margins.find(({ kind }) => kind === 'pinch');
  assert.equal([pinch.x_um, pinch.y_um, pinch.drawn_nm], [3, 1, 11.3]);
});

test('a short notch that fills in is a warning; the same gap between two shapes is an error', async () => {
  const prongs = (y: number) => [box(1000, y + 10, 1090, y + 80), box(1000, y - 80, 1090, y - 10)];
  const { markers } = await check(flat(prongs(0), [box(900, -300, 1000, 300)], prongs(2000)));
  const severitiesAt = (y: number) =>
    markers
      .filter((marker) => marker.kind === 'bridge' && distanceTo(marker, 1080, y) < 150)
      .map(({ severity }) => severity);
  assert.equal([severitiesAt(0), severitiesAt(2000)], [['warning'], ['error']]);
});

test('a short wire that does not print at all is one missing shape', async () => {
  const { markers } = await check(flat([box(800, 996, 1200, 1004)]));
  assert.equal(
    markers.map(({ kind, printed_nm }) => [kind, printed_nm]),
    [['missing', 0]],
  );
});

test('specks of any form that do not print are missing', async () => {
  const specks = [
    polygon([0, 0, 30, 0, 0, 30]),
    polygon([1000, 0, 1050, 0, 1050, 6, 1006, 6, 1006, 50, 1000, 50]),
    polygon([2000, 0, 2040, 0, 2040, 40, 2034, 40, 2034, 6, 2006, 6, 2006, 40, 2000, 40]),
  ];
  const { markers } = await check(flat(specks));
  for (const x of [0, 1000, 2000]) assert.ok(kindsNear(markers, x, 0).includes('missing'), `at ${x}`);
});

test('a neck between two plates is judged by the process of the plates', async () => {
  const { markers, summary } = await check(
    library(cell('TOP', box(-9000, -4000, -200, 4000), box(-200, -20, 200, 20), box(200, -4000, 9000, 4000))),
  );
  assert.equal([summary.layers[0].process.name, kindsNear(markers, 0, 0, 250)], ['krf', ['pinch']]);
});

test('side lobes of a strongly attenuated mask are extra features', async () => {
  const process = await loadProcess(
    fileOf(
      'wavelength_nm: 193\nna: 1.35\nimmersion_index: 1.44\nsource: {shape: conventional, sigma_outer: 0.3}\n' +
        'defocus_nm: 20\ndose_percent: 5\nabsorber_transmission: 0.18\nthreshold: 0.25',
      'process.yaml',
    ),
  );
  const vias = Array.from({ length: 16 }, (_, i) => [250 * (i % 4), 250 * (i >> 2)]).map(([x, y]) =>
    box(x - 50, y - 50, x + 50, y + 50),
  );
  const { markers } = await check(library(cell('TOP', ...vias)), { process });
  // They print midway between neighbours, and the vias themselves are sound.
  assert.equal([...new Set(kindsNear(markers, 375, 250, 110))], ['extra']);
  assert.equal(kindsNear(markers, 250, 250, 100), []);
});

test.run();
