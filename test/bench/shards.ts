// What an index saves a shard of a 2.4 GiB file, and how evenly shards share a real layout's work. Needs GNU time, and
// 5 GB of scratch space. The arguments are `index` or `balance`, and for the first a scale, as 0.1 for a trial.
import { deepStrictEqual, match } from 'node:assert';
import { createWriteStream, readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { readIndexedLayout, readLayout } from '../../engine/layout/index.js';
import { scanWith, withResources } from '../../engine/scan/index.js';
import { shared } from '../support/needs.js';
import { engine } from '../support/programs.js';
import { scratchFolder } from '../support/scratch.js';
import { LAYER } from '../support/wiring.js';
import { largeLibrary } from './large-layouts.js';
import { timeBatch, timeEngine } from './timing.js';

const [part, scale = '1'] = process.argv.slice(2);
const folder = scratchFolder();
const megabytesOf = (path: string) => Math.round(statSync(path).size / 2 ** 20);

/** Until the first windows have answered. By then a shard has loaded its whole part, to find the windows in it. */
async function secondsToRead(read, shard?) {
  const [started, stop] = [performance.now(), new AbortController()];
  let seconds = NaN;
  const onProgress = () => {
    if (!stop.signal.aborted) seconds = (performance.now() - started) / 1000;
    stop.abort();
  };
  await withResources({ jobs: 2 }, async (resources) =>
    scanWith(await read(), { layers: [LAYER], shard, onProgress, signal: stop.signal, ...resources }),
  ).catch((error) => stop.signal.aborted || Promise.reject(error));
  return +seconds.toFixed(2);
}

async function benchIndex() {
  const [path, index] = ['large.gds', 'large.index'].map((name) => join(folder, name));
  await pipeline(largeLibrary(Math.ceil(400 * Number(scale))), createWriteStream(path));
  const made = timeEngine('index', path, '--layer', LAYER, '-o', index);
  console.log(
    `${megabytesOf(path)} MB give an index of ${megabytesOf(index)} MB, in ${made.seconds} s and ${made.megabytes} MB`,
  );
  const rowOf = async (run: string, flags: string[], reading: Promise<number>) => {
    const readingSeconds = await reading;
    const { seconds, megabytes } = timeBatch(path, '--layer', LAYER, ...flags);
    return { run, 'reading, s': readingSeconds, 'in all, s': seconds, 'peak, MB': megabytes };
  };
  const ofShard = secondsToRead(() => readIndexedLayout(path, index), { index: 7, count: 16 });
  const shard = await rowOf('shard 7 of 16', ['--shard', '7/16', '--index', index], ofShard);
  const whole = await rowOf(
    'whole',
    [],
    secondsToRead(() => readLayout(path)),
  );
  const ratios = Object.keys(whole).map((key) => [
    key,
    key === 'run' ? 'ratio' : +(shard[key] / whole[key]).toFixed(3),
  ]);
  console.table([whole, shard, Object.fromEntries(ratios)]);

  // Only a file this large is known by its times. One that is rewritten at the same size must still be refused.
  const { size } = statSync(path);
  writeFileSync(path, '');
  truncateSync(path, size);
  match(engine('batch', path, '--layer', LAYER, '--shard', '7/16', '--index', index).stderr, /has changed since/);
}

function benchBalance() {
  const COUNT = 4;
  const rows = [
    ['sky130_tinygpu.oas', '68/20'],
    ['sky130_ram32.gds.gz', '68/20'],
    ['asap7_srambank.gds', '19/0'],
  ].map(([name, layer]) => {
    const flags = [shared('data/layouts', name), '--layer', layer];
    const [index, whole, merged] = ['a.index', 'whole.json', 'merged.json'].map((file) => join(folder, file));
    timeEngine('index', ...flags, '-o', index);
    const paths = Array.from({ length: COUNT }, (_, i) => join(folder, `shard-${i + 1}.json`));
    const seconds = paths.map(
      (path, i) =>
        timeBatch(...flags, '--index', index, '--shard', `${i + 1}/${COUNT}`, '--jobs', '1', '-o', path).cpuSeconds,
    );
    timeEngine('merge', ...paths, '--fail-on', 'never', '-o', merged);
    timeBatch(...flags, '-o', whole);
    const [one, other] = [whole, merged].map((path) => JSON.parse(readFileSync(path, 'utf8')));
    deepStrictEqual([other.markers, other.weak_spots], [one.markers, one.weak_spots]);
    const mean = seconds.reduce((sum, one) => sum + one) / COUNT;
    return {
      name,
      'CPU s of each shard': seconds.join(' '),
      'slowest / mean': +(Math.max(...seconds) / mean).toFixed(2),
    };
  });
  console.table(rows);
}

if (part !== 'balance') await benchIndex();
if (part !== 'index') benchBalance();
