// The library API. What is exported here keeps working in every later release, so it is kept small.
export { loadDeck, type Deck } from './scan/plan/deck.js';
export { listDetectors, type DetectorInfo } from './detectors/registry.js';
export { InputError } from './base/io/input-error.js';
export type { Label } from './report/labels/label.js';
export { layoutInfo } from './layout/layout-info.js';
export type { Layout } from './layout/layout.js';
export { readLayout } from './layout/read-layout.js';
export { loadModel, saveModel } from './detectors/learned/model/model-file.js';
export type { Model } from './detectors/learned/model/model.js';
export { loadProcess } from './litho/process/process-file.js';
export type { Process } from './litho/process/process.js';
export { loadPatterns, type PatternLibrary } from './detectors/patterns/library.js';
export type { Marker, Report } from './report/report.js';
export { loadWaivers, type Waivers } from './report/review/waivers.js';
export { scan, type ScanOptions } from './scan/scan.js';
export type { TrainOptions } from './workflows/train/options.js';
export { train, type LabelledLayout } from './workflows/train/train.js';
