// From views to scores. Small networks, the scouts, pass on the few views that could be hotspots. Each member, a
// network and a forest, then judges those.
import { sigmoid } from '../../../../base/sigmoid.js';
import { openForest, perceptrons, type Forest, type NetworkSpec, type Views } from '../../../../ml/index.js';
import type { Learned } from '../../learner.js';
import type { Settings } from './design.js';
import { meanOf } from './networks.js';

export interface Voter {
  readonly forest: Forest;
  readonly forestFloor: number;
}

export interface Member extends Voter {
  readonly network: Float32Array;
}

/** The least vote keeps its logarithm finite. */
export const EVIDENCE = { perLogit: 1 / 4, perLogVote: 2, leastVote: 0.002 };

/** From each member's logits to their mean evidence for a hotspot, on a scale of logarithms. */
export function openVoters(
  voters: readonly Voter[],
): (logits: readonly Float32Array[], views: Views, chosen: ArrayLike<number>) => Float32Array {
  const forests = voters.map(({ forest }) => openForest(forest));
  const { perLogit, perLogVote, leastVote } = EVIDENCE;
  return (logits, views, chosen) =>
    meanOf(
      logits.map((own, member) =>
        own.map((logit, i) => {
          const isAsked = logit >= voters[member].forestFloor;
          const vote = isAsked ? forests[member](views.bytes, chosen[i] * views.viewLength) : 0;
          return perLogit * logit + perLogVote * Math.log(vote + leastVote);
        }),
      ),
    );
}

/** Views that the scouts stop score below `atGate`, in the scouts' order, and all others above it. */
export const SCORE = { atGate: 0.02, shortfallScale: 8, evidenceScale: 3, offset: 2 };

export const scoreBelowGate = (shortfall: number): number =>
  2 * SCORE.atGate * sigmoid(-shortfall / SCORE.shortfallScale);
export const scoreOfEvidence = (evidence: number): number =>
  SCORE.atGate + (1 - SCORE.atGate) * sigmoid(evidence / SCORE.evidenceScale + SCORE.offset);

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
