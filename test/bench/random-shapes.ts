// Random shapes under every preset, until the print has changed its connectivity at so many places.
// Arguments: PLACES FIRST_SEED. Exits with 1 if one of them is missed, or an error is false.
import { runSheet, sheetsOf } from '../reference/random-trial.js';

const [places = 5000, firstSeed = 1] = process.argv.slice(2).map(Number);
const SCENES = 60;

const rows: Record<string, Record<string, number>> = {};
for (let seed = firstSeed; (rows.all?.changes ?? 0) < places; seed++) {
  for (const sheet of sheetsOf(seed, SCENES)) {
    for (const [column, value] of Object.entries({ scenes: SCENES, ...(await runSheet(sheet)) })) {
      for (const { what, style, atUm } of Array.isArray(value) ? value : [])
        console.log(`${column}: ${sheet.preset} ${sheet.tone} ${seed} ${atUm.join(' ')}, ${style}: ${what}`);
      for (const row of ['all', sheet.preset])
        (rows[row] ??= {})[column] = (rows[row][column] ?? 0) + (Array.isArray(value) ? value.length : value);
    }
  }
}
console.table(rows);
process.exitCode = rows.all.missedChanges + rows.all.falseErrors > 0 ? 1 : 0;
