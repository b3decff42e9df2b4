// Whether a fault is clearly larger or worse than it was. Waivers and diff judge by the same rule.
import { rounded } from '../../base/units.js';
import type { ReportHead } from '../lazy-report.js';
import type { Marker, Severity, Summary } from '../report.js';
import type { ReviewedMarker } from './places.js';

/** How bad a fault is. Lengths are micrometres. What is absent is not known, and is not compared. */
export interface FaultSize {
  readonly severity: Severity;
  /** The diagonal of the marker's box. */
  readonly span?: number;
  readonly length?: number;
  readonly score?: number;
}

export interface Worsening {
  readonly cause: 'grown' | 'worse';
  /** Such as "the fault has grown from 3 to 60 µm". */
  readonly text: string;
}

/** A fault has grown if it is this many times as long, and a pitch more. */
const MAX_GROWTH = 1.25;
/** The pixel grid's phase moves a score by less than this. */
const MAX_SCORE_RISE = 0.1;

export function sizeOf({ severity, box_um: [left, bottom, right, top], length_um, score }: ReviewedMarker): FaultSize {
  return { severity, span: rounded(Math.hypot(right - left, top - bottom), 4), length: length_um, score };
}

/** A site's marker has the box of the site, which says nothing of the fault. */
export function sizeIn({ sites }: ReportHead, marker: Marker): FaultSize {
  return sites ? { severity: marker.severity, score: marker.score } : sizeOf(marker);
}

export function pitchUmOf({ layers }: Summary, layer: string): number {
  return (layers.find((one) => one.layer === layer)?.pitch_nm ?? 0) / 1000;
}

export function worsening(before: FaultSize, now: FaultSize, toleranceUm: number): Worsening | undefined {
  if (before.severity === 'warning' && now.severity === 'error')
    return { cause: 'worse', text: 'the warning has become an error' };
  // `length` measures only the part that has the marker's severity, so it is compared only if that is unchanged.
  for (const key of before.severity === now.severity ? (['length', 'span'] as const) : (['span'] as const)) {
    const [from, to] = [before[key] ?? Infinity, now[key] ?? 0];
    if (to > MAX_GROWTH * from + toleranceUm)
      return { cause: 'grown', text: `the fault has grown from ${rounded(from, 2)} to ${rounded(to, 2)} µm` };
  }
  const [from, to] = [before.score ?? Infinity, now.score ?? 0];
  if (to <= from + MAX_SCORE_RISE) return undefined;
  return { cause: 'worse', text: `the fault's score has risen from ${rounded(from, 2)} to ${rounded(to, 2)}` };
}
