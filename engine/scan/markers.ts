// Faults, as the report states them.
import { boxAround, holdsBox } from '../geometry/box.js';
import { groupByClass } from '../report/classes.js';
import type { Margin, Marker, Measurement, Summary } from '../report/report.js';
import { rounded } from '../report/rounded.js';
import type { Fault } from './faults.js';
import type { LayerJob } from './layer-job.js';
import { boxToUm, toUm } from './units.js';

/** Rounded down, so that a score never shows a threshold that it did not reach. */
export const reportedScore = (score: number): number => Math.floor(score * 1e4) / 1e4;

function measured({ measurement }: Fault): Partial<Measurement> {
  if (!measurement) return {};
  const { printed_nm, drawn_nm, limit_nm, corner } = measurement;
  return { printed_nm: rounded(printed_nm, 1), drawn_nm: rounded(drawn_nm, 1), limit_nm: rounded(limit_nm, 1), corner };
}

export function toMargin(fault: Fault, { geometry: { dbuUm } }: LayerJob): Margin {
  const { kind, x, y, score } = fault;
  return { kind, x_um: toUm(x, dbuUm), y_um: toUm(y, dbuUm), score: reportedScore(score), ...measured(fault) };
}

export function toMarker(fault: Fault, { layer, detector, plan, geometry, view }: LayerJob): Marker {
  const { dbuUm, cellBounds } = geometry;
  const owner = view.ownerAt(fault, plan.classReachDbu);
  return {
    x_um: toUm(fault.x, dbuUm),
    y_um: toUm(fault.y, dbuUm),
    box_um: boxToUm(fault.box, dbuUm),
    layer,
    kind: fault.kind,
    severity: fault.severity ?? 'warning',
    score: reportedScore(fault.score),
    detector: detector.name,
    class: fault.class,
    waived: false,
    tags: [
      ...(holdsBox(cellBounds, boxAround(fault, plan.classReachDbu)) ? [] : ['cell-edge']),
      ...(fault.severity ? [] : ['weakest']),
    ],
    ...measured(fault),
    ...(owner && {
      cell: owner.cell,
      instance_path: owner.path,
      cell_x_um: toUm(owner.at.x, dbuUm),
      cell_y_um: toUm(owner.at.y, dbuUm),
    }),
  };
}

/** Worst class first; within a class, worst marker first. */
export function inReportOrder(markers: readonly Marker[]): Marker[] {
  const byText = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);
  const sorted = markers.toSorted(
    (a, b) =>
      b.score - a.score || a.y_um - b.y_um || a.x_um - b.x_um || byText(a.layer, b.layer) || byText(a.kind, b.kind),
  );
  return groupByClass(sorted).flatMap((group) => group.markers);
}

export function countsOf(markers: readonly Marker[]): Pick<Summary, 'errors' | 'warnings' | 'classes'> {
  const errors = markers.filter((marker) => marker.severity === 'error').length;
  return { errors, warnings: markers.length - errors, classes: groupByClass(markers).length };
}
