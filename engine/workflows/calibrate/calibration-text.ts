import { rounded } from '../../base/units.js';
import type { ResistTerm } from '../../litho/index.js';
import { counted, wordArea } from '../../report/index.js';
import { FOLDS } from './candidates.js';
import type { ContourFigures, EdgeErrors } from './contours/from-contours.js';
import type { FitFigures } from './from-measurements.js';
import type { ChoiceFigures, OperatingFigures } from './labels/from-labels.js';

const MAX_CANDIDATES = 5;

const row = (name: string, value: string | number): string => `  ${name.padEnd(34)} ${value}`;
const percent = (share: number): string => `${rounded(100 * share, 0)} %`;

export function wordTerm({ of, level, blurNm }: ResistTerm): string {
  return `${level === undefined ? of : `image ${of} ${level}`}${blurNm > 0 ? `, blurred ${blurNm} nm` : ''}`;
}

const termRows = (terms: readonly ResistTerm[] = []): string[] =>
  terms.map((term) => row(wordTerm(term), `× ${term.weight}`));

function fitLines(figures: FitFigures): string[] {
  return [
    `Fitted to ${counted(figures.measurements, 'measurement')}, with the optics of ${figures.optics}:`,
    ...(figures.dose === undefined ? [] : [row('Nominal dose', figures.dose)]),
    row('Threshold', figures.threshold),
    row('Blur', `${figures.blur_nm} nm`),
    row('Bias', `${figures.bias_nm} nm`),
    ...termRows(figures.terms),
    'Error, root mean square:',
    row('Before', `${figures.uncalibrated_rms_nm} nm`),
    row('On the rows that were fitted', `${figures.fitted_rms_nm} nm`),
    row(`On rows held out, in ${FOLDS} folds`, `${figures.held_out_rms_nm} nm`),
    'Largest errors, predicted less measured:',
    ...figures.largest_errors.map(({ row: origin, error_nm }) => row(origin, `${error_nm} nm`)),
  ];
}

function contourLines(figures: ContourFigures): string[] {
  const errors = ({ median_nm, mean_nm }: EdgeErrors): string => `median ${median_nm} nm, mean ${mean_nm} nm`;
  return [
    `Fitted to ${counted(figures.points, 'point')} on ${counted(figures.patterns, 'pattern')}, with the optics of ${figures.optics}:`,
    row('Threshold', figures.threshold),
    row('Bias', `${figures.bias_nm} nm`),
    ...termRows(figures.terms),
    'Edge error:',
    row('Held out, threshold and bias alone', errors(figures.plain)),
    row('Held out, this model', errors(figures.held_out)),
    row('Fitted, this model', errors(figures.fitted)),
  ];
}

function choiceLines(figures: ChoiceFigures): string[] {
  const { hotspots, clean, candidates, held_out_auc, measures, limits, held_out_recall_range: range } = figures;
  const alarms = ({ false_alarms, false_alarms_per_mm2 }: OperatingFigures): string =>
    `${counted(false_alarms, 'false alarm')} (${false_alarms_per_mm2.toLocaleString('en-US')} per mm²)`;
  const ranking = [
    `How often a process ranks a hotspot above a clean place (AUC), for ${hotspots} and ${clean} of them:`,
    ...candidates
      .slice(0, MAX_CANDIDATES)
      .map(({ optics, auc }, i) => `  ${auc.toFixed(3)}  ${optics}${i === 0 ? '  chosen' : ''}`),
    `Of ${counted(candidates.length, 'process', 'processes')} tried. On labels held out from the choice, in ${FOLDS} folds: ${held_out_auc.toFixed(3)}.`,
  ];
  if (measures.length === 0) return ranking;
  return [
    ...ranking,
    `Limits for a recall of ${percent(figures.recall)}:`,
    ...Object.entries(limits).map(([name, limit]) =>
      row(name, `${limit}${measures.some((one) => one === name) ? '  fitted' : ''}`),
    ),
    `Expect to find ${percent(figures.held_out_recall)} of new hotspots like these (${percent(range[0])} to ${percent(range[1])}).`,
    `On the ${wordArea(figures.clean_area_um2)} that count as clean, expect ${alarms(figures)}.`,
    ...figures.other_recalls.map((other) =>
      row(`--recall ${other.recall}`, `finds ${percent(other.held_out_recall)}, with ${alarms(other)}`),
    ),
  ];
}

export const calibrationLines = (figures: FitFigures | ChoiceFigures | ContourFigures): string[] =>
  'candidates' in figures ? choiceLines(figures) : 'patterns' in figures ? contourLines(figures) : fitLines(figures);
