// Fits the weights of a compact resist model, so that its edges lie on the measured ones. Lengths are in λ/NA.
//
// The residual is the distance itself, found on each edge's profile. Fitting the signal to the threshold instead would
// reward a flat signal. The method is Levenberg and Marquardt's, reweighted for a loss that grows only linearly.
import { inverse, Matrix, solve } from 'ml-matrix';
import { OFFSET_STEP, OFFSETS, type AreaSample, type Observation } from './samples.js';

/** Each term's weight, then the threshold, then how far each edge is moved outwards after the resist. */
export type Parameters = Float64Array;

export interface FitData {
  readonly termCount: number;
  readonly observations: readonly Observation[];
  readonly areas: readonly AreaSample[];
  /** 1 if light makes the drawn material, -1 if shadow does. */
  readonly polarity: number;
  /** The aerial image at the measured edges, and its slope there: medians. */
  readonly edgeIntensity: number;
  readonly edgeSlope: number;
}

/** Up to about this size a residual counts with its square. */
const SMALL = 0.007;
/** An edge that does not print within its profile is this far off. */
export const MAX_ERROR = (OFFSETS >> 1) * OFFSET_STEP;
export const MAX_EDGE_BIAS = 0.095;
/** As a share of the usual slope. Where the signal is flatter, a step that is worked out from it would overshoot. */
const MIN_SLOPE = 0.25;
/** How many edge points one area sample counts for. */
const [AREA_WEIGHT, WIDE_AREA_WEIGHT] = [1, 200];
/** A bias of 1 λ/NA is penalised as a weight of this much is. */
const BIAS_AS_WEIGHT = 3;

const lossOf = (residual: number): number => Math.sqrt(residual * residual + SMALL * SMALL);
const excesses = new Float64Array(OFFSETS);

/** How far outside the measured edge the model's lies. Adds its derivatives to `row`, if given. */
function offsetOf(data: FitData, profile: Float32Array, dose: number, fit: Parameters, row?: Float64Array): number {
  const { termCount: count, polarity, edgeSlope } = data;
  const bias = fit[count + 1];
  for (let offset = 0, at = 0; offset < OFFSETS; offset++) {
    let sum = 0;
    for (let term = 0; term < count; term++) sum += fit[term] * profile[at++];
    excesses[offset] = polarity * (dose * sum - fit[count]);
  }
  const expected = (OFFSETS >> 1) - bias / OFFSET_STEP;
  let position = Infinity;
  for (let i = 0; i + 1 < OFFSETS; i++) {
    if (excesses[i] <= 0 || excesses[i + 1] > 0) continue;
    const crossing = i + excesses[i] / (excesses[i] - excesses[i + 1]);
    if (Math.abs(crossing - expected) < Math.abs(position - expected)) position = crossing;
  }
  const prints = position < Infinity;
  const first = Math.min(OFFSETS - 2, Math.floor(prints ? position : expected));
  const share = (prints ? position : expected) - first;
  const slope = prints
    ? Math.max(MIN_SLOPE * edgeSlope, (excesses[first] - excesses[first + 1]) / OFFSET_STEP)
    : edgeSlope;
  if (row) {
    const gain = (polarity * dose) / slope;
    for (let term = 0, at = first * count; term < count; term++, at++)
      row[term] += gain * (profile[at] + share * (profile[at + count] - profile[at]));
    row[count] -= polarity / slope;
    if (prints) row[count + 1] += 1;
  }
  if (prints) return (position - expected) * OFFSET_STEP;
  const excess = excesses[first] + share * (excesses[first + 1] - excesses[first]);
  return (excess > 0 ? MAX_ERROR : -MAX_ERROR) + excess / slope;
}

function residualOf(data: FitData, { profiles, dose }: Observation, fit: Parameters, row?: Float64Array): number {
  let sum = 0;
  for (const profile of profiles) sum += offsetOf(data, profile, dose, fit, row);
  return sum;
}

/** How much more material the model prints than was measured: at an edge, or over the two edges of a CD. */
export function errorOf(data: FitData, observation: Observation, fit: Parameters): number {
  const most = observation.profiles.length * MAX_ERROR;
  return Math.max(-most, Math.min(most, residualOf(data, observation, fit)));
}

