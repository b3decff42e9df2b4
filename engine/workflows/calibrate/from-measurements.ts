// Fits a process's resist to measured CDs.
import { InputError } from '../../base/io/input-error.js';
import { Random } from '../../base/random.js';
import { meanOf } from '../../base/statistics.js';
import { rounded } from '../../base/units.js';
import type { OpenLayer } from '../../layout/index.js';
import { MAX_BIAS, processOf, resolutionNm, type Process, type ResistTerm, type Tone } from '../../litho/index.js';
import { assignFolds } from '../../ml/index.js';
import {
  asCalibrated,
  FOLDS,
  inTones,
  openMask,
  wordCandidate,
  type Calibrated,
  type MaskChoice,
} from './candidates.js';
import { gratingClip, layoutClip, type MeasuredClip } from './measured-clips.js';
import { readMeasurements, type Measurement } from './measurements.js';
import { maxBlurNm, profilesOf } from './profiles.js';
import { errorNm, fitResist, minimise, rootMeanSquare, THRESHOLDS, type CdGauge, type Resist } from './resist-fit.js';
import { fitTermsToWidths } from './width-terms.js';

export interface MeasurementRequest {
  readonly path: string;
  /** The mask that the rows point into. Without it they describe gratings. */
  readonly mask?: MaskChoice;
  /** The processes whose optics are tried. The default is the preset for the pitch. */
  readonly processes: readonly Process[];
  readonly tone?: Tone;
  /** The dose that is run in production, in the unit of the file. */
  readonly dose?: number;
  readonly onProgress?: (done: number, total: number) => void;
}

export interface FitFigures {
  readonly optics: string;
  readonly measurements: number;
  readonly threshold: number;
  readonly blur_nm: number;
  readonly bias_nm: number;
  /** Present if a compact resist model did clearly better on the held-out rows. */
  readonly terms?: readonly ResistTerm[];
  readonly dose?: number;
  /** The error of the same optics with their own resist. */
  readonly uncalibrated_rms_nm: number;
  readonly fitted_rms_nm: number;
  readonly held_out_rms_nm: number;
  /** The predicted CD less the measured one, while the row was held out. */
  readonly largest_errors: readonly { readonly row: string; readonly error_nm: number }[];
}

interface Candidate {
  readonly process: Process;
  readonly gauges: readonly CdGauge[];
  /** Equal lines and spaces at the pitch, which should print to size. */
  readonly dense: CdGauge;
}

const MIN_FEATURES = 10;
/** Fewer measurements would not show whether further terms help. */
const MIN_ROWS_FOR_TERMS = 30;
/** As a share of the usual measured size. */
const POOR_FIT = 0.05;

const maxBiasNm = ({ optics }: Process): number => MAX_BIAS * resolutionNm(optics);

function bestFit(
  candidates: readonly Candidate[],
  rows: readonly number[],
): Candidate & { resist: Resist; rms: number } {
  const fits = candidates.map((candidate) => {
    const gauges = rows.map((row) => candidate.gauges[row]);
    const resist = fitResist(gauges, maxBlurNm(candidate.process), maxBiasNm(candidate.process));
    return { ...candidate, resist, rms: rootMeanSquare(gauges.map((gauge) => errorNm(gauge, resist))) };
  });
  return fits.reduce((best, fit) => (fit.rms < best.rms ? fit : best));
}

const thresholdToSize = (dense: CdGauge, resist: Omit<Resist, 'doseToClear'>): number =>
  minimise(...THRESHOLDS, 120, (doseToClear) => Math.abs(errorNm(dense, { ...resist, doseToClear })));

/** Repeated measurements of one feature are held out together, or they would vouch for each other. */
function foldsOf(path: string, measurements: readonly Measurement[]): number[] {
  const keys = measurements.map(({ kind, feature }) => JSON.stringify([kind, feature]));
  const distinct = [...new Set(keys)];
  if (distinct.length < MIN_FEATURES)
    throw new InputError(
      `${path}: it measures ${distinct.length} different features, and a fit needs ${MIN_FEATURES}.`,
    );
  return assignFolds(
    keys.map((key) => distinct.indexOf(key)),
    FOLDS,
    new Random(1),
  );
}

function warningsOn(
  process: Process,
  resist: Resist,
  heldOutNm: number,
  measurements: readonly Measurement[],
): string[] {
  const isPoor = heldOutNm > POOR_FIT * meanOf(measurements.map(({ measuredNm }) => measuredNm));
  return [
    isPoor && 'The fit is poor. Check the tone, the optics, the units and the rows with the largest errors.',
    resist.blurNm > 0.98 * maxBlurNm(process) && 'The blur is at its limit, so these optics are probably too sharp.',
    Math.abs(resist.biasNm) > 0.98 * maxBiasNm(process) && 'The bias is at its limit.',
  ].filter((warning) => warning !== false);
}

