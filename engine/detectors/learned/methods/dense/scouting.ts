// The first, quick networks. They find out where in its label each hotspot lies, and later serve as the gate.
import type { Point } from '../../../../base/geometry/box.js';
import type { TrainingSet, Workshop } from '../../learner.js';
import { suspectsOf, type Bag, type Suspects } from './bags.js';
import { bagScores, confusion, examinedMeans, splitsOf } from './cross-validation.js';
import { fitScout } from './fit-member.js';
import type { Lesson } from './fit-network.js';
import { upTo } from './networks.js';
import type { Pool } from './pool.js';

export const SCOUT_UNITS = [32, 16];
const SCOUTS = 3;
const STEPS = 400;
const NO_LEEWAY = { x: 0, y: 0 };

interface Scouting {
  readonly weights: readonly Float32Array[];
  readonly gate: number;
  /** For each bag, the views at its hotspot. */
  readonly suspects: readonly Suspects[];
  /** The hotspots are not in the middles of their boxes. */
  readonly isOffCentre: boolean;
}

interface Trial {
  readonly suspects: readonly Suspects[];
  readonly weights: Float32Array[];
  /** Of every view, from the scout that was not shown it. */
  readonly heldOut: Float32Array;
  /** Of the bags' views, summed over all the scouts. */
  readonly agreed: Float32Array;
}

const quantile = (values: ArrayLike<number>, share: number): number =>
  Float32Array.from(values).sort()[Math.floor(share * (values.length - 1))];

/** It passes a tenth of the clean views at least, and nearly all the held-out hotspots with room to spare. */
function gateOf(pool: Pool, { heldOut }: Trial): number {
  return Math.min(quantile(heldOut.subarray(pool.firstClean), 0.9), quantile(bagScores(pool, heldOut), 0.01) - 2);
}

export async function scout(
  set: TrainingSet,
  pool: Pool,
  distances: Lesson['distances'],
  workshop: Workshop,
): Promise<Scouting> {
  const { pitchNm, errorNm, seed, effort } = set;
  const around = (middleOf: (bag: Bag, i: number) => Point, leewayOf: (bag: Bag) => Point): Suspects[] =>
    pool.bags.map((bag, i) => suspectsOf(bag, bag.first, middleOf(bag, i), leewayOf(bag), pitchNm));

  async function trial(stage: string, suspects: readonly Suspects[], isPinpointed: boolean): Promise<Trial> {
    const splits = splitsOf(pool, suspects, SCOUTS, seed, -1);
    const lesson = {
      views: { bytes: pool.bytes, viewLength: pool.viewLength },
      distances,
      isPinpointed,
      pastedShare: 0.5,
      widths: [pool.viewLength, ...SCOUT_UNITS],
      steps: Math.ceil(STEPS * effort),
    };
    const all = upTo(pool.firstClean);
    const tasks = splits.map((split) => ({
      ...lesson,
      ...split,
      examined: Int32Array.from([...split.examined, ...all]),
    }));
    const scouts = await workshop.run(stage, fitScout, tasks);
    const logits = scouts.map((one) => one.logits);
    return {
      suspects,
      weights: scouts.map(({ network }) => network),
      heldOut: examinedMeans(pool, splits, logits),
      agreed: Float32Array.from(all, (view) =>
        logits.reduce((sum, own) => sum + own[own.length - all.length + view], 0),
      ),
    };
  }

  const middle = (bag: Bag): Point => bag.middle;
  let isPinpointed = errorNm <= pitchNm / 2;
  let best = await trial(
    'Fitting the scouts',
    around(middle, () => ({ x: errorNm, y: errorNm })),
    isPinpointed,
  );
  // A marker's box is most often centred on its fault, but the labels must show that.
  let isOffCentre = false;
  if (pool.bags.some(({ half }) => Math.max(half.x, half.y) > 1.5 * pitchNm)) {
    const anywhere = around(middle, ({ half }) => ({ x: half.x + errorNm, y: half.y + errorNm }));
    const other = await trial('Trying hotspots anywhere in their boxes', anywhere, false);
    isOffCentre = confusion(pool, other.heldOut) < confusion(pool, best.heldOut);
    if (isOffCentre) [best, isPinpointed] = [other, false];
  }
  if (!isPinpointed) {
    const { suspects, agreed } = best;
    const likeliest = ({ places }: Bag, i: number): Point => {
      const { views, logPriors } = suspects[i];
      const merit = views.map((view, k) => agreed[view] / SCOUTS + logPriors[k]);
      return places[views[merit.indexOf(Math.max(...merit))] - pool.bags[i].first];
    };
    best = await trial(
      'Fitting the scouts to the hotspots they found',
      around(likeliest, () => NO_LEEWAY),
      true,
    );
  }
  return { weights: best.weights, gate: gateOf(pool, best), suspects: best.suspects, isOffCentre };
}
