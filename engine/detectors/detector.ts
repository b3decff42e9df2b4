import type { Box, Point } from '../geometry/box.js';
import type { Polygons } from '../geometry/polygons.js';
import type { LayerScale } from '../optics/layer-scale.js';
import type { LithographyChoice } from '../optics/lithography.js';
import type { Pattern } from '../patterns/pattern.js';
import type { Detail, Measurement, ProcessRecord, RulesRecord, Severity, SimulationRecord } from '../report/report.js';
import type { Learner, Trained } from './learner.js';

/** A place that a detector judged, in database units from its window's lower-left corner. */
export interface Spot extends Point {
  readonly box: Box;
  readonly kind: string;
  /** Higher is worse, and 0 is harmless. */
  readonly score: number;
  /** Absent where the place passes. */
  readonly severity?: Severity;
  readonly measurement?: Partial<Measurement>;
  readonly detail?: Detail;
  /** Given if the detector knows that all such spots have equal surroundings. */
  readonly class?: string;
  /** Which of the other masks are part of its surroundings. */
  readonly otherMasks?: readonly number[];
  /** No later detector of a chain may overrule it. */
  readonly isCertain?: boolean;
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
  /** A run of failing spots gives a marker at each peak, at least `linkDbu` apart, and not one for the whole run. */
  readonly keepsPeaks?: boolean;
  /** Each spot is a whole fault, and only the window whose core holds it reports it. */
  readonly isFinal?: boolean;
  /** How far from the nearest shape a spot can lie. The default is the class's reach. */
  readonly shapesWithinDbu?: number;
  /** Where no spot scores this much, none fails at any other phase of the window either. It looks at one mask only. */
  readonly safeScore?: number;
  /** It is asked about a site's own point, and looks around that by itself. */
  readonly centresOnSites?: boolean;
}

/** A deck's own limits. Where absent, they follow from the layer's scale. */
export interface Thresholds {
  readonly pinchNm?: number;
  readonly bridgeNm?: number;
  readonly pullbackNm?: number;
  readonly warningScore?: number;
}

/** The rules that hold for a layer under the marker of a memory core, in place of its own. */
export interface MemoryCore {
  /** The marker layer, as `81/2`. */
  readonly marker: string;
  readonly widthNm: number;
  readonly spaceNm: number;
}

export interface LayerToCheck extends LithographyChoice {
  readonly dbuNm: number;
  readonly scale: LayerScale;
  /** The minimum width and space, where a flag, the deck or the technology map states them. */
  readonly rules: Partial<LayerScale>;
  readonly thresholds: Thresholds;
  readonly memoryCore?: MemoryCore;
  /** Given to a detector that learns. */
  readonly model?: Trained;
  /** Given to a detector that uses a library: the patterns for this layer. */
  readonly patterns?: readonly Pattern[];
}

export interface Preparation<Setup> {
  readonly plan: WindowPlan;
  /** Plain data, which is sent to every worker. */
  readonly setup: Setup;
  /** Masks that it must see beside the checked one, as `19/0`. */
  readonly otherMasks?: readonly string[];
  readonly process?: ProcessRecord;
  readonly simulation?: Omit<SimulationRecord, 'mask'>;
  /** The design rules that it checks. */
  readonly rules?: RulesRecord;
  /** Why a scan of an area, unlike a verdict on sites, should not be trusted. */
  readonly areaWarning?: string;
  /** Or the other way round. */
  readonly siteWarning?: string;
}

/** Which of the spots that pass the scan wants. A detector may return more, but can save the time. */
export interface Interest {
  /** If not, only spots in the probes matter, even among those that fail. */
  readonly wantsFaults: boolean;
  readonly probes: readonly Box[];
  /** Only a spot that scores above this is wanted. */
  floor(kind: string, at: Point): number;
  /** Tells it of a spot that is being returned, which may raise the floor. */
  note(kind: string, at: Point, score: number): void;
}

export interface Inspector {
  /** Judges the merged outlines of one window, with those of the other masks. The answer must depend on nothing else. */
  inspect(outlines: Polygons, interest: Interest, others: readonly Polygons[]): Spot[] | Promise<Spot[]>;
  /** Frees what the garbage collector cannot. */
  close?(): void;
}

/** A method of finding hotspots. Tiling, workers, merging and output are the scan's business. */
export interface Detector<Setup = unknown> {
  readonly name: string;
  readonly summary: string;
  /** Present if it can be trained. Then it needs a model, unless that is optional. */
  readonly learner?: Learner;
  readonly isModelOptional?: boolean;
  readonly usesLibrary?: boolean;
  /** Some of its spots are certain, so it gives markers even where it screens for another. */
  readonly isEverCertain?: boolean;
  /** If it ends a chain, this detector follows it, and decides on the spots that are not certain. */
  readonly handsOnTo?: string;
  /** Runs once for a layer. */
  prepare(layer: LayerToCheck): Preparation<Setup>;
  /** Runs once in each worker. */
  open(setup: Setup, plan: WindowPlan): Inspector | Promise<Inspector>;
}
