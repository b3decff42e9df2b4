import type { LayerSummary } from './report.js';
import { rounded } from './rounded.js';

/** Several detectors may have checked one layer. */
export function areaChecked(layers: readonly LayerSummary[]): number {
  const areas = new Map<string, number>();
  for (const { layer, area_checked_um2 } of layers) areas.set(layer, Math.max(area_checked_um2, areas.get(layer) ?? 0));
  return rounded(
    [...areas.values()].reduce((sum, area) => sum + area, 0),
    4,
  );
}
