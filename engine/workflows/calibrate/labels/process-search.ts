// Searches for the process under which known hotspots stand out most, and tells how well that choice holds for others.
import { boxArea, boxMiddle } from '../../../base/geometry/box.js';
import { Random } from '../../../base/random.js';
import { meanOf, median } from '../../../base/statistics.js';
import { MEASURE_NAMES, resolutionNm, type MeasureName, type Process } from '../../../litho/index.js';
import { assignFolds } from '../../../ml/index.js';
import { areaUnderRoc } from '../../../report/index.js';
import { PatternHasher } from '../../train/copies.js';
import { FOLDS } from '../candidates.js';
import type { LabelledLayer, LabelledSample } from './labelled-sample.js';
import { isClearlyLower, LimitFit, type Mix } from './limit-fit.js';
import type { SampleReader, Trial } from './sample-reader.js';
import { STEPS, wordTrial } from './variations.js';
import type { SheetReadings } from './worker.js';

export const MIN_CLEAN_PLACES = 10;
/** In the logarithm of the false alarms. */
const NEARLY_BEST = 0.3;

export interface Tried extends Trial {
  readonly name: string;
  readonly fit: LimitFit;
}

/** A sample, with its hotspots and its probes by number. */
export class Places {
  readonly hotspots: number[];
  readonly probes: number[];

  constructor(readonly sample: LabelledSample) {
    this.hotspots = [...sample.hotspots.keys()];
    this.probes = sample.probes.map((_, i) => sample.hotspots.length + i);
  }

  fitOf(readings: SheetReadings, { optics }: Process): LimitFit {
    const { cleanAreaDbu2, hotspots } = this.sample;
    return new LimitFit(
      readings,
      resolutionNm(optics),
      Math.max(MIN_CLEAN_PLACES, cleanAreaDbu2 / median(hotspots.map(boxArea))),
    );
  }

  aucOf(fit: LimitFit, mix: Mix, hotspots = this.hotspots): number {
    const [hot, clean] = [hotspots, this.probes].map((places) =>
      fit.costsOf(mix, places).map((cost) => 1 / (1 + cost)),
    );
    return areaUnderRoc(hot, clean) ?? 0.5;
  }
}

/** The first, unless another is clearly better on these hotspots. Then the best of those. */
function bestOf(trials: readonly Tried[], hotspots: readonly number[]): Tried & { mix: Mix } {
  const [first, ...others] = trials.map((trial) => {
    const mix = trial.fit.bestMix(hotspots);
    return { ...trial, mix, losses: trial.fit.lossesOf(mix, hotspots) };
  });
  return (
    others
      .filter(({ losses }) => isClearlyLower(losses, first.losses, others.length))
      .sort((a, b) => meanOf(a.losses) - meanOf(b.losses))[0] ?? first
  );
}

/** The sizes, which every scan checks, and the other measures that did nearly best under some process. */
export function promisingMeasures(trials: readonly Tried[], hotspots: readonly number[]): MeasureName[] {
  const losses = MEASURE_NAMES.map((name) =>
    Math.min(...trials.map(({ fit }) => meanOf(fit.lossesOf({ [name]: 1 }, hotspots)))),
  );
  const mixes = trials.map(({ fit }) => fit.bestMix(hotspots));
  return MEASURE_NAMES.filter(
    (name, i) =>
      name in trials[0].fit.readings.usual ||
      losses[i] < Math.min(...losses) + NEARLY_BEST ||
      mixes.some((mix) => mix[name]),
  );
}

/** Each round holds what was tried in one step. */
export async function search(
  starts: readonly Process[],
  places: Places,
  reader: SampleReader,
  keepsProcess: boolean | undefined,
  onStep: (done: number) => void,
): Promise<Tried[][]> {
  const rounds: Tried[][] = [];
  const seen = new Set<string>();
  let wanted = MEASURE_NAMES;
  const run = async (trials: readonly Trial[], startOf: (trial: Trial) => Process): Promise<Tried[]> => {
    const named = trials.map((trial) => ({ ...trial, name: wordTrial(trial, startOf(trial)) }));
    const fresh = rounds.length === 0 ? named : named.filter(({ name }) => !seen.has(name));
    let done = 0;
    const tried = await Promise.all(
      fresh.map(async (trial) => {
        seen.add(trial.name);
        const readings = await reader.read(trial, places.sample, { wanted });
        onStep(rounds.length + ++done / fresh.length);
        return readings ? [{ ...trial, fit: places.fitOf(readings, trial.process) }] : [];
      }),
    );
    return rounds[rounds.push(tried.flat()) - 1];
  };
  const printable = await run(
    starts.map((process) => ({ process, dose: 1 })),
    ({ process }) => process,
  );
  if (printable.length === 0 || keepsProcess) return rounds;
  wanted = promisingMeasures(printable, places.hotspots);
  let best: Tried = bestOf(printable, places.hotspots);
  const { process: start } = best;
  for (const step of STEPS) best = bestOf([best, ...(await run(step(best), () => start))], places.hotspots);
  return rounds;
}

/** The search's choice once more, as these hotspots alone would make it among what was tried. */
export const choiceOf = ([first, ...later]: readonly Tried[][], hotspots: readonly number[]): Tried & { mix: Mix } =>
  later.reduce((best, round) => bestOf([best, ...round], hotspots), bestOf(first, hotspots));

/** Copies of a pattern are held out together, unless that leaves too few folds. */
export function crossValidate(
  rounds: readonly Tried[][],
  places: Places,
  { layer, scale }: LabelledLayer,
): { auc: number; recallFor: (recall: number) => number } {
  const hasher = new PatternHasher(layer.geometry, scale);
  const patterns = places.sample.hotspots.map((zone) => hasher.patternAt(boxMiddle(zone)));
  const folds = assignFolds(new Set(patterns).size >= FOLDS ? patterns : places.hotspots, FOLDS, new Random(1));
  const parts = [...new Set(folds)].map((fold) => {
    const [held, known] = [true, false].map((isHeld) => places.hotspots.filter((i) => (folds[i] === fold) === isHeld));
    return { held, known, ...choiceOf(rounds, known) };
  });
  const meanOver = (sumOf: (part: (typeof parts)[number]) => number): number =>
    parts.reduce((sum, part) => sum + sumOf(part), 0) / places.hotspots.length;
  return {
    auc: meanOver(({ fit, mix, held }) => held.length * places.aucOf(fit, mix, held)),
    recallFor: (recall) =>
      meanOver(({ fit, mix, held, known }) =>
        fit.foundAt(fit.limitsFor(mix, known, fit.budgetFor(mix, known, recall)), held),
      ),
  };
}
