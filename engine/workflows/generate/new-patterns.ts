// DeePattern's flow: learn a layer's topologies, perturb them, and keep those that are new and can be made legal.
import type { Random } from '../../base/random.js';
import type { Tf } from '../../ml/index.js';
import { CELLS, trainAutoEncoder } from './auto-encoder.js';
import { legalised, type Rules } from './legalise.js';
import { deviationsOf, perturber, sensitivitiesOf } from './perturbation.js';
import { keyOf, merged, mirrorImages, padded, type Squish, type Topology } from './squish.js';

export interface PatternRequest {
  /** The clips' side and their rules, in the unit of their sizes. */
  readonly side: number;
  readonly rules: Rules;
  readonly count: number;
  readonly steps: number;
  readonly random: Random;
  readonly onProgress?: (stage: string, done: number, total: number) => void;
}

interface NewPatterns {
  /** No two patterns share a topology, and none has that of a source clip. Mirror images count as the same. */
  readonly patterns: readonly Squish[];
  readonly draws: number;
  /** The share of the clips' cells that the auto-encoder reconstructs. */
  readonly reconstructed: number;
}

const [SWEPT_SEEDS, DRAWS_AT_ONCE] = [24, 256];
/** The search ends after this many draws for each pattern asked for, or after so many in a row gave nothing. */
const [MAX_DRAWS_EACH, MAX_FRUITLESS_DRAWS] = [100, 10_000];
/** Weak noise moves an edge or two. Strong noise is seldom legal, but only it gives new patterns on a regular layer. */
const [MIN_NOISE, MAX_NOISE] = [0.2, 1];

function agreement(a: readonly Topology[], b: readonly Topology[]): number {
  const [one, other] = [a, b].map((topologies) => topologies.flat().join(''));
  let equal = 0;
  for (let at = 0; at < one.length; at++) if (one[at] === other[at]) equal++;
  return equal / one.length;
}

export function newPatterns(tf: Tf, clips: readonly Squish[], request: PatternRequest): NewPatterns {
  const { side, rules, count, steps, random, onProgress } = request;
  // Each topology is trained on once, or the commonest cell would be all that is learned.
  const known = new Map(clips.flatMap(mirrorImages).map((clip) => [keyOf(clip.topology), clip]));
  const seeds = random.shuffled([...known.values()]).map((clip) => padded(clip, CELLS));
  const topologies = seeds.map(({ topology }) => topology);
  const hasKnownBlocks = knownBlockTest(Array.from(known.values(), ({ topology }) => topology));
  // A new topology starts from its seed's sizes. The border may have cut a sliver off a wire on either side.
  const legalPattern = (topology: Topology, seed: number): Squish | undefined => {
    const pattern = merged({ ...seeds[seed], topology });
    if (!keyOf(topology).includes('1') || !hasKnownBlocks(pattern.topology)) return undefined;
    return legalised(pattern, rules, side + 2 * rules.width);
  };

  let step = 0;
  const coder = trainAutoEncoder(tf, topologies, {
    steps,
    random,
    stepDone: () => onProgress?.('Learning', ++step, steps),
  });
  try {
    const latents = coder.encode(topologies);
    const decoded = coder.decode(latents);
    const swept = [...seeds.keys()]
      .slice(0, 20 * SWEPT_SEEDS)
      .filter((seed) => legalPattern(decoded[seed], seed))
      .slice(0, SWEPT_SEEDS);
    const reconstructed = agreement(decoded, topologies);
    if (swept.length === 0) return { patterns: [], draws: 0, reconstructed };

    const deviations = deviationsOf(latents);
    const sensitivities = sensitivitiesOf(
      swept.map((seed) => latents[seed]),
      deviations,
      (moved) => coder.decode(moved).map((topology, i) => legalPattern(topology, swept[i]) !== undefined),
    );
    const perturbed = perturber(deviations, sensitivities, random);

    const patterns: Squish[] = [];
    let [draws, lastFind] = [0, 0];
    while (patterns.length < count && draws < MAX_DRAWS_EACH * count && draws - lastFind < MAX_FRUITLESS_DRAWS) {
      const drawn = Array.from({ length: DRAWS_AT_ONCE }, () => random.below(seeds.length));
      const moved = drawn.map((seed) => perturbed(latents[seed], MIN_NOISE + (MAX_NOISE - MIN_NOISE) * random.next()));
      for (const [i, topology] of coder.decode(moved).entries()) {
        if (patterns.length === count) break;
        draws++;
        const pattern = legalPattern(topology, drawn[i]);
        if (!pattern || known.has(keyOf(pattern.topology))) continue;
        for (const image of mirrorImages(pattern)) known.set(keyOf(image.topology), image);
        patterns.push(pattern);
        lastFind = draws;
      }
      onProgress?.('Drawing', patterns.length, count);
    }
    return { patterns, draws, reconstructed };
  } finally {
    coder.dispose();
  }
}

function blocksOf(topology: Topology): number[] {
  const blocks: number[] = [];
  for (let row = 2; row < topology.length; row++) {
    for (let column = 0, block = 0; column < topology[row].length; column++) {
      for (let below = 0; below < 3; below++) block = (2 * block + Number(topology[row - below][column] === '1')) % 512;
      if (column >= 2) blocks.push(block);
    }
  }
  return blocks;
}

/**
 * Tests whether a topology looks like a layer's own. DeePattern forbids shapes on adjacent tracks, which says nothing on
 * a layer that runs both ways. Here every 3 × 3 block of cells must occur in the layer, so straight wires give no bends.
 */
export function knownBlockTest(known: readonly Topology[]): (topology: Topology) => boolean {
  const blocks = new Set(known.flatMap(blocksOf));
  return (topology) => blocksOf(topology).every((block) => blocks.has(block));
}
