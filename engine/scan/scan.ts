import { basename } from 'node:path';
import { chooseChecks, type Chosen } from '../checks/choose.js';
import type { Deck } from '../checks/deck.js';
import { notesOnUnsought } from '../checks/sought.js';
import { hasPoint, modelsOf } from '../checks/stages.js';
import { checkCount, InputError } from '../io/input-error.js';
import type { Layout } from '../layout/layout.js';
import { cellName, selectCell } from '../layout/select.js';
import { chooseBackend, type Backend, type BackendChoice } from '../learning/backend.js';
import type { Model } from '../models/model.js';
import type { Process } from '../optics/process.js';
import type { PatternLibrary } from '../patterns/library.js';
import { countsOf } from '../report/classes.js';
import type { BoxUm, LayerSummary, Marker, Report, SiteScore } from '../report/report.js';
import { rounded } from '../report/rounded.js';
import type { Site } from '../report/sites.js';
import { wordRegion } from '../report/wording.js';
import { applyWaivers } from '../review/apply-waivers.js';
import type { Waivers } from '../review/waivers.js';
import { checkArea } from './check-area.js';
import { checkSites } from './check-sites.js';
import { prepareJobs } from './layer-job.js';
import { setupOf, type LayerRequest, type LayerResult, type LayerSetup } from './layer-result.js';
import { markersWithRuleTags } from './rule-tags.js';
import { isInside, regionFromUm } from './units.js';
import { ENGINE_VERSION } from './version.js';
import { Workers } from './workers.js';

export interface ScanOptions {
  /** As `68/20`. The default is the deck's layers, or those of the layout's technology. */
  readonly layers?: readonly string[];
  /** From `loadDeck`. The other options win over it. */
  readonly deck?: Deck;
  /** The default is the only top cell. */
  readonly cell?: string;
  readonly regionUm?: BoxUm;
  /** Judges the core around each of these instead of scanning. */
  readonly sites?: readonly Site[];
  /** One or several. The default is the model's and the patterns', or else `physics`. */
  readonly detector?: string | readonly string[];
  /** From `loadPatterns`. Without layers or a deck, the layers of its patterns are checked. */
  readonly patterns?: PatternLibrary;
  /** From `loadWaivers`. */
  readonly waivers?: Waivers;
  /** The design rules, for the detector `rules`. */
  readonly minWidthUm?: number;
  readonly minSpaceUm?: number;
  /** From `loadModel` or `train`. Without layers or a deck, the layer that it was trained on is checked. */
  readonly model?: Model;
  /** Runs the model where it found this share of its held-out hotspots, and not at its own threshold. */
  readonly recall?: number;
  /** Or at this score. */
  readonly threshold?: number;
  readonly backend?: BackendChoice;
  /** From `loadProcess`. The default is the preset for each layer's pitch. */
  readonly process?: Process;
  /** Also lists this many of each layer's weakest classes that pass, as warnings. */
  readonly weakest?: number;
  /** Worker threads. The default is one for each core. */
  readonly jobs?: number;
  readonly signal?: AbortSignal;
  /** Called as each detector starts on a layer, with sentences that are worth reading before the wait. */
  readonly onLayer?: (layer: LayerSetup, remarks: readonly string[]) => void;
  readonly onProgress?: (progress: ScanProgress) => void;
}

export interface ScanProgress {
  readonly layer: string;
  /** From 0. */
  readonly layerIndex: number;
  readonly layerCount: number;
  /** The layer's windows. */
  readonly done: number;
  readonly total: number;
}

/** What an editor's long-lived engine adds. */
export interface ScanRequest extends Omit<ScanOptions, 'jobs'> {
  readonly workers: Workers;
  /** Used if neither the options nor a technology map name any layer. */
  readonly fallbackLayers?: readonly string[];
  /** The region is what someone looks at: empty layers are skipped, and faults that reach into it are kept. */
  readonly isRecheck?: boolean;
  /** Gets each marker of an area scan once, as soon as it is final, in no fixed order. */
  readonly onMarkers?: (markers: readonly Marker[]) => void;
}

function checkRequest({ sites, weakest }: ScanRequest): void {
  checkCount('weakest', weakest, 0);
  if (sites && weakest) throw new InputError('--weakest is for scans. With --sites, the report scores every site.');
  if (sites?.some(({ x_um, y_um }) => !Number.isFinite(x_um) || !Number.isFinite(y_um))) {
    throw new InputError('Every site needs a finite x_um and y_um.');
  }
}

/** Only these can give a marker, so without any the run would look clean. */
function sitesInside(sites: readonly Site[], regionUm: BoxUm | undefined): Site[] {
  const inside = sites.filter((site) => isInside(site, regionUm));
  if (regionUm && inside.length === 0) throw new InputError(`None of the sites lies in the ${wordRegion(regionUm)}.`);
  return inside;
}

