// DeePattern's transformation: noise on a latent vector, with less on the nodes that easily make a topology illegal.
import type { Random } from '../../base/random.js';

/** The steps of a node's sweep, in its standard deviation over the seeds. That is the unit of all noise here. */
const SWEEP = [-3, -2, -1, 1, 2, 3];
/** Without this floor, a node that never makes a topology illegal would get infinite noise. */
const MIN_SENSITIVITY = 0.01;

export function deviationsOf(latents: readonly Float32Array[]): Float32Array {
  return latents[0].map((_, node) => {
    const mean = latents.reduce((sum, latent) => sum + latent[node], 0) / latents.length;
    return Math.sqrt(latents.reduce((sum, latent) => sum + (latent[node] - mean) ** 2, 0) / latents.length);
  });
}

/**
 * For each node, the share of the seeds that turn illegal as it alone is swept.
 * `areLegal` gets one vector for each seed, in their order.
 */
export function sensitivitiesOf(
  seeds: readonly Float32Array[],
  deviations: Float32Array,
  areLegal: (latents: readonly Float32Array[]) => boolean[],
): Float32Array {
  return deviations.map((deviation, node) => {
    const legal = SWEEP.flatMap((step) =>
      areLegal(seeds.map((seed) => seed.with(node, seed[node] + step * deviation))),
    );
    return legal.filter((isLegal) => !isLegal).length / legal.length;
  });
}

/** Adds noise whose variance is in proportion to 1 / sensitivity, and whose root mean square is `strength`. */
export function perturber(
  deviations: Float32Array,
  sensitivities: Float32Array,
  random: Random,
): (latent: Float32Array, strength: number) => Float32Array {
  const variances = sensitivities.map((sensitivity) => 1 / Math.max(sensitivity, MIN_SENSITIVITY));
  const mean = variances.reduce((sum, variance) => sum + variance) / variances.length;
  const spreads = variances.map((variance, node) => deviations[node] * Math.sqrt(variance / mean));
  return (latent, strength) => latent.map((value, node) => value + strength * spreads[node] * random.normal());
}
