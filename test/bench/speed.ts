// Speed as a ratio to KLayout's width and space check, both taken in this run. Needs KLayout, GNU time and the data.
// Words choose the parts. With HOTSPOTS_EARLIER, the path of another build's `dist/cli/main.js`, it compares the two.
import { readFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { join } from 'node:path';
import { RAM32, SRAMBANK, TINYGPU } from '../support/benchmarks.js';
import { scratchFolder } from '../support/scratch.js';
import { fileOf } from '../support/wiring.js';
import { kernelRates } from './kernels.js';
import { median } from './median.js';
import { sharesByStage } from './stages.js';
import { timeBatch, timeProgram, yardstick } from './timing.js';

const ROUNDS = 3;
const inRounds = <Row>(measure: () => Row) => Array.from({ length: ROUNDS }, measure);
const medianOf = <Row>(rows: Row[], valueOf: (row: Row) => number) => +median(rows.map(valueOf)).toFixed(2);

const PARTS = {
  layers: () =>
    [TINYGPU, RAM32, SRAMBANK].map((real) => {
      const rounds = inRounds(() => ({
        unit: yardstick(real).seconds,
        plain: timeBatch(real.path, '--layer', real.layer),
        screened: timeBatch(real.path, '--layer', real.layer, '--screen'),
      }));
      return {
        layout: `${real.file} ${real.layer}`,
        'yardstick, s': medianOf(rounds, ({ unit }) => unit),
        'scan, s': medianOf(rounds, ({ plain }) => plain.seconds),
        ratio: medianOf(rounds, ({ plain, unit }) => plain.seconds / unit),
        '--screen, s': medianOf(rounds, ({ screened }) => screened.seconds),
        'its ratio': medianOf(rounds, ({ screened, unit }) => screened.seconds / unit),
        'peak, MB': Math.max(...rounds.map(({ plain }) => plain.megabytes)),
      };
    }),

  chip() {
    const { path } = TINYGPU;
    const report = join(scratchFolder(), 'report.json');
    const plain = timeBatch(path, '-o', report);
    const unit = JSON.parse(readFileSync(report, 'utf8'))
      .summary.layers.map(({ layer, simulation }) => ({
        path,
        layer,
        rules: [simulation.width_nm, simulation.space_nm].map((nm) => `${nm / 1000}`),
      }))
      .reduce((sum, real) => sum + yardstick(real).seconds, 0);
    const screened = timeBatch(path, '--screen', '--deck', fileOf('stack: none\n', 'deck.yaml'));
    return Object.entries({ 'all layers': plain, '--screen, stack: none': screened }).map(([scan, { seconds }]) => ({
      scan,
      'yardsticks, s': +unit.toFixed(1),
      'scan, s': seconds,
      ratio: +(seconds / unit).toFixed(2),
    }));
  },

  earlier() {
    const earlier = process.env.HOTSPOTS_EARLIER;
    return (earlier ? [[], ['--exhaustive']] : []).map((flags) => {
      const args = [RAM32.path, '--layer', RAM32.layer, ...flags];
      const rounds = inRounds(() => [
        timeProgram(earlier, 'batch', ...args, '--jobs', '2').seconds,
        timeBatch(...args).seconds,
      ]);
      return {
        flags: flags.join(),
        'times as fast as the earlier build': medianOf(rounds, ([then, now]) => then / now),
      };
    });
  },

  kernels: kernelRates,

  async stages() {
    const [routed, memory] = [await sharesByStage(TINYGPU), await sharesByStage(SRAMBANK)];
    return Object.keys(routed).map((stage) => ({
      'stage, % of the time': stage,
      [TINYGPU.file]: routed[stage],
      [SRAMBANK.file]: memory[stage],
    }));
  },
};

const words = process.argv.slice(2);
console.log(
  `${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}. Medians of ${ROUNDS} rounds.`,
);
for (const [name, rowsOf] of Object.entries(PARTS))
  if (words.length === 0 || words.includes(name)) console.table(await rowsOf());
