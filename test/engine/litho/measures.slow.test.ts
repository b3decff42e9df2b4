// The measures of a report against closed forms and the reference simulator, which share only the mask with the scan.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { grow } from '../../../engine/base/geometry/booleans.js';
import { placePolygons, unpackRings } from '../../../engine/base/geometry/polygons.js';
import { loadProcess, scan } from '../../../engine/index.js';
import { simulate } from '../../../engine/workflows/index.js';
import { abbeImages, intensityAt } from '../../reference/abbe.js';
import { partlyCoherentGrating } from '../../reference/grating.js';
import { asSeries, atDefocus, cdOf, measuresOf, rootOf } from '../../reference/measures.js';
import {
  ACTIVE,
  block,
  crossing,
  deckOf,
  GATE_DECK,
  METAL1,
  on,
  POLY,
  scanStack,
  transistor,
  VIA_DECK,
} from '../../support/stacks.js';
import { layoutOf } from '../../support/wiring.js';

/** Within 5 %, or for a length within 1 nm. `SHOW_MEASURES=1` prints the pairs. */
function agree(name: string, found, { epes, ...others }: Record<string, number> & { epes?: number[] }, epeNm = 1) {
  // Where the two extremes are nearly as far out, either may be the further.
  const epe = epes
    ?.filter((one) => Math.abs(one) > Math.max(...epes.map(Math.abs)) - epeNm)
    .find((one) => one * found.epe_nm > 0);
  for (const [key, value] of Object.entries({ ...others, ...(epes && { epe_nm: epe ?? NaN }) })) {
    const allowed = Math.max(0.05 * Math.abs(value), key === 'epe_nm' ? epeNm : key.endsWith('_nm') ? 1 : 0);
    const text = `${name}: ${key} is ${found[key]}, and ${value.toFixed(2)} by the reference`;
    if (process.env.SHOW_MEASURES) console.log(text);
    assert.ok(typeof found[key] === 'number' && Math.abs(found[key] - value) <= allowed, text);
  }
}

async function maskOf(bytes: Buffer, options) {
  return simulate(await layoutOf(bytes), { corrected: true, ...options }).contours.mask;
}

for (const [name, widthNm, pitchNm, rule, epeNm = 1] of [
  // The kernels that a scan leaves out move an edge most where the pixels are largest.
  ['krf', 150, 340, 0.15, 2],
  ['krf', 160, 560, 0.15, 2],
  ['arf', 100, 260, 0.1],
  ['arf-immersion', 60, 120, 0.06],
  ['arf-immersion', 60, 200, 0.06],
  ['euv', 20, 70, 0.02],
] as const) {
  test(`${widthNm} nm lines at a pitch of ${pitchNm} under ${name} measure as the closed form says`, async () => {
    const preset = await loadProcess(name);
    const unit = preset.optics.projector.wavelengthNm / preset.optics.projector.numericalAperture;
    const side = Math.round(70 * unit);
    const lines = Array.from(
      { length: Math.ceil(side / pitchNm) },
      (_, i) => (i - Math.round((10 * unit) / pitchNm)) * pitchNm,
    );
    const bytes = block(...lines.map((x) => on(1, [x, -side, x + widthNm, side])));
    const settings = { process: preset, technology: 'none', minWidthUm: rule, minSpaceUm: rule };
    const regionUm = [10, 10, 35, 35].map((units) => Math.round(units * unit) / 1000);
    const { weak_spots, summary } = await scan(await layoutOf(bytes), {
      layers: ['1/0'],
      regionUm,
      jobs: 1,
      ...settings,
    });
    const [spot] = weak_spots;
    const [x, y] = [1000 * spot.x_um, 1000 * spot.y_um];

    const strip = [x - 1.6 * pitchNm, y - 1, x + 1.6 * pitchNm, y + 1].map((nm) => Math.round(nm) / 1000);
    const pieces = unpackRings(await maskOf(bytes, { layer: '1/0', regionUm: strip, ...settings }));
    const widths = pieces
      .map((ring) => ring.filter((_, i) => i % 2 === 0))
      .map((xs) => Math.max(...xs) - Math.min(...xs));
    const maskNm = Math.max(...widths);
    const [outwards, drawnNm] = spot.kind === 'pinch' ? [1, widthNm] : [-1, pitchNm - widthNm];
    const profileAt = (defocusNm: number, biasNm = 0) => {
      const image = asSeries(
        partlyCoherentGrating(atDefocus(preset, defocusNm), 0, pitchNm, (maskNm + biasNm) / pitchNm),
        pitchNm,
      );
      return (at: number) => image(at + (outwards > 0 ? 0 : pitchNm / 2));
    };
    const { threshold } = summary.layers[0].process;
    const cdAt = (defocusNm: number, biasNm = 0) => cdOf(profileAt(defocusNm, biasNm), threshold, drawnNm);
    const focused = cdAt(0);
    const holdsAt = (nm: number) => {
      const profile = profileAt(nm);
      const prints = (profile(0) - threshold) * (profile(drawnNm) - threshold) < 0;
      return prints && Math.abs(cdOf(profile, threshold, drawnNm) - focused) < 0.1 * drawnNm;
    };
    let [holds, fails] = [0.4 * spot.dof_nm, 0.6 * spot.dof_nm];
    for (let round = 0; round < 5; round++) {
      const nm = (holds + fails) / 2;
      [holds, fails] = holdsAt(nm) ? [nm, fails] : [holds, nm];
    }
    agree(
      `${name} ${pitchNm}`,
      spot,
      {
        ...measuresOf({
          process: preset,
          threshold,
          drawnNm,
          outwards,
          profiles: preset.optics.defocusNm.map((nm) => profileAt(nm)),
        }),
        meef: outwards * (cdAt(0, 0.5) - cdAt(0, -0.5)),
        dof_nm: holds + fails,
      },
      epeNm,
    );
  });
}

