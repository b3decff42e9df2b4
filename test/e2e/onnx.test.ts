// ONNX Runtime is the judge of the exported files, and TensorFlow.js of its scores.
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { boxAround } from '../../engine/base/geometry/box.js';
import { inputsOf, verdictsOn } from '../../engine/detectors/learned/frameworks/clips/classifier.js';
import { boundaryClassifier } from '../../engine/detectors/learned/methods/boundary-resnet/boundary-resnet.js';
import { dctClassifier } from '../../engine/detectors/learned/methods/dct-cnn/dct-cnn.js';
import { gridOf, lensOf } from '../../engine/detectors/learned/methods/dense/design.js';
import { Judge } from '../../engine/detectors/learned/methods/dense/judge.js';
import { modelAsOnnx } from '../../engine/detectors/learned/model/model-onnx.js';
import { loadModel, readLayout } from '../../engine/index.js';
import { maskGeometry, MaskView, parseMask } from '../../engine/layout/mask.js';
import { selectCell } from '../../engine/layout/select.js';
import { framesOf } from '../../engine/ml/features/anchors.js';
import { Fisheye } from '../../engine/ml/features/fisheye.js';
import { surveyBox } from '../../engine/ml/features/survey-grid.js';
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
  const { outlines, anchors } = surveyBox(await viewOf('pads.gds'), area, gridOf(settings, pitch_nm, 1));
  const frames = anchors.flatMap(framesOf);
  const eye = new Fisheye(lensOf(settings, 1));
  const views = new Uint8Array(frames.length * eye.viewLength);
  eye.show(outlines);
  frames.forEach((frame, i) => eye.draw(frame, views, i * eye.viewLength));
  const expected = await (await Judge.open('wasm', settings, weights, 1)).scores(outlines, frames);
  await assertScores(file, 'views', Float32Array.from(views), [frames.length, eye.viewLength], expected);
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
    const expected = verdictsOn(tf, classifier, tensorsOf(tf, classifier.shapes, model.weights), views);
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
