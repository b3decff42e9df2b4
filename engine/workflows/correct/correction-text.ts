import { counted, GUESS, RISK_SCREEN, wordMeasurement, wordPlace, wordRegion, type Areas } from '../../report/index.js';
import type { CorrectionRecord } from './correct.js';

const MAX_LISTED = 10;

function faultLines(heading: string, faults: CorrectionRecord['remaining']): string[] {
  if (faults.length === 0) return [];
  const lines = faults
    .slice(0, MAX_LISTED)
    .map((one) => `  ${one.severity} at ${wordPlace(one)}: ${wordMeasurement(one)}`);
  const rest = faults.length > MAX_LISTED ? [`  and ${faults.length - MAX_LISTED} more: --json lists all.`] : [];
  return ['', `${heading}: ${counted(faults.length, 'fault')}.`, ...lines, ...rest];
}

export function correctionLines(record: CorrectionRecord): string[] {
  const { layer, cell, region_um, process, method, quick, rescued, remaining, introduced, mask_points } = record;
  const row = (name: string, key: keyof Areas): string =>
    `  ${name.padEnd(28)}${[quick, record].map((areas) => areas[key].toLocaleString('en-US').padStart(12)).join('')}`;
  return [
    `Layer ${layer} of ${cell}, ${wordRegion(region_um)}. The mask has ${counted(mask_points, 'point')}.`,
    `Process ${process.name}: ${process.description}.`,
    ...(process.guessed ? [GUESS] : []),
    ...(process.generic ? [RISK_SCREEN] : []),
    `${'as in a scan'.padStart(42)}${method.padStart(12)}`,
    row('Printed XOR drawn (L2), nm²', 'l2_nm2'),
    row('Variation band, nm²', 'pv_band_nm2'),
    ...faultLines('Rescued by this mask', rescued),
    ...faultLines('Left with this mask, so better changed in the layout', remaining),
    ...faultLines('New with this mask', introduced),
    ...(rescued.length + remaining.length + introduced.length === 0 ? ['', 'No fault with either mask.'] : []),
  ];
}
