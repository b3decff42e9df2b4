// ONNX Runtime is the judge of the exported files, and TensorFlow.js of its scores.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { boxAround } from '../../engine/base/geometry/box.js';
import { inputsOf, predict } from '../../engine/detectors/learned/frameworks/clips/classifier.js';
import { boundaryClassifier } from '../../engine/detectors/learned/methods/boundary-resnet/boundary-resnet.js';
import { dctClassifier } from '../../engine/detectors/learned/methods/dct-cnn/dct-cnn.js';
import { DenseScorer } from '../../engine/detectors/learned/methods/dense/scorer.js';
import { gridOf, rasterSpecOf } from '../../engine/detectors/learned/methods/dense/settings.js';
import { modelAsOnnx } from '../../engine/detectors/learned/model/model-onnx.js';
import { loadModel, readLayout } from '../../engine/index.js';
import { maskGeometry, MaskView, parseMask } from '../../engine/layout/mask.js';
import { selectCell } from '../../engine/layout/select.js';
import { boxWithAnchors } from '../../engine/ml/features/anchor-grid.js';
import { posesOf } from '../../engine/ml/features/anchors.js';
import { ClipRasteriser } from '../../engine/ml/features/clip-rasteriser.js';
import { tensorsOf } from '../../engine/ml/network-weights.js';
import { loadTensorFlow } from '../../engine/ml/tensorflow.js';
import { needs, onnxModules, projectRoot } from '../support/needs.js';
import { engine, startEngine } from '../support/programs.js';
import { assertNear } from '../support/samples.js';
import { scratchFolder } from '../support/scratch.js';

const withOnnx = needs(test, 'onnx');
const fixture = (name: string) => join(projectRoot, 'test/fixtures', name);

async function viewOf(name: string) {
  const layout = await readLayout(fixture(name));
  return new MaskView(maskGeometry(layout, selectCell(layout), parseMask('1/0')));
}

async function assertScores(file, input: string, values: Float32Array, shape: number[], expected: number[]) {
  const { InferenceSession, Tensor } = createRequire(`${onnxModules}/`)('onnxruntime-node');
  const session = await InferenceSession.create(file);
  const { score } = await session.run({ [input]: new Tensor('float32', values, shape) });
  assert.ok(Math.min(...expected) < 0.3 && Math.max(...expected) > 0.9);
  assertNear([...score.data], expected, 1e-4);
}

withOnnx('an exported dense model, forests and all, scores views as the engine does', async () => {
  const [path, file] = [fixture('dense-1.hsmodel'), join(scratchFolder(), 'm.onnx')];
  assert.is(engine('export', path, '-o', file).status, 0);
  const { settings, weights, pitch_nm } = await loadModel(path);
  const area = { left: -2000, bottom: -2000, right: 12_000, top: 2000 };
  const { outlines, anchors } = boxWithAnchors(await viewOf('pads.gds'), area, gridOf(settings, pitch_nm, 1));
  const poses = anchors.flatMap(posesOf);
  const rasteriser = new ClipRasteriser(rasterSpecOf(settings, 1));
  const views = new Uint8Array(poses.length * rasteriser.imageLength);
  rasteriser.setOutlines(outlines);
  poses.forEach((pose, i) => rasteriser.draw(pose, views, i * rasteriser.imageLength));
  const expected = await (await DenseScorer.open('wasm', settings, weights, 1)).scores(outlines, poses);
  await assertScores(file, 'views', Float32Array.from(views), [poses.length, rasteriser.imageLength], expected);
});

for (const [classifier, layout] of [
  [dctClassifier, 'pads.gds'],
  [boundaryClassifier, 'necks.gds'],
] as const) {
  withOnnx(`an exported ${classifier.name} scores clips as the engine does`, async () => {
    const [model, view, tf] = [
      await loadModel(fixture(`${classifier.name}-1.hsmodel`)),
      await viewOf(layout),
      await loadTensorFlow('wasm'),
    ];
    const half = model.settings.clip_nm / 2;
    const views = [0, 2900, 5800].map((x) => {
      const outlines = view.outlinesIn(boxAround({ x, y: 0 }, 2000));
      return { image: classifier.encode(outlines, boxAround({ x: 2000, y: 2000 }, half)), flip: 0 };
    });
    const expected = predict(tf, classifier, tensorsOf(tf, classifier.shapes, model.weights), views);
    const [values, shape] = [inputsOf(classifier, views), [3, ...classifier.inputShape]];
    await assertScores(
      modelAsOnnx(model),
      'clips',
      values,
      shape,
      expected.map(({ probability }) => probability),
    );
  });
}

async function scanned(detector: string, ...flags: string[]) {
  const path = join(scratchFolder(), 'report.json');
  const args = ['batch', fixture('pads.gds'), '--model', fixture(`${detector}-1.hsmodel`), '-o', path, ...flags];
  const { status, stderr } = await startEngine(args, { env: { ...process.env, NODE_PATH: onnxModules } }).ended;
  assert.is(status, 1, stderr);
  const { markers, summary } = JSON.parse(readFileSync(path, 'utf8'));
  const byPlace = markers.sort((a, b) => a.x_um - b.x_um || a.y_um - b.y_um);
  return { backend: summary.layers[0].model.backend, scores: byPlace.map(({ score }) => score) };
}

withOnnx('a scan takes ONNX Runtime where it is installed, with the same scores', async () => {
  for (const detector of ['dense', 'dct-cnn']) {
    const [onnx, wasm] = await Promise.all([scanned(detector), scanned(detector, '--backend', 'wasm')]);
    assert.equal([onnx.backend, wasm.backend], ['onnx', 'wasm']);
    // A report's scores are rounded down to this step.
    assertNear(onnx.scores, wasm.scores, 1.001e-4);
  }
});

test('what has no ONNX form, and a runtime that is not installed, are refused', () => {
  const file = join(scratchFolder(), 'm.onnx');
  const exported = engine('export', fixture('fuzzy-1.hsmodel'), '-o', file);
  assert.equal([exported.status, existsSync(file)], [2, false]);
  assert.match(exported.stderr, /a fuzzy model has no ONNX form. These have: .*dense/);
  const forced = engine('batch', fixture('pads.gds'), '--model', fixture('dense-1.hsmodel'), '--backend', 'onnx');
  assert.is(forced.status, 2);
  assert.match(forced.stderr, 'onnxruntime-node is not installed');
});

test.run();
