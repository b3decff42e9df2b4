import type { BoxUm } from '../base/units.js';

/** The report as it is stored in JSON. Lengths are micrometres unless the name ends in `_nm`. */
export interface Report {
  readonly format: 1;
  /** Worst class first; within a class, worst marker first. */
  readonly markers: readonly Marker[];
  /** Present when sites were judged: every site, in the order given. */
  readonly sites?: readonly SiteScore[];
  readonly summary: Summary;
  /** Present if this is only one part of a run. */
  readonly shard?: ShardRecord;
}

export const MAX_SHARDS = 100_000;

/** What `engine merge` needs to make the whole report, without the layout or any other file. */
export interface ShardRecord {
  /** From 1. */
  readonly index: number;
  readonly count: number;
  /** Equal for the shards of one run. It covers the engine's build and every setting. */
  readonly settings_sha256: string;
  /** The deck's. */
  readonly fail_on?: 'error' | 'warning' | 'never';
  /** As in a waiver file. Some apply only once all the markers are known. */
  readonly waivers?: readonly unknown[];
  /** Those that hold for the whole run. */
  readonly notes: readonly string[];
  readonly tallies: readonly Tally[];
}

/** A count for the notes. */
export interface Tally {
  readonly layer: string;
  readonly what: string;
  readonly count: number;
  readonly is_told_at_zero?: boolean;
}

export type Severity = 'error' | 'warning';

/** What the simulator measured at a place. */
export interface Measurement {
  /** The printed width, space or size at the worst corner. For a pullback: how far the printed end falls short. */
  readonly printed_nm: number;
  /** The same length as drawn. */
  readonly drawn_nm: number;
  /** The printed length at which the place becomes an error. */
  readonly limit_nm: number;
  /** The name of the worst process corner. */
  readonly corner: string;
}

/** Where the shapes at a marker are drawn. */
export interface Owner {
  readonly cell: string;
  /** Cell names from the checked cell down to `cell`. */
  readonly instance_path: readonly string[];
  readonly cell_x_um: number;
  readonly cell_y_um: number;
}

/** What a geometric detector found at a place. */
export interface Detail {
  /** The name of the pattern that matched, and its note. */
  readonly pattern?: string;
  readonly note?: string;
  /** Of the layout graph: `edge`, `face` or `merged faces`. */
  readonly level?: string;
}

/** A class and an owner that a marker would have if it lay a little elsewhere. */
export interface FormerMarker extends Partial<Omit<Owner, 'instance_path'>> {
  readonly class: string;
}

export interface Marker extends Partial<Measurement>, Detail, Partial<Owner> {
  readonly x_um: number;
  readonly y_um: number;
  readonly box_um: BoxUm;
  /** About how far the part of the fault that has its severity runs, along its bends. Of scans, not of matches. */
  readonly length_um?: number;
  readonly layer: string;
  /** `pinch`, `bridge`, `pullback`, `missing`, `extra`, `pattern` or `learned`; detectors may add more. */
  readonly kind: string;
  readonly severity: Severity;
  /** Higher is worse. */
  readonly score: number;
  readonly detector: string;
  /** Equal for markers whose surroundings are equal up to shift, rotation and mirroring. */
  readonly class: string;
  readonly waived: boolean;
  /** The waiver's reason. */
  readonly reason?: string;
  readonly waiver_author?: string;
  /** The waiver's last day, as `2027-03-31`. */
  readonly waiver_expires?: string;
  /** Why a waiver that was written for this fault no longer holds. */
  readonly waiver_lapsed?: string;
  /** What waivers with no size may know it as. */
  readonly formerly?: readonly FormerMarker[];
  /**
   * `cell-edge`: the surroundings run off the checked cell. `weakest`: passes, and is listed on request. `drc`: a
   * width or space rule is broken here too.
   */
  readonly tags: readonly string[];
}

export interface SiteScore {
  readonly x_um: number;
  readonly y_um: number;
  readonly score: number;
}

/** The worst place of one kind, whether or not it is a marker. */
export interface Margin extends Partial<Measurement>, Detail {
  readonly kind: string;
  readonly x_um: number;
  readonly y_um: number;
  readonly score: number;
}

export interface ProcessRecord {
  readonly name: string;
  /** `pitch`: the preset was chosen from the layer's pitch. `user`: it was named. */
  readonly chosen_by: 'pitch' | 'user';
  /**
   * The preset follows from a pitch that was measured on few shapes, or on sizes that contradict the maps which have
   * the layer's number. Absent from earlier reports.
   */
  readonly guessed?: boolean;
  /** Such as "its pitch is measured on only 3 shapes". */
  readonly guess_reason?: string;
  /** A generic preset is a risk screen, not a foundry's sign-off model. */
  readonly generic: boolean;
  /** One line for people: optics, tone and process window. */
  readonly description: string;
  /** The intensity at which the resist switches, with a clear mask at 1. */
  readonly threshold: number;
  /** Of the process file, if there was one. */
  readonly sha256: string | null;
  readonly calibrated: boolean;
  readonly calibration?: Calibration;
}

