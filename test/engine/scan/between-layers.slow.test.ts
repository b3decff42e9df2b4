import { join } from 'node:path';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadWaivers, readLayout, scan } from '../../../engine/index.js';
import { explain } from '../../../engine/workflows/index.js';
import { scanWith, withResources } from '../../../engine/scan/index.js';
import { aref, cell, library, rectangle, sref } from '../../support/gds-bytes.js';
import { needs, shared } from '../../support/needs.js';
import { refusal } from '../../support/refusal.js';
import { scratchFolder } from '../../support/scratch.js';
import { assertSameFindings, inShards } from '../../support/shards.js';
import {
  ACTIVE,
  block,
  crossing,
  deckOf,
  GATE_DECK,
  METAL1,
  METAL2,
  on,
  POLY,
  scanStack,
  transistor,
  VIA,
  VIA_DECK,
} from '../../support/stacks.js';
import { byPlace, fileOf, layoutOf } from '../../support/wiring.js';

const found = ({ markers }) =>
  markers.map(({ layer, kind, severity, x_um }) => `${severity} ${layer} ${kind} ${Math.round(x_um)}`).sort();

test('a via that is half off a wire, on no wire, or against another is an error of that metal', async () => {
  const bytes = block(
    crossing(1000, 1000),
    crossing(2000, 2000, 0, 55),
    crossing(3000, 1000, 55, 0),
    on(VIA, [3965, 3000, 4035, 3070]),
    on(METAL1, [4600, 700, 5400, 1055], [4600, 1125, 5400, 1235]),
    on(METAL2, [4800, 600, 5200, 1400]),
    on(VIA, [4900, 945, 5100, 1122]),
  );
  const report = await scanStack(bytes, VIA_DECK);
  assert.equal(found(report), [
    'error 1/0 via-coverage 2',
    'error 1/0 via-coverage 4',
    'error 1/0 via-short 5',
    'error 3/0 via-coverage 3',
    'error 3/0 via-coverage 4',
  ]);
  assert.ok(report.markers.every(({ other_layer, overlay_nm }) => other_layer === '2/0' && overlay_nm === 6));
  assert.equal(found(await scanStack(bytes, VIA_DECK.replace(/stack:[^]*/, ''))), []);
});

test('a via far from all metal is found, also by a region that holds nothing else', async () => {
  const bytes = block(crossing(1000, 1000), on(VIA, [49_965, 50_000, 50_035, 50_070]));
  const expected = ['error 1/0 via-coverage 50', 'error 3/0 via-coverage 50'];
  assert.equal(found(await scanStack(bytes, VIA_DECK)), expected);
  const request = { deck: await deckOf(VIA_DECK), regionUm: [49, 49, 51, 51], isRecheck: true };
  const layout = await layoutOf(bytes);
  assert.equal(found(await withResources({ jobs: 1 }, (own) => scanWith(layout, { ...request, ...own }))), expected);
});

test('where one of two landing layers is not drawn at all, only a via just beside the other is a stray', async () => {
  const bytes = block(
    on(9, [0, 0, 400, 200]),
    on(10, [100, 65, 165, 130], [410, 65, 475, 130], [2000, 65, 2065, 130]),
    on(11, [0, 0, 2200, 200]),
  );
  const { markers, summary } = await scan(await layoutOf(bytes), { technology: 'nangate45', jobs: 1 });
  assert.equal([...new Set(found({ markers }).map((line) => line.at(-1)))], ['0']);
  assert.is(summary.layers.find(({ layer }) => layer === '9/0').process_window.widening, 0);
  assert.match(summary.notes.join(), '10/0 (contact) on 1/0 (active)');
});

