import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Random } from '../../../../../engine/base/random.js';
import { loadModel, saveModel } from '../../../../../engine/index.js';
import { projectRoot } from '../../../../support/needs.js';
import { engine } from '../../../../support/programs.js';
import { refusal } from '../../../../support/refusal.js';
import { sampleModel } from '../../../../support/sample-model.js';
import { scratchFolder } from '../../../../support/scratch.js';
import { fileOf, flat } from '../../../../support/wiring.js';

async function bytesOf(changes = {}) {
  const path = join(scratchFolder(), 'm.hsmodel');
  await saveModel(sampleModel(changes), path);
  return readFileSync(path);
}

const model = sampleModel();
const sound = await bytesOf();
const text = sound.toString();
const withWeights = (changes) => bytesOf({ weights: { ...model.weights, ...changes } });
const load = (content: Buffer | string) => loadModel(fileOf(content, 'm.hsmodel'));

test('a model comes back as it was saved, with the hash of its file, and saves to the same bytes', async () => {
  const { path, sha256, ...loaded } = await load(sound);
  assert.equal(loaded, model);
  assert.is(sha256, createHash('sha256').update(sound).digest('hex'));
  await saveModel(await loadModel(path), path);
  assert.ok(readFileSync(path).equals(sound));
});

test('weights are stored as little-endian floats in base64', async () => {
  const stored = JSON.parse(String(await withWeights({ dense2_bias: Float32Array.of(1, -2) })));
  assert.is(Buffer.from(stored.weights.dense2_bias, 'base64').toString('hex'), '0000803f000000c0');
});

test('other line ends, encodings and indents do no harm', async () => {
  const respelt = [
    text.replaceAll('\n', '\r\n'),
    Buffer.from(`\ufeff${text}`, 'utf16le'),
    JSON.stringify(JSON.parse(text), null, 2),
  ];
  for (const content of respelt) assert.equal((await load(content)).validation, model.validation);
});

for (const [problem, content, cause] of [
  ['an empty file', '', /damaged: the file is empty/],
  ['a file cut short', sound.subarray(0, sound.length >> 1), /damaged: it is cut short/],
  ['an edited threshold', text.replace('"threshold": 0.5', '"threshold": 0.4'), /does not match its checksum/],
  ['a missing key', text.replace(/"pitch_nm".*\n/, ''), /damaged: pitch_nm: missing/],
  ['a layout', flat(), /not a model.*GDSII layout/],
  ['a report', readFileSync(join(projectRoot, 'test/fixtures/report-1.json')), /not a model.*engine train/],
  ['a deck', 'layers: [{layer: 1/0}]', /not a model/],
  ['JSON that is no object', 'null', /not a model/],
  ['a PyTorch archive', Buffer.from('PK\x03\x04\0\0archive/data.pkl'), /not a model.*PyTorch/],
  ['a pickle', Buffer.from('80028a0a6cfc9c46f9206aa850192e', 'hex'), /not a model.*binary data/],
  ['a gzipped model', gzipSync(sound), /gzip/],
  ['a newer format', text.replace('"format": 1', '"format": 2'), /format 2.*up to 1\. Update/],
  ['a model of an unknown detector', await bytesOf({ detector: 'oracle' }), /"oracle", which this engine lacks/],
  ['a model of a detector that does not learn', await bytesOf({ detector: 'physics' }), /"physics"/],
  ["another detector's settings", await bytesOf({ detector: 'dense' }), /damaged: settings/],
  ['too few weights', await withWeights({ conv1_bias: new Float32Array(3) }), /conv1_bias does not fit/],
  [
    'a weight that is no number',
    await withWeights({ dense2_bias: Float32Array.of(0, NaN) }),
    /dense2_bias.*not a number/,
  ],
] as const) {
  test(`${problem} is refused with its cause`, async () => {
    const message = await refusal(() => load(content));
    assert.match(message, 'm.hsmodel: ');
    assert.match(message, cause);
  });
}

test('a flipped bit is refused wherever it is', async () => {
  const random = new Random(1);
  const path = fileOf('', 'm.hsmodel');
  const head = text.indexOf('"weights"');
  for (let i = 0; i < 60; i++) {
    const bytes = Buffer.from(sound);
    bytes[random.below(i % 3 ? head : bytes.length)] ^= 1 << random.below(8);
    writeFileSync(path, bytes);
    assert.match(await refusal(() => loadModel(path)), /damaged|not a model|Update the engine/);
  }
});

test('batch exits with 2 on a damaged model, and never writes over a model', () => {
  const layout = fileOf(flat());
  const damaged = engine('batch', layout, '--model', fileOf(sound.subarray(0, 999), 'm.hsmodel'));
  assert.equal([damaged.status, damaged.stdout], [2, '']);
  assert.match(damaged.stderr, /^engine: .*cut short.*\n$/);

  const path = fileOf(sound, 'model.json');
  for (const flags of [
    ['--model', path],
    ['--deck', fileOf(`model: ${path}`, 'deck.yaml')],
  ]) {
    const run = engine('batch', layout, ...flags, '-o', path);
    assert.equal([run.status, /would overwrite the input/.test(run.stderr)], [2, true]);
  }
  assert.ok(readFileSync(path).equals(sound));
});

test.run();
