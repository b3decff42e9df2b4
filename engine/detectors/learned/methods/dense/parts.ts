// A stored model's scouts and members, as networks that any back end can run.
import { perceptrons, type NetworkSpec } from '../../../../ml/index.js';
import type { Learned } from '../../learner.js';
import type { Voter } from './committee.js';
import type { Settings } from './design.js';

export function partsOf(
  { pixels, scouts, scout_units, member_units, forest_floors }: Settings,
  weights: Learned['weights'],
): { scouts: NetworkSpec; members: NetworkSpec; voters: Voter[] } {
  const named = (name: string, length: number): Float32Array[] => Array.from({ length }, (_, i) => weights[name + i]);
  return {
    scouts: perceptrons([pixels ** 2, ...scout_units], named('scout', scouts)),
    members: perceptrons([pixels ** 2, ...member_units], named('network', forest_floors.length)),
    voters: forest_floors.map((forestFloor, i) => ({ forest: weights[`forest${i}`], forestFloor })),
  };
}