test('a via may land on either of two layers, and a long slot is checked all along', async () => {
  const deck = VIA_DECK.replace('below: metal1', 'below: [metal1, 4/0]');
  const bytes = block(
    crossing(1000, 1000),
    on(ACTIVE, [1800, 800, 2200, 1200]),
    on(VIA, [1965, 965, 2035, 1035], [3000, 3000, 5000, 3070]),
    on(METAL2, [1800, 800, 2200, 1200], [2900, 2950, 5100, 3120]),
    on(METAL1, [2900, 2950, 4700, 3120]),
  );
  assert.equal(found(await scanStack(bytes, `${deck}process: arf-immersion\n`)), ['error 1/0 via-coverage 5']);
});

test('a gate that ends at or inside the active area has no end cap, but a bent gate has', async () => {
  const bytes = block(
    transistor(1000, 1000),
    transistor(2000, 1000, 0),
    transistor(3000, 1000, -60),
    transistor(4000, 1000, 15),
    on(ACTIVE, [4700, 600, 5400, 1200]),
    on(POLY, [4900, 520, 4970, 1000], [5110, 520, 5180, 1000], [4900, 930, 5180, 1000]),
  );
  const ends = found(await scanStack(bytes, GATE_DECK)).filter((text) => text.includes('end-cap'));
  assert.equal(
    ends,
    [2, 3, 4].map((x) => `error 5/0 end-cap ${x}`),
  );
});

test('a cut layer ends a gate, and a larger overlay takes its end cap', async () => {
  const bytes = block(
    transistor(1000, 1000, 400),
    transistor(2000, 1000, 400),
    on(9, [900, 1040, 1100, 1100], [1900, 1002, 2100, 1100]),
  );
  const deck = GATE_DECK.replace('active: active', 'active: active, cut: 9/0');
  assert.equal(found(await scanStack(bytes, deck)), ['error 5/0 end-cap 2']);
  assert.ok(
    found(await scanStack(bytes, deck.replace('overlay_nm: 6', 'overlay_nm: 40'))).includes('error 5/0 end-cap 1'),
  );
});

test('a gate is measured over the active area, and not elsewhere', async () => {
  const bytes = block(transistor(1000, 1000), on(POLY, [1965, 620, 2035, 1080]));
  const { markers } = await scanStack(bytes, `${GATE_DECK}thresholds: { gate_length_percent: 2 }\n`);
  assert.ok(markers.length > 0);
  for (const { kind, x_um, drawn_nm } of markers) assert.equal([kind, x_um, drawn_nm], ['gate-length', 1, 70]);
});

const COLOURS = 'process: arf-immersion\nstack:\n  overlay_nm: 3\n  colours:\n    - [1/1, 1/2]\n';

test('two colours that come too near bridge, and two that are stitched do not', async () => {
  const bytes = block([
    ...[0, 180, 360].map((x) => rectangle('1/1', x, 0, x + 45, 2000)),
    ...[90, 270].map((x) => rectangle('1/2', x, 0, x + 45, 2000)),
    rectangle('1/2', 360, 1900, 405, 3000),
    rectangle('1/1', 3000, 0, 3060, 1000),
    rectangle('1/2', 3066, 400, 3500, 460),
  ]);
  const { markers } = await scanStack(bytes, COLOURS);
  assert.equal(found({ markers }), ['error 1/2 bridge 3']);
  assert.equal([markers[0].other_layer, markers[0].drawn_nm], ['1/1', 6]);
});

/** Faults over several windows, some on their borders. The vias have a finer process, and so other windows. */
const MIXED_DECK = VIA_DECK.replace('tone: dark-field', 'tone: dark-field, process: arf-immersion-80').replace(
  'name: metal2,',
  'name: metal2, process: arf,',
);
const PLACES = [0, 3100, 6489, 9400].flatMap((x, i) => [0, 2900, 6489].map((y, j) => [x, y, (i + j) % 2 ? 60 : 0]));
const SCATTERED = block(...PLACES.map(([x, y, by]) => crossing(x, y, 0, by)));
const whole = scanStack(SCATTERED, MIXED_DECK);
const offMetal1 = ({ markers }) => markers.filter(({ kind, layer }) => kind === 'via-coverage' && layer === '1/0');

