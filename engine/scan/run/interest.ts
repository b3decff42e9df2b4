import { holdsPoint, type Box, type Point } from '../../base/geometry/box.js';
import type { Interest } from '../../report/index.js';

/** An interest in the worst spot of each kind in each probed box, and in no other. */
export class WorstPerProbe implements Interest {
  private readonly highest: Map<string, number>[];

  constructor(
    readonly probes: readonly Box[],
    readonly wantsFaults: boolean,
  ) {
    this.highest = probes.map(() => new Map<string, number>());
  }

  floor(kind: string, at: Point): number {
    let floor = Infinity;
    for (let i = 0; i < this.probes.length; i++) {
      if (holdsPoint(this.probes[i], at)) floor = Math.min(floor, this.highest[i].get(kind) ?? -1);
    }
    return floor;
  }

  note(kind: string, at: Point, score: number): void {
    this.probes.forEach((probe, i) => {
      if (holdsPoint(probe, at)) this.highest[i].set(kind, Math.max(score, this.highest[i].get(kind) ?? -1));
    });
  }
}

export function everySpot(probes: readonly Box[]): Interest {
  return { wantsFaults: true, probes, floor: () => 0, note: () => undefined };
}
