// Chooses the terms of a compact resist model by how they do on what is held out, and fits them.
import { median } from '../../../base/statistics.js';
import type { Process, ResistTerm } from '../../../litho/index.js';
import { errorOf, LeastSquares, MAX_ERROR, shortfallOf, type FitData, type Parameters } from './least-squares.js';
import { OFFSET_STEP, OFFSETS, wideAreas, type AreaSample, type Candidate, type Observation } from './samples.js';

export interface CompactFit {
  /** What the process gets. The threshold is for a dose of 1. */
  readonly resist: Required<Pick<Process, 'threshold' | 'biasNm'>> & Pick<Process, 'resistTerms'>;
  /** For each observation, in nm: how much more material the model prints than was measured. */
  readonly fittedErrors: readonly number[];
  readonly heldOutErrors: readonly number[];
  /** The same, held out, for a threshold and a bias alone. */
  readonly plainErrors: readonly number[];
}

/** From the strongest, as each fit starts from the one before. */
const RIDGES = [3e-2, 1e-2, 3e-3, 1e-3, 3e-4, 1e-4];
const [FIRST_ROUNDS, LATER_ROUNDS] = [40, 10];
/** A term goes if the held-out error grows by less than this share without it. */
const TOLERANCE = 0.002;
const [IMAGE, CONSTANT] = [0, 1];

/** One fit for each fold, made without that fold. */
interface Model {
  readonly ridge: number;
  readonly free: readonly number[];
  readonly fits: readonly Parameters[];
  readonly error: number;
}

/** The median, at the measured edges, of a sum of the terms and of its slope. */
function atEdges(observations: readonly Observation[], weights: ArrayLike<number>, shift = 0): [number, number] {
  const first = Math.min(OFFSETS - 2, Math.max(1, Math.round((OFFSETS >> 1) - shift / OFFSET_STEP)));
  const profiles = observations.flatMap(({ profiles: own }) => own);
  const signalAt = (profile: Float32Array, offset: number): number => {
    const count = profile.length / OFFSETS;
    return profile
      .subarray(offset * count, (offset + 1) * count)
      .reduce((sum, value, i) => sum + value * (weights[i] ?? 0), 0);
  };
  const slopes = profiles.map(
    (one) => Math.abs(signalAt(one, first + 1) - signalAt(one, first - 1)) / (2 * OFFSET_STEP),
  );
  return [median(profiles.map((profile) => signalAt(profile, first))), Math.max(1e-3, median(slopes))];
}

class Selection {
  private readonly folds: readonly number[];

  constructor(private readonly data: FitData) {
    this.folds = [...new Set(data.observations.map(({ fold }) => fold))];
  }

  fitted(starts: readonly Parameters[], free: readonly number[], ridge: number, rounds: number): Model {
    const fits = this.folds.map((fold, i) =>
      new LeastSquares(this.data, fold, ridge).fit(starts[i] ?? starts[0], free, rounds),
    );
    return { ridge, free, fits, error: this.heldOutError(fits) };
  }

  errorsOf({ fits }: Pick<Model, 'fits'>): number[] {
    const { data, folds } = this;
    return data.observations.map((observation) => errorOf(data, observation, fits[folds.indexOf(observation.fold)]));
  }

  /** Backward elimination. The threshold and the constant stay. */
  pruned(full: Model): Model {
    const { data, folds } = this;
    let [model, least] = [full, full.error];
    for (;;) {
      const { free, fits, ridge } = model;
      const without = folds.map((fold, i) => new LeastSquares(data, fold, ridge).withoutEach(fits[i], free));
      const [best] = free
        .flatMap((dropped, i) =>
          dropped === CONSTANT || dropped === data.termCount ? [] : { dropped, starts: without.map((each) => each[i]) },
        )
        .map((option) => ({ ...option, error: this.heldOutError(option.starts) }))
        .sort((a, b) => a.error - b.error);
      const smaller =
        best &&
        this.fitted(
          best.starts,
          free.filter((one) => one !== best.dropped),
          ridge,
          LATER_ROUNDS,
        );
      if (!smaller || smaller.error > (1 + TOLERANCE) * least) return model;
      [model, least] = [smaller, Math.min(least, smaller.error)];
    }
  }

