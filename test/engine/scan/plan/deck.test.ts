import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadDeck, loadProcess, scan } from '../../../../engine/index.js';
import { cell, library, rectangle, sref } from '../../../support/gds-bytes.js';
import { engine } from '../../../support/programs.js';
import { refusal } from '../../../support/refusal.js';
import { box, fileOf, flat, layoutOf, narrowGap, neck, pitchSetter } from '../../../support/wiring.js';

const deckOf = (text: string) => loadDeck(fileOf(text, 'deck.yaml'));
const check = async (bytes: Buffer, deck: string, options = {}) =>
  scan(await layoutOf(bytes), { deck: await deckOf(deck), jobs: 1, ...options });
const found = ({ markers }) => markers.map(({ layer, kind, y_um }) => `${layer} ${kind} ${Math.round(y_um)}`).sort();

test('AND keeps what two layers share, and nothing if one of them is absent', async () => {
  const bytes = flat([
    box(-600, 1965, 600, 2035),
    rectangle(3, -6000, -6000, 6000, 1000),
    rectangle(3, -600, 1985, 600, 2015),
  ]);
  const deck = (mask: string) => `layers: [{layer: ${mask}, name: metal, min_width: 0.07, min_space: 0.07}]`;
  assert.equal(found(await check(bytes, deck('1/0'))), []);
  assert.ok(
    (await check(bytes, deck('1/0 AND 3/0'))).markers.some(({ y_um, severity }) => y_um === 2 && severity === 'error'),
  );
  assert.match(await refusal(() => check(bytes, deck('1/0 and 9/0'))), '9/0');
  assert.equal(found(await check(bytes, deck('3/0 AND 9/0 OR 1/0'))), []);
});

test('OR and NOT make one mask of drawn layers, whose faults no single layer has', async () => {
  const bytes = flat([
    box(-600, 14, 600, 84),
    rectangle(2, -600, -84, 600, -14),
    box(-600, 1965, 600, 2035),
    rectangle(3, -110, 1900, 110, 1985),
    rectangle(3, -110, 2015, 110, 2100),
  ]);
  assert.equal(found(await check(bytes, 'layers: [{layer: 1/0}, {layer: 2/0}]')), []);
  assert.equal(found(await check(bytes, 'layers: [{layer: 1/0 or 2/0}]')), ['1/0 OR 2/0 bridge 0']);
  const report = await check(bytes, 'layers: [{layer: 1/0 OR 2/0 OR 9/0 NOT 3/0, name: metal}]');
  assert.equal(found(report), ['metal bridge 0', 'metal pinch 2']);
  assert.match(report.summary.notes.join(), 'not in the layout: 9/0');
  assert.match(await refusal(() => check(bytes, 'layers: [{layer: 2/0 NOT 2/0}]')), 'is empty');
});

test('the colours of a layer print as separate masks, where together they cannot', async () => {
  const lines = Array.from({ length: 40 }, (_, i) => rectangle(1 + (i % 2), 0, 70 * i, 2000, 70 * i + 35));
  const bytes = library(cell('TOP', ...lines));
  const { summary } = await check(
    bytes,
    'process: arf-immersion\nlayers: [{layer: 1/0, pitch: 0.14}, {layer: 2/0, pitch: 0.14}]',
  );
  assert.equal(
    summary.layers.map(({ layer, pitch_nm }) => [layer, pitch_nm]),
    [
      ['1/0', 140],
      ['2/0', 140],
    ],
  );
  assert.match(
    await refusal(() => check(bytes, 'process: arf-immersion\nlayers: [{layer: 1/0 OR 2/0}]')),
    'cannot print',
  );
});

test("a layer's settings win over the deck's, and options over both", async () => {
  const deck =
    'process: euv\ntone: clear-field\nthresholds: {pinch_nm: 20}\nlayers: [{layer: 1/0, process: arf-immersion, tone: dark-field, thresholds: {bridge_nm: 90}}]';
  const { summary } = await check(flat(), deck);
  const [{ process, margins }] = summary.layers;
  assert.equal([process.name, process.description.endsWith('dark-field')], ['arf-immersion', true]);
  assert.equal(
    ['pinch', 'bridge'].map((kind) => margins.find((margin) => margin.kind === kind).limit_nm),
    [20, 90],
  );
  assert.is(summary.errors, 19);
  assert.match(summary.deck_sha256, /^[0-9a-f]{64}$/);
  const overruled = await check(flat(), 'layers: [{layer: 1/0, name: m1, process: euv}, {layer: 7/0}]', {
    layers: ['m1'],
    process: await loadProcess('arf-immersion'),
  });
  assert.equal(
    overruled.summary.layers.map((layer) => [layer.layer, layer.process.name]),
    [['1/0', 'arf-immersion']],
  );
  assert.match(
    await refusal(() => check(flat(), 'thresholds: {pinch_nm: 300}\nlayers: [{layer: 1/0}]')),
    'at most 100 nm',
  );
});

