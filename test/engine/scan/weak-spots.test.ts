import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadProcess, scan } from '../../../engine/index.js';
import { summaryText } from '../../../engine/report/index.js';
import { recheck, withResources } from '../../../engine/scan/index.js';
import { partlyCoherentGrating } from '../../reference/grating.js';
import { asSeries, atDefocus } from '../../reference/measures.js';
import { refusal } from '../../support/refusal.js';
import { assertSameFindings, inShards } from '../../support/shards.js';
import { block, on, scanStack } from '../../support/stacks.js';
import { box, distanceTo, flat, LAYER, layoutOf, neck } from '../../support/wiring.js';

const RULES = { layers: [LAYER], minWidthUm: 0.07, minSpaceUm: 0.07, jobs: 1 };
const check = async (bytes: Buffer, options = {}) => scan(await layoutOf(bytes), { ...RULES, ...options });

const WIDTHS = [58, 61, 64];
const necks = WIDTHS.map((width, i) => neck(1500 + 2000 * i, 1000, 300, width));
const dots = Array.from({ length: 300 }, (_, i) => [500 + 600 * (i % 20), 3000 + 600 * Math.floor(i / 20)]).map(
  ([x, y]) => box(x, y, x + 70, y + 70),
);
const CLEAN = flat(...necks, dots);
const clean = check(CLEAN);

test('a clean scan lists weak spots, weakest first, which are no warnings', async () => {
  const { markers, weak_spots, summary } = await clean;
  assert.equal([markers, summary.errors, summary.warnings], [[], 0, 0]);
  assert.ok(weak_spots.length > WIDTHS.length && weak_spots.length <= 20);
  assert.ok(
    weak_spots.every(
      ({ severity, score, widening }, i) =>
        severity === 'info' && score <= (weak_spots[i - 1]?.score ?? 0.85) && widening >= 1,
    ),
  );
  for (const spot of weak_spots) {
    for (const key of ['epe_nm', 'pv_band_nm', 'nils', 'meef', 'dof_nm', 'exposure_latitude_percent'])
      assert.type(spot[key], 'number', key);
  }
  assert.is(new Set(weak_spots.map((spot) => spot.class)).size, weak_spots.length);
  assert.match(
    summaryText(await clean),
    /weak spots, which pass[^]*NILS[^]*Common process window.*\n.*\n {2}1\/0 +\d\.\d\d +-\d/i,
  );
});

test('a narrower neck is weaker, and equal dots are one entry with their count', async () => {
  const { weak_spots } = await clean;
  const ranks = WIDTHS.map((_, i) => weak_spots.findIndex((spot) => distanceTo(spot, 1500 + 2000 * i, 1000) < 160));
  assert.ok(ranks[0] >= 0 && ranks[0] < ranks[1] && ranks[1] < ranks[2], `${ranks}`);
  assert.equal(
    weak_spots.filter(({ kind }) => kind === 'missing').map(({ count }) => count),
    [dots.length],
  );
});

test('the number of weak spots can be chosen, and --weakest ranks on the same scale', async () => {
  const [first, second] = (await clean).weak_spots;
  const { markers, weak_spots } = await check(CLEAN, { weakSpots: 2, weakest: 1 });
  assert.equal(weak_spots, [first, second]);
  assert.equal([markers[0].class, markers[0].score, markers[0].severity], [first.class, first.score, 'warning']);
  assert.match(await refusal(() => check(CLEAN, { weakSpots: 5000 })), 'at most 1000');
});

test('shards merge into the same weak spots and the same process window', async () => {
  const bytes = flat(...necks, dots, neck(7000, -1500), neck(1000, -1500));
  assertSameFindings(await inShards(2, (options) => check(bytes, options)), await check(bytes));
});

test('checking an area again keeps the weak spots elsewhere', async () => {
  const earlier = await clean;
  const layout = await layoutOf(flat(neck(1500, 1000, 300, 70), ...necks.slice(1), dots));
  const { weak_spots } = await withResources({ jobs: 1 }, (own) =>
    recheck(layout, { ...RULES, ...own, regionUm: [1, 0.5, 2, 1.5] }, earlier),
  );
  assert.equal(
    WIDTHS.map((width) => weak_spots.some(({ drawn_nm }) => drawn_nm === width)),
    [false, true, true],
  );
});

