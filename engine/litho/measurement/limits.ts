// What counts as failing on a layer.
import { InputError } from '../../base/io/input-error.js';
import type { LayerScale } from '../../layout/index.js';
import type { SimulationRecord } from '../../report/index.js';
import type { ImagingModel } from '../optics/imaging-model.js';

/** The CDs and the pullback, in pixels, at which a place becomes an error. */
export interface Limits {
  readonly width: number;
  readonly space: number;
  readonly pullback: number;
  readonly warningScore: number;
  /** The layer's reference width, of which the defaults are shares. */
  readonly reference: number;
}

export const ERROR_SCORE = 1;
const WARNING_SCORE = 0.85;
/** A line fails when it prints narrower than this share of the usual width, and a space likewise. */
const FAILING_WIDTH = 0.6;
const FAILING_SPACE = 0.7;
/** A line end fails when it falls short by this share of the width. */
const FAILING_PULLBACK = 0.5;

// The rest are in λ/NA.
/** A layer is held to what the optics can print, however generous or reckless its own sizes. */
const [MIN_REFERENCE_CD, MAX_REFERENCE_CD] = [0.28, 0.6];
const MIN_END_ZONE = 0.5;
/** Shapes near a larger limit would be too wide to get a gauge, and would pass unseen. */
export const MAX_LIMIT = 0.7;

type ThresholdSettings = SimulationRecord['thresholds'];

/** Each threshold's name in a deck and in a report. */
const SETTING_NAMES = {
  pinchNm: 'pinch_nm',
  bridgeNm: 'bridge_nm',
  pullbackNm: 'pullback_nm',
  warningScore: 'warning_score',
  epeInwardNm: 'epe_inward_nm',
  epeOutwardNm: 'epe_outward_nm',
  pvBandNm: 'pv_band_nm',
  nils: 'nils',
  meef: 'meef',
  dofNm: 'dof_nm',
  exposureLatitudePercent: 'exposure_latitude_percent',
  viaCoveragePercent: 'via_coverage_percent',
  viaSpaceNm: 'via_space_nm',
  gateLengthPercent: 'gate_length_percent',
  endCapNm: 'end_cap_nm',
  colourSpaceNm: 'colour_space_nm',
  maskWidthNm: 'mask_width_nm',
  maskSpaceNm: 'mask_space_nm',
  maskAreaNm2: 'mask_area_nm2',
} as const satisfies Record<string, keyof ThresholdSettings>;
const NAMES = Object.entries(SETTING_NAMES) as [keyof Thresholds, keyof ThresholdSettings][];

/** A deck's own limits. Where absent, they follow from the layer's scale, or are not checked. */
export type Thresholds = Readonly<Partial<Record<keyof typeof SETTING_NAMES, number>>>;

export function thresholdsOf(settings: ThresholdSettings): Thresholds {
  return Object.fromEntries(
    NAMES.flatMap(([name, key]) => (settings[key] === undefined ? [] : [[name, settings[key]]])),
  );
}

export function thresholdsAsSettings(thresholds: Thresholds): ThresholdSettings {
  return Object.fromEntries(
    NAMES.flatMap(([name, key]) => (thresholds[name] === undefined ? [] : [[key, thresholds[name]]])),
  );
}

/** The limits, and how far from its end a line's narrowing counts as pullback. In pixels. */
export function limitsFor(
  { label, scale, thresholds }: { label: string; scale: LayerScale; thresholds: Thresholds },
  { resolutionNm, pixelNm }: ImagingModel,
): { limits: Limits; endZone: number } {
  const reference = (nm: number): number =>
    Math.max(MIN_REFERENCE_CD * resolutionNm, Math.min(MAX_REFERENCE_CD * resolutionNm, nm));
  const widthNm = reference(Math.min(scale.widthNm, 1.5 * scale.spaceNm));
  const {
    pinchNm = FAILING_WIDTH * widthNm,
    bridgeNm = FAILING_SPACE * reference(Math.min(scale.spaceNm, scale.widthNm)),
    pullbackNm = FAILING_PULLBACK * widthNm,
    warningScore = WARNING_SCORE,
  } = thresholds;
  const maxNm = Math.floor(MAX_LIMIT * resolutionNm);
  const { epeInwardNm, epeOutwardNm, pvBandNm, viaSpaceNm, endCapNm, colourSpaceNm } = thresholds;
  const lengths = [
    pinchNm,
    bridgeNm,
    pullbackNm,
    epeInwardNm,
    epeOutwardNm,
    pvBandNm,
    viaSpaceNm,
    endCapNm,
    colourSpaceNm,
    thresholds.maskWidthNm,
    thresholds.maskSpaceNm,
    Math.sqrt(thresholds.maskAreaNm2 ?? 0),
  ];
  if (lengths.some((nm = 0) => nm > maxNm)) {
    throw new InputError(
      `${label}: with this process a threshold can be at most ${maxNm} nm. Lower it, or name a coarser process.`,
    );
  }
  return {
    limits: {
      width: pinchNm / pixelNm,
      space: bridgeNm / pixelNm,
      pullback: pullbackNm / pixelNm,
      warningScore,
      reference: widthNm / pixelNm,
    },
    endZone: Math.max(widthNm, MIN_END_ZONE * resolutionNm) / pixelNm,
  };
}

/** The rules that hold for a layer under the marker of a memory core, in place of its own. */
export interface MemoryCore {
  /** The marker layer, as `81/2`. */
  readonly marker: string;
  readonly widthNm: number;
  readonly spaceNm: number;
}
