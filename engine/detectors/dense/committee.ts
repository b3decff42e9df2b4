// From views to scores. Small networks, the scouts, pass on the few views that could be hotspots. Each member, a
// network and a forest, then judges those.
import type { Tensor2D } from '@tensorflow/tfjs-core';
import { openForest, type Forest } from '../../learning/forest.js';
import { layersOf, logitsOf, type Widths } from '../../learning/perceptron.js';
import { sigmoid } from '../../learning/sigmoid.js';
import type { Tf } from '../../learning/tensorflow.js';

/** Views lie one after another, and are named by their number. */
export interface Views {
  readonly bytes: Uint8Array;
  readonly viewLength: number;
}

export function viewAt({ bytes, viewLength }: Views, index: number): Uint8Array {
  return bytes.subarray(index * viewLength, (index + 1) * viewLength);
}

export const upTo = (count: number): Int32Array => Int32Array.from({ length: count }, (_, i) => i);

export interface Voter {
  readonly forest: Forest;
  readonly forestFloor: number;
}

export interface Member extends Voter {
  readonly network: Float32Array;
}

export const ROWS_AT_ONCE = 256;

/** Networks of one shape that take a view's bytes as they are. */
export class Networks {
  private readonly stacks: Tensor2D[][];
  private readonly rows: Float32Array;

  constructor(
    private readonly tf: Tf,
    widths: Widths,
    weights: readonly Float32Array[],
  ) {
    this.stacks = weights.map((one) => layersOf(tf, widths, one));
    this.rows = new Float32Array(ROWS_AT_ONCE * widths[0]);
  }

  /** Each network's logits for the chosen views. */
  logits(views: Views, chosen: ArrayLike<number>): Float32Array[] {
    const { tf, rows, stacks } = this;
    const logits = stacks.map(() => new Float32Array(chosen.length));
    for (let first = 0; first < chosen.length; first += ROWS_AT_ONCE) {
      const count = Math.min(ROWS_AT_ONCE, chosen.length - first);
      for (let i = 0; i < count; i++) rows.set(viewAt(views, chosen[first + i]), i * views.viewLength);
      tf.tidy(() => {
        const inputs = tf.tensor2d(rows.subarray(0, count * views.viewLength), [count, views.viewLength]);
        stacks.forEach((stack, i) => logits[i].set(logitsOf(tf, stack, inputs).dataSync(), first));
      });
    }
    return logits;
  }

  meanLogits(views: Views, chosen: ArrayLike<number>): Float32Array {
    return meanOf(this.logits(views, chosen));
  }

  dispose(): void {
    this.tf.dispose(this.stacks);
  }
}

export function meanOf(lists: readonly Float32Array[]): Float32Array {
  return lists[0].map((_, i) => lists.reduce((sum, list) => sum + list[i], 0) / lists.length);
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
