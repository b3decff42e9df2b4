// A signal, a cancel or an exhausted heap, at moments when the work cannot answer. `npm run bench:crowds` times them.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { once } from 'node:events';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { CROWD_LAYER, CROWDS } from '../support/crowds.js';
import { startEngine } from '../support/programs.js';
import { greeted } from '../support/rpc-client.js';
import { scratchFolder } from '../support/scratch.js';
import { fileOf, flat, LAYER, neck } from '../support/wiring.js';

const FAULTY = flat(neck(0, 0));
const faulty = fileOf(FAULTY);
const STACK = /^\s+at |Native stack|FATAL|Last few GCs|internal error/m;

/** Options for a program whose working process runs this first. There, `hang` never returns, and `hoard` fills the heap. */
function rigged(source: string, nodeOptions = '') {
  const script = `
    import files from 'node:fs/promises';
    import { syncBuiltinESMExports } from 'node:module';
    import { isMainThread } from 'node:worker_threads';
    const hang = () => {
      process.stderr.write('hanging ' + process.pid + '\\n');
      for (;;) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
    };
    const hoard = () => {
      for (const kept = []; ; ) kept.push(Array(1e5).fill(0.5));
    };
    /** Once the first output is in its temporary file. */
    const whileWriting = (act) => {
      let [open, made] = [files.open, 0];
      files.open = (path, flags, mode) => (flags === 'wx' && ++made === 2 ? act() : open(path, flags, mode));
      syncBuiltinESMExports();
    };
    if (isMainThread && process.env.KLAYOUT_HOTSPOTS_DESCRIPTORS) { ${source} }`;
  const url = pathToFileURL(fileOf(script, 'rig.mjs'));
  return { env: { ...process.env, NODE_OPTIONS: `--import ${url} ${nodeOptions}` } };
}

function startScan(options) {
  const folder = scratchFolder();
  const [first, second] = [join(folder, 'first.json'), join(folder, 'second.csv')];
  writeFileSync(first, 'older');
  const run = startEngine(['batch', faulty, '--layer', LAYER, '--jobs', '1', '-o', first, '-o', second], options);
  async function endsWith(words: RegExp) {
    const { status, stdout, stderr } = await run.ended;
    assert.equal([status, stdout], [2, ''], stderr);
    assert.match(stderr, words);
    assert.not.match(stderr, STACK);
    assert.equal([readdirSync(folder), readFileSync(first, 'utf8')], [['first.json'], 'older']);
  }
  return { ...run, folder, endsWith };
}

for (const signal of ['SIGTERM', 'SIGINT'] as const) {
  test(`${signal} ends work that never yields, and takes its temporary files away`, async () => {
    const { child, said, folder, endsWith } = startScan(rigged('whileWriting(hang)'));
    await said(/hanging/);
    assert.ok(readdirSync(folder).length > 1);
    child.kill(signal);
    await endsWith(/Interrupted/);
  });
}

test('work that the system kills is no clean run', async () => {
  const { said, endsWith } = startScan(rigged('whileWriting(hang)'));
  process.kill(Number((await said(/hanging (\d+)\n/))[1]), 'SIGKILL');
  await endsWith(/killed .*out of memory/);
});

test('the work does not outlive a command that is killed', async () => {
  const { child, said, ended } = startScan(rigged('whileWriting(hang)'));
  await said(/hanging/);
  child.kill('SIGKILL');
  // The output closes only when the working process has gone too.
  assert.is((await ended).status, null);
});

test("the main thread's exhausted heap exits with 2, and says so", () =>
  startScan(rigged('whileWriting(hoard)', '--max-old-space-size=96')).endsWith(/Out of memory.*max-old-space-size/));

test("a worker's exhausted heap does the same", async () => {
  const crowd = fileOf(CROWDS['slanted, an array'](100_000));
  const flags = ['--layer', CROWD_LAYER, '--jobs', '1', '--deck', fileOf('format: 1\ntechnology: sky130', 'deck.yaml')];
  const { status, stderr } = await startEngine(['batch', crowd, ...flags], rigged('', '--max-old-space-size=64')).ended;
  assert.is(status, 2, stderr);
  assert.match(stderr, 'Out of memory');
  assert.not.match(stderr, STACK);
});

test('the server outlives a job that never yields and one that exhausts the heap, and keeps its uploads', async () => {
  const onJob = `process.on('newListener', function first(name) {
    if (name !== 'message') return;
    process.off('newListener', first).on('message', ({ params }) => ({ hang, hoard })[params?.job]?.());
  })`;
  const server = startEngine(['serve', '--exit-with-stdin', '--jobs', '1'], rigged(onJob, '--max-old-space-size=96'));
  const { ask, call, upload } = await greeted(JSON.parse((await once(server.child.stdout, 'data')).toString()));
  const request = { layout: await upload(FAULTY), layers: [LAYER] };

  const hanging = ask('scan', { job: 'hang', ...request });
  await server.said(/hanging/);
  await call('cancel', { job: 'hang' });
  assert.is((await hanging).error.code, 2);
  assert.match((await ask('scan', { job: 'hoard', ...request })).error.message, 'Out of memory');
  assert.is((await call('scan', { job: 'plain', ...request })).summary.errors, 1);

  server.child.stdin.end();
  const { status, stderr } = await server.ended;
  assert.is(status, 0);
  assert.not.match(stderr, STACK);
});

test.run();
