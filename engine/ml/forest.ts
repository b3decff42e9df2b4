// Extremely randomised trees (Geurts, Ernst and Wehenkel, Machine Learning 2006) on features of one byte.
import type { Random } from '../base/random.js';

/**
 * Three numbers a node: a feature, a cut, and the node to go to if the feature is above the cut; otherwise the next
 * node follows. A leaf has the feature -1, then its share of positive samples, then where the next tree starts if it
 * is the tree's last node.
 */
export type Forest = Float32Array;

export interface ForestSamples {
  readonly positive: readonly Uint8Array[];
  readonly negative: readonly Uint8Array[];
}

export const LEAF = -1;

/** Each node tries `tries` random cuts, and keeps the one that leaves the least Gini impurity. */
export function growForest(
  { positive, negative }: ForestSamples,
  trees: number,
  tries: number,
  random: Random,
): Forest {
  const count = positive.length + negative.length;
  const features = positive[0].length;
  // The samples are stored by feature, since a node reads one feature of many samples.
  const columns = new Uint8Array(features * count);
  [...positive, ...negative].forEach((sample, i) => {
    for (let feature = 0; feature < features; feature++) columns[feature * count + i] = sample[feature];
  });
  const nodes: number[] = [];

  function bestCut(members: Int32Array, positives: number): { feature: number; cut: number } | undefined {
    let best;
    let minImpurity = Infinity;
    for (let tried = 0, drawn = 0; tried < tries && drawn < features; drawn++) {
      const feature = random.below(features);
      const start = feature * count;
      let [low, high] = [255, 0];
      for (let i = 0; i < members.length && high - low < 255; i++) {
        const value = columns[start + members[i]];
        if (value < low) low = value;
        if (value > high) high = value;
      }
      if (low === high) continue;
      tried++;
      const cut = low + random.below(high - low);
      let [positivesAbove, negativesAbove] = [0, 0];
      for (let i = 0; i < positives; i++) positivesAbove += (cut - columns[start + members[i]]) >>> 31;
      for (let i = positives; i < members.length; i++) negativesAbove += (cut - columns[start + members[i]]) >>> 31;
      const [positivesBelow, negativesBelow] = [
        positives - positivesAbove,
        members.length - positives - negativesAbove,
      ];
      const impurity =
        (positivesAbove * negativesAbove) / (positivesAbove + negativesAbove) +
        (positivesBelow * negativesBelow) / (positivesBelow + negativesBelow);
      if (impurity < minImpurity) [best, minImpurity] = [{ feature, cut }, impurity];
    }
    return best;
  }

  /** The members are in order, so the positive ones come first. */
  function grow(members: Int32Array): void {
    let positives = 0;
    while (members[positives] < positive.length) positives++;
    const best = positives > 0 && positives < members.length ? bestCut(members, positives) : undefined;
    if (!best) return void nodes.push(LEAF, positives / members.length, 0);
    const { feature, cut } = best;
    const node = nodes.push(feature, cut, 0) - 3;
    grow(members.filter((member) => columns[feature * count + member] <= cut));
    nodes[node + 2] = nodes.length / 3;
    grow(members.filter((member) => columns[feature * count + member] > cut));
  }

  const allSamples = Int32Array.from({ length: count }, (_, i) => i);
  for (let tree = 0; tree < trees; tree++) {
    grow(allSamples);
    nodes[nodes.length - 1] = nodes.length / 3;
  }
  return Float32Array.from(nodes);
}

/** Gives the mean, over the trees, of the share of positive samples in the leaf that a sample falls in. */
export function openForest(forest: Forest): (samples: Uint8Array, offset: number) => number {
  // Two numbers a node: the feature with the cut, and the jump if the feature is above it. A leaf jumps to itself.
  const nodes = new Int32Array((2 * forest.length) / 3);
  const roots = [0];
  for (let node = 0, at = 0; at < forest.length; node += 2, at += 3) {
    const isLeaf = forest[at] === LEAF;
    nodes[node] = isLeaf ? 0 : (forest[at] << 9) | (Math.min(255, Math.max(-1, Math.floor(forest[at + 1]))) + 1);
    nodes[node + 1] = (isLeaf ? node : 2 * Math.floor(forest[at + 2])) - (node + 2);
    if (isLeaf && forest[at + 2] > 0 && at + 3 < forest.length) roots.push(node + 2);
  }
  const share = (leaf: number): number => forest[(leaf >> 1) * 3 + 1];

  return (samples, offset) => {
    // Walks four trees at a time without branches, since a mispredicted branch costs more than a step.
    const step = (node: number): number => {
      const isAbove = ((nodes[node] & 511) - 1 - samples[offset + (nodes[node] >> 9)]) >> 31;
      return node + 2 + (nodes[node + 1] & isAbove);
    };
    let [sum, tree] = [0, 0];
    for (; tree + 4 <= roots.length; tree += 4) {
      let [a, b, c, d] = [roots[tree], roots[tree + 1], roots[tree + 2], roots[tree + 3]];
      for (let before = -1; before !== a + b + c + d; a = step(a), b = step(b), c = step(c), d = step(d)) {
        before = a + b + c + d;
      }
      sum += share(a) + share(b) + share(c) + share(d);
    }
    for (; tree < roots.length; tree++) {
      let node = roots[tree];
      while (step(node) !== node) node = step(node);
      sum += share(node);
    }
    return sum / roots.length;
  };
}

/** Whether every walk only goes forwards and ends in a leaf. For forests that were read from a file. */
export function isSoundForest(forest: Forest, features: number): boolean {
  const count = forest.length / 3;
  if (!Number.isInteger(count) || forest.at(-3) !== LEAF) return false;
  for (let node = 0; node < count; node++) {
    const [feature, value, next] = [forest[3 * node], forest[3 * node + 1], forest[3 * node + 2]];
    const isLeaf = feature === LEAF && value >= 0 && value <= 1;
    if (!isLeaf && !(feature >= 0 && feature < features && next >= node + 1 && next < count)) return false;
  }
  return true;
}
