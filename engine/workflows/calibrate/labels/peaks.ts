// The readings that would each be a marker at some limit. A scan makes one marker of a run of failing places.
import { DisjointSets } from '../../../base/geometry/disjoint-sets.js';
import { WINDOW_PIXELS } from '../../../base/kernels/window-kernels.js';
import type { PlaceReading } from '../../../litho/index.js';

const [STEPS_PER_UNIT, MAX_READINGS] = [2 ** 14, 2 ** 24];

/**
 * As the limit eases, a run is born at its worst place, and dies when it joins a worse one. These are the births of
 * the runs that live over more than `noise`. `link` is in pixels.
 */
export function peaksOf(readings: readonly PlaceReading[], link: number, noise: number): PlaceReading[] {
  // Sorted as plain numbers, with each reading's index in the digits below its badness.
  const keys = Float64Array.from(
    readings,
    ({ badness }, i) => Math.floor(-badness * STEPS_PER_UNIT) * MAX_READINGS + i,
  ).sort();
  const sorted = Array.from(keys, (key) => readings[key - Math.floor(key / MAX_READINGS) * MAX_READINGS]);
  const side = Math.ceil(WINDOW_PIXELS / link) + 2;
  const [heads, earlier] = [new Int32Array(side ** 2).fill(-1), new Int32Array(sorted.length)];
  const runs = new DisjointSets(sorted.length);
  const isPeak = new Uint8Array(sorted.length);
  sorted.forEach(({ x, y, badness, canFail }, index) => {
    const cell = (1 + Math.floor(y / link)) * side + 1 + Math.floor(x / link);
    let hasNeighbour = false;
    for (let i = 0; i < 9; i++) {
      for (let other = heads[cell + (Math.floor(i / 3) - 1) * side + (i % 3) - 1]; other >= 0; other = earlier[other]) {
        if ((sorted[other].x - x) ** 2 + (sorted[other].y - y) ** 2 > link * link) continue;
        hasNeighbour = true;
        const one = runs.leaderOf(index);
        const another = runs.leaderOf(other);
        if (one === another) continue;
        const younger = Math.max(one, another);
        if (sorted[younger].badness - badness <= noise) isPeak[younger] = 0;
        runs.join(younger, Math.min(one, another));
      }
    }
    if (!hasNeighbour && canFail?.() === false) return;
    if (!hasNeighbour) isPeak[index] = 1;
    earlier[index] = heads[cell];
    heads[cell] = index;
  });
  return sorted.filter((_, index) => isPeak[index]);
}