export async function calibrateOnMeasurements(request: MeasurementRequest): Promise<Calibrated<FitFigures>> {
  const { path, onProgress } = request;
  const measurements = await readMeasurements(path, request.mask !== undefined);
  const folds = foldsOf(path, measurements);
  const hasDoses = measurements[0].dose !== undefined;
  if (request.dose !== undefined && !hasDoses) throw new InputError(`${path}: --dose needs a column dose.`);
  const layer = request.mask && openMask(request.mask);
  const pitches = measurements.flatMap(({ feature }) =>
    'pitchNm' in feature ? [feature.pitchNm || 2 * feature.drawnNm] : [],
  );
  const pitchNm = layer?.pitchNm ?? Math.min(...pitches);
  const given =
    request.processes.length > 0 ? request.processes : [processOf({ label: layer?.label ?? path, scale: { pitchNm } })];
  const processes = inTones(given, request.tone);

  const dense: Measurement = {
    origin: path,
    kind: 'width',
    measuredNm: pitchNm / 2,
    feature: { drawnNm: pitchNm / 2, pitchNm },
    defocusNm: 0,
  };
  const clipOf = (row: Measurement, reachNm: number): MeasuredClip =>
    'x_um' in row.feature
      ? layoutClip(layer as OpenLayer, row.feature, row, reachNm)
      : gratingClip(row.feature, row, reachNm);
  const triesTerms = measurements.length >= MIN_ROWS_FOR_TERMS;
  let done = 0;
  const total = processes.length * (measurements.length + 1) + (triesTerms ? measurements.length : 0);
  const onDone = (): void => onProgress?.(++done, total);
  const candidates = processes.map((process): Candidate => {
    const rows = [dense, ...measurements];
    const profiles = profilesOf(process, rows, clipOf, onDone);
    const [first, ...gauges] = rows.map((row, i) => ({ ...row, profile: profiles[i] }));
    return { process, gauges, dense: first };
  });

  const rows = [...measurements.keys()];
  const without = Array.from({ length: FOLDS }, (_, fold) =>
    bestFit(
      candidates,
      rows.filter((row) => folds[row] !== fold),
    ),
  );
  const plainErrors = folds.map((fold, row) => errorNm(without[fold].gauges[row], without[fold].resist));
  const { process, gauges, resist, rms, dense: toSize } = bestFit(candidates, rows);
  const dose = request.dose ?? (hasDoses ? resist.doseToClear / thresholdToSize(toSize, resist) : undefined);

  const own = { blurNm: process.blurNm, biasNm: process.biasNm ?? 0 };
  const before = { ...own, doseToClear: (dose ?? 1) * (process.threshold ?? thresholdToSize(toSize, own)) };
  const towardsZero = (nm: number): number => Math.trunc(100 * nm) / 100;
  const plain = {
    threshold: resist.doseToClear / (dose ?? 1),
    blurNm: towardsZero(resist.blurNm),
    biasNm: towardsZero(resist.biasNm),
    resistTerms: undefined,
  };
  const tried = triesTerms
    ? fitTermsToWidths({ ...process, ...plain }, measurements, { folds, nominalDose: dose ?? 1 }, clipOf, onDone)
    : undefined;
  const isBetter = tried?.resist.resistTerms && rootMeanSquare(tried.heldOutErrors) < rootMeanSquare(plainErrors);
  const compact = isBetter ? tried : undefined;
  const chosen = { ...plain, ...compact?.resist };
  const fitted = { ...chosen, threshold: rounded(chosen.threshold * process.corners[0].dose, 5) };
  const errors = compact?.heldOutErrors ?? plainErrors;
  const calibration = {
    measurements: measurements.length,
    held_out_rms_nm: rounded(rootMeanSquare(errors), 2),
    ...(dose !== undefined && { dose: +dose.toPrecision(5) }),
  };
  return {
    process: asCalibrated({ ...process, ...fitted }, calibration),
    warnings: warningsOn(process, resist, calibration.held_out_rms_nm, measurements),
    figures: {
      optics: wordCandidate(process),
      ...calibration,
      threshold: fitted.threshold,
      blur_nm: fitted.blurNm,
      bias_nm: fitted.biasNm,
      ...(fitted.resistTerms && { terms: fitted.resistTerms }),
      uncalibrated_rms_nm: rounded(rootMeanSquare(gauges.map((gauge) => errorNm(gauge, before))), 2),
      fitted_rms_nm: rounded(compact ? rootMeanSquare(compact.fittedErrors) : rms, 2),
      largest_errors: rows
        .toSorted((a, b) => Math.abs(errors[b]) - Math.abs(errors[a]))
        .slice(0, 3)
        .map((row) => ({ row: measurements[row].origin, error_nm: rounded(errors[row], 1) })),
    },
  };
}
