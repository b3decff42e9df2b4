import { growBox } from '../../geometry/box.js';
import { processOf, refuseUnprintable, setUpLithography } from '../../optics/lithography.js';
import { processAsSettings } from '../../optics/process-file.js';
import { windowFrame } from '../../optics/window-printer.js';
import type { Detector, LayerToCheck, Preparation } from '../detector.js';
import { limitsFor, thresholdsAsSettings } from './limits.js';
import { Simulator, type SimulatorSetup } from './simulator.js';

/** In λ/NA. More than the step between gauges, and less than any printable pitch. */
const LINK = 0.48;
/** In λ/NA. Part of what a class means: stored classes no longer match if it changes. */
const CLASS_REACH = 2;
/** The pixel grid's phase moves a score by less than this. */
const PHASE_ALLOWANCE = 0.1;

function recordOf(layer: LayerToCheck): Preparation<SimulatorSetup>['simulation'] {
  const process = processOf(layer);
  return {
    width_nm: layer.scale.widthNm,
    space_nm: layer.scale.spaceNm,
    tone: process.tone,
    thresholds: thresholdsAsSettings(layer.thresholds),
    process: process.optics.kind === 'projector' ? processAsSettings(process) : null,
  };
}

export function prepareSimulator(layer: LayerToCheck): Preparation<SimulatorSetup> {
  const { dbuNm, memoryCore } = layer;
  const lithography = setUpLithography(layer, 'scan');
  const { resolutionNm } = lithography.model;
  const { limits, endZone } = limitsFor(layer, lithography.model);
  const coreLimits =
    memoryCore && limitsFor({ ...layer, scale: { ...layer.scale, ...memoryCore } }, lithography.model).limits;
  return {
    plan: {
      ...windowFrame(lithography.model, dbuNm),
      linkDbu: (LINK * resolutionNm) / dbuNm,
      classReachDbu: (CLASS_REACH * resolutionNm) / dbuNm,
      safeScore: memoryCore ? undefined : limits.warningScore - PHASE_ALLOWANCE,
    },
    setup: { lithography, dbuNm, limits, coreLimits, endZone },
    otherMasks: memoryCore && [memoryCore.marker],
  };
}

/** Corrects the mask, images it at the corners of the process window, and measures what prints. */
export const physics: Detector<SimulatorSetup> = {
  name: 'physics',
  summary: 'Lithography simulation at the focus and dose corners. Needs no labels.',

  prepare(layer) {
    const prepared = prepareSimulator(layer);
    refuseUnprintable(layer, prepared.setup.lithography);
    return { ...prepared, process: prepared.setup.lithography.record, simulation: recordOf(layer) };
  },

  open(setup, plan) {
    const simulator = new Simulator(setup);
    const { printer } = simulator;
    const area = growBox(printer.core, plan.linkDbu / 2 / printer.pixelDbu);
    return {
      inspect: (outlines, interest, others) =>
        simulator.measure(simulator.printOf(printer.printCorrected(outlines), others.at(0)), area, interest),
    };
  },
};
