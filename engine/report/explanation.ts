// Why a class fails, as plain data for pictures. It is drawn from the layout, and is no part of a stored report.
import type { Box } from '../base/geometry/box.js';
import type { BoxUm } from '../base/units.js';
import type { EdgeMove, Hint } from './hint.js';

/** A picture's coordinates run from 0 to this, with y upwards. */
export const PICTURE_SIDE = 1000;

/** Each as `[x0, y0, x1, y1, …]`. */
export type Rings = readonly (readonly number[])[];

export interface Picture {
  readonly side_nm: number;
  readonly drawn: Rings;
  readonly printed?: Rings;
  readonly band?: Rings;
  /** In a check between layers: the other layer's nominal contour. */
  readonly other?: Rings;
  readonly marker?: Box;
  /** The strips that a fix sweeps. */
  readonly fix?: readonly (Box & Pick<EdgeMove, 'action'>)[];
}

/** The fault's score through focus and dose, with the mask kept as it is. */
export interface ProcessWindow {
  readonly focus: readonly string[];
  /** The defocus of each column. Absent for a process of kernels. */
  readonly focus_nm?: readonly number[];
  readonly dose_percent: readonly number[];
  /** A row for each dose, a column for each focus. */
  readonly scores: readonly (readonly number[])[];
  /** Which cells of `scores` lie within the scan's process corners. */
  readonly inside: readonly (readonly boolean[])[];
  readonly warning_score: number;
}

export interface NearestHotspot {
  /** The training hotspot, turned and shifted to align with the marker. */
  readonly picture: Picture;
  readonly layout: string;
  readonly x_um: number;
  readonly y_um: number;
  /** The share of the middle that is drawn in both, or bare in both. */
  readonly agreement: number;
}

/** Another place of a class, with the fix of its worst place. */
export interface CarriedPlace {
  readonly x_um: number;
  readonly y_um: number;
  /** Turns the class's picture to how this place lies: the first four numbers of an SVG matrix. */
  readonly turn: readonly number[];
  readonly fix: string;
}

export interface Explanation {
  /** The place of the marker that is shown, which is the class's worst. */
  readonly x_um: number;
  readonly y_um: number;
  readonly picture: Picture;
  /** The process of the contours, if the simulator is not what found the marker. */
  readonly illustrated_by?: string;
  readonly window?: ProcessWindow;
  readonly hint?: Hint;
  readonly places?: readonly CarriedPlace[];
  /** Over the picture, row by row from the bottom: how far the score falls without the shapes there, from 0 to 1. */
  readonly attention?: readonly (readonly number[])[];
  readonly nearest?: NearestHotspot;
}

export interface Explanations {
  /** Keyed by `classKey`. */
  readonly classes: ReadonlyMap<string, Explanation>;
  /** The checked cell, and coarsely where its checked layers have shapes. */
  readonly chip?: { readonly box_um: BoxUm; readonly step_um: number; readonly tiles: readonly number[] };
  /** What is left out, and why. Full sentences. */
  readonly notes: readonly string[];
}
