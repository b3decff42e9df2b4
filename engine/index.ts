// The library API. What is exported here keeps working in every later release, so it is kept small.
export { loadDeck, type Deck } from './checks/deck.js';
export { listDetectors, type DetectorInfo } from './detectors/registry.js';
export { InputError } from './io/input-error.js';
export type { Label } from './labels/label.js';
export { layoutInfo } from './layout/layout-info.js';
export type { Layout } from './layout/layout.js';
export { readLayout } from './layout/read-layout.js';
export { loadModel, saveModel } from './models/model-file.js';
export type { Model } from './models/model.js';
export { loadProcess } from './optics/process-file.js';
export type { Process } from './optics/process.js';
export { loadPatterns, type PatternLibrary } from './patterns/library.js';
export type { Marker, Report } from './report/report.js';
export { loadWaivers, type Waivers } from './review/waivers.js';
export { scan, type ScanOptions } from './scan/scan.js';
export type { TrainOptions } from './training/options.js';
export { train, type LabelledLayout } from './training/train.js';
