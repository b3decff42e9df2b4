// engine batch --scheduler slurm, on a real cluster of one node.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { batch } from '../support/benchmarks.js';
import { needs } from '../support/needs.js';
import { engine, startEngine } from '../support/programs.js';
import { scratchFolder } from '../support/scratch.js';
import { assertSameFindings, scattered } from '../support/shards.js';
import { startSlurm } from '../support/slurm.js';
import { fileOf, LAYER } from '../support/wiring.js';

const onSlurm = needs(test, 'slurm');
let cluster;
test.after(() => cluster?.stop());

const slurm = (program: string, ...args: string[]) =>
  execFileSync(program, args, { env: cluster.env, encoding: 'utf8' });

/** Defaults that a user's shell may set. Each alone would lose the job, its log or the engine. */
const PROFILE = {
  SQUEUE_PARTITION: 'closed',
  SQUEUE_NAMES: 'other',
  SCANCEL_PARTITION: 'main',
  SBATCH_WAIT: '1',
  SBATCH_ERROR: '/dev/null',
};

/** In a folder whose name a shell and sbatch would both misread. */
async function start(...flags: string[]) {
  cluster ??= await startSlurm();
  const cwd = join(scratchFolder(), "it's $HOME 100%a");
  mkdirSync(cwd);
  const layout = join(cwd, 'my chip.gds');
  writeFileSync(layout, scattered());
  const args = ['batch', 'my chip.gds', '--layer', LAYER, '--scheduler', 'slurm', '-o', 'out.json', ...flags];
  return { cwd, layout, ...startEngine(args, { cwd, env: { ...cluster.env, ...PROFILE } }) };
}

onSlurm('four shards, one of them killed as it runs, give the markers of one process', async () => {
  const region = ['--region', '-5,-5,12,12'];
  const { cwd, layout, said, ended } = await start('--shards', '4', '--sbatch=--comment=a b', ...region);
  const [, job] = await said(/Submitted 4 shards as the Slurm job (\d+)/);
  assert.match(slurm('squeue', '--states=all', `--jobs=${job}`, '--format=%k'), 'a b');
  while (slurm('squeue', '--noheader', '--states=pending', `--jobs=${job}_3`) !== '') await setTimeout(10);
  slurm('scancel', '--full', '--signal=KILL', `${job}_3`);

  const { status, stderr } = await ended;
  assert.is(status, 1, stderr);
  assert.match(stderr, /Shard 3 of 4 ended without a report, and is tried again.*Submitted 1 shard .*4 of 4 done/s);
  assertSameFindings(
    JSON.parse(readFileSync(join(cwd, 'out.json'), 'utf8')),
    batch(layout, '--layer', LAYER, ...region).report,
  );
  assert.equal(readdirSync(cwd).sort(), ['my chip.gds', 'out.json']);
});

onSlurm('Ctrl-C cancels the jobs, and leaves nothing', async () => {
  const { cwd, child, said, ended } = await start('--sbatch=--partition=closed');
  const [, job] = await said(/Slurm job (\d+)/);
  assert.match(slurm('squeue', `--jobs=${job}`), 'closed');
  child.kill('SIGINT');
  const { status, stderr } = await ended;
  assert.equal([status, slurm('squeue', '--noheader', `--jobs=${job}`), readdirSync(cwd)], [2, '', ['my chip.gds']]);
  assert.match(stderr, `Cancelled the Slurm job ${job}`);
});

onSlurm('a shard that keeps failing ends the run with its cause, and no report', async () => {
  const { cwd, layout, said, ended } = await start('--shards', '1', '--retries', '1', '--sbatch=--hold');
  const [, first] = await said(/Slurm job (\d+)/);
  writeFileSync(layout, 'no longer a layout');
  slurm('scontrol', 'release', first);
  slurm('scontrol', 'release', (await said(/tried again.*Slurm job (\d+)/s))[1]);
  const { status, stderr } = await ended;
  assert.equal([status, readdirSync(cwd).includes('out.json')], [2, false]);
  assert.match(stderr, /Shard 1 of 1 ended without a report, 2 times.*my chip.gds has changed since/);
});

onSlurm("sbatch's refusal, and bad input, are told at once", async () => {
  for (const [flags, cause] of [
    [['--sbatch=--partition=nowhere'], /sbatch failed: .*partition/],
    [['--shards', '1001'], /fewer --shards/],
    [['--work-dir', 'a\\b'], /backslash/],
    [['--layer', '9/9'], /layer 9\/9 .* has no shapes/],
  ] as const) {
    const { cwd, ended } = await start(...flags);
    const { status, stderr } = await ended;
    assert.equal([status, readdirSync(cwd)], [2, ['my chip.gds']]);
    assert.match(stderr, cause);
  }
});

onSlurm('the local cluster stops although a job is suspended', async () => {
  cluster ??= await startSlurm();
  const job = slurm('sbatch', '--parsable', '--output=/dev/null', '--wrap=sleep 60').trim();
  while (slurm('squeue', '--noheader', '--states=running', `--jobs=${job}`) === '') await setTimeout(50);
  await setTimeout(300);
  slurm('scontrol', 'suspend', job);
  assert.ok(await Promise.race([cluster.stop(), setTimeout(45_000, false, { ref: false })]));
});

test('flags that cannot work together are refused', () => {
  const layout = fileOf(scattered());
  for (const [flags, cause] of [
    [['--shard', '0/4'], /--shard takes I\/N/],
    [['--shard', '5/4'], /--shard takes I\/N/],
    [['--shards', '4'], /--shards needs --scheduler/],
    [['--scheduler', 'slurm', '--shard', '1/2'], /Leave out --shard/],
    [['--scheduler', 'slurm', '--sbatch=--array=1-2'], /cannot run its shards/],
  ] as const) {
    const { status, stderr } = engine('batch', layout, '--layer', LAYER, ...flags);
    assert.is(status, 2);
    assert.match(stderr, cause);
  }
});

test.run();