const immersion = await loadProcess('arf-immersion');
const AROUND = [0.5, 0.5, 4, 4];
const imagesOf = (mask, process) => abbeImages(unpackRings(mask), process, { side: 1024, sourceStep: 0.07 });

test('the gap between two line ends measures as in the reference', async () => {
  const bytes = block(on(1, [1500, 2000, 2200, 2070], [2270, 2000, 3000, 2070]));
  const settings = { technology: 'none', minWidthUm: 0.07, minSpaceUm: 0.07 };
  const { weak_spots, summary } = await scan(await layoutOf(bytes), {
    layers: ['1/0'],
    regionUm: [2.19, 2.01, 2.28, 2.06],
    jobs: 1,
    ...settings,
  });
  const [spot] = weak_spots;
  assert.equal([spot.kind, spot.drawn_nm], ['bridge', 70]);
  const { threshold } = summary.layers[0].process;
  const mask = await maskOf(bytes, { layer: '1/0', regionUm: AROUND, ...settings });
  const profilesOf = (shapes, process) =>
    imagesOf(shapes, process).map((image) => (at: number) => intensityAt(image, 2235 + at, 1000 * spot.y_um));
  const profiles = profilesOf(mask, immersion);
  const cdWith = (biasNm: number) => {
    const biased = placePolygons(grow(placePolygons(mask, 100, 0, 0), 50 * biasNm), 0.01, 0, 0);
    return cdOf(profilesOf(biased, atDefocus(immersion, 0))[0], threshold, 70);
  };
  const trials = [0.47, 0.53].map((share) => share * spot.dof_nm);
  const [near, far] = profilesOf(mask, atDefocus(immersion, ...trials)).map((profile) =>
    Math.abs(cdOf(profile, threshold, 70) - cdOf(profiles[0], threshold, 70)),
  );
  agree('line ends', spot, {
    ...measuresOf({ process: immersion, threshold, drawnNm: 70, outwards: -1, profiles }),
    meef: (cdWith(-1) - cdWith(1)) / 2,
    dof_nm: 2 * (trials[0] + ((trials[1] - trials[0]) * (7 - near)) / (far - near)),
  });
});

/** For each corner, whether a point prints. */
async function printsOf(bytes: Buffer, deck: string, { summary }, layer: string) {
  const { process, simulation } = summary.layers.find((one) => one.layer === layer);
  const images = imagesOf(await maskOf(bytes, { layer, deck: await deckOf(deck), regionUm: AROUND }), {
    ...immersion,
    tone: simulation.tone,
  });
  const sign = simulation.tone === 'dark-field' ? 1 : -1;
  return immersion.corners.map(
    ({ focus, dose }) =>
      (x: number, y: number) =>
        sign * (dose * intensityAt(images[focus], x, y) - process.threshold),
  );
}

