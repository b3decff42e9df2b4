// Tells the hotspots that are plain DRC errors from those that pass DRC.
import { BoxIndex } from '../../base/geometry/box-index.js';
import { asBox } from '../../base/units.js';
import type { Marker } from '../../report/index.js';
import type { LayerResult } from '../layer-result.js';

/** All the markers. Another detector's is tagged `drc` if its box touches a broken rule of its layer. */
export function markersWithRuleTags(results: readonly LayerResult[]): Marker[] {
  return results.flatMap(({ summary, markers }) => {
    const checks = summary.rules ? [] : results.filter((other) => other.summary.layer === summary.layer);
    const broken = new BoxIndex(checks.flatMap(({ violations = [] }) => violations).map(asBox));
    return markers.map((marker) =>
      broken.touches(asBox(marker.box_um)) ? { ...marker, tags: [...marker.tags, 'drc'] } : marker,
    );
  });
}
