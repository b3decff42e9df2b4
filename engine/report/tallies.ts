// Notes that count something. They are kept as numbers until the end, so that a merge can add them up.
import type { Tally } from './report.js';

export function wordTallies(tallies: readonly Tally[]): string[] {
  const told = tallies.filter(({ count, is_told_at_zero }) => count > 0 || is_told_at_zero);
  return [...new Set(told.map(({ layer, what, count }) => `Layer ${layer}: ${what}: ${count}.`))];
}
