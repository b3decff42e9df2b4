// Speed as a ratio to KLayout's width and space check, both taken in this run. Needs KLayout, GNU time and the data.
import { availableParallelism, cpus } from 'node:os';
import { RAM32, SRAMBANK, TINYGPU } from '../support/benchmarks.js';
import { kernelRates } from './kernels.js';
import { median } from './median.js';
import { sharesByStage } from './stages.js';
import { timeBatch, yardstick } from './timing.js';

const PAIRS = 3;

console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}. Medians of ${PAIRS} pairs.`);
const rows = [TINYGPU, RAM32, SRAMBANK].map((real) => {
  const pairs = Array.from({ length: PAIRS }, () => ({
    yardstick: yardstick(real).seconds,
    ...timeBatch(real.path, '--layer', real.layer),
  }));
  return {
    layout: `${real.file} ${real.layer}`,
    'yardstick, s': median(pairs.map((pair) => pair.yardstick)),
    'scan, s': median(pairs.map((pair) => pair.seconds)),
    ratio: +median(pairs.map((pair) => pair.seconds / pair.yardstick)).toFixed(2),
    'peak, MB': Math.max(...pairs.map((pair) => pair.megabytes)),
  };
});
console.table(rows);
console.table(await kernelRates());

console.log('Time by stage, %');
const [routed, memory] = [await sharesByStage(TINYGPU), await sharesByStage(SRAMBANK)];
console.table(
  Object.keys(routed).map((stage) => ({ stage, [TINYGPU.file]: routed[stage], [SRAMBANK.file]: memory[stage] })),
);