test('design rules set the limits, and their sum is the pitch', async () => {
  const [layer] = (await check(flat(), 'layers: [{layer: 1/0, min_width: 0.045, min_space: 0.075}]')).summary.layers;
  const pinch = layer.margins.find(({ kind }) => kind === 'pinch');
  assert.equal([layer.pitch_nm, layer.process.name, pinch.limit_nm], [120, 'arf-immersion', 27]);
});

const PLACED = library(
  cell('BIT', ...neck(0, 0)),
  cell('RAM[0]', sref('BIT')),
  cell('TOP', ...pitchSetter(), sref('RAM[0]'), sref('BIT', 0, 2000), ...narrowGap(0, 4000)),
);

test('excluded cells and areas give no markers, and the report says how many it left out', async () => {
  const all = await check(PLACED, 'layers: [{layer: 1/0}]');
  const report = await check(
    PLACED,
    'exclude: {cells: ["RAM[?]", ROM*]}\nlayers: [{layer: 1/0, exclude: {areas: [[-0.5, 3.5, 0.5, 4.1]]}}]',
  );
  assert.equal(found(report), ['1/0 pinch 2']);
  assert.ok(Math.abs(all.summary.area_checked_um2 - report.summary.area_checked_um2 - 0.6) < 1e-3);
  assert.match(
    report.summary.notes.join(' '),
    /The deck excludes ROM\*, but [^.]*\. Layer 1\/0: [^.]*not reported: 2\./,
  );
});

test('a deck that excludes everything is refused', async () => {
  for (const exclude of ['{cells: [TOP]}', '{cells: ["*"]}', '{areas: [[-9, -9, 0, 9], [0, -9, 9, 9]]}']) {
    assert.match(await refusal(() => check(PLACED, `exclude: ${exclude}\nlayers: [{layer: 1/0}]`)), 'excludes all');
  }
});

for (const [fault, text, message] of [
  ['a misspelt key', 'layers:\n  - layer: 1/0\n    min_widht: 0.07', /line 3.*min_widht.*min_width/],
  ['a misspelt key further in', 'layers:\n  - layer: 1/0\n    exclude:\n      cell: [A]', /line 4.*cells/],
  ['an unknown detector', 'detectors: [physic]', /line 1.*physics/],
  ['a formula with XOR', 'layers:\n  - layer: 1/0 XOR 2/0', /line 2.*OR 19\/1 NOT/],
  ['an empty formula', 'layers:\n  - layer: ""', /line 2/],
  ['a layer listed twice', 'layers:\n  - layer: 1/0\n  - layer: 1', /line 3.*twice/],
  ['a width in nanometres', 'layers:\n  - { layer: 1/0, min_width: 70 }', /line 2.*µm/],
  ['an area inside out', 'exclude:\n  areas: [[1, 1, 0, 0]]', /line 2.*left < right/],
  ['an absent process file', 'process: fab.yaml', /fab\.yaml.*no such/],
  ['no layers in its list', 'layers: []', /line 1/],
] as const) {
  test(`a deck with ${fault} is refused`, async () => assert.match(await refusal(() => deckOf(text)), message));
}

test("batch follows the deck's cell and fail_on, and finds a process file beside the deck", () => {
  const deck = fileOf('cell: TOP\nfail_on: never\nprocess: fab.yaml\nlayers: [{layer: 1/0}]', 'deck.yaml');
  const process =
    'wavelength_nm: 193\nna: 1.35\nimmersion_index: 1.44\nsource: {shape: conventional, sigma_outer: 0.9}\ndefocus_nm: 0\ndose_percent: 3';
  writeFileSync(join(dirname(deck), 'fab.yaml'), process);
  const layout = fileOf(library(cell('SPARE', box(0, 0, 90, 90)), cell('TOP', ...pitchSetter(), ...neck(0, 0))));
  const run = engine('batch', layout, '--deck', deck);
  assert.equal([run.status, /process fab\b[^]*1 error/.test(run.stdout)], [0, true]);
  assert.is(engine('batch', layout, '--deck', deck, '--fail-on', 'error').status, 1);
});

test.run();