test('via coverage and the space to another wire are those of the reference, counted point by point', async () => {
  const places = [
    [1200, 1200, 35],
    [3000, 1200, 55],
    [1200, 3000, 75],
  ];
  const bytes = block(...places.map(([x, y, by]) => crossing(x, y, 0, by)), on(METAL1, [800, 3125, 1600, 3235]));
  const deck = `${VIA_DECK}thresholds: { via_coverage_percent: 99, via_space_nm: 30 }\n`;
  const report = await scanStack(bytes, deck);
  const [metal, via] = [await printsOf(bytes, deck, report, '1/0'), await printsOf(bytes, deck, report, '2/0')];
  const shifts = Array.from({ length: 16 }, (_, i) => [
    6 * Math.cos((i * Math.PI) / 8),
    6 * Math.sin((i * Math.PI) / 8),
  ]);
  const markerAt = (kind: string, x: number, y: number) =>
    report.markers.find(
      (one) => one.kind === kind && one.layer === '1/0' && Math.hypot(1000 * one.x_um - x, 1000 * one.y_um - y) < 1,
    );

  for (const [x, y, by] of places) {
    const grid = Array.from({ length: 110 ** 2 }, (_, i) => [
      x - 54.5 + (i % 110),
      y + by - 54.5 + Math.floor(i / 110),
    ]);
    const [smallest] = via
      .map((prints) => grid.filter(([u, v]) => prints(u, v) > 0))
      .sort((a, b) => a.length - b.length);
    const covered = metal.flatMap((prints) =>
      shifts.map(([dx, dy]) => smallest.filter(([u, v]) => prints(u + dx, v + dy) > 0).length),
    );
    const [found, expected] = [
      markerAt('via-coverage', x, y + by).coverage_percent,
      (100 * Math.min(...covered)) / smallest.length,
    ];
    // A small share is held to what a nanometre's move of an edge would change.
    const text = `a via moved by ${by} nm is covered to ${found} %, and to ${expected.toFixed(1)} % in the reference`;
    if (process.env.SHOW_MEASURES) console.log(text);
    assert.ok(Math.abs(found - expected) <= Math.max(0.05 * expected, 1.5), text);
  }
  const viaTop = Math.max(...via.map((prints) => rootOf((v) => prints(1200, v), 3075, 3140)));
  const wireBottom = Math.min(...metal.map((prints) => rootOf((v) => prints(1200, v), 3090, 3170)));
  agree('via to wire', markerAt('via-short', 1200, 3075), { printed_nm: wireBottom - viaTop - 6 });
});

test("a gate's length and its end cap are those of the reference", async () => {
  const bytes = block(
    transistor(2000, 2000, 40),
    on(POLY, [2105, 1620, 2175, 2200]),
    on(ACTIVE, [2000, 1700, 2400, 2000]),
  );
  const deck = `${GATE_DECK}thresholds: { gate_length_percent: 2, end_cap_nm: 30 }\n`;
  const report = await scanStack(bytes, deck);
  const [active, poly] = [await printsOf(bytes, deck, report, '4/0'), await printsOf(bytes, deck, report, '5/0')];
  const activeTop = Math.max(...active.map((prints) => rootOf((y) => prints(2000, y), 1900, 2080)));
  const tip = Math.min(...poly.map((prints) => rootOf((y) => prints(2000, y), 1900, 2080)));
  agree(
    'end cap',
    report.markers.find(({ kind }) => kind === 'end-cap'),
    { printed_nm: tip - activeTop - 6 },
  );

  const gates = report.markers.filter(({ kind }) => kind === 'gate-length');
  assert.ok(gates.length > 0);
  for (const gate of gates) {
    const [x, y] = [1000 * gate.x_um, 1000 * gate.y_um];
    const lengths = poly.map((prints) => cdOf((at) => prints(x + at, y), 0, 65));
    const worst = lengths.reduce((a, b) => (Math.abs(b - 70) > Math.abs(a - 70) ? b : a));
    assert.ok(
      Math.abs(gate.printed_nm - worst) <= 1,
      `a gate prints ${gate.printed_nm} nm, and ${worst} in the reference`,
    );
  }
});

test.run();
