// Chooses the sites of a layout that are most worth labelling.
import { basename } from 'node:path';
import { groupBy } from '../../base/collections.js';
import { InputError } from '../../base/io/input-error.js';
import { pairwise } from '../../base/kernels/pairwise.js';
import { pickRows, rowCount, rowsOf, squaredLengths, type Rows } from '../../base/kernels/rows.js';
import { Random } from '../../base/random.js';
import type { Site } from '../../base/units.js';
import type { Model } from '../../detectors/index.js';
import type { Drawing } from '../../layout/index.js';
import {
  bayesianClusters,
  CLIP_PITCHES,
  diffraction,
  DIFFRACTION_SIDE,
  diverseBatch,
  eigenmap,
  tilingOf,
} from '../../ml/index.js';
import { scanWith, withResources } from '../../scan/index.js';
import type { TrainOptions } from '../train/options.js';
import { openLabelled, type LabelledLayout, type OpenLabelledLayout } from '../train/train.js';
import { clipsAsDrawing, type ChosenSite } from './sample-files.js';
import {
  clipAt,
  coreNmOf,
  featureSites,
  pitchDbuOf,
  unlabelledSites,
  withProgress,
  type ProgressOptions,
} from './site-pool.js';

export interface SampleOptions extends Pick<TrainOptions, 'layer' | 'seed' | 'backend' | 'jobs'>, ProgressOptions {
  readonly count: number;
  /** With a model, the sites are those that it is least sure of. */
  readonly model?: Model;
  /** The sites to choose from. The default is the layout's feature points, or the peaks of the model's scan. */
  readonly pool?: readonly Site[];
}

export interface Sampling {
  readonly layout: string;
  readonly cell: string;
  readonly layer: string;
  readonly coreNm: number;
  /** The number of sites that these were chosen from. */
  readonly candidates: number;
  readonly sites: readonly ChosenSite[];
  /** What the model's scan warned of. */
  readonly warnings: readonly string[];
  clips(): Drawing;
}

type Choice = Pick<Sampling, 'candidates' | 'sites' | 'warnings'>;

export const MAX_SITES = 2000;
/** Limits the sites that are clustered, since the embedding compares every pair. */
const MAX_EMBEDDED = 3000;
/** Uncertain sites that are shortlisted for each site that is wanted. */
const SHORT_LIST = 3;

async function featuresOf(
  opened: OpenLabelledLayout,
  sites: readonly Site[],
  progress: ProgressOptions,
): Promise<Rows> {
  const rows: Float32Array[] = [];
  for await (const site of withProgress(sites, 'Describing the sites', progress)) {
    const [outlines, { right }] = clipAt(opened, site, DIFFRACTION_SIDE * opened.pitchNm);
    rows.push(diffraction(tilingOf(outlines, right, pitchDbuOf(opened)), right));
  }
  return rowsOf(rows);
}

/** Each cluster's centre, and then each time the row that lies furthest from all that are chosen. */
export function centresThenFurthest(rows: Rows, centres: readonly number[], count: number): number[] {
  const squares = squaredLengths(rows);
  const apart = new Float32Array(rowCount(rows)).fill(Infinity);
  const chosen: number[] = [];
  while (chosen.length < Math.min(count, apart.length)) {
    const next = centres[chosen.length] ?? apart.reduce((best, own, row) => (own > apart[best] ? row : best), 0);
    chosen.push(next);
    pairwise(pickRows(rows, [next]), rows).values.forEach((product, row) => {
      apart[row] = Math.min(apart[row], squares[row] + squares[next] - 2 * product);
    });
    apart[next] = -Infinity;
  }
  return chosen;
}

async function byClusters(opened: OpenLabelledLayout, options: SampleOptions): Promise<Choice> {
  const random = new Random(options.seed ?? 1);
  const pool = options.pool ?? (await featureSites(opened, MAX_EMBEDDED, random, options));
  const sites = random.shuffled(unlabelledSites(opened, pool)).slice(0, MAX_EMBEDDED);
  const features = await featuresOf(opened, sites, options);
  options.onProgress?.({ stage: 'Clustering', share: 0 });
  const clusters = bayesianClusters(eigenmap(features, random), random).sort((a, b) => b.length - a.length);
  const clusterOf = new Map(clusters.flatMap((members, i) => members.map((row) => [row, i + 1])));
  const centres = clusters.map(([centre]) => centre);
  const chosen = centresThenFurthest(features, centres, options.count);
  return {
    candidates: sites.length,
    sites: chosen.map((row) => ({ ...sites[row], cluster: clusterOf.get(row) })),
    warnings: [],
  };
}

async function byModel(opened: OpenLabelledLayout, model: Model, options: SampleOptions): Promise<Choice> {
  const { layout, cell, technology, regionUm } = opened;
  const { layer, count, pool, backend, jobs, signal, onProgress } = options;
  const warnings: string[] = [];
  const report = await withResources({ jobs }, (resources) =>
    scanWith(layout, {
      skipsDetails: true,
      ...{ ...resources, model, layers: [layer], cell, technology, regionUm, backend, signal },
      ...(pool ? { sites: unlabelledSites(opened, pool) } : { weakest: SHORT_LIST * count }),
      onWarnings: (ofLayer) => warnings.push(...ofLayer),
      onProgress: ({ done, total }) => onProgress?.({ stage: 'Scanning', share: done / Math.max(1, total) }),
    }),
  );
  const own = report.markers.filter(({ detector }) => detector === model.detector);
  const peaks = [...groupBy(own, (marker) => marker.class).values()].map(([{ x_um, y_um, score }]) => ({
    x_um,
    y_um,
    score,
  }));
  const scored = unlabelledSites(opened, report.sites ?? peaks);
  const threshold = report.summary.layers[0].model?.threshold ?? model.threshold;
  const uncertain = scored
    .sort((a, b) => Math.abs(a.score - threshold) - Math.abs(b.score - threshold))
    .slice(0, SHORT_LIST * count);
  const chosen = diverseBatch(await featuresOf(opened, uncertain, options), count).sort((a, b) => a - b);
  return { candidates: scored.length, sites: chosen.map((row) => uncertain[row]), warnings };
}

/** Sites near one of the layout's labels are left out. */
export async function sample(labelled: LabelledLayout, options: SampleOptions): Promise<Sampling> {
  const { layer, count, model } = options;
  if (count > MAX_SITES) throw new InputError(`At most ${MAX_SITES} sites are chosen at once, not ${count}.`);
  const opened = openLabelled(labelled, layer);
  const choice = await (model ? byModel(opened, model, options) : byClusters(opened, options));
  return {
    ...choice,
    layout: basename(opened.layout.source),
    cell: opened.cell,
    layer,
    coreNm: model?.core_nm ?? coreNmOf(opened),
    clips: () => clipsAsDrawing(opened, choice.sites, 2 * CLIP_PITCHES * opened.pitchNm),
  };
}
