// Clusters without a given number of them: an infinite Gaussian mixture whose α and Wishart degrees of freedom are
// chosen by cross-validation (Matsunawa, Yu and Pan, JM3 2016).
import { listOfRows, rowCount, rowsOf, type Rows } from '../base/kernels/rows.js';
import type { Random } from '../base/random.js';
import { InfiniteMixture, type MixturePrior } from './infinite-mixture.js';
import { kMeans } from './k-means.js';
import { whitened } from './pca.js';

const CONCENTRATIONS = [0.1, 1, 10];
/** The variance between clusters over that within one, as the prior expects it. */
const TIGHTNESSES = [1, 8, 64];
const [FOLDS, MAX_VALIDATION_ROWS, VALIDATION_SWEEPS] = [5, 400, 10];
/** The paper takes 500 sweeps of each kind. Merging clusters during the burn-in makes up for the rest. */
const [BURN_IN_SWEEPS, SAMPLED_SWEEPS, SWEEPS_PER_MERGE] = [50, 50, 10];

/** The chain starts from too many clusters, since it loses one far more easily than it splits one. */
function burntIn(
  points: readonly Float32Array[],
  prior: MixturePrior,
  sweeps: number,
  random: Random,
): InfiniteMixture {
  const start = kMeans(rowsOf(points), Math.ceil(2 * Math.sqrt(points.length)), random).members;
  const mixture = new InfiniteMixture(points, start, prior);
  for (let sweep = 0; sweep < sweeps; sweep++) {
    if (sweep % SWEEPS_PER_MERGE === 1) mixture.mergeClusters();
    mixture.sweep(random);
  }
  return mixture;
}

function choosePrior(points: readonly Float32Array[], random: Random): MixturePrior {
  const dimensions = points[0].length;
  const drawn = random.shuffled(points).slice(0, MAX_VALIDATION_ROWS);
  const heldOutLikelihood = (prior: MixturePrior): number => {
    let sum = 0;
    for (let fold = 0; fold < Math.min(FOLDS, drawn.length); fold++) {
      const kept = drawn.filter((_, i) => i % FOLDS !== fold);
      const mixture = burntIn(kept, prior, VALIDATION_SWEEPS, random);
      for (let i = fold; i < drawn.length; i += FOLDS) sum += mixture.logDensity(drawn[i]);
    }
    return sum;
  };
  // With this κ for each ν, a point of a new cluster is expected to have the data's covariance.
  const priors = TIGHTNESSES.flatMap((tightness) =>
    CONCENTRATIONS.map((concentration) => ({
      dimensions,
      freedom: dimensions + 2 + tightness,
      strength: 1 / tightness,
      concentration,
    })),
  );
  const likelihoods = priors.map(heldOutLikelihood);
  return priors[likelihoods.indexOf(Math.max(...likelihoods))];
}

/** The clusters of the most probable sample, largest first. Members are in order of their density in the cluster. */
export function bayesianClusters(rows: Rows, random: Random): number[][] {
  if (rowCount(rows) === 0) return [];
  // On whitened rows, a prior of mean 0 and scale 1 has the data's mean and covariance.
  const white = whitened(rows, rows.width, random);
  if (!white) return [Array.from({ length: rowCount(rows) }, (_, i) => i)];
  const points = listOfRows(white);
  const mixture = burntIn(points, choosePrior(points, random), BURN_IN_SWEEPS, random);

  let [best, clusters] = [-Infinity, new Array<number[]>()];
  for (let sweep = 0; sweep < SAMPLED_SWEEPS; sweep++) {
    mixture.sweep(random);
    if (mixture.logPosterior() <= best) continue;
    best = mixture.logPosterior();
    clusters = Array.from(mixture.members(), ([cluster, members]) =>
      members
        .map((member) => ({ member, density: cluster.logDensity(points[member]) }))
        .sort((a, b) => b.density - a.density)
        .map(({ member }) => member),
    );
  }
  return clusters.sort((a, b) => b.length - a.length);
}
