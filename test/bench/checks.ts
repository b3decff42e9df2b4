// What weak spots and the checks between layers add to a scan of all mapped layers. Needs GNU time and the data.
// usage: checks.ts [PAIRS] [LAYOUT]...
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
    const pairs = Array.from({ length: Number(count) }, () => ({
      without: timeBatch(path, '--deck', deck, '--weak-spots', '0').seconds,
      with: timeBatch(path).seconds,
    }));
    return {
      layout: basename(path),
      'without, s': median(pairs.map((pair) => pair.without)),
      'with, s': median(pairs.map((pair) => pair.with)),
      ratio: +median(pairs.map((pair) => pair.with / pair.without)).toFixed(2),
    };
  }),
);