function notesOnLayers(
  layout: Layout,
  { technology, areFromMap, isFromModel, checks }: Chosen,
  skipped: readonly string[],
  results: readonly LayerResult[],
): string[] {
  const absent = new Set(
    checks
      .flatMap(({ mask }) => (mask.length > 1 ? mask : []).map(({ layer }) => layer))
      .filter((layer) => !layout.layers.has(layer)),
  );
  const isPointUnused =
    checks.some(({ detectors }) => hasPoint(detectors)) && !results.some(({ summary }) => summary.model);
  return [
    ...(technology
      ? [
          `The ${areFromMap ? 'layers and their rules' : "mapped layers' rules"} come from the ${technology.name} technology map.`,
        ]
      : []),
    ...(isFromModel ? [`Layer ${checks[0].layer} was checked, as the model was trained on it.`] : []),
    ...notesOnUnsought(checks),
    ...(isPointUnused ? ['The recall or threshold was not used, as no model ran.'] : []),
    ...(skipped.length > 0 ? [`Skipped, as they have nothing to check: ${skipped.join(', ')}.`] : []),
    ...(absent.size > 0 ? [`Named in a mask, but not in the layout: ${[...absent].join(', ')}.`] : []),
    ...new Set(results.flatMap((result) => result.notes)),
  ];
}

/** Looking for a GPU takes seconds, so a scan without a model does not. */
async function backendFor({ checks }: Chosen, request: ScanRequest): Promise<Backend> {
  if (checks.some(({ detectors }) => modelsOf(detectors).length > 0)) return chooseBackend(request.backend);
  if (hasPoint(request)) throw new InputError('A recall or a threshold needs a model. Give one with --model.');
  return chooseBackend('wasm');
}

/** Several detectors may have checked one layer. */
function areaChecked(layers: readonly LayerSummary[]): number {
  const areas = new Map<string, number>();
  for (const { layer, area_checked_um2 } of layers) areas.set(layer, Math.max(area_checked_um2, areas.get(layer) ?? 0));
  return rounded(
    [...areas.values()].reduce((sum, area) => sum + area, 0),
    4,
  );
}

export async function scanWith(layout: Layout, request: ScanRequest): Promise<Report> {
  const { sites, regionUm, deck, workers, signal, onMarkers, isRecheck = false, weakest = 0 } = request;
  checkRequest(request);
  const cell = selectCell(layout, request.cell ?? deck?.cell);
  const chosen = chooseChecks(layout, cell, request);
  const backend = await backendFor(chosen, request);
  const scope = {
    region: regionUm && regionFromUm(regionUm, layout.dbuUm),
    sites: sites && sitesInside(sites, regionUm),
    skipsEmpty: chosen.areFromMap || isRecheck,
  };
  const { jobs, skipped } = prepareJobs(layout, cell, chosen, scope, backend.name);

  const results: LayerResult[] = [];
  for (const [layerIndex, job] of jobs.entries()) {
    const { layer, model, warnings } = job;
    const remarks = [
      ...(model ? [`On the ${backend.name} back end, as ${backend.reason}.`] : []),
      ...warnings.map((text) => `Warning: ${text}`),
    ];
    request.onLayer?.(setupOf(job), remarks);
    const onWindows = (done: number, total: number): void =>
      request.onProgress?.({ layer, layerIndex, layerCount: jobs.length, done, total });
    const asked: LayerRequest = {
      workers,
      signal,
      regionUm,
      weakest,
      keepsReaching: isRecheck,
      onWindows,
      onMarkers,
      flagged: results.at(-1)?.flagged,
    };
    results.push(await (sites ? checkSites(job, sites, asked) : checkArea(job, asked)));
  }
  signal?.throwIfAborted();

  const markers = markersWithRuleTags(results);
  const layers = results.map((result) => result.summary);
  const scoreOf = ({ x_um, y_um }: Site, i: number): SiteScore => ({
    x_um,
    y_um,
    score: Math.max(...results.map((result) => result.siteScores?.[i] ?? 0)),
  });
  const report: Report = {
    format: 1,
    markers,
    ...(sites && { sites: sites.map(scoreOf) }),
    summary: {
      engine_version: ENGINE_VERSION,
      layout: basename(layout.source),
      layout_sha256: layout.sha256,
      dbu_um: layout.dbuUm,
      cell: cellName(layout, cell),
      region_um: regionUm ?? null,
      technology: chosen.technology?.name ?? null,
      area_checked_um2: areaChecked(layers),
      layers,
      skipped_layers: skipped,
      deck_sha256: deck?.sha256 ?? null,
      model_sha256: layers.find(({ model }) => model)?.model?.sha256 ?? null,
      patterns_sha256: layers.find(({ library }) => library)?.library?.sha256 ?? null,
      waivers_sha256: null,
      ...countsOf(markers),
      notes: [...layout.warnings, ...notesOnLayers(layout, chosen, skipped, results)],
    },
  };
  return applyWaivers(report, request.waivers ?? deck?.waivers);
}

/** Checks a layout. Throws an InputError if it cannot check all that was asked. */
export async function scan(layout: Layout, options: ScanOptions = {}): Promise<Report> {
  checkCount('jobs', options.jobs, 1);
  const workers = new Workers(options.jobs);
  try {
    return await scanWith(layout, { ...options, workers });
  } finally {
    await workers.close();
  }
}
