// Speed as a ratio to KLayout's width and space check, both taken in this run. Needs KLayout, GNU time and the data.
import { spawnSync } from 'node:child_process';
import { availableParallelism, cpus } from 'node:os';
import { RAM32, SRAMBANK, TINYGPU } from '../support/benchmarks.js';
import { shared } from '../support/needs.js';
import { enginePath, output } from '../support/programs.js';
import { median } from './median.js';

const PAIRS = 3;

function timeBatch(...args: string[]) {
  const command = [process.execPath, enginePath, 'batch', ...args, '--jobs', '2', '--fail-on', 'never'];
  const run = spawnSync('/usr/bin/time', ['-f', '%e %M', ...command], { encoding: 'utf8' });
  if (run.status !== 0) throw new Error(`The scan failed: ${run.error ?? run.stderr}`);
  const [seconds, kilobytes] = run.stderr.trim().split('\n').at(-1).split(' ').map(Number);
  return { seconds, megabytes: kilobytes / 1024 };
}

console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}. Medians of ${PAIRS} pairs.`);
const rows = [TINYGPU, RAM32, SRAMBANK].map(({ file, path, layer, rules }) => {
  const pairs = Array.from({ length: PAIRS }, () => ({
    yardstick: JSON.parse(output(shared('tools/yardstick'), path, layer, ...rules)).seconds,
    ...timeBatch(path, '--layer', layer),
  }));
  return {
    layout: `${file} ${layer}`,
    'yardstick, s': median(pairs.map((pair) => pair.yardstick)),
    'scan, s': median(pairs.map((pair) => pair.seconds)),
    ratio: +median(pairs.map((pair) => pair.seconds / pair.yardstick)).toFixed(2),
    'peak, MB': Math.round(Math.max(...pairs.map((pair) => pair.megabytes))),
  };
});
console.table(rows);
