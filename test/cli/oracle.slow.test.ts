import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { batch } from '../support/benchmarks.js';
import { isRunning, until } from '../support/editor.js';
import { csvOf, labelledWiring } from '../support/labelled-wiring.js';
import { projectRoot } from '../support/needs.js';
import { engine, enginePath } from '../support/programs.js';
import { scratchFolder } from '../support/scratch.js';
import { distanceTo, fileOf, LAYER } from '../support/wiring.js';

const { bytes, places } = labelledWiring(1, 18);
const layout = fileOf(bytes);
const QUICK = ['--layer', LAYER, '--detector', 'fragment-cascade', '--effort', '0.03', '--jobs', '1'];
const linesOf = (path: string) => readFileSync(path, 'utf8').trim().split('\n');

function setUp() {
  const truth = fileOf(csvOf(places), 'truth.csv');
  // A shell would run this name, and fail.
  const folder = join(scratchFolder(), `it's $(exit 9) "here"`);
  mkdirSync(folder);
  const [model, cache] = ['m.hsmodel', 'm.labels.csv'].map((name) => join(folder, name));
  const oracle = (manner: string) =>
    `"${process.execPath}" "${join(projectRoot, 'test/support/oracle.mjs')}" "${truth}" ${manner}`;
  const args = (manner: string, on = layout) => [
    'train',
    on,
    ...QUICK,
    '--pool',
    truth,
    '--budget',
    '12',
    '--batch',
    '6',
    '--oracle',
    oracle(manner),
    '-o',
    model,
  ];

  /** A sound oracle completes the run, and no site was paid for twice. */
  function assertResumes() {
    const { status, stderr } = engine(...args('sound'));
    assert.is(status, 0, stderr);
    const paid = linesOf(`${truth}.paid`);
    assert.equal(
      [paid.length, new Set(paid).size, readdirSync(folder).sort()],
      [12, 12, ['m.hsmodel', 'm.labels.csv']],
    );
    const kept = linesOf(cache)
      .map((line) => line.split(','))
      .map(([x, y, , , label]) => `${x},${y},${label}`);
    assert.equal(
      kept.slice(1).sort(),
      linesOf(truth)
        .filter((line) => paid.includes(line.split(',', 2).join()))
        .sort(),
    );
  }
  const hanging = () => until(() => existsSync(`${truth}.pid`) && Number(readFileSync(`${truth}.pid`, 'utf8')));
  return { model, cache, args, assertResumes, hanging };
}

test('with no labels at all, the simulator gives a model that finds unseen faults', () => {
  const model = join(scratchFolder(), 'm.hsmodel');
  const { status, stdout, stderr } = engine(
    'train',
    layout,
    ...QUICK,
    '--oracle',
    'simulator',
    '--budget',
    '120',
    '--batch',
    '40',
    '-o',
    model,
  );
  assert.is(status, 0, stderr);
  assert.match(stdout, /labels are in .*m\.labels\.csv/);
  const unseen = labelledWiring(2, 12);
  const { markers } = batch(fileOf(unseen.bytes), '--model', model).report;
  assert.ok(unseen.hotspots.length > 0);
  assert.ok(unseen.hotspots.every(({ x, y }) => markers.some((marker) => distanceTo(marker, x, y) < 400)));
  const errors = batch(layout, '--layer', LAYER).report.markers.filter(({ severity }) => severity === 'error');
  const hotspots = linesOf(model.replace('.hsmodel', '.labels.csv')).filter((line) => line.includes('hotspot'));
  assert.ok(hotspots.length > 0);
  for (const [x, y] of hotspots.map((line) => line.split(',').map(Number)))
    assert.ok(errors.some((marker) => distanceTo(marker, 1000 * x, 1000 * y) < 300));
});

for (const [manner, message] of [
  ['fails', /The oracle exited with 3\. It had labelled 3 of 6 sites/],
  ['stops', /The oracle labelled 3 of 6 sites\. It left out the one at/],
] as const) {
  test(`an oracle that ${manner} early gives a clear error, and its labels are kept`, () => {
    const { model, args, assertResumes } = setUp();
    const { status, stderr } = engine(...args(manner));
    assert.equal([status, existsSync(model)], [2, false]);
    assert.match(stderr, message);
    assert.match(stderr, 'labels of 3 sites are kept');
    assertResumes();
  });
}

test('an oracle that hangs is killed, and its labels are kept', async () => {
  const { cache, args, hanging } = setUp();
  const { status, stderr } = engine(...args('hangs'), '--oracle-timeout', '3');
  assert.equal([status, linesOf(cache).length], [2, 4]);
  assert.match(stderr, /did not end within 3 s.*3 of 6 sites/);
  const pid = await hanging();
  await until(() => !isRunning(pid));
});

for (const signal of ['SIGINT', 'SIGKILL'] as const) {
  test(`${signal} in the middle of a call loses no label`, async () => {
    const { args, assertResumes, hanging } = setUp();
    const child = spawn(process.execPath, [enginePath, ...args('hangs')], { stdio: 'ignore' });
    const pid = await hanging();
    child.kill(signal);
    assert.is((await once(child, 'exit'))[0], signal === 'SIGINT' ? 2 : null);
    if (signal === 'SIGKILL') process.kill(pid, 'SIGKILL');
    await until(() => !isRunning(pid));
    assertResumes();
  });
}

for (const [manner, message] of [
  ['garbles', /answered\.csv: line 5: label is "unsure".*Mend/],
  ['strays', /answered\.csv, line 5: the oracle's label lies at no site/],
] as const) {
  test(`if the oracle ${manner}, its file stays to be mended`, () => {
    const { cache, args, assertResumes } = setUp();
    assert.match(engine(...args(manner)).stderr, message);
    writeFileSync(`${cache}.answered.csv`, linesOf(`${cache}.answered.csv`).slice(0, -1).join('\n'));
    assertResumes();
  });
}

test("a command that does not exist, and another layout's label cache, are refused", () => {
  const { model, args } = setUp();
  const absent = engine('train', layout, ...QUICK, '--oracle', './no-such-oracle', '-o', model);
  assert.match(`${absent.status} ${absent.stderr}`, /^2 .*exited with 127/s);
  engine(...args('stops'));
  assert.match(
    engine(...args('sound', fileOf(labelledWiring(2, 18).bytes))).stderr,
    'line 2 was labelled on another layout',
  );
});

test.run();
