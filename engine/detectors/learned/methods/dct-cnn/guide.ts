// The network that says which sites to label next (Yang et al., "Bridging the gap", algorithm 1). It is no part of the model.
import { rowsOf } from '../../../../base/kernels/rows.js';
import type { Random } from '../../../../base/random.js';
import { descend, diverseBatch, tensorsOf, type Tf, type Weights } from '../../../../ml/index.js';
import { verdictsOn, type Image } from '../../frameworks/clips/classifier.js';
import { batchLoss, type Clips } from '../../frameworks/clips/learning.js';
import { biasedLoss } from './biased-learning.js';
import { dctClassifier as classifier } from './dct-cnn.js';
import { COEFFICIENTS } from './feature-tensor.js';

const [FIRST_STEPS, LATER_STEPS, MAX_BIAS] = [300, 100, 0.3];
/** The paper's n / k. */
const SHORT_LIST = 1.5;

interface Query {
  readonly chosen: readonly number[];
  /** The others that were looked at. They are too like the chosen ones to be worth a label. */
  readonly setAside: readonly number[];
}

export class Guide {
  private weights?: Weights;

  constructor(
    private readonly tf: Tf,
    private readonly random: Random,
    private readonly effort: number,
  ) {}

  /** Goes on from what it has learned. It needs both classes. */
  learn(train: Clips): void {
    if (train.hotspots.length === 0 || train.clean.length === 0) return;
    const { tf, random } = this;
    const lesson = { tf, classifier, train, random };
    this.weights = descend(tf, this.weights ?? classifier.initialWeights(random), {
      shapes: classifier.shapes,
      steps: Math.ceil(this.effort * (this.weights ? LATER_STEPS : FIRST_STEPS)),
      rateAt: classifier.rateAt,
      loss: (weights, share) => batchLoss(lesson, weights, { loss: biasedLoss(() => MAX_BIAS * share) }),
    }).weights;
  }

  /** Of the sites that it is least sure of, those that its dense layer sees as most unlike. Before it has learned, of all. */
  query(images: readonly Image[], count: number): Query {
    const { tf, weights } = this;
    if (!weights) {
      const secondChannels = images.map((image) => image.filter((_, at) => at % COEFFICIENTS === 1));
      return { chosen: diverseBatch(rowsOf(secondChannels), count), setAside: [] };
    }
    const held = tensorsOf(tf, classifier.shapes, weights);
    const verdicts = verdictsOn(
      tf,
      classifier,
      held,
      images.map((image) => ({ image, flip: 0 })),
    );
    tf.dispose(held);
    const certainty = (row: number): number => Math.abs(verdicts[row].probability - 0.5);
    const doubtful = [...verdicts.keys()]
      .sort((a, b) => certainty(a) - certainty(b))
      .slice(0, Math.ceil(SHORT_LIST * count));
    const chosen = diverseBatch(rowsOf(doubtful.map((row) => verdicts[row].embedding)), count).map((i) => doubtful[i]);
    return { chosen, setAside: doubtful.filter((row) => !chosen.includes(row)) };
  }
}