test('a layer of wide shapes has its edges as weak spots', async () => {
  const { weak_spots, summary } = await check(block(on(1, [0, 0, 2000, 2000])));
  assert.equal([weak_spots[0].kind, summary.layers[0].process_window.widening > 1], ['epe', true]);
});

test("the common window's doses are those at which a grating's closed form reaches the limits", async () => {
  const lines = Array.from({ length: 70 }, (_, i) => box(140 * i - 1400, -2000, 140 * i - 1330, 9000));
  const { summary } = await check(block(lines), { regionUm: [2, 2, 4, 4] });
  const [{ process, process_window: window }] = summary.layers;
  const image = asSeries(partlyCoherentGrating(atDefocus(await loadProcess('arf-immersion'), 0), 0, 140, 0.5), 140);
  // Shadow makes the lines. Less light closes a space to 49 nm, and more thins a line to 42.
  const expected = [70 - 49 / 2, 42 / 2].map((x) => 100 * (process.threshold / image(x) - 1));
  expected.forEach((percent, i) =>
    assert.ok(Math.abs(window.dose_percent[i] / percent - 1) < 0.05, `${window.dose_percent}, ${expected}`),
  );
});

const WIRES = block(on(1, [0, 0, 2000, 70], [0, 140, 2000, 210], [0, 280, 2000, 350], [0, 1500, 2000, 1570]));
const kindsWith = async (thresholds: string) => {
  const deck = `layers: [{ layer: 1/0, min_width: 0.07, min_space: 0.07 }]\nthresholds: { ${thresholds} }\n`;
  return (await scanStack(WIRES, deck, { weakSpots: 0 })).markers;
};

for (const [key, kind, tight, loose] of [
  ['pv_band_nm', 'pv-band', 2, 30],
  ['nils', 'nils', 5, 0.3],
  ['meef', 'meef', 0.5, 9],
  ['dof_nm', 'dof', 200, 10],
  ['exposure_latitude_percent', 'exposure-latitude', 50, 2],
] as const) {
  test(`a deck's limit on ${key} gives markers where it is passed, and only there`, async () => {
    const markers = await kindsWith(`${key}: ${tight}`);
    assert.ok(markers.some(({ severity }) => severity === 'error') && markers.every((marker) => marker.kind === kind));
    const [worst] = markers;
    assert.ok(tight < loose ? worst[key] > tight : worst[key] < tight, JSON.stringify(worst));
    assert.equal(await kindsWith(`${key}: ${loose}`), []);
  });
}

test('EPE has a limit each way, and the rounding of corners is held to neither', async () => {
  for (const [key, sign] of [
    ['epe_inward_nm', -1],
    ['epe_outward_nm', 1],
  ] as const) {
    const markers = await kindsWith(`${key}: 1`);
    assert.ok(
      markers.length > 0 && markers.every(({ kind, printed_nm }) => kind === 'epe' && sign * printed_nm >= 0.85),
    );
  }
  const deck =
    'layers: [{ layer: 1/0, min_width: 0.07, min_space: 0.07 }]\nthresholds: { epe_inward_nm: 8, epe_outward_nm: 8 }\n';
  assert.equal((await scanStack(block(on(1, [0, 0, 900, 300], [0, 0, 300, 900])), deck)).markers, []);
});

test('every simulated marker has the quick measures, and the worst of its class the others', async () => {
  const { markers } = await check(
    flat(neck(1000, 1000, 220, 44), neck(3003, 3000, 220, 44), neck(1000, 5000, 220, 20)),
  );
  const has = (marker, ...keys: string[]) => keys.every((key) => key in marker);
  assert.ok(markers.every((marker) => has(marker, 'epe_nm', 'pv_band_nm', 'nils')));
  assert.equal(
    markers.map((marker) => has(marker, 'meef', 'dof_nm', 'exposure_latitude_percent')),
    [true, true, false],
  );
  // The first line breaks, and has no edge to measure.
  assert.equal([markers[0].epe_nm, typeof markers[1].meef], [null, 'number']);
});

test.run();
