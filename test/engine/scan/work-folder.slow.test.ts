// A work folder, and the warm engine's memory, must save work and never change a report.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Random } from '../../../engine/base/random.js';
import { loadProcess, scan } from '../../../engine/index.js';
import { WarmAnswers } from '../../../engine/scan/run/answers.js';
import { WorkFolder } from '../../../engine/scan/run/journal.js';
import { Workers } from '../../../engine/scan/run/workers.js';
import { scanWith } from '../../../engine/scan/scan.js';
import { enginePath, startEngine } from '../../support/programs.js';
import { refusal } from '../../support/refusal.js';
import { scratchFolder } from '../../support/scratch.js';
import { scattered } from '../../support/shards.js';
import { fileOf, LAYER, layoutOf } from '../../support/wiring.js';

const workers = new Workers(2);
test.after(() => workers.close());

const [layout, edited] = await Promise.all([scattered(), scattered(6, true)].map(layoutOf));

async function run(store, on = layout, options = {}) {
  let computed = NaN;
  const onProgress = ({ done, recalled }) => (computed = done - recalled);
  const report = await scanWith(on, { layers: [LAYER], weakSpots: 2, workers, store, onProgress, ...options });
  store?.close?.();
  return { report, computed };
}
const plain = await run(undefined);

const journalsIn = (folder: string) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.journal'))
    .map((name) => join(folder, name));

const [folder, warm] = [scratchFolder(), new WarmAnswers()];
for (const [name, store] of [
  ['a work folder', () => new WorkFolder(folder)],
  ['a warm engine', () => warm],
] as const) {
  test(`${name} computes nothing twice, and after an edit only the windows that see it`, async () => {
    assert.equal(await run(store()), plain);
    assert.equal(await run(store()), { report: plain.report, computed: 0 });
    // The edit is at the origin, where four windows meet.
    const { report } = await run(undefined, edited);
    assert.not.equal(report.markers, plain.report.markers);
    assert.equal(await run(store(), edited), { report, computed: 4 });
  });

  test(`${name} gives no answer to other settings`, async () => {
    for (const options of [{ minWidthUm: 0.05 }, { weakest: 2 }, { process: await loadProcess('arf-immersion-80') }]) {
      assert.equal(await run(store(), layout, options), await run(undefined, layout, options));
    }
  });
}

test('a journal that is cut short or damaged anywhere costs only time', async () => {
  const [random, workDir] = [new Random(1), scratchFolder()];
  await run(new WorkFolder(workDir));
  const bytes = readFileSync(journalsIn(workDir)[0]);
  for (let i = 0; i < 6; i++) {
    const at = random.below(bytes.length);
    const damaged = i % 2 ? bytes.subarray(0, at) : bytes.map((byte, place) => (place === at ? byte ^ 4 : byte));
    for (const path of journalsIn(workDir)) writeFileSync(path, damaged);
    const { report, computed } = await run(new WorkFolder(workDir));
    assert.equal(report, plain.report);
    assert.ok(computed > 0);
  }
});

test('an exhaustive scan gives the same report, and recalls nothing', async () => {
  assert.equal(await run(warm, layout, { isExhaustive: true }), plain);
});

test('a work folder that cannot be made is refused', async () => {
  const workDir = fileOf('', 'taken');
  assert.match(await refusal(() => scan(layout, { layers: [LAYER], workDir })), /taken: cannot write it: a file/);
});

const large = fileOf(scattered(22));
const argsFor = (workDir: string) => [
  'batch',
  large,
  '--layer',
  LAYER,
  '--weak-spots',
  '2',
  '--jobs',
  '1',
  '--work-dir',
  workDir,
  '-o',
  join(workDir, 'out.json'),
];
const undisturbed = scratchFolder();
await startEngine(argsFor(undisturbed)).ended;
const bytesIn = (workDir: string) => journalsIn(workDir).reduce((sum, path) => sum + statSync(path).size, 0);

async function assertResumes(workDir: string) {
  const { status, stderr } = await startEngine(argsFor(workDir)).ended;
  assert.is(status, 1);
  assert.match(stderr, /\d known from before/);
  assert.is(readFileSync(join(workDir, 'out.json'), 'utf8'), readFileSync(join(undisturbed, 'out.json'), 'utf8'));
}

test('after kill -9 at any moments, the same command writes the report of an undisturbed run', async () => {
  const [random, workDir] = [new Random(2), scratchFolder()];
  for (let kill = 0; kill < 3; kill++) {
    const { child, ended } = startEngine(argsFor(workDir));
    const enough = bytesIn(workDir) + 0.25 * random.next() * bytesIn(undisturbed);
    while (bytesIn(workDir) <= enough && child.exitCode === null) await setTimeout(2);
    child.kill('SIGKILL');
    await ended;
  }
  await assertResumes(workDir);
});

test('a disk that fills up gives exit code 2 and no report, and the run resumes once there is room', async () => {
  const workDir = scratchFolder();
  const limited = ['-c', 'ulimit -f 40 && exec "$@"', 'sh', process.execPath, enginePath, ...argsFor(workDir)];
  const { status, stderr } = spawnSync('sh', limited, { encoding: 'utf8' });
  assert.equal([status, existsSync(join(workDir, 'out.json'))], [2, false]);
  assert.match(stderr, /\.journal: cannot write it/);
  await assertResumes(workDir);
});

test.run();
