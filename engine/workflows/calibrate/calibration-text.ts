import { counted } from '../../report/index.js';
import { FOLDS } from './candidates.js';
import type { ChoiceFigures } from './from-labels.js';
import type { FitFigures } from './from-measurements.js';

const row = (name: string, value: string | number): string => `  ${name.padEnd(34)} ${value}`;

function fitLines(figures: FitFigures): string[] {
  return [
    `Fitted to ${counted(figures.measurements, 'measurement')}, with the optics of ${figures.optics}:`,
    ...(figures.dose === undefined ? [] : [row('Nominal dose', figures.dose)]),
    row('Threshold', figures.threshold),
    row('Blur', `${figures.blur_nm} nm`),
    row('Bias', `${figures.bias_nm} nm`),
    'Error, root mean square:',
    row('Before', `${figures.uncalibrated_rms_nm} nm`),
    row('On the rows that were fitted', `${figures.fitted_rms_nm} nm`),
    row(`On rows held out, in ${FOLDS} folds`, `${figures.held_out_rms_nm} nm`),
    'Largest errors, predicted less measured:',
    ...figures.largest_errors.map(({ row: origin, error_nm }) => row(origin, `${error_nm} nm`)),
  ];
}

function choiceLines({ hotspots, clean, candidates, held_out_auc }: ChoiceFigures): string[] {
  return [
    `How often each process scores a hotspot above a clean place (AUC), on ${hotspots} and ${clean} of them:`,
    ...candidates.map(({ optics, auc }, i) => row(optics, `${auc.toFixed(3)}${i === 0 ? '  chosen' : ''}`)),
    `On labels held out from the choice, in ${FOLDS} folds: ${held_out_auc.toFixed(3)}.`,
  ];
}

export const calibrationLines = (figures: FitFigures | ChoiceFigures): string[] =>
  'candidates' in figures ? choiceLines(figures) : fitLines(figures);
