import { counted, percent, wordArea } from '../wording.js';
import type { Figures } from './evaluate.js';

const number = (value: number, decimals = 0): string =>
  value.toLocaleString('en-US', { maximumFractionDigits: decimals });

/** Such as "41 of 42 hotspots found, 3 false alarms". */
export function wordOutcome({ hits, hotspots, false_alarms }: Figures): string {
  return `${number(hits)} of ${counted(hotspots, 'hotspot')} found, ${counted(false_alarms, 'false alarm')}`;
}

export function evaluationLines(figures: Figures): string[] {
  const { recall, precision, auc, markers_per_hit: perHit, false_alarms_per_mm2: perMm2 } = figures;
  const rows = {
    Hotspots: number(figures.hotspots),
    Hits: number(figures.hits),
    Recall: recall === null ? 'none: no label is a hotspot' : percent(recall, 1),
    'False alarms': number(figures.false_alarms) + (perMm2 === null ? '' : ` (${number(perMm2, 1)} per mm²)`),
    Precision: precision === null ? 'none: no hit and no false alarm' : percent(precision, 1),
    'Markers per hit': perHit === null ? 'none: no hit' : number(perHit, 2),
    AUC: auc === null ? 'none: it needs both hotspot and clean labels' : auc.toFixed(4),
  };
  return [
    `${figures.mode === 'sites' ? 'Sites' : 'Scan'} of ${figures.layout}, cell ${figures.cell}: ` +
      `${counted(figures.markers, 'marker')} in ${wordArea(figures.area_checked_um2)}. ` +
      `Tolerance ${figures.tolerance_um} µm.`,
    ...Object.entries(rows).map(([name, value]) => `  ${name.padEnd(16)} ${value}`),
    ...figures.notes,
  ];
}

/** One point of the curve a line, as a report has one marker a line. */
export function figuresAsJson({ curve, ...rest }: Figures): string {
  const points = curve.map((point) => `\n    ${JSON.stringify(point)}`).join(',');
  return `${JSON.stringify(rest, null, 2).slice(0, -2)},\n  "curve": [${points}${points && '\n  '}]\n}\n`;
}
