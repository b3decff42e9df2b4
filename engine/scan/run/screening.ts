// Which layers and windows the screen may clear, and what a run says of it.
import { Random } from '../../base/random.js';
import type { Tile } from '../../layout/index.js';
import type { ScreenRules } from '../../litho/index.js';
import type { LayerJob } from '../plan/layer-job.js';

/** What became of a window that the screen would clear. The sample's are simulated, and agree or hold a fault. */
export type Screening = 'cleared' | 'agreed' | 'disagreed';

const SAMPLE_SIDE = 4;

/** One window in each square of 4 × 4, so that the sample covers the layer and does not keep step with its rows. */
export function isInSample({ column, row }: Tile): boolean {
  const [across, up] = [Math.floor(column / SAMPLE_SIDE), Math.floor(row / SAMPLE_SIDE)];
  const place = (row - up * SAMPLE_SIDE) * SAMPLE_SIDE + column - across * SAMPLE_SIDE;
  return place === new Random(across, up).below(SAMPLE_SIDE ** 2);
}

/** Nothing for a layer whose every window must be simulated: its prints are needed, or its mask is not the scan's own. */
export function screenRulesOf({
  detector,
  simulation,
  forms,
  partners,
  finished,
  geometry,
}: LayerJob): ScreenRules | undefined {
  if (!detector.simulates || !simulation || simulation.stack || finished || forms.length + partners.length > 0)
    return undefined;
  const dbuNm = 1000 * geometry.dbuUm;
  return { width: simulation.width_nm / dbuNm, space: simulation.space_nm / dbuNm };
}
