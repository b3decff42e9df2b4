// The measures of a pattern library in Yang, Lin and Yu, "Machine Learning for Mask Synthesis and Verification".
import { groupBy } from '../../base/collections.js';
import { rounded } from '../../base/units.js';
import { keyOf, type Topology } from './squish.js';

export interface Diversity {
  /** Distinct squish topologies. */
  readonly patterns: number;
  /** The Shannon entropy of their complexity, which is the number of columns and of rows. */
  readonly diversity_bits: number;
}

export function diversityOf(topologies: Iterable<Topology>): Diversity {
  const complexities = new Map<string, string>();
  for (const topology of topologies) complexities.set(keyOf(topology), `${topology[0].length} ${topology.length}`);
  const groups = groupBy([...complexities.values()], (complexity) => complexity);
  const shares = Array.from(groups.values(), ({ length }) => length / complexities.size);
  const bits = shares.reduce((sum, share) => sum - share * Math.log2(share), 0);
  return { patterns: complexities.size, diversity_bits: rounded(bits, 3) };
}
