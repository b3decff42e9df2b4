import type { Sequence } from './lists/sequence.js';
import type { Marker, Report } from './report.js';

/** All of a report but its markers. */
export type ReportHead = Omit<Report, 'markers'>;

/** A report whose markers need not be objects until they are looked at. Every `Report` is one. */
export interface LazyReport extends ReportHead {
  readonly markers: Sequence<Marker>;
}

export const withMarkerArray = (report: LazyReport): Report => ({ ...report, markers: [...report.markers] });
