// Groups markers into classes, and derives a report's order and totals.
import { groupBy } from '../base/collections.js';
import { rounded } from '../base/units.js';
import type { LayerSummary, Marker, Summary } from './report.js';

/** Markers that are one thing to review. */
export interface MarkerClass {
  readonly layer: string;
  readonly kind: string;
  readonly class: string;
  /** Never empty. In the order given, so in a report the first marker is the worst. */
  readonly markers: readonly Marker[];
}

/** Equal for the markers and waivers of one class. Only for maps in memory: it is never stored. */
export const classKey = (marker: Pick<Marker, 'layer' | 'kind' | 'class'>): string =>
  `${marker.layer}\0${marker.kind}\0${marker.class}`;

/** One group for each layer, kind and class, in the order of their first markers. */
export function groupByClass(markers: readonly Marker[]): MarkerClass[] {
  return [...groupBy(markers, classKey).values()].map((members) => {
    const [{ layer, kind, class: name }] = members;
    return { layer, kind, class: name, markers: members };
  });
}

/** Worst class first; within a class, worst marker first. What is waived comes after what is not. */
export function inReportOrder(markers: readonly Marker[]): Marker[] {
  const byText = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);
  const sorted = markers.toSorted(
    (a, b) =>
      Number(a.waived) - Number(b.waived) ||
      b.score - a.score ||
      a.y_um - b.y_um ||
      a.x_um - b.x_um ||
      byText(a.layer, b.layer) ||
      byText(a.kind, b.kind) ||
      byText(a.class, b.class),
  );
  return groupByClass(sorted).flatMap((group) => group.markers);
}

/** The worst marker of each class, waived or not. It is the one that has the costly measures. */
export function worstOfEachClass(markers: readonly Marker[]): Set<Marker> {
  const worst = new Map<string, Marker>();
  for (const marker of markers) {
    const known = worst.get(classKey(marker));
    if (!known || (known.score - marker.score || marker.y_um - known.y_um || marker.x_um - known.x_um) < 0)
      worst.set(classKey(marker), marker);
  }
  return new Set(worst.values());
}

export function countsOf(markers: readonly Marker[]): Pick<Summary, 'errors' | 'warnings' | 'classes' | 'waived'> {
  const open = markers.filter((marker) => !marker.waived);
  const errors = open.filter((marker) => marker.severity === 'error').length;
  const waived = markers.length - open.length || undefined;
  return { errors, warnings: open.length - errors, classes: groupByClass(open).length, ...(waived && { waived }) };
}

/** The area checked, summed over the layers. A layer counts once, however many detectors checked it. */
export function areaChecked(layers: readonly LayerSummary[]): number {
  const areas = new Map<string, number>();
  for (const { layer, area_checked_um2 } of layers) areas.set(layer, Math.max(area_checked_um2, areas.get(layer) ?? 0));
  return rounded(
    [...areas.values()].reduce((sum, area) => sum + area, 0),
    4,
  );
}
