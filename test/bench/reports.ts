// Two million markers against 200,000: scanning and writing them, merging, comparing and waiving.
// Needs GNU time, and 4 GB of scratch space. An argument scales both, as 0.1 for a trial.
import { match, strictEqual } from 'node:assert';
import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { writeWhole } from '../../engine/base/index.js';
import { itemAt, mapped, readAnyReport, reportAsJson, rowsWhere } from '../../engine/report/index.js';
import { selected } from '../../engine/report/lists/sequence.js';
import { scratchFolder } from '../support/scratch.js';
import { LAYER } from '../support/wiring.js';
import { faultyArray } from './large-layouts.js';
import { timeBatch, timeEngine } from './timing.js';

const SHARDS = 4;
const LINES = 2500;

const save = (path: string, report) => writeWhole([{ path, content: reportAsJson(report) }]);
const rowsOf = (markers, passes) => selected(markers, rowsWhere(markers.length, passes));

/** The markers under the records of a small run's shards, to save a second scan. One in 100 is in two shards. */
async function asShards({ markers }, pathOf: (name: string) => string) {
  const [paths, small] = [[], faultyArray(4, 20)];
  for (let i = 0; i < SHARDS; i++) {
    paths.push(pathOf(`shard-${i}.json`));
    timeBatch(small, '--layer', LAYER, '--shard', `${i + 1}/${SHARDS}`, '-o', paths[i]);
    const own = rowsOf(markers, (row) => row % SHARDS === i || (row % 100 === 1 && i === 0));
    await save(paths[i], { ...(await readAnyReport(paths[i])), markers: own });
  }
  return paths;
}

/** Of 100 markers, one is gone, one is of a new class far away, one has moved with its cell, and one is worse. */
function edited({ markers, ...head }) {
  const moved = (marker, by: number) => ({
    ...marker,
    x_um: marker.x_um - by,
    box_um: marker.box_um.map((um: number, i: number) => (i % 2 ? um : um - by)),
  });
  const changes = [
    (marker) => ({ ...moved(marker, 8192), class: 'new' }),
    (marker) => moved(marker, 4096),
    (marker) => ({ ...marker, score: marker.score + 1 }),
  ];
  const changed = mapped(markers, (marker, row) => changes[row % 100]?.(marker) ?? marker);
  return { ...head, markers: rowsOf(changed, (row) => row % 100 !== 99) };
}

async function measure(columns: number) {
  const folder = scratchFolder();
  const pathOf = (name: string) => join(folder, name);
  const [json, ...others] = ['json', 'lyrdb', 'csv'].map((extension) => pathOf(`report.${extension}`));
  const count = columns * LINES;
  const errors = new RegExp(`^${count.toLocaleString('en-US')} errors`, 'm');
  const write = timeBatch(
    faultyArray(columns, LINES),
    '--layer',
    LAYER,
    ...[json, ...others].flatMap((one) => ['-o', one]),
  );
  match(write.stdout, errors);
  const megabytes = [json, ...others].map((path) => Math.round(statSync(path).size / 2 ** 20));
  console.log(`${count} markers: ${megabytes.join(' + ')} MB of JSON, .lyrdb and CSV`);
  for (const path of others) rmSync(path);

  const report = await readAnyReport(json);
  const output = ['-o', pathOf('out.json'), '--fail-on', 'never'];
  const merge = timeEngine('merge', ...(await asShards(report, pathOf)), ...output);
  match(merge.stdout, errors);
  await save(pathOf('later.json'), edited(report));
  const diff = timeEngine('diff', json, pathOf('later.json'), ...output);
  strictEqual(Number(/(\d+) new/.exec(diff.stdout)[1]), count / 100);
  const { class: name, x_um, y_um } = itemAt(report.markers, 0);
  const chosen = ['--class', name, '--at', `${x_um},${y_um}`];
  const waive = timeEngine('waive', json, ...chosen, '--reason', 'Seen', '-o', pathOf('waivers.yaml'));
  rmSync(folder, { recursive: true });
  return { 'scan and write': write, merge, diff, waive };
}

const columns = Math.ceil(80 * Number(process.argv[2] ?? 1));
const [few, many] = [await measure(columns), await measure(10 * columns)];
console.table(
  Object.keys(few).map((run) => ({
    run,
    'a tenth, s': few[run].seconds,
    'all, s': many[run].seconds,
    ratio: +(many[run].seconds / few[run].seconds).toFixed(1),
    'ratio of CPU times': +(many[run].cpuSeconds / few[run].cpuSeconds).toFixed(1),
    'a tenth, peak MB': few[run].megabytes,
    'all, peak MB': many[run].megabytes,
  })),
);
