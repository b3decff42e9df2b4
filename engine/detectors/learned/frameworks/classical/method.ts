// What sets one classical method apart: its candidate sites, their features, and its classifier.
import type { z } from 'zod';
import type { Box, Point } from '../../../../base/geometry/box.js';
import type { Polygons } from '../../../../base/geometry/polygons.js';
import type { Rows } from '../../../../base/kernels/rows.js';
import type { Random } from '../../../../base/random.js';
import { CLIP_PITCHES, type LabelledRows } from '../../../../ml/index.js';
import type { Spot } from '../../../../report/index.js';
import { type WindowSize } from '../../../../layout/index.js';

export interface FeatureScale {
  readonly pitchNm: number;
  readonly dbuNm: number;
  /** One of the method's `variants`, if it has any. */
  readonly variant?: string;
}

/** The features of one window, in its own coordinates. Points that are passed in must lie in its core. */
export interface WindowFeatures<Place extends Point> {
  /** The places that a scan classifies. */
  candidates(area: Box): Place[];
  /** The places that are classified for a given site. The highest of their scores counts. */
  at(point: Point): Place[];
  /** The places that become training rows for a hotspot at the point, the most representative first. */
  positivesAt(point: Point): Place[];
  /** Fills a row of zeros. Columns that only training reads may be left out unless `isTraining`. */
  describe(place: Place, row: Float32Array, isTraining: boolean): void;
}

export interface FeatureExtractor<Place extends Point> extends WindowSize {
  /** The result is valid only until the next call, because buffers are reused. */
  forWindow(outlines: Polygons): WindowFeatures<Place>;
}

/** The feature rows that a classifier is fitted to. Both classes are present. */
export interface TrainingMatrix extends LabelledRows {
  /** Rows of one group are held out together. */
  readonly groups: readonly number[];
  /** For each row, the hotspot that it came from, or −1. A hotspot's most representative row comes first. */
  readonly owners: readonly number[];
  readonly variant?: string;
}

export interface Method<Place extends Point = Point, Params = unknown, Options = unknown> {
  readonly name: string;
  readonly summary: string;
  /** The values of `--method`. The first is the default. */
  readonly variants?: readonly string[];
  /** The length of a feature row. */
  width(variant?: string): number;
  extractor(scale: FeatureScale): FeatureExtractor<Place>;
  /** Limits on the rows of each class in the training matrix, and on the windows in each round of mining. */
  readonly limits: { readonly hotspots: number; readonly clean: number; readonly windows: number };
  /** Chooses the hyperparameters that `fit` otherwise takes by default. Runs once, before the last fits. */
  tune?(matrix: TrainingMatrix, random: Random): Options;
  /** The result must be plain data and Float32Arrays, because it crosses threads and is stored. */
  fit(matrix: TrainingMatrix, random: Random, options?: Options): Params;
  readonly schema: z.ZodType<Params>;
  /** A decision value for each row, higher for a hotspot. The score is its logistic function. */
  margins(params: Params, rows: Rows): Float32Array;
  /** The threshold is lowered until it gives this recall. For methods with few enough false alarms. */
  readonly minRecall?: number;
  /** What the user should know about the model. */
  notes?(params: Params): string[];
  /** Post-processes a window's spots. `coreDbu` is the side of the square that one marker covers. */
  postProcess?(spots: readonly Spot[], context: { threshold: number; coreDbu: number; isScan: boolean }): Spot[];
  /** The detector that decides on the spots which `postProcess` does not mark as certain. */
  readonly handsOnTo?: string;
}

/** The margin of a place that no part of the model applies to. Its score is about 0. */
export const NO_MARGIN = -10;

/** From a clip's middle to its sides, in pitches. */
export const CLIP_REACH = CLIP_PITCHES / 2;
