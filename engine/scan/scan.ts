import { availableParallelism } from 'node:os';
import { basename } from 'node:path';
import { detectorNamed } from '../detectors/registry.js';
import { holdsPoint, overlap, type Box } from '../geometry/box.js';
import { InputError } from '../io/input-error.js';
import type { Layout } from '../layout/layout.js';
import { cellName, layersIn, parseLayerName, selectCell } from '../layout/select.js';
import { measureLayerScale } from '../optics/layer-scale.js';
import type { Process } from '../optics/process.js';
import type { BoxUm, LayerSummary, Marker, Report, SiteScore } from '../report/report.js';
import type { LayerJob, LayerOutcome } from './layer-job.js';
import { inReportOrder, reportedScore, toMargin, toMarker } from './markers.js';
import { holdsShapes, openLayer } from './open-layer.js';
import { scanArea } from './scan-area.js';
import { scanSites } from './scan-sites.js';
import { boxFromUm, regionFromUm, rounded } from './units.js';
import { ENGINE_VERSION } from './version.js';
import type { PoolOptions } from './window-pool.js';

export interface Site {
  readonly x_um: number;
  readonly y_um: number;
}

export interface ScanOptions {
  /** As `68/20`. */
  readonly layers?: readonly string[];
  /** The default is the only top cell. */
  readonly cell?: string;
  readonly regionUm?: BoxUm;
  /** Judges the core around each of these instead of scanning. */
  readonly sites?: readonly Site[];
  readonly detector?: string;
  /** From `loadProcess`. The default is the preset for each layer's pitch. */
  readonly process?: Process;
  /** Also lists this many of each layer's weakest classes that pass, as warnings. */
  readonly weakest?: number;
  /** Worker threads. The default is one for each core. */
  readonly jobs?: number;
  readonly signal?: AbortSignal;
  /** Called as each layer starts. */
  readonly onLayer?: (layer: Pick<LayerSummary, 'layer' | 'detector' | 'pitch_nm' | 'process'>) => void;
  readonly onProgress?: (progress: { layer: string; done: number; total: number }) => void;
}

const SITE_CORE_UM = 1.2;

interface LayerResult {
  readonly outcome: Omit<LayerOutcome, 'faults'>;
  readonly markers: readonly Marker[];
  readonly siteScores?: readonly number[];
  readonly notes: readonly string[];
}

function checkCount(name: string, value: number | undefined, least: number): void {
  if (value === undefined || (Number.isInteger(value) && value >= least)) return;
  throw new InputError(`${name} must be a whole number of at least ${least}, not ${value}.`);
}

function namedLayers(layout: Layout, cell: number, layers: readonly string[] = []): string[] {
  if (layers.length > 0) return [...new Set(layers.map(parseLayerName))];
  const present = layersIn(layout, cell);
  if (present.length === 0) throw new InputError(`${layout.source}: cell ${cellName(layout, cell)} has no shapes.`);
  throw new InputError(`${layout.source}: choose a layer with --layer. These have shapes: ${present.join(', ')}.`);
}

function siteCore({ x_um, y_um }: Site): BoxUm {
  const half = SITE_CORE_UM / 2;
  return [rounded(x_um - half, 6), rounded(y_um - half, 6), rounded(x_um + half, 6), rounded(y_um + half, 6)];
}

/** Everything that can be wrong with the request is found here, before any long work. */
function prepareJobs(layout: Layout, cell: number, region: Box | undefined, options: ScanOptions): LayerJob[] {
  const detector = detectorNamed(options.detector);
  const layers = namedLayers(layout, cell, options.layers).map((layer) => openLayer(layout, cell, layer, region));
  return layers.map((layer) => {
    if (options.sites?.every((site) => !holdsShapes(layer, boxFromUm(siteCore(site), layout.dbuUm)))) {
      throw new InputError(`${layer.label} has nothing at any of the sites. They are x_um,y_um in the checked cell.`);
    }
    const scale = measureLayerScale(layer.geometry);
    const prepared = detector.prepare({
      label: layer.label,
      dbuNm: 1000 * layout.dbuUm,
      scale,
      process: options.process,
    });
    return { ...layer, ...prepared, detector, pitchNm: scale.pitchNm };
  });
}

function isInside(marker: Marker, regionUm: BoxUm | undefined): boolean {
  if (!regionUm) return true;
  const [left, bottom, right, top] = regionUm;
  return holdsPoint({ left, bottom, right, top }, { x: marker.x_um, y: marker.y_um });
}

