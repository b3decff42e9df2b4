// What active learning needs of a learner: the choice of the sites that an oracle should label next.
import type { Box } from '../../base/geometry/box.js';
import type { Polygons } from '../../base/geometry/polygons.js';
import type { Random } from '../../base/random.js';
import type { Tf } from '../../ml/index.js';

/** Candidates are named by their index in the list that was offered. */
export interface Query {
  readonly chosen: readonly number[];
  /** Uncertain candidates that are too like the chosen ones to be worth a label. */
  readonly setAside: readonly number[];
}

export interface SiteSelector {
  /** Continues the training on all labels so far. Does nothing until both classes are present. */
  learn(hotspots: readonly Float32Array[], clean: readonly Float32Array[]): void;
  query(candidates: readonly Float32Array[], count: number): Query;
}

export interface QueryStrategy {
  /** The features of the clip around one site, in the form that the selector takes. */
  featuresOf(outlines: Polygons, clip: Box): Float32Array;
  open(tf: Tf, random: Random, effort: number): SiteSelector;
}
