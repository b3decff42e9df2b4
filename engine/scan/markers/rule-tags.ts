// Tells the hotspots that are plain DRC errors from those that pass DRC.
import { asBox } from '../../base/units.js';
import { boxSearchOf, concatenated, itemAt, mapped, type Marker, type Sequence } from '../../report/index.js';
import type { LayerResult } from '../layer-result.js';

/** All the markers. Another detector's is tagged `drc` if its box touches a broken rule of its layer. */
export function markersWithRuleTags(results: readonly LayerResult[]): Sequence<Marker> {
  const tagged = results.map(({ summary, markers }) => {
    const checks = summary.rules ? [] : results.filter((other) => other.summary.layer === summary.layer);
    const violations = concatenated(checks.map(({ violations = [] }) => violations));
    if (violations.length === 0) return markers;
    const brokenAt = boxSearchOf(mapped(violations, asBox));
    const isBroken = new Uint8Array(markers.length).map((_, row) =>
      Number(brokenAt(asBox(itemAt(markers, row).box_um)).length > 0),
    );
    return mapped(markers, (marker, row) => (isBroken[row] ? { ...marker, tags: [...marker.tags, 'drc'] } : marker));
  });
  return concatenated(tagged);
}
