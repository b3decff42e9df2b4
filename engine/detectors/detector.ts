import type { Box, Point } from '../geometry/box.js';
import type { Polygons } from '../geometry/polygons.js';
import type { LayerScale } from '../optics/layer-scale.js';
import type { LithographyChoice } from '../optics/lithography.js';
import type { Measurement, ProcessRecord, Severity } from '../report/report.js';

/** A place that a detector judged, in database units from its window's lower-left corner. */
export interface Spot extends Point {
  readonly box: Box;
  readonly kind: string;
  /** Higher is worse, and 0 is harmless. */
  readonly score: number;
  /** Absent where the place passes. */
  readonly severity?: Severity;
  readonly measurement?: Measurement;
}

/** How the scan should cut the layer up. Lengths are database units. */
export interface WindowPlan {
  /** The side of the square that one window answers for. */
  readonly coreDbu: number;
  /** The surroundings that it needs on each side. */
  readonly haloDbu: number;
  /** Spots of one kind that lie this close are one fault. A window reports spots to half of this beyond its core. */
  readonly linkDbu: number;
  /** How far the surroundings that make a marker's class reach. At most half the halo. */
  readonly classReachDbu: number;
}

/** A deck's own limits. Where absent, they follow from the layer's scale. */
export interface Thresholds {
  readonly pinchNm?: number;
  readonly bridgeNm?: number;
  readonly pullbackNm?: number;
  readonly warningScore?: number;
}

export interface LayerToCheck extends LithographyChoice {
  readonly dbuNm: number;
  readonly scale: LayerScale;
  readonly thresholds: Thresholds;
}

export interface Preparation<Setup> {
  readonly plan: WindowPlan;
  /** Plain data, which is sent to every worker. */
  readonly setup: Setup;
  readonly process?: ProcessRecord;
}

/** Which of the spots that pass the scan wants. A detector may return more, but can save the time. */
export interface Interest {
  /** Only a spot that scores above this is wanted. */
  floor(kind: string, at: Point): number;
  /** Tells it of a spot that is being returned, which may raise the floor. */
  note(kind: string, at: Point, score: number): void;
}

/** Judges the merged outlines of one window. The answer must depend on nothing else. */
export type Inspector = (outlines: Polygons, interest: Interest) => Spot[];

/** A method of finding hotspots. Tiling, workers, merging and output are the scan's business. */
export interface Detector<Setup = unknown> {
  readonly name: string;
  readonly summary: string;
  readonly trainable: boolean;
  /** Runs once for a layer. */
  prepare(layer: LayerToCheck): Preparation<Setup>;
  /** Runs once in each worker. */
  open(setup: Setup, plan: WindowPlan): Inspector;
}
