// What weak spots and the checks between layers add to a scan of all mapped layers. Needs GNU time and the data.
// usage: checks.ts [ROUNDS] [LAYOUT]...
import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { GCD } from '../support/benchmarks.js';
import { shared } from '../support/needs.js';
import { scratchFolder } from '../support/scratch.js';
import { median } from './median.js';
import { timeBatch } from './timing.js';

const CHIPS = ['ihp130_rings.oas', 'gf180_factory_test.oas'].map((file) => shared('data/more-layouts', file));

const [count = '3', ...named] = process.argv.slice(2);
const deck = join(scratchFolder(), 'no-stack.yaml');
writeFileSync(deck, 'stack: none\n');

console.table(
  (named.length > 0 ? named : [...CHIPS, GCD.path]).map((path) => {
    const rounds = Array.from({ length: Number(count) }, () => ({
      bare: timeBatch(path, '--deck', deck, '--weak-spots', '0').seconds,
      ranked: timeBatch(path, '--deck', deck).seconds,
      all: timeBatch(path).seconds,
    }));
    const ratioTo = (key: string) => +median(rounds.map((round) => round.all / round[key])).toFixed(2);
    return {
      layout: basename(path),
      'default, s': median(rounds.map(({ all }) => all)),
      'against no checks between layers': ratioTo('ranked'),
      'and no weak spots either': ratioTo('bare'),
    };
  }),
);
