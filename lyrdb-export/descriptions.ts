// What the marker browser says about the database and its categories.
import {
  counted,
  recordLines,
  wordArea,
  wordMeasurement,
  wordRegion,
  wordVerdict,
  type LayerSummary,
  type MarkerClass,
  type Report,
} from '../engine/report/index.js';

/** The sign-off record, with the verdict first. */
export function describeReport({ summary, sites }: Report): string {
  const region = summary.region_um ? `, ${wordRegion(summary.region_um)}` : '';
  return [
    wordVerdict(summary),
    `Checked ${wordArea(summary.area_checked_um2)} of ${summary.layout}, cell ${summary.cell}${region}.`,
    ...(sites ? [`${counted(sites.length, 'site')} judged.`] : []),
    ...recordLines(summary, summary.notes),
  ].join(' ');
}

export function describesWholeScan(description: string): boolean {
  return description.includes('Written by klayout-hotspots') && !/, region -?\d|\d sites? judged/.test(description);
}

/** The only description that every version of the browser shows, so it also says which process judged. */
export function describeClass({ layer, kind, markers }: MarkerClass, checks: readonly LayerSummary[]): string {
  const [worst] = markers;
  const alike = markers.length > 1 ? `, worst of ${counted(markers.length, 'place')} alike` : '';
  const finding = `${kind} on ${layer}${alike}: ${wordMeasurement(worst)}.${worst.note ? ` ${worst.note}` : ''}`;
  const process = checks.find(({ detector }) => detector === worst.detector)?.process;
  if (!process) return finding;
  return `${finding} Process ${process.name}${process.generic ? ' (generic: a risk screen)' : ''}.`;
}
