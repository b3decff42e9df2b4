// The network that chooses which sites to label next (Yang et al., "Bridging the gap", algorithm 1). It is no part of
// the model.
import { rowsOf } from '../../../../base/kernels/rows.js';
import type { Random } from '../../../../base/random.js';
import { descend, diverseBatch, tensorsOf, type Tf, type Weights } from '../../../../ml/index.js';
import { predict } from '../../frameworks/clips/classifier.js';
import { batchLoss } from '../../frameworks/clips/learning.js';
import type { Query, QueryStrategy, SiteSelector } from '../../query-strategy.js';
import { biasedLoss } from './biased-learning.js';
import { dctClassifier as classifier } from './dct-cnn.js';
import { COEFFICIENTS, featureTensor } from './feature-tensor.js';

const [FIRST_STEPS, LATER_STEPS, MAX_BIAS] = [300, 100, 0.3];
/** Uncertain sites that are shortlisted for each one that is chosen: the paper's n / k. */
const SHORT_LIST = 1.5;

class DctSiteSelector implements SiteSelector {
  private weights?: Weights;

  constructor(
    private readonly tf: Tf,
    private readonly random: Random,
    private readonly effort: number,
  ) {}

  learn(hotspots: readonly Float32Array[], clean: readonly Float32Array[]): void {
    if (hotspots.length === 0 || clean.length === 0) return;
    const { tf, random } = this;
    const train = { hotspots: hotspots.map((image) => ({ image })), clean: clean.map((image) => ({ image })) };
    const context = { tf, classifier, train, random };
    this.weights = descend(tf, this.weights ?? classifier.initialWeights(random), {
      shapes: classifier.shapes,
      steps: Math.ceil(this.effort * (this.weights ? LATER_STEPS : FIRST_STEPS)),
      rateAt: classifier.rateAt,
      loss: (weights, share) => batchLoss(context, weights, { loss: biasedLoss(() => MAX_BIAS * share) }),
    }).weights;
  }

  /**
   * Of the most uncertain sites, those with the most diverse embeddings. Before any training, the most diverse of all.
   */
  query(images: readonly Float32Array[], count: number): Query {
    const { tf, weights } = this;
    if (!weights) {
      const secondChannels = images.map((image) => image.filter((_, at) => at % COEFFICIENTS === 1));
      return { chosen: diverseBatch(rowsOf(secondChannels), count), setAside: [] };
    }
    const held = tensorsOf(tf, classifier.shapes, weights);
    const predictions = predict(
      tf,
      classifier,
      held,
      images.map((image) => ({ image, flip: 0 })),
    );
    tf.dispose(held);
    const certainty = (row: number): number => Math.abs(predictions[row].probability - 0.5);
    const uncertain = [...predictions.keys()]
      .sort((a, b) => certainty(a) - certainty(b))
      .slice(0, Math.ceil(SHORT_LIST * count));
    const chosen = diverseBatch(rowsOf(uncertain.map((row) => predictions[row].embedding)), count).map(
      (i) => uncertain[i],
    );
    return { chosen, setAside: uncertain.filter((row) => !chosen.includes(row)) };
  }
}

export const dctQueryStrategy: QueryStrategy = {
  featuresOf: featureTensor,
  open: (tf, random, effort) => new DctSiteSelector(tf, random, effort),
};
