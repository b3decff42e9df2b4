import type { Marker } from './report.js';

/** Markers that are one thing to review. */
export interface MarkerClass {
  readonly layer: string;
  readonly kind: string;
  readonly class: string;
  /** Never empty. In the order given, so in a report the first is the worst. */
  readonly markers: readonly Marker[];
}

/** One group for each layer, kind and class, in the order of their first markers. */
export function groupByClass(markers: readonly Marker[]): MarkerClass[] {
  const groups = new Map<string, MarkerClass & { markers: Marker[] }>();
  for (const marker of markers) {
    const key = `${marker.layer}\0${marker.kind}\0${marker.class}`;
    const group = groups.get(key);
    if (group) group.markers.push(marker);
    else groups.set(key, { layer: marker.layer, kind: marker.kind, class: marker.class, markers: [marker] });
  }
  return [...groups.values()];
}
