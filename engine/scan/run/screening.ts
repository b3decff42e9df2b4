// Which layers and windows the screen may clear, and what a run says of it.
import { Random } from '../../base/random.js';
import { shortList } from '../../base/text.js';
import type { Tile } from '../../layout/index.js';
import type { ScreenRules } from '../../litho/index.js';
import { codedNote, type LayerSummary, type Note } from '../../report/index.js';
import type { LayerJob } from '../plan/layer-job.js';

/** What became of a window that the screen would clear. The sample's are simulated, and agree or hold a fault. */
export type Screening = 'cleared' | 'agreed' | 'disagreed';

type ScreenCounts = Required<LayerSummary>['screen'];

export const NOTHING_SCREENED: ScreenCounts = { cleared: 0, sampled: 0, disagreed: 0, simulated: 0 };

export const addedUp = (a: ScreenCounts, b: ScreenCounts): ScreenCounts => ({
  cleared: a.cleared + b.cleared,
  sampled: a.sampled + b.sampled,
  disagreed: a.disagreed + b.disagreed,
  simulated: a.simulated + b.simulated,
});

export const withWindow = (counts: ScreenCounts, screening: Screening | undefined): ScreenCounts =>
  addedUp(counts, {
    cleared: +(screening === 'cleared'),
    sampled: +(screening === 'agreed' || screening === 'disagreed'),
    disagreed: +(screening === 'disagreed'),
    simulated: +(screening === undefined),
  });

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

export function notesOnUnscreened(jobs: readonly LayerJob[]): Note[] {
  const layers = [...new Set(jobs.filter((job) => !screenRulesOf(job)).map(({ layer }) => layer))];
  if (layers.length === 0) return [];
  const reason =
    'The screen stands in only for the simulator, on a layer with no finished mask and no checks between layers. A deck with "stack: none" turns those off.';
  return [codedNote('not-screened', `Not screened: ${shortList(layers, 20)}. ${reason}`)];
}
