// One Gaussian whose mean and covariance are integrated out under a Gaussian–Wishart prior with mean 0 and the
// identity as its scale. What it predicts of one more point is a Student t.

export interface WishartPrior {
  readonly dimensions: number;
  /** ν, a whole number above `dimensions` − 1. */
  readonly freedom: number;
  /** κ: the number of points that the prior's mean counts as. */
  readonly strength: number;
}

const halfGammas = [Infinity, Math.log(Math.PI) / 2, 0];

/** log Γ(halves / 2) */
export function logGammaOfHalves(halves: number): number {
  for (let at = halfGammas.length; at <= halves; at++) halfGammas.push(halfGammas[at - 2] + Math.log(at / 2 - 1));
  return halfGammas[halves];
}

export class GaussianWishart {
  count = 0;
  /** The log probability of all the points that were added. */
  logEvidence = 0;
  private readonly mean: Float64Array;
  /** The inverse of the posterior scale matrix, and the log determinant of that scale. */
  private readonly precision: Float64Array;
  private logDeterminant = 0;
  private logPeak = 0;
  private readonly offset: Float64Array;
  private readonly pulled: Float64Array;

  constructor(private readonly prior: WishartPrior) {
    const { dimensions } = prior;
    [this.mean, this.offset, this.pulled] = [0, 1, 2].map(() => new Float64Array(dimensions));
    this.precision = new Float64Array(dimensions ** 2).map((_, at) => (at % (dimensions + 1) === 0 ? 1 : 0));
    this.findPeak();
  }

  copy(): GaussianWishart {
    const copy = new GaussianWishart(this.prior);
    copy.mean.set(this.mean);
    copy.precision.set(this.precision);
    copy.count = this.count;
    copy.logEvidence = this.logEvidence;
    copy.logDeterminant = this.logDeterminant;
    copy.logPeak = this.logPeak;
    return copy;
  }

  logDensity(point: Float32Array): number {
    const { mean, precision, offset } = this;
    let half = 0;
    for (let i = 0, at = 0; i < mean.length; i++, at += mean.length) {
      const along = (offset[i] = point[i] - mean[i]);
      let sum = 0.5 * precision[at + i] * along;
      for (let j = 0; j < i; j++) sum += precision[at + j] * offset[j];
      half += sum * along;
    }
    const strength = this.prior.strength + this.count;
    const power = (this.prior.freedom + this.count + 1) / 2;
    return this.logPeak - power * Math.log(1 + (2 * half * strength) / (strength + 1));
  }

  add(point: Float32Array): void {
    this.logEvidence += this.logDensity(point);
    this.update(point, 1);
  }

  remove(point: Float32Array): void {
    this.update(point, -1);
    this.logEvidence -= this.logDensity(point);
  }

  /** The scale changes by a matrix of rank one, so its inverse follows by Sherman and Morrison. */
  private update(point: Float32Array, sign: number): void {
    const { mean, precision, offset, pulled } = this;
    const size = mean.length;
    const strength = this.prior.strength + this.count;
    const weight = (sign * strength) / (strength + sign);
    for (let i = 0; i < size; i++) offset[i] = point[i] - mean[i];
    let growth = 1;
    for (let i = 0; i < size; i++) {
      let sum = 0;
      for (let j = 0; j < size; j++) sum += precision[i * size + j] * offset[j];
      pulled[i] = sum;
      growth += weight * sum * offset[i];
    }
    for (let i = 0; i < size; i++) {
      const factor = (weight * pulled[i]) / growth;
      for (let j = 0; j < size; j++) precision[i * size + j] -= factor * pulled[j];
      mean[i] += (sign * offset[i]) / (strength + sign);
    }
    this.logDeterminant += Math.log(growth);
    this.count += sign;
    this.findPeak();
  }

  private findPeak(): void {
    const { dimensions } = this.prior;
    const freedom = this.prior.freedom + this.count;
    const strength = this.prior.strength + this.count;
    this.logPeak =
      logGammaOfHalves(freedom + 1) -
      logGammaOfHalves(freedom + 1 - dimensions) +
      (dimensions * Math.log(strength / (strength + 1) / Math.PI) - this.logDeterminant) / 2;
  }
}
