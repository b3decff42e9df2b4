// Which classes get the pictures and the fixes, when not all can.
import { groupBy } from '../../base/collections.js';
import type { Finding } from '../../report/index.js';

/** This share goes to the worst of all. Each kind on each layer then takes its turn. */
const WORST_SHARE = 1 / 4;

/** `count` of the findings, which come worst first. */
export function sharedOut<Item extends Finding>(findings: readonly Item[], count: number): Set<Item> {
  const chosen = new Set(findings.slice(0, Math.ceil(WORST_SHARE * Math.max(count, 0))));
  const groups = [...groupBy(findings, ({ layer, kind }) => `${layer}\0${kind}`).values()];
  for (let turn = 0, left = groups; left.length > 0 && chosen.size < count; turn++) {
    left = left.filter((group) => turn < group.length);
    for (const group of left) if (chosen.size < count) chosen.add(group[turn]);
  }
  return chosen;
}