/** By how much an area falls short of its margin, as the distance that this would be at an edge. */
export function shortfallOf(data: FitData, area: AreaSample, fit: Parameters, row?: Float64Array): number {
  const { termCount: count, polarity, edgeIntensity, edgeSlope } = data;
  const sign = area.isMaterial ? polarity : -polarity;
  let signal = -fit[count];
  for (let term = 0; term < count; term++) signal += fit[term] * area.terms[term];
  const shortfall = (area.margin * edgeIntensity - sign * signal) / edgeSlope;
  if (shortfall <= 0) return 0;
  if (row) {
    for (let term = 0; term < count; term++) row[term] = (-sign * area.terms[term]) / edgeSlope;
    row[count] = sign / edgeSlope;
  }
  return shortfall;
}

/** The problem for some of the data, in which only the parameters in `free` may change. */
export class LeastSquares {
  private readonly observations: readonly Observation[];
  private readonly areas: readonly AreaSample[];

  /** `ridge` is the loss, for each observation, of a weight of 1. */
  constructor(
    private readonly data: FitData,
    heldOutFold: number | undefined,
    private readonly ridge: number,
  ) {
    this.observations = data.observations.filter(({ fold }) => fold !== heldOutFold);
    this.areas = data.areas.filter(({ fold }) => fold !== heldOutFold);
  }

  fit(start: Parameters, free: readonly number[], rounds: number): Parameters {
    const bias = this.data.termCount + 1;
    let [best, damping] = [start, 1e-4];
    let here = this.linearised(best, free);
    for (let round = 0; round < rounds; round++) {
      const damped = here.normal.clone();
      free.forEach((_, i) => damped.set(i, i, damped.get(i, i) * (1 + damping) + 1e-9));
      const step = solve(damped, Matrix.columnVector(here.gradient));
      const next = best.slice();
      free.forEach((parameter, i) => (next[parameter] -= step.get(i, 0)));
      next[bias] = Math.max(-MAX_EDGE_BIAS, Math.min(MAX_EDGE_BIAS, next[bias]));
      const there = this.linearised(next, free);
      if (!(there.loss < here.loss)) {
        damping *= 10;
        continue;
      }
      const isDone = there.loss > (1 - 2e-4) * here.loss;
      [best, here, damping] = [next, there, damping / 5];
      if (isDone) break;
    }
    return best;
  }

  /** For each free parameter, the fit with that one at 0 and the others making up for it, to second order. */
  withoutEach(fit: Parameters, free: readonly number[]): Parameters[] {
    const { normal } = this.linearised(fit, free);
    const covariance = inverse(normal.add(Matrix.eye(free.length).mul(1e-9)));
    return free.map((dropped, i) => {
      const others = fit.slice();
      free.forEach(
        (parameter, j) => (others[parameter] -= (fit[dropped] * covariance.get(j, i)) / covariance.get(i, i)),
      );
      others[dropped] = 0;
      return others;
    });
  }

  private linearised(fit: Parameters, free: readonly number[]): { loss: number; gradient: number[]; normal: Matrix } {
    const { data, observations } = this;
    const size = free.length;
    const [row, picked] = [new Float64Array(fit.length), new Float64Array(size)];
    const [gradient, normal] = [new Float64Array(size), new Float64Array(size * size)];
    let loss = 0;
    const add = (residual: number, count: number): void => {
      loss += count * (lossOf(residual) - SMALL);
      const weight = count / lossOf(residual);
      for (let i = 0; i < size; i++) {
        const scaled = weight * (picked[i] = row[free[i]]);
        gradient[i] += scaled * residual;
        for (let j = 0; j <= i; j++) normal[i * size + j] += scaled * picked[j];
      }
      row.fill(0);
    };
    for (const observation of observations) add(residualOf(data, observation, fit, row), 1);
    for (const area of this.areas) {
      const shortfall = shortfallOf(data, area, fit, row);
      if (shortfall > 0) add(shortfall, area.fold < 0 ? WIDE_AREA_WEIGHT : AREA_WEIGHT);
    }
    free.forEach((parameter, i) => {
      const scale = parameter < data.termCount ? 1 : parameter === data.termCount ? 0 : BIAS_AS_WEIGHT;
      const penalty = this.ridge * observations.length * scale ** 2;
      loss += penalty * fit[parameter] ** 2;
      gradient[i] += 2 * penalty * fit[parameter];
      normal[i * size + i] += 2 * penalty;
      for (let j = 0; j < i; j++) normal[j * size + i] = normal[i * size + j];
    });
    return { loss, gradient: [...gradient], normal: Matrix.from1DArray(size, size, normal) };
  }
}
