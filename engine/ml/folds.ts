import type { Random } from '../base/random.js';

/** Grouped k-fold: gives each item a fold, with folds of about equal size and each group in one fold. */
export function assignFolds(groups: readonly number[], foldCount: number, random: Random): number[] {
  const sizes = new Map<number, number>();
  for (const group of groups) sizes.set(group, (sizes.get(group) ?? 0) + 1);
  const filled = new Array<number>(foldCount).fill(0);
  const foldOf = new Map<number, number>();
  for (const [group, size] of random.shuffled([...sizes]).sort((a, b) => b[1] - a[1])) {
    const emptiest = filled.indexOf(Math.min(...filled));
    filled[emptiest] += size;
    foldOf.set(group, emptiest);
  }
  return groups.map((group) => foldOf.get(group) ?? 0);
}
