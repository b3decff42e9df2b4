import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadDeck, loadModel, saveModel, scan } from '../../../../engine/index.js';
import { selectCell } from '../../../../engine/layout/select.js';
import { chooseChecks } from '../../../../engine/scan/plan/choose.js';
import { refusal } from '../../../support/refusal.js';
import { sampleModel, wordChains } from '../../../support/sample-model.js';
import { scratchFolder } from '../../../support/scratch.js';
import { flat, layoutOf } from '../../../support/wiring.js';

const folder = scratchFolder();
for (const [name, layer] of Object.entries({ a: '1/0', b: '1/0', flag: '1/0', other: '2/0' })) {
  await saveModel(sampleModel({ layer }), join(folder, name));
}
writeFileSync(join(folder, 'empty'), '');
const model = await loadModel(join(folder, 'flag'));
const layout = await layoutOf(flat());

function deckOf(text: string) {
  writeFileSync(join(folder, 'deck.yaml'), text);
  return loadDeck(join(folder, 'deck.yaml'));
}

async function planned(text: string, flags = {}) {
  const { checks } = chooseChecks(layout, selectCell(layout, undefined), { deck: await deckOf(text), ...flags });
  return checks.map(({ layer, detectors }) => `${layer}: ${wordChains(detectors)}`).join('; ');
}

const inLayer = (keys: string) => `\nlayers: [{layer: 1/0, ${keys}}]`;
const CHAIN = 'chain: [{model: a, threshold: 0.3}, physics]';

for (const [behaviour, deck, flags, expected] of [
  ['a model runs alone, on the layer that it was trained on', 'model: other', {}, '2/0: dct-cnn other 0.5'],
  ['detectors are names or maps', 'detectors: [physics, {model: a, recall: 0.8}]', {}, '1/0: physics + dct-cnn a 0.7'],
  [
    'a named learner takes the model beside it',
    'model: a\nrecall: 0.8\nchain: [dct-cnn, physics]',
    {},
    '1/0: dct-cnn a 0.7 > physics',
  ],
  ['a detector that is listed twice runs once', inLayer('detectors: [physics, physics]'), {}, '1/0: physics'],
  [
    'detectors run beside a chain',
    `detectors: [{model: b}]\n${CHAIN}`,
    {},
    '1/0: dct-cnn b 0.5 + dct-cnn a 0.3 > physics',
  ],
  ["a stage's threshold wins over the one beside it", `${CHAIN}\nrecall: 0.8`, {}, '1/0: dct-cnn a 0.3 > physics'],
  [
    "a layer's threshold wins over the top's recall",
    `model: a\nrecall: 0.8${inLayer('threshold: 0.2')}`,
    {},
    '1/0: dct-cnn a 0.2',
  ],
  ["a layer's recall wins over the top's stage", CHAIN + inLayer('recall: 0.8'), {}, '1/0: dct-cnn a 0.7 > physics'],
  [
    "a layer's model fills the top's chain",
    `chain: [dct-cnn, physics]${inLayer('model: b')}`,
    {},
    '1/0: dct-cnn b 0.5 > physics',
  ],
  ["a layer's detectors replace the top's chain", CHAIN + inLayer('detectors: [physics]'), {}, '1/0: physics'],
  ['--recall wins over the layer', inLayer(CHAIN), { recall: 0.8 }, '1/0: dct-cnn a 0.7 > physics'],
  [
    "--model takes the place of a chain's model",
    inLayer(`chain: [{model: a}, physics]`),
    { model },
    '1/0: dct-cnn flag 0.5 > physics',
  ],
  [
    '--model runs alone where the deck has no place for it',
    inLayer('detectors: [physics]'),
    { model },
    '1/0: dct-cnn flag 0.5',
  ],
  ["--model keeps the deck's recall", `model: a\nrecall: 0.8`, { model }, '1/0: dct-cnn flag 0.7'],
  ['--detector replaces a chain', inLayer(CHAIN), { detector: 'physics' }, '1/0: physics'],
  ["--detector picks a chain's model", inLayer(CHAIN), { detector: 'dct-cnn' }, '1/0: dct-cnn a 0.3'],
  [
    '--detector physics leaves the choice of layers to others',
    'model: other',
    { detector: 'physics', fallbackLayers: ['1/0'] },
    '1/0: physics',
  ],
] as const) {
  test(behaviour, async () => assert.is(await planned(deck, flags), expected));
}

for (const [fault, deck, message] of [
  [
    'an absent model',
    'layers:\n  - layer: 1/0\n    model: absent',
    /line 3: layers\[0\]\.model: .*absent.*no such file/,
  ],
  ['a damaged model', 'chain:\n  - physics\n  - model: empty', /line 3: chain\[1\]\.model: .*damaged/],
  [
    'a model of another detector',
    'detectors:\n  - physics\n  - {detector: dense, model: a}',
    /line 3: .*for the detector dct-cnn, not dense/,
  ],
  ['a model for physics', 'detectors:\n  - {detector: physics, model: a}', /line 2: .*not physics/],
  ['a model that nothing uses', 'detectors: [physics]\nmodel: a', /line 2: model: .*none of the chosen detectors/],
  ['a learner with no model', 'layers:\n  - layer: 1/0\n    chain: [dense, physics]', /line 3: .*dense needs a model/],
  ['a recall and a threshold', 'model: a\nrecall: 0.9\nthreshold: 0.5', /line 3: .*not both/],
  ['a recall in per cent', 'model: a\nrecall: 95', /line 2: recall: .*0\.98/],
  ['a threshold for physics', 'detectors:\n  - detector: physics\n    threshold: 0.5', /line 3: .*physics has none/],
  ['a misspelt key of a stage', 'detectors:\n  - model: a\n    recal: 0.9', /line 3: .*"recall"/],
  ['a misspelt detector', 'chain:\n  - model: a\n  - physic', /line 3: chain\[1\]: .*"physics".*found "physic"/],
  ['a stage with only a recall', 'chain:\n  - recall: 0.9\n  - physics', /line 2: .*must name a detector or a model/],
  ['a chain of one', 'chain: [physics]', /line 1: chain: .*at least 2/],
  ['a chain that repeats a detector', `detectors: [physics]\n${CHAIN}`, /line 2: chain\[1\]: .*twice/],
  [
    'models for two layers, and no layers',
    'detectors: [{model: a}, {model: other}]',
    /different layers \(1\/0, 2\/0\)/,
  ],
] as const) {
  test(`a deck with ${fault} is refused`, async () => {
    const said = await refusal(() => planned(deck));
    assert.match(said, 'deck.yaml: ');
    assert.match(said, message);
  });
}

test('options that do not fit together are refused', async () => {
  const refused = (options) => refusal(() => scan(layout, { layers: ['1/0'], jobs: 1, ...options }));
  assert.match(await refused({ detector: 'dense' }), 'dense needs --model');
  assert.match(await refused({ detector: 'dense', model }), 'for the detector dct-cnn, not dense');
  assert.match(await refused({ detector: 'physics', model }), 'none of the chosen detectors');
  assert.match(await refused({ recall: 0.9 }), 'needs a model');
});

test("a deck's threshold that no model uses is noted", async () => {
  const { summary } = await scan(layout, { deck: await deckOf(inLayer('threshold: 0.9')), jobs: 1 });
  assert.match(summary.notes.join(), 'threshold was not used');
});

test.run();
