import type { BoxUm } from '../../base/units.js';
import type { LayerScale, MaskTerm } from '../../layout/index.js';
import type { MemoryCore, Process, Thresholds, Tone } from '../../litho/index.js';
import type { Clip } from './clip.js';
import type { DetectorChoice } from './stages.js';
import type { Technology } from './technologies.js';

/** How to check a mask. What is absent is measured, or follows from the pitch. */
export interface CheckSettings {
  readonly detectors: DetectorChoice;
  readonly process?: Process;
  readonly tone?: Tone;
  readonly scale: Partial<LayerScale>;
  readonly thresholds: Thresholds;
  /** Cell names, with `*` and `?` as wildcards. */
  readonly excludedCells: readonly string[];
  readonly excludedAreasUm: readonly BoxUm[];
}

export interface Check extends CheckSettings {
  /** What markers call the layer: `68/20`, or for a mask of several layers its name or its formula. */
  readonly layer: string;
  /** Such as `met1`. */
  readonly name?: string;
  readonly mask: readonly MaskTerm[];
  /** The mask as it was named, if a map has joined its fill to it. Models and patterns know it by this. */
  readonly statedMask?: readonly MaskTerm[];
  /** The user's own corrected mask, which the simulator images as it is. `mask` is then the target. */
  readonly finishedMask?: readonly MaskTerm[];
  /** On a mapped layer: the deck's pitch or else the map's, before any stated rules raise it. */
  readonly pitchBeforeRulesNm?: number;
  readonly memoryCore?: MemoryCore;
  readonly isMultiPatterned?: boolean;
  /** If no map is in use: the maps that have this layer's number. */
  readonly possibleMaps?: readonly Technology[];
  /** For fixes: the masks whose shapes this one must go on covering, and by how much. */
  readonly vias?: readonly (readonly MaskTerm[])[];
  readonly viaEnclosureNm?: number;
  /** A via's shapes have a fixed size, so a fix may move no edge of them. */
  readonly isVia?: boolean;
  /** Only a pattern library named the layer, so it is no mistake if this layout lacks it. */
  readonly mayBeEmpty?: boolean;
  /** Present if the layout is only a part of the cell. */
  readonly clip?: Clip;
}

export const DEFAULT_SETTINGS: CheckSettings = {
  detectors: {},
  scale: {},
  thresholds: {},
  excludedCells: [],
  excludedAreasUm: [],
};