test('each fault has one marker, and equal faults one class, whatever windows the layers have', async () => {
  const markers = offMetal1(await whole);
  assert.equal(
    byPlace(markers).map(({ x_um, y_um }) => [Math.round(1000 * x_um), Math.round(1000 * y_um)]),
    PLACES.filter(([, , by]) => by).map(([x, y]) => [x, y + 60]),
  );
  assert.is(new Set(markers.map((marker) => marker.class)).size, 1);
});

test('a region and shards give the markers of the whole scan', async () => {
  const plain = (markers) =>
    byPlace(markers).map(({ meef: _, dof_nm: __, exposure_latitude_percent: ___, ...rest }) => rest);
  const all = offMetal1(await whole);
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...all), fc.integer({ min: 1, max: 3000 }), async ({ x_um, y_um }, reachNm) => {
      const regionUm = [x_um - reachNm / 1000, y_um - 0.1, x_um + 0.1, y_um + 0.1];
      const inside = all.filter(
        ({ box_um: [l, b, r, t] }) => r > regionUm[0] && l < regionUm[2] && t > regionUm[1] && b < regionUm[3],
      );
      assert.equal(plain(offMetal1(await scanStack(SCATTERED, MIXED_DECK, { regionUm, weakSpots: 0 }))), plain(inside));
    }),
    { seed: 5, numRuns: 2, endOnFailure: true },
  );
  const merged = await inShards(3, (options) => scanStack(SCATTERED, MIXED_DECK, options));
  assertSameFindings(merged, await whole);
});

test('the work folder spares every window, and a moved via is seen though its metal is unchanged', async () => {
  const workDir = join(scratchFolder(), 'work');
  const run = async (bytes: Buffer) => {
    const computed = new Map();
    const onProgress = ({ layer, done, recalled }) => computed.set(layer, done - recalled);
    return { report: await scanStack(bytes, VIA_DECK, { workDir, onProgress }), computed: [...computed.values()] };
  };
  const first = await run(block(crossing(1000, 1000)));
  const again = await run(block(crossing(1000, 1000)));
  assert.equal([first.computed, again.computed, again.report], [[1, 1, 1], [0, 0, 0], first.report]);
  assert.equal(found((await run(block(crossing(1000, 1000, 0, 60)))).report), ['error 1/0 via-coverage 1']);
});

test('a waiver holds for its fault, and not once the via has moved further', async () => {
  const { markers } = await scanStack(block(crossing(1000, 1000, 0, 55)), VIA_DECK);
  const text = `format: 1\nwaivers:\n  - { layer: 1/0, kind: via-coverage, class: "${markers[0].class}", reason: known }\n`;
  const waivers = await loadWaivers(fileOf(text, 'waivers.yaml'));
  const errorsAt = async (by: number) =>
    (await scanStack(block(crossing(3000, 2000, 0, by)), VIA_DECK, { waivers })).summary.errors;
  assert.equal([await errorsAt(55), await errorsAt(75)], [0, 1]);
});

test("a marker's picture shows the other layer's print", async () => {
  const bytes = block(crossing(1000, 1000, 0, 55));
  const { classes } = await explain(await layoutOf(bytes), await scanStack(bytes, VIA_DECK), {
    pictures: 1,
    details: 0,
  });
  const [{ picture }] = classes.values();
  const xs = picture.other[0].filter((_, i) => i % 2 === 0);
  const widthNm = ((Math.max(...xs) - Math.min(...xs)) * picture.side_nm) / 1000;
  assert.ok(picture.other.length === 1 && Math.abs(widthNm - 70) < 6, `${widthNm}`);
});