async function checkArea(
  job: LayerJob,
  region: Box | undefined,
  options: ScanOptions,
  pool: PoolOptions,
): Promise<LayerResult> {
  const outcome = await scanArea(job, region, options.weakest ?? 0, pool);
  const reaching = outcome.faults.filter((fault) => !region || overlap(fault.box, region));
  const markers = reaching.map((fault) => toMarker(fault, job)).filter((marker) => isInside(marker, options.regionUm));
  const outside = reaching.length - markers.length;
  const note = `Layer ${job.layer}: faults that reach into the region but have their marker outside it: ${outside}.`;
  return { outcome, markers, notes: outside > 0 ? [note] : [] };
}

async function checkSites(
  job: LayerJob,
  sites: readonly Site[],
  options: ScanOptions,
  pool: PoolOptions,
): Promise<LayerResult> {
  const cores = sites.map((site) => boxFromUm(siteCore(site), job.geometry.dbuUm));
  const outcome = await scanSites(job, cores, pool);
  const markers = sites.flatMap((site, i) => {
    const worst = outcome.worst[i];
    return worst?.severity
      ? [{ ...toMarker(worst, job), x_um: site.x_um, y_um: site.y_um, box_um: siteCore(site) }]
      : [];
  });
  const empty = cores.filter((core, i) => !outcome.worst[i] && !holdsShapes(job, core)).length;
  return {
    outcome,
    markers: markers.filter((marker) => isInside(marker, options.regionUm)),
    siteScores: outcome.worst.map((worst) => reportedScore(worst?.score ?? 0)),
    notes: empty > 0 ? [`Layer ${job.layer} has no shape at ${empty} of the ${sites.length} sites. They score 0.`] : [],
  };
}

function summariseLayer(job: LayerJob, outcome: LayerResult['outcome']): LayerSummary {
  return {
    layer: job.layer,
    detector: job.detector.name,
    shapes: job.geometry.shapeCount,
    pitch_nm: job.pitchNm,
    process: job.process,
    area_checked_um2: rounded(outcome.areaDbu2 * job.geometry.dbuUm ** 2, 4),
    windows: outcome.windows,
    distinct_windows: outcome.distinctWindows,
    margins: outcome.margins.map((fault) => toMargin(fault, job)),
  };
}

/** Checks a layout. Throws an InputError if it cannot check all that was asked. */
export async function scan(layout: Layout, options: ScanOptions): Promise<Report> {
  const { sites, signal } = options;
  checkCount('jobs', options.jobs, 1);
  checkCount('weakest', options.weakest, 0);
  if (sites && options.weakest)
    throw new InputError('--weakest is for scans. With --sites, the report scores every site.');
  if (sites?.some(({ x_um, y_um }) => !Number.isFinite(x_um) || !Number.isFinite(y_um))) {
    throw new InputError('Every site needs a finite x_um and y_um.');
  }
  const cell = selectCell(layout, options.cell);
  const region = options.regionUm && regionFromUm(options.regionUm, layout.dbuUm);

  const results: LayerResult[] = [];
  const layers: LayerSummary[] = [];
  for (const job of prepareJobs(layout, cell, region, options)) {
    const { layer } = job;
    options.onLayer?.({ layer, detector: job.detector.name, pitch_nm: job.pitchNm, process: job.process });
    const pool: PoolOptions = {
      jobs: options.jobs ?? availableParallelism(),
      signal,
      onWindows: (done, total) => options.onProgress?.({ layer, done, total }),
    };
    const result = await (sites ? checkSites(job, sites, options, pool) : checkArea(job, region, options, pool));
    results.push(result);
    layers.push(summariseLayer(job, result.outcome));
  }
  signal?.throwIfAborted();

  const markers = inReportOrder(results.flatMap((result) => result.markers));
  const errors = markers.filter((marker) => marker.severity === 'error').length;
  const scoreOf = ({ x_um, y_um }: Site, i: number): SiteScore => ({
    x_um,
    y_um,
    score: Math.max(...results.map((result) => result.siteScores?.[i] ?? 0)),
  });
  return {
    format: 1,
    markers,
    ...(sites && { sites: sites.map(scoreOf) }),
    summary: {
      engine_version: ENGINE_VERSION,
      layout: basename(layout.source),
      layout_sha256: layout.sha256,
      dbu_um: layout.dbuUm,
      cell: cellName(layout, cell),
      region_um: options.regionUm ?? null,
      area_checked_um2: rounded(
        layers.reduce((sum, layer) => sum + layer.area_checked_um2, 0),
        4,
      ),
      layers,
      deck_sha256: null,
      model_sha256: null,
      patterns_sha256: null,
      waivers_sha256: null,
      errors,
      warnings: markers.length - errors,
      classes: new Set(markers.map((marker) => `${marker.layer} ${marker.class}`)).size,
      notes: [...layout.warnings, ...results.flatMap((result) => result.notes)],
    },
  };
}