  /** The mean distance. An area that prints wrongly counts as an edge that is far off. */
  private heldOutError(fits: readonly Parameters[]): number {
    const { data, folds } = this;
    let sum = this.errorsOf({ fits }).reduce((total, error) => total + Math.abs(error), 0);
    for (const area of data.areas) {
      const fit = fits[folds.indexOf(area.fold)];
      if (fit && shortfallOf(data, area, fit) * data.edgeSlope > area.margin * data.edgeIntensity) sum += MAX_ERROR;
    }
    return sum / data.observations.length;
  }
}

/**
 * Edges at one dose leave the signal's scale and offset open. Those are set so that, at the usual edge, it has the
 * aerial image's slope and level: the dose then moves that edge as it would move the image's.
 */
function resistOf(
  data: FitData,
  terms: readonly Candidate[],
  fit: Parameters,
  hasDoses: boolean,
  unitNm: number,
): CompactFit['resist'] {
  const { termCount, observations } = data;
  const [threshold, bias] = fit.subarray(termCount);
  const digits = (value: number): number => +value.toPrecision(5);
  const biasNm = +(2 * bias * unitNm).toFixed(2);
  if (terms.every((_, i) => i === IMAGE || fit[i] === 0)) return { threshold: digits(threshold), biasNm };
  const [level, slope] = atEdges(observations, [1], bias);
  const scale = slope / atEdges(observations, fit, bias)[1];
  const offset = hasDoses ? 0 : level - scale * threshold;
  const resistTerms = terms.flatMap((term, i): ResistTerm[] => {
    const weight = digits(scale * fit[i] + (i === CONSTANT ? offset : 0));
    return weight === 0 ? [] : [{ ...term, weight }];
  });
  return { threshold: digits(scale * threshold + offset), biasNm, resistTerms };
}

/** The terms are kept only if they cut the held-out error by the share `minGain`. `start` is a plain resist's. */
export function fitCompactResist(
  {
    process,
    resolutionNm,
    terms,
    observations,
    areas,
    minGain,
  }: {
    readonly process: Process;
    readonly resolutionNm: number;
    readonly terms: readonly Candidate[];
    readonly observations: readonly Observation[];
    readonly areas: readonly AreaSample[];
    readonly minGain: number;
  },
  start?: { readonly threshold: number; readonly biasNm: number },
): CompactFit {
  const termCount = terms.length;
  const [edgeIntensity, edgeSlope] = atEdges(observations, [1]);
  const polarity = process.tone === 'dark-field' ? 1 : -1;
  const data = {
    termCount,
    observations,
    areas: [...areas, ...wideAreas(terms, process)],
    polarity,
    edgeIntensity,
    edgeSlope,
  };
  const selection = new Selection(data);
  const hasDoses = observations.some(({ dose }) => dose !== observations[0].dose);
  const first = new Float64Array(termCount + 2);
  first[IMAGE] = 1;
  first.set([start?.threshold ?? edgeIntensity, (start?.biasNm ?? 0) / 2 / resolutionNm], termCount);
  const plain = selection.fitted([first], [termCount, termCount + 1], 0, FIRST_ROUNDS);

  const everything = [...first.keys()].filter((i) => i !== IMAGE && (hasDoses || i !== CONSTANT));
  const tried: Model[] = [];
  for (const ridge of RIDGES)
    tried.push(selection.fitted(tried.at(-1)?.fits ?? [first], everything, ridge, FIRST_ROUNDS));
  const pruned = selection.pruned(tried.reduce((a, b) => (b.error < a.error ? b : a)));
  const model = pruned.error < (1 - minGain) * plain.error ? pruned : plain;

  const mean = first.map((_, i) => model.fits.reduce((sum, fit) => sum + fit[i], 0) / model.fits.length);
  const fit = new LeastSquares(data, undefined, model.ridge).fit(mean, model.free, FIRST_ROUNDS);
  const inNm = (errors: readonly number[]): number[] => errors.map((error) => error * resolutionNm);
  return {
    resist: resistOf(data, terms, fit, hasDoses, resolutionNm),
    fittedErrors: inNm(observations.map((observation) => errorOf(data, observation, fit))),
    heldOutErrors: inNm(selection.errorsOf(model)),
    plainErrors: inNm(selection.errorsOf(plain)),
  };
}
