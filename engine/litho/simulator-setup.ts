// What the simulator needs to judge a layer, as plain data for the workers.
import { type WindowPlan, type LayerScale } from '../layout/index.js';
import { type SimulationRecord } from '../report/index.js';
import { setUpLithography, processOf, type Lithography, type LithographyChoice } from './lithography.js';
import {
  limitsFor,
  thresholdsAsSettings,
  type Limits,
  type MemoryCore,
  type Thresholds,
} from './measurement/limits.js';
import { processAsSettings } from './process/process-file.js';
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
}

export interface SimulatorSetup {
  readonly lithography: Lithography;
  readonly dbuNm: number;
  readonly limits: Limits;
  /** The limits under the marker of a memory core. */
  readonly coreLimits?: Limits;
  readonly endZone: number;
}

export function prepareSimulator(layer: LayerToSimulate): { setup: SimulatorSetup; plan: WindowPlan } {
  const { dbuNm, memoryCore } = layer;
  const lithography = setUpLithography(layer, 'scan');
  const { resolutionNm } = lithography.model;
  const { limits, endZone } = limitsFor(layer, lithography.model);
  const coreLimits =
    memoryCore && limitsFor({ ...layer, scale: { ...layer.scale, ...memoryCore } }, lithography.model).limits;
  return {
    plan: {
      ...windowSizeOf(lithography.model, dbuNm),
      linkDbu: (LINK * resolutionNm) / dbuNm,
      classReachDbu: (CLASS_REACH * resolutionNm) / dbuNm,
      safeScore: memoryCore ? undefined : limits.warningScore - PHASE_ALLOWANCE,
    },
    setup: { lithography, dbuNm, limits, coreLimits, endZone },
  };
}

/** What a report keeps, so that a place can be simulated again as the scan did. */
export function simulationRecordOf(layer: LayerToSimulate): Omit<SimulationRecord, 'mask'> {
  const process = processOf(layer);
  return {
    width_nm: layer.scale.widthNm,
    space_nm: layer.scale.spaceNm,
    tone: process.tone,
    thresholds: thresholdsAsSettings(layer.thresholds),
    process: process.optics.kind === 'projector' ? processAsSettings(process) : null,
  };
}
