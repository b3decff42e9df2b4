// An oracle for `engine train --oracle` that looks its answers up: node oracle.mjs TRUTH.csv MANNER SITES.csv
// Any manner but `sound` goes wrong after three labels. It adds the sites that it labels to TRUTH.csv.paid.
import { appendFileSync, readFileSync, writeFileSync, writeSync } from 'node:fs';
import process from 'node:process';
import { setInterval } from 'node:timers';

const [truthPath, manner, sitesPath] = process.argv.slice(2);
const linesOf = (path) => readFileSync(path, 'utf8').trim().split(/\r?\n/);
const placeOf = (line) => line.split(',', 2).map(Number).join();
const [header, ...rows] = linesOf(truthPath);
const truth = new Map(rows.map((row) => [placeOf(row), row]));

writeSync(1, `${header}\n`);
for (const place of linesOf(sitesPath)
  .slice(1, manner === 'sound' ? undefined : 4)
  .map(placeOf)) {
  writeSync(1, `${truth.get(place)}\n`);
  appendFileSync(`${truthPath}.paid`, `${place}\n`);
}
if (manner === 'garbles') writeSync(1, '0,0,unsure\n');
if (manner === 'strays') writeSync(1, '70,70,clean\n');
if (manner === 'fails') {
  writeSync(1, '2.9,0,cle');
  process.exitCode = 3;
}
if (manner === 'hangs') {
  process.on('SIGTERM', () => undefined);
  writeFileSync(`${truthPath}.pid`, `${process.pid}`);
  setInterval(() => undefined, 1000);
}