test('an array is checked through few windows, and its one moved via is found', async () => {
  const array = aref('BIT', 32, 32, [0, 0, 32 * 1010, 0, 0, 32 * 1010]);
  const bytes = library(
    cell('BIT', ...crossing(0, 0)),
    cell('ODD', ...on(VIA, [165, 25, 235, 95])),
    cell('TOP', array, sref('ODD', 30 * 1010, 1010)),
  );
  const { markers, weak_spots, summary } = await scanStack(bytes, VIA_DECK, { jobs: 2 });
  assert.equal(found({ markers }), ['error 1/0 via-coverage 31', 'error 3/0 via-coverage 31']);
  // Nine windows lie wholly inside the array.
  for (const { windows, distinct_windows } of summary.layers)
    assert.ok(distinct_windows <= windows - 8, `${distinct_windows} of ${windows}`);
  const twins = weak_spots.filter(({ layer }) => layer === '2/0').reduce((sum, { count }) => sum + count, 0);
  assert.ok(Math.abs(twins - 1024) <= 1, `${twins}`);
});

test('the overlay is assumed aloud, and vias without their metal are named', async () => {
  const deck = 'technology: sky130\n';
  const sky130 = block([rectangle('68/20', 0, 0, 2000, 300), rectangle('68/44', 500, 75, 650, 225)]);
  const { summary } = await scanStack(sky130, deck);
  const noteOf = (code: string) => summary.coded_notes.find((note) => note.code === code)?.text;
  assert.match(noteOf('overlay-assumed'), 'overlay of 14 nm');
  assert.match(noteOf('absent-landing-layer'), '68/44 (via) on 69/20 (met2)');
  const stackOf = async (text: string, options = {}) =>
    (await scanStack(sky130, deck + text, options)).summary.layers[0].simulation.stack?.map(
      ({ overlay_nm, overlay_assumed }) => [overlay_nm, overlay_assumed],
    );
  assert.equal(await stackOf('stack: { overlay_nm: 25 }'), [[25, false]]);
  assert.equal(await stackOf('stack: map', { layers: ['met1'] }), [[14, true]]);
  assert.equal([await stackOf('stack: none'), await stackOf('', { layers: ['met1', 'via'] })], [undefined, undefined]);
});

for (const [stack, message] of [
  ['stack: map', /deck.yaml.*no technology map is in use/],
  ['stack: all', /deck.yaml.*must be none, map/],
  ['stack: { vias: [{ layer: 2/0 }] }', /needs the layer below it/],
  ['stack: { vias: [{ layer: via9, below: 1/0 }] }', /deck.yaml.*via9/],
  ['stack: { vias: [{ layer: 1/0, below: 1/0 }] }', /checked against itself/],
  ['stack: { vias: [{ layer: 2/0, below: 1/0 }, { layer: 1/0, below: 2/0 }] }', /in a circle/],
  ['stack: { vias: [{ layer: 7/0, below: 1/0 }] }', /7\/0/],
] as const) {
  test(`a deck with "${stack}" is refused`, async () => {
    assert.match(
      await refusal(() => scanStack(block(crossing(0, 0)), `layers: [{ layer: 1/0 }]\n${stack}\n`)),
      message,
    );
  });
}

needs(test, 'data')('between-layers.gds has errors of coverage and of end caps', async () => {
  const { markers } = await scan(await readLayout(shared('data/faults/between-layers.gds')));
  const places = (kind: string) =>
    new Set(markers.filter((one) => one.kind === kind && one.severity === 'error').map(({ x_um }) => x_um));
  assert.equal([[...places('via-coverage')].sort(), places('end-cap').size], [[3, 3.375], 8]);
});

needs(test, 'data')('two-colours.gds bridges where its colours are 2 nm apart', async () => {
  const deck = await deckOf('stack:\n  colours:\n    - [1/1, 1/2]\n');
  const { markers } = await scan(await readLayout(shared('data/faults/two-colours.gds')), { deck });
  const between = markers.filter(({ other_layer }) => other_layer !== undefined);
  assert.equal(
    between.map(({ kind, severity, drawn_nm }) => [kind, severity, drawn_nm]),
    [['bridge', 'error', 2]],
  );
});

test.run();
