// From images to scores, in two stages. Small networks, the screens, pass on the few images that could be hotspots. An
// ensemble then scores those, each member with a network and a forest.
import { sigmoid } from '../../../../base/sigmoid.js';
import { openForest, perceptrons, type Forest, type ImageStack, type NetworkSpec } from '../../../../ml/index.js';
import type { ModelData } from '../../learner.js';
import { meanOf } from './networks.js';
import type { DenseSettings } from './settings.js';

export interface MemberForest {
  readonly forest: Forest;
  readonly forestFloor: number;
}

export interface EnsembleMember extends MemberForest {
  readonly network: Float32Array;
}

/** The weights of a member's logit and of its forest's vote. `minVote` keeps the logarithm finite. */
export const EVIDENCE = { perLogit: 1 / 4, perLogVote: 2, minVote: 0.002 };

/** Returns a function from the members' logits to their mean evidence for a hotspot, on a logarithmic scale. */
export function openEnsemble(
  forests: readonly MemberForest[],
): (logits: readonly Float32Array[], images: ImageStack, chosen: ArrayLike<number>) => Float32Array {
  const opened = forests.map(({ forest }) => openForest(forest));
  const { perLogit, perLogVote, minVote } = EVIDENCE;
  return (logits, images, chosen) =>
    meanOf(
      logits.map((own, member) =>
        own.map((logit, i) => {
          const usesForest = logit >= forests[member].forestFloor;
          const vote = usesForest ? opened[member](images.bytes, chosen[i] * images.imageLength) : 0;
          return perLogit * logit + perLogVote * Math.log(vote + minVote);
        }),
      ),
    );
}

/** Images that the screens stop score below `atGate`, in the screens' order. All others score above it. */
export const SCORE = { atGate: 0.02, shortfallScale: 8, evidenceScale: 3, offset: 2 };

export const scoreBelowGate = (shortfall: number): number =>
  2 * SCORE.atGate * sigmoid(-shortfall / SCORE.shortfallScale);
export const scoreOfEvidence = (evidence: number): number =>
  SCORE.atGate + (1 - SCORE.atGate) * sigmoid(evidence / SCORE.evidenceScale + SCORE.offset);

/** A stored model's screens and members, as networks that any back end can run. */
export function networksOf(
  { pixels, scouts, scout_units, member_units, forest_floors }: DenseSettings,
  weights: ModelData['weights'],
): { screens: NetworkSpec; members: NetworkSpec; forests: MemberForest[] } {
  const named = (name: string, length: number): Float32Array[] => Array.from({ length }, (_, i) => weights[name + i]);
  return {
    screens: perceptrons([pixels ** 2, ...scout_units], named('scout', scouts)),
    members: perceptrons([pixels ** 2, ...member_units], named('network', forest_floors.length)),
    forests: forest_floors.map((forestFloor, i) => ({ forest: weights[`forest${i}`], forestFloor })),
  };
}
