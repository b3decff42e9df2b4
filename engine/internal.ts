// What cli/, plugin-bridge/ and lyrdb-export/ need of the engine beyond its library API.
export { fileError } from './io/input-error.js';
export { printable } from './io/printable.js';
export { groupByClass, type MarkerClass } from './report/classes.js';
export type { LayerSummary, Marker, Report, Summary } from './report/report.js';
export {
  counted,
  RISK_SCREEN,
  wordArea,
  wordCounts,
  wordLayer,
  wordLayerName,
  wordMeasurement,
  wordRegion,
} from './report/wording.js';
export { checkWritable, writeWhole, type OutputFile } from './io/output-files.js';
export { encodeLayout } from './layout/write-layout.js';
export { PRESET_NAMES } from './optics/presets.js';
export { reportAsCsv } from './report/csv.js';
export { reportAsDrawing } from './report/drawing.js';
export { reportAsJson } from './report/json.js';
export { contoursAsPng } from './report/picture.js';
export type { BoxUm } from './report/report.js';
export { contoursAsDrawing, type Simulation } from './report/simulation.js';
export { readSites } from './report/sites.js';
export { summaryText } from './report/summary-text.js';
export { simulate } from './scan/simulate.js';
export { ENGINE_VERSION } from './scan/version.js';
export { NoLayerChosenError } from './checks/choose.js';
export { loadSettings } from './checks/load-settings.js';
export { BACKEND_CHOICES, checkBackends, chooseBackend } from './learning/backend.js';
export { parseLayout } from './layout/read-layout.js';
export { parseReport } from './report/read-report.js';
export { recheck } from './scan/recheck.js';
export { scanWith, type ScanRequest } from './scan/scan.js';
export { printSpot } from './scan/spot-contours.js';
export { Workers } from './scan/workers.js';
