// What sets one classical method apart: the places that it looks from, what it sees there, and how it classifies that.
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

/** One window, in its own coordinates. The points that it is asked about lie in its core. */
export interface WindowFeatures<Place extends Point> {
  /** What a scan classifies. */
  candidates(area: Box): Place[];
  /** What is classified for a given site. The highest score counts. */
  at(point: Point): Place[];
  /** What is learned from a hotspot at the point, the most telling first. */
  positivesAt(point: Point): Place[];
  /** Fills a row of zeros. Columns that only training reads may be left out unless `isTraining`. */
  describe(place: Place, row: Float32Array, isTraining: boolean): void;
}

export interface FeatureExtractor<Place extends Point> extends WindowSize {
  /** The view holds until the next call. */
  forWindow(outlines: Polygons): WindowFeatures<Place>;
}

/** Both classes are present. */
export interface TrainingMatrix extends LabelledRows {
  /** Rows of one group are held out together. */
  readonly groups: readonly number[];
  /** Equal for the rows of one hotspot, which come with the most telling first. */
  readonly owners: readonly number[];
  readonly variant?: string;
}

export interface Method<Place extends Point = Point, Params = unknown, Options = unknown> {
  readonly name: string;
  readonly summary: string;
  /** For `--method`. The first is the default. */
  readonly variants?: readonly string[];
  /** Of a row of features. */
  width(variant?: string): number;
  extractor(scale: FeatureScale): FeatureExtractor<Place>;
  /** Rows of each class in a lesson, and windows in each search of the clean area. */
  readonly limits: { readonly hotspots: number; readonly clean: number; readonly windows: number };
  /** Chooses what `fit` would otherwise take by default. It runs once, before the last fits. */
  tune?(matrix: TrainingMatrix, random: Random): Options;
  /** Gives plain data and Float32Arrays. */
  fit(matrix: TrainingMatrix, random: Random, options?: Options): Params;
  readonly schema: z.ZodType<Params>;
  /** Higher is more like a hotspot. The score is the logistic function of it. */
  margins(params: Params, rows: Rows): Float32Array;
  /** If its scan can afford this recall, its threshold gives no less. */
  readonly minRecall?: number;
  /** What the user should know about the model. */
  notes?(params: Params): string[];
  /** Has the last word on a window's spots. `coreDbu` is the side of the square that a marker speaks for. */
  review?(spots: readonly Spot[], context: { threshold: number; coreDbu: number; isScan: boolean }): Spot[];
  /** The detector that decides on the spots which `review` does not mark as certain. */
  readonly handsOnTo?: string;
}

/** The margin of a place that no part of a model speaks for. It scores 0. */
export const NO_MARGIN = -10;

/** From a clip's middle to its sides, in pitches. */
export const CLIP_REACH = CLIP_PITCHES / 2;