/** What `engine calibrate` fitted a process to, and how it did on the part that it held out. */
export type Calibration =
  | { readonly measurements: number; readonly held_out_rms_nm: number; readonly dose?: number }
  | { readonly labels: number; readonly held_out_auc: number };

/** With the layout, all that it takes to simulate a place again as the scan did. */
export interface SimulationRecord {
  /** As `19/0 OR 19/1`. */
  readonly mask: string;
  readonly width_nm: number;
  readonly space_nm: number;
  readonly tone: 'dark-field' | 'clear-field';
  /** The deck's. */
  readonly thresholds: Partial<Record<'pinch_nm' | 'bridge_nm' | 'pullback_nm' | 'warning_score', number>>;
  /** The rules that held under the marker layer of memory cores. */
  readonly memory_core?: { readonly marker: string; readonly width_nm: number; readonly space_nm: number };
  /** As in a process file. Null for kernels, which are too large. */
  readonly process: object | null;
}

export interface ModelRecord {
  /** The file's name without its folder. Both are null for a model that was never saved. */
  readonly file: string | null;
  readonly sha256: string | null;
  /** Of the layer that it was trained on. */
  readonly pitch_nm: number;
  readonly threshold: number;
  /** At that threshold, on the hotspots that training held out. Null if it had only one pattern. */
  readonly held_out_recall: number | null;
  readonly backend: string;
}

export interface LibraryRecord {
  /** The file's name without its folder. */
  readonly file: string;
  readonly sha256: string;
  /** How many of its patterns are for this layer. */
  readonly patterns: number;
}

export interface RulesRecord {
  readonly min_width_nm: number | null;
  readonly min_space_nm: number | null;
}

/** A waiver that covered no marker, though its layer was checked. */
export interface UnusedWaiver {
  readonly layer: string;
  readonly kind: string;
  readonly class: string;
  readonly cell?: string;
  readonly reason: string;
  readonly author?: string;
  readonly expires?: string;
  /** Absent from earlier reports, as is `why`. */
  readonly cause?: 'expired' | 'grown' | 'worse' | 'changed' | 'elsewhere' | 'excluded' | 'not-checked' | 'gone';
  /** Such as "it expired on 2027-03-31". */
  readonly why?: string;
}

/** One detector's work on one layer. */
export interface LayerSummary {
  readonly layer: string;
  /** From the deck or the technology map. */
  readonly name?: string;
  readonly detector: string;
  readonly shapes: number;
  readonly pitch_nm: number;
  readonly process?: ProcessRecord;
  readonly simulation?: SimulationRecord;
  /** The fab prints it in several steps, for which the process's one exposure stands in. */
  readonly multi_patterned?: boolean;
  readonly model?: ModelRecord;
  readonly library?: LibraryRecord;
  readonly rules?: RulesRecord;
  /** In a chain: the detector whose flagged places were all that this one looked at. */
  readonly after?: string;
  /** What the deck left out: the cells that its names matched, and its areas. */
  readonly excluded?: { readonly cells: readonly string[]; readonly areas_um: readonly BoxUm[] };
  /** The area of the windows that held shapes, inside the region or the sites' cores. */
  readonly area_checked_um2: number;
  readonly windows: number;
  /** How many of them differed, and so were computed. */
  readonly distinct_windows: number;
  readonly margins: readonly Margin[];
}

/** The sign-off record. It holds no time or host, so equal runs write equal files. */
export interface Summary {
  readonly engine_version: string;
  /** The file's name without its folder. */
  readonly layout: string;
  readonly layout_sha256: string;
  readonly dbu_um: number;
  readonly cell: string;
  readonly region_um: BoxUm | null;
  /** The built-in map that gave the rules. */
  readonly technology: string | null;
  /** Summed over the layers, each counted once. */
  readonly area_checked_um2: number;
  readonly layers: readonly LayerSummary[];
  /** Named only by the map, and empty. */
  readonly skipped_layers: readonly string[];
  /** Drawn in the cell, and part of no mask that was checked. Absent from earlier reports. */
  readonly unchecked_layers?: readonly string[];
  readonly deck_sha256: string | null;
  /** Of the first model, if a deck names several. Each layer has its own. */
  readonly model_sha256: string | null;
  readonly patterns_sha256: string | null;
  readonly waivers_sha256: string | null;
  /** Present if waivers were given. */
  readonly unused_waivers?: readonly UnusedWaiver[];
  /** These three count what is not waived. */
  readonly errors: number;
  readonly warnings: number;
  readonly classes: number;
  /** Present if any marker is waived. */
  readonly waived?: number;
  /** Things a reviewer should know about this run, each a full sentence. */
  readonly notes: readonly string[];
}
