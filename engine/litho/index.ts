// All that knows how a mask prints: processes, optics, OPC, measurement and contours.
export { contoursInWindow, printRegion } from './contours/print-region.js';
export { isPrintable, processOf, refuseUnprintable, setUpLithography, type Lithography } from './lithography.js';
export { edgeOpc } from './mask-optimisation/edge-opc.js';
export { ilt } from './mask-optimisation/ilt.js';
export { levelSet } from './mask-optimisation/level-set.js';
export { GUARD_BAND, MaskProblem } from './mask-optimisation/problem.js';
export { maskTargetsOf } from './mask-optimisation/targets.js';
export { ERROR_SCORE, thresholdsOf, type MemoryCore, type Thresholds } from './measurement/limits.js';
export { ProcessWindowSweep } from './measurement/process-window.js';
export { AdjointImager } from './optics/adjoint-imager.js';
export { buildImagingModel, KEPT_ENERGY, resolutionNm } from './optics/imaging-model.js';
export { imageReading } from './optics/resampling.js';
export {
  MIN_PRESET_PITCH_NM,
  needsFinerPreset,
  PRESET_NAMES,
  presetForPitch,
  presetRecipe,
  presetsNear,
} from './process/presets.js';
export {
  checkProcess,
  loadProcess,
  MAX_BIAS,
  MAX_BLUR,
  maxDefocusNm,
  processAsSettings,
  processFromSettings,
} from './process/process-file.js';
export type { Optics, Process, Tone } from './process/process.js';
export { commonWindowOf, tightestOf, type WindowBound } from './risk/common-window.js';
export { MAX_WIDENING } from './risk/dose-margin.js';
export { prepareSimulator, simulationRecordOf, type LayerToSimulate, type SimulatorSetup } from './simulator-setup.js';
export { Simulator } from './simulator.js';
export { ROW_LENGTH, type PrintedShapes, type ShapeForm } from './stack/printed-shapes.js';
export type { Neighbours } from './stack/stack-checks.js';
export { formFor } from './stack/stack-setup.js';
export type { Survey, WeakPlace } from './survey.js';
export { WindowPrinter, windowSizeOf } from './window-printer.js';
