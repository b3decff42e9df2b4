// The generated layouts of docs/results.md. Needs the data and KLayout. Arguments choose cases by a part of their name.
import { join } from 'node:path';
import { GCD, RAM32, ROUTER } from '../support/benchmarks.js';
import { generatedFacts } from '../support/generated-facts.js';
import { enginePath, output } from '../support/programs.js';
import { scratchFolder } from '../support/scratch.js';

const like = ({ path, layer }: typeof GCD) => ['like', path, '--layer', layer];
const CASES = {
  'metal 45': 'metal --width 0.045 --space 0.045'.split(' '),
  'metal 45, gaps from 30': 'metal --width 0.045 --space 0.045 --min-gap 0.03'.split(' '),
  'vias 70': 'vias --width 0.07 --space 0.07 --enclosure 0.02'.split(' '),
  [GCD.file]: like(GCD),
  [ROUTER.file]: like(ROUTER),
  [RAM32.file]: like(RAM32),
};

const run = (...args: string[]) => output(process.execPath, enginePath, ...args, '--jobs', '1');

function measure(name: string, flags: string[]) {
  const [path, table] = ['made.oas', 'made.csv'].map((file) => join(scratchFolder(), file));
  const started = performance.now();
  const summary = JSON.parse(run('generate', ...flags, '-o', path, '-o', table, '--json'));
  const seconds = Math.round((performance.now() - started) / 1000);
  const { layer, min_width_um, min_space_um, patterns, diversity_bits, source, draws, labels } = summary;
  const [{ width, space }] = generatedFacts([{ path, layer, width: min_width_um, space: min_space_um }]);
  return {
    ...{ name, layer, patterns, bits: diversity_bits, draws },
    ...{ 'source patterns': source?.patterns, 'source bits': source?.diversity_bits },
    ...{ violations: width + space, hotspots: labels.hotspots, seconds },
  };
}

const wanted = process.argv.slice(2);
const chosen = Object.entries(CASES).filter(
  ([name]) => wanted.length === 0 || wanted.some((part) => name.includes(part)),
);
console.table(chosen.map(([name, flags]) => measure(name, flags)));
