import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { projectRoot } from '../../support/needs.js';

const built = (path: string) => JSON.stringify(pathToFileURL(join(projectRoot, 'dist', path)).href);
const withLoader = (body: string) =>
  `import(${built('engine/ml/tensorflow.js')}).then(async ({ loadTensorFlow }) => { ${body} })`;

function printed(script: string) {
  const run = spawnSync(process.execPath, ['-e', script], { encoding: 'utf8' });
  assert.is(run.stderr, '');
  return run.stdout.trim();
}

test('wasm loads silently, with SIMD, and leaves only the handlers that were there', () => {
  const script = withLoader(`
    process.on('uncaughtException', console.error);
    const tf = await loadTensorFlow('wasm');
    const handlers = ['uncaughtException', 'unhandledRejection'].map((event) => process.listenerCount(event));
    console.log(tf.getBackend(), tf.env().get('WASM_HAS_SIMD_SUPPORT'), ...handlers);`);
  assert.is(printed(script), 'wasm true 1 0');
});

test('worker threads each run wasm, and are refused the GPU', () => {
  const work = withLoader(`
    const tf = await loadTensorFlow('wasm');
    const refusal = await loadTensorFlow('gpu').catch((error) => error.message);
    console.log(tf.grad((x) => tf.mul(x, x))(tf.scalar(3)).arraySync(), refusal);`);
  const script = `for (const _ of [1, 2]) new worker_threads.Worker(${JSON.stringify(work)}, { eval: true });`;
  assert.equal(printed(script).split('\n'), Array(2).fill('6 The gpu back end runs only in the main thread.'));
});

test('importing the loader and choosing a back end load no TensorFlow.js', () => {
  const script = `import(${built('engine/ml/backend.js')}).then(async ({ chooseBackend }) => {
    await chooseBackend();
    console.log(Object.keys(require.cache).filter((path) => path.includes('@tensorflow')).length);
  })`;
  assert.is(printed(script), '0');
});

test.run();
