// What the simulator needs to judge a layer, as plain data for the workers.
import { InputError } from '../base/io/input-error.js';
import { type WindowPlan, type LayerScale } from '../layout/index.js';
import { type SimulationRecord, type StackCheck } from '../report/index.js';
import { setUpLithography, processOf, type Lithography, type LithographyChoice } from './lithography.js';
import {
  limitsFor,
  thresholdsAsSettings,
  type Limits,
  type MemoryCore,
  type Thresholds,
} from './measurement/limits.js';
import type { EdgeLimits } from './measures/edge-checks.js';
import type { GaugeLimits } from './measures/gauge-limits.js';
import { maskRulesOf, type MaskRules } from './measures/mask-rules.js';
import { buildImagingModel } from './optics/imaging-model.js';
import { maxDefocusNm } from './process/process-schema.js';
import { processAsSettings } from './process/process-settings.js';
import { isEvenInFocus, type Process, type Projector } from './process/process.js';
import { stackRulesOf, type StackRule } from './stack/stack-setup.js';
import { windowSizeOf } from './window-printer.js';

/** In λ/NA. More than the step between gauges, and less than any printable pitch. */
const LINK = 0.48;
/** In λ/NA. Part of what a class means: stored classes no longer match if it changes. */
const CLASS_REACH = 2;
/** The pixel grid's phase moves a score by less than this. */
const PHASE_ALLOWANCE = 0.1;

export interface LayerToSimulate extends LithographyChoice {
  readonly dbuNm: number;
  readonly scale: LayerScale;
  readonly thresholds: Thresholds;
  readonly memoryCore?: MemoryCore;
  /** Its checks against other layers. */
  readonly stack?: readonly StackCheck[];
}

export interface SimulatorSetup {
  readonly lithography: Lithography;
  readonly dbuNm: number;
  readonly limits: Limits;
  /** The limits under the marker of a memory core. */
  readonly coreLimits?: Limits;
  readonly endZone: number;
  readonly edgeLimits: EdgeLimits;
  /** Present if the deck sets any. */
  readonly gaugeLimits?: GaugeLimits;
  readonly stack: readonly StackRule[];
  /** Present with a finished mask: which of the other masks it is, and its rules. */
  readonly finished?: { readonly index: number; readonly rules: MaskRules };
  /** Absent for a process that is given as kernels, as is `defocusNm` also for one with no range of focus. */
  readonly projector?: Projector;
  readonly defocusNm?: number;
  readonly blurNm: number;
}

/** A limit on the depth of focus is checked at further focus settings, which no corner uses. */
function withFocusLimit(layer: LayerToSimulate, process: Process, lithography: Lithography): Lithography {
  const { dofNm } = layer.thresholds;
  if (dofNm === undefined) return lithography;
  const { optics } = process;
  const maxNm = optics.kind === 'projector' ? Math.floor(2 * maxDefocusNm(optics.projector)) : 0;
  if (optics.kind !== 'projector' || dofNm > maxNm) {
    const cause = maxNm > 0 ? `dof_nm can be at most ${maxNm}` : 'which is given as kernels, dof_nm cannot be checked';
    throw new InputError(`${layer.label}: with this process, ${cause}.`);
  }
  const defocusNm = isEvenInFocus(optics.projector) ? [dofNm / 2] : [dofNm / 2, -dofNm / 2];
  const defocused = { ...process, optics: { ...optics, defocusNm } };
  const { kernelSets } = buildImagingModel(defocused, lithography.keptEnergy);
  return {
    ...lithography,
    model: { ...lithography.model, kernelSets: [...lithography.model.kernelSets, ...kernelSets] },
  };
}

function gaugeLimitsOf(
  { nils, meef, dofNm, exposureLatitudePercent }: Thresholds,
  { model, corners }: Lithography,
): GaugeLimits | undefined {
  if ((nils ?? meef ?? dofNm ?? exposureLatitudePercent) === undefined) return undefined;
  const settings = [...model.kernelSets.keys()].filter((focus) => !corners.some((corner) => corner.focus === focus));
  const dof = dofNm === undefined ? undefined : { nm: dofNm, settings };
  return { nils, meef, dof, exposureLatitudePercent };
}

/** `otherMasks` are the drawn masks that the simulator needs beside its own. */
export function prepareSimulator(layer: LayerToSimulate): {
  setup: SimulatorSetup;
  plan: WindowPlan;
  otherMasks: string[];
} {
  const { dbuNm, memoryCore, thresholds, finishedMask, stack = [] } = layer;
  const process = processOf(layer);
  const lithography = withFocusLimit(layer, process, setUpLithography(layer, 'scan'));
  const { resolutionNm, pixelNm } = lithography.model;
  const { limits, endZone } = limitsFor(layer, lithography.model);
  const coreLimits =
    memoryCore && limitsFor({ ...layer, scale: { ...layer.scale, ...memoryCore } }, lithography.model).limits;
  const [inward, outward, pvBand] = [thresholds.epeInwardNm, thresholds.epeOutwardNm, thresholds.pvBandNm].map(
    (nm) => nm && nm / pixelNm,
  );
  const gaugeLimits = gaugeLimitsOf(thresholds, lithography);
  const { rules, masks } = stackRulesOf(stack, thresholds, limits, pixelNm, memoryCore ? [memoryCore.marker] : []);
  // The margins of a window do not tell how near a deck's limits on the other measures are.
  const hasAllMargins = (gaugeLimits ?? inward ?? outward ?? pvBand) === undefined;
  const { optics, blurNm } = process;
  const ofProjector = optics.kind === 'projector' && { projector: optics.projector, defocusNm: optics.defocusNm.at(1) };
  return {
    otherMasks: finishedMask === undefined ? masks : [...masks, finishedMask],
    plan: {
      ...windowSizeOf(lithography.model, dbuNm),
      linkDbu: (LINK * resolutionNm) / dbuNm,
      classReachDbu: (CLASS_REACH * resolutionNm) / dbuNm,
      ...(finishedMask && { finishedMask: masks.length }),
      safeScore: hasAllMargins ? limits.warningScore - PHASE_ALLOWANCE : undefined,
    },
    setup: {
      lithography,
      dbuNm,
      limits,
      coreLimits,
      endZone,
      edgeLimits: { inward, outward, pvBand },
      gaugeLimits,
      stack: rules,
      ...(finishedMask && { finished: { index: masks.length, rules: maskRulesOf(thresholds, resolutionNm) } }),
      ...ofProjector,
      blurNm,
    },
  };
}

/** What a report keeps, so that a place can be simulated again as the scan did. */
export function simulationRecordOf(layer: LayerToSimulate): Omit<SimulationRecord, 'mask'> {
  const process = processOf(layer);
  const { stack = [] } = layer;
  return {
    ...(layer.finishedMask && { finished_mask: layer.finishedMask }),
    width_nm: layer.scale.widthNm,
    space_nm: layer.scale.spaceNm,
    tone: process.tone,
    thresholds: thresholdsAsSettings(layer.thresholds),
    process: process.optics.kind === 'projector' ? processAsSettings(process) : null,
    ...(stack.length > 0 && { stack }),
  };
}
