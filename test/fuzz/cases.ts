// The child of `fuzz.ts`: it names each case before it runs it, so that a hang or a crash can be told.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../engine/base/io/input-error.js';
import { Random } from '../../engine/base/random.js';
import { mutated } from './mutations.js';
import { SAMPLES } from './samples.js';

const [folder, first, end] = [process.argv[2], Number(process.argv[3]), Number(process.argv[4])];
const tell = (message: object) => new Promise((done) => process.send(message, done));

for (let seed = first; seed < end; seed++) {
  for (const [index, { name, bytes, seal = (same) => same, use }] of SAMPLES.entries()) {
    const path = join(folder, name);
    // Seed 0 is the good file.
    writeFileSync(path, seal(seed === 0 ? bytes : mutated(bytes, new Random(seed, index))));
    await tell({ name, seed });
    const outcome = await use(path).then(
      () => (seed === 0 ? 'good' : 'read'),
      (error) => (error instanceof InputError && seed > 0 ? 'refused' : error.stack),
    );
    await tell({ name, seed, outcome, megabytes: process.resourceUsage().maxRSS / 1024 });
  }
}
process.disconnect();
