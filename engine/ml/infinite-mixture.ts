// A Gaussian mixture under the Chinese restaurant process, with collapsed Gibbs sampling (Neal, 2000, algorithm 3).
import type { Random } from '../base/random.js';
import { GaussianWishart, logGammaOfHalves, type WishartPrior } from './gaussian-wishart.js';

export interface MixturePrior extends WishartPrior {
  /** α: the greater, the more readily a point starts a cluster. */
  readonly concentration: number;
}

export class InfiniteMixture {
  private readonly empty: GaussianWishart;
  private clusters: GaussianWishart[];
  private readonly assignments: GaussianWishart[];

  /** `start` has each point's first cluster, numbered from 0 with none left out. */
  constructor(
    private readonly points: readonly Float32Array[],
    start: readonly number[],
    private readonly prior: MixturePrior,
  ) {
    this.empty = new GaussianWishart(prior);
    this.clusters = Array.from(new Set(start), () => this.empty.copy());
    this.assignments = start.map((cluster) => this.clusters[cluster]);
    points.forEach((point, i) => this.assignments[i].add(point));
  }

  members(): Map<GaussianWishart, number[]> {
    const members = new Map(this.clusters.map((cluster) => [cluster, new Array<number>()]));
    this.assignments.forEach((assigned, i) => members.get(assigned)?.push(i));
    return members;
  }

  /** The log posterior of the clustering, up to a constant. */
  logPosterior(): number {
    return this.clusters.reduce((sum, cluster) => sum + this.logShare(cluster), 0);
  }

  /** The predictive log density of a new point. */
  logDensity(point: Float32Array): number {
    const { total, logUnit } = this.chances(point);
    return logUnit + Math.log(total / (this.points.length + this.prior.concentration));
  }

  /** Draws each point's cluster anew, in random order. */
  sweep(random: Random): void {
    for (const i of random.shuffled([...this.points.keys()])) {
      const [point, assigned] = [this.points[i], this.assignments[i]];
      if (assigned.count === 1) this.clusters.splice(this.clusters.indexOf(assigned), 1);
      else assigned.remove(point);
      const { weights, total } = this.chances(point);
      let drawn = 0;
      for (let left = random.next() * total; drawn < this.clusters.length && left >= weights[drawn]; drawn++) {
        left -= weights[drawn];
      }
      if (drawn === this.clusters.length) this.clusters.push(this.empty.copy());
      this.assignments[i] = this.clusters[drawn];
      this.assignments[i].add(point);
    }
  }

  /**
   * Joins clusters where that raises the posterior. Gibbs sampling alone takes thousands of sweeps to join two halves.
   */
  mergeClusters(): void {
    const members = this.members();
    for (const small of [...this.clusters].sort((a, b) => a.count - b.count)) {
      const moved = members.get(small) ?? [];
      let best: { gain: number; large: GaussianWishart } | undefined;
      for (const large of this.clusters) {
        if (large === small || large.count < small.count) continue;
        const joined = large.copy();
        for (const i of moved) joined.add(this.points[i]);
        const gain = this.logShare(joined) - this.logShare(large) - this.logShare(small);
        if (gain > (best?.gain ?? 0)) best = { gain, large };
      }
      if (!best) continue;
      for (const i of moved) {
        this.assignments[i] = best.large;
        best.large.add(this.points[i]);
        members.get(best.large)?.push(i);
      }
      this.clusters = this.clusters.filter((cluster) => cluster !== small);
    }
  }

  private logShare({ count, logEvidence }: GaussianWishart): number {
    return Math.log(this.prior.concentration) + logGammaOfHalves(2 * count) + logEvidence;
  }

  /** n p(x | cluster) for each cluster and then α p(x | new), in units that keep them from underflowing. */
  private chances(point: Float32Array): { weights: number[]; total: number; logUnit: number } {
    const { clusters } = this;
    const weights: number[] = [];
    let logUnit = -Infinity;
    for (let at = 0; at <= clusters.length; at++) {
      weights.push((at < clusters.length ? clusters[at] : this.empty).logDensity(point));
      logUnit = Math.max(logUnit, weights[at]);
    }
    let total = 0;
    for (let at = 0; at <= clusters.length; at++) {
      const size = at < clusters.length ? clusters[at].count : this.prior.concentration;
      total += weights[at] = size * Math.exp(weights[at] - logUnit);
    }
    return { weights, total, logUnit };
  }
}
