// What cli/, plugin-bridge/ and lyrdb-export/ need of the engine beyond its library API.
export { groupBy } from './io/group-by.js';
export { fileError } from './io/input-error.js';
export { excerpt, printable } from './io/printable.js';
export { groupByClass, type MarkerClass } from './report/classes.js';
export type { LayerSummary, Marker, Report, Summary } from './report/report.js';
export {
  counted,
  RISK_SCREEN,
  wordArea,
  GUESS,
  wordVerdict,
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
export { TECHNOLOGY_NAMES, technologyNamed } from './checks/technologies.js';
export type { Guess } from './scan/guess.js';
export { loadSettings } from './checks/load-settings.js';
export {
  BACKEND_CHOICES,
  checkBackends,
  chooseScanBackend,
  SCAN_BACKEND_CHOICES,
  type BackendChoice,
  type ScanBackendChoice,
} from './learning/backend.js';
export { parseLayout } from './layout/read-layout.js';
export { parseReport, readReport } from './report/read-report.js';
export { recheck } from './scan/recheck.js';
export { estimateWindows, scanWith, withResources, type ScanRequest } from './scan/scan.js';
export { printSpot } from './scan/spot-contours.js';
export { Workers } from './scan/workers.js';
export type { Point } from './geometry/box.js';
export { compose, IDENTITY, orientation, transformPoint, type Transform } from './geometry/transform.js';
export { boxOfLabel, FARTHEST_UM, labelOfBox, MOST_LABELS } from './labels/label-box.js';
export { readLabelTable } from './labels/label-table.js';
export { wordLabels } from './labels/label-wording.js';
export type { Label } from './labels/label.js';
export { labelsFromLayers } from './labels/marker-layers.js';
export { quoteName, shortList } from './layout/names.js';
export { pathOutline } from './layout/path-outline.js';
export { curveAsSvg } from './labels/curve-plot.js';
export { evaluate, type Evaluation, type Figures } from './labels/evaluate.js';
export { evaluationLines, figuresAsJson, wordOutcome } from './labels/evaluation-text.js';
export { modelAsFile } from './models/model-file.js';
export { modelText } from './models/model-text.js';
export { cellName, selectCell } from './layout/select.js';
export { checkYamlName } from './io/kept-list.js';
export { labelsOfReport } from './labels/report-labels.js';
export { capture } from './patterns/capture.js';
export { addPatterns, type Addition } from './patterns/library.js';
export { infoOf, libraryLines, patternsNamed, wordAddition } from './patterns/listing.js';
export { patternsAsPng, patternsAsSvg } from './patterns/sheet.js';
export type { Site } from './report/sites.js';
export { applyWaivers } from './review/apply-waivers.js';
export { differenceLines, reportOfNew } from './review/diff-text.js';
export { diff } from './review/diff.js';
export { markersAt, markersOfClass, reviewOf, waiversFor, wordWaiving, type Review } from './review/make-waivers.js';
export type { Reviewed } from './review/places.js';
export { addWaivers } from './review/waivers.js';
export { compare, DEFAULT_MISS_COST, RULES, type Comparison } from './comparison/compare.js';
export { comparisonAsMarkdown, comparisonLines, wordEntry } from './comparison/comparison-text.js';
export { LOSSES } from './detectors/clips/losses.js';
export {
  ACTIVE_DEFAULTS,
  MOST_IN_POOL,
  SIMULATOR,
  trainWithOracle,
  type ActiveOptions,
} from './sampling/active-learning.js';
export { exchangeFiles } from './sampling/command-oracle.js';
export { sitesAsCsv } from './sampling/sample-files.js';
export { MOST_SITES, sample, type Sampling } from './sampling/sample.js';
export { siteCore } from './scan/site-core.js';
export { DEFAULT_COUNT, DEFAULT_STEPS, generateLike } from './synthesis/from-layout.js';
export { generateMetal, generateVias, type RuleRequest } from './synthesis/from-rules.js';
export type { Generated } from './synthesis/generated.js';
export { adviceOn, generationLines } from './synthesis/generation-text.js';
export { labelGenerated, labelsAsCsv, type Labelled } from './synthesis/labelling.js';
export { DEFAULT_RETRIES, runOnFarm, shardsFor } from './farm/farm.js';
export { mergeShards } from './farm/merge.js';
export { checkSbatchOptions } from './farm/slurm.js';
export { MOST_SHARDS } from './report/report.js';
export { WarmAnswers } from './scan/answers.js';
export type { Shard } from './scan/shards.js';
export { modelAsOnnx } from './models/model-onnx.js';
export { correct, CORRECTION_METHODS, type Correction } from './correction/correct.js';
export { correctionLines } from './correction/correction-text.js';
export { calibrationLines } from './calibration/calibration-text.js';
export { calibrateOnLabels } from './calibration/from-labels.js';
export { calibrateOnMeasurements } from './calibration/from-measurements.js';
export { processAsSettings } from './optics/process-file.js';
export { editedCopy } from './layout/editing/edited-copy.js';
export { fixLines, isErrorLeft } from './repair/fix-text.js';
export { fix } from './repair/fix.js';
export { refuseOtherLayout } from './scan/reopen.js';
export { DEFAULT_DETAILS, DEFAULT_PICTURES, explain, type ExplainOptions } from './explain/explain.js';
export { repairOf, NoRulesError } from './repair/set-up.js';
export { classKey } from './report/classes.js';
export type { Explanations } from './report/explanation.js';
export type { Hint } from './report/hint.js';
export { reportAsHtml } from './report/html.js';
export { KIND_NOTES, TAG_NOTES } from './report/meanings.js';
export { explanationAsPng } from './report/picture.js';
export { setUpLayer, type LayerChoice } from './scan/simulate.js';
export { describeLayer, recordLines } from './report/sign-off.js';
