// Files past 2 GB, and millions of markers. Needs GNU time, and 6 GB of scratch space.
// An argument scales both, as 0.01 for a trial.
import { strictEqual } from 'node:assert';
import { createWriteStream, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { scratchFolder } from '../support/scratch.js';
import { LAYER } from '../support/wiring.js';
import { faultyArray, largeLibrary, SHAPES_A_CELL } from './large-layouts.js';
import { timeBatch, timeEngine } from './timing.js';

const SCALE = Number(process.argv[2] ?? 1);
const CELLS = Math.ceil(400 * SCALE);
const megabytesOf = (path: string) => Math.round(statSync(path).size / 2 ** 20);

const rows = [];
for (const name of ['large.gds', 'large.gds.gz']) {
  const path = join(scratchFolder(), name);
  await pipeline([
    largeLibrary(CELLS),
    ...(name.endsWith('.gz') ? [createGzip({ level: 1 })] : []),
    createWriteStream(path),
  ]);
  const { seconds, megabytes, stdout } = timeEngine('info', path, '--json');
  strictEqual(JSON.parse(stdout).layers[0].polygons, CELLS * SHAPES_A_CELL);
  rows.push({ run: `info ${name}`, 'files, MB': megabytesOf(path), seconds, 'peak, MB': megabytes });
  rmSync(path);
}

const faulty = faultyArray(Math.ceil(800 * SCALE), 2500);
const outputs = ['json', 'lyrdb', 'csv'].map((extension) => join(scratchFolder(), `report.${extension}`));
const { seconds, megabytes, stdout } = timeBatch(faulty, '--layer', LAYER, ...outputs.flatMap((path) => ['-o', path]));
rows.push({
  run: /^[\d,]+ errors/m.exec(stdout)[0],
  'files, MB': outputs.map(megabytesOf).join(' + '),
  seconds,
  'peak, MB': megabytes,
});
console.table(rows);
