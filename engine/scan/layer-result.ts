// One layer's part of the report, from a scan of its area or from its sites.
import { BoxIndex } from '../geometry/box-index.js';
import { growBox, holdsPoint, overlap, type Box } from '../geometry/box.js';
import type { BoxUm, LayerSummary, Marker } from '../report/report.js';
import { rounded } from '../report/rounded.js';
import type { Site } from '../report/sites.js';
import { counted } from '../report/wording.js';
import type { Fault } from './faults.js';
import type { LayerJob, LayerOutcome } from './layer-job.js';
import { reportedScore, toMargin, toMarker } from './markers.js';
import { holdsShapes } from './open-layer.js';
import { scanArea } from './scan-area.js';
import { scanSites } from './scan-sites.js';
import { asBox, boxFromUm } from './units.js';
import type { RunOptions } from './window-run.js';

const SITE_CORE_UM = 1.2;

export interface Flagged {
  readonly boxes?: readonly Box[];
  readonly sites?: readonly number[];
}

export interface LayerResult {
  readonly summary: LayerSummary;
  readonly markers: readonly Marker[];
  readonly siteScores?: readonly number[];
  /** For the next detector of a chain: the boxes of the faults with a margin, or the numbers of the sites. */
  readonly flagged?: Flagged;
  readonly notes: readonly string[];
}

export interface LayerRequest extends RunOptions {
  readonly regionUm?: BoxUm;
  /** Keeps every fault that reaches into the region, wherever its marker lies. */
  readonly keepsReaching: boolean;
  readonly weakest: number;
  /** What the detector before this one flagged. */
  readonly flagged?: Flagged;
  readonly onMarkers?: (markers: readonly Marker[]) => void;
}

export function siteCore({ x_um, y_um }: Site, sideUm = SITE_CORE_UM): BoxUm {
  const half = sideUm / 2;
  return [rounded(x_um - half, 6), rounded(y_um - half, 6), rounded(x_um + half, 6), rounded(y_um + half, 6)];
}

function isInside(marker: Marker, regionUm: BoxUm | undefined): boolean {
  return !regionUm || holdsPoint(asBox(regionUm), { x: marker.x_um, y: marker.y_um });
}

export type LayerSetup = Omit<LayerSummary, 'area_checked_um2' | 'windows' | 'distinct_windows' | 'margins'>;

export function setupOf(job: LayerJob): LayerSetup {
  return {
    layer: job.layer,
    ...(job.name !== undefined && { name: job.name }),
    detector: job.detector.name,
    shapes: job.geometry.shapeCount,
    pitch_nm: job.pitchNm,
    ...(job.process && { process: job.process }),
    ...(job.model && { model: job.model.record }),
    ...(job.after !== undefined && { after: job.after }),
  };
}

function summarise(job: LayerJob, outcome: LayerOutcome): LayerSummary {
  return {
    ...setupOf(job),
    area_checked_um2: rounded(outcome.areaDbu2 * job.geometry.dbuUm ** 2, 4),
    windows: outcome.windows,
    distinct_windows: outcome.distinctWindows,
    margins: outcome.margins.map((fault) => toMargin(fault, job)),
  };
}

/** A note for each count that is not zero. */
function notesOn({ layer, exclusions, model }: LayerJob, counts: Record<string, number>): string[] {
  return [
    ...(model?.warnings ?? []),
    ...Object.entries(counts).flatMap(([what, count]) => (count > 0 ? [`Layer ${layer}: ${what}: ${count}.`] : [])),
    ...exclusions.unmatchedCells.map((name) => `The deck excludes ${name}, but no cell of that name is used.`),
  ];
}

/** In pitches. A detector that screens for another need not point at the fault itself. */
const SCREEN_MARGIN = 2;

function screenNote({ layer, detector }: LayerJob, count: number, what: string): string {
  return `Layer ${layer}: ${detector.name} flagged ${counted(count, what)}. The next detector looked nowhere else.`;
}

/** Finds the places for the next detector of a chain, also those beside the region whose margin reaches into it. */
async function screenArea(job: LayerJob, request: LayerRequest, flagged?: BoxIndex): Promise<LayerResult> {
  const { plan, geometry, pitchNm } = job;
  const margin = Math.max(plan.linkDbu, (SCREEN_MARGIN * pitchNm) / 1000 / geometry.dbuUm);
  const region = request.regionUm && boxFromUm(request.regionUm, geometry.dbuUm);
  const boxes: Box[] = [];
  const onFaults = (faults: readonly Fault[]): void => {
    for (const { box } of faults) if (flagged?.touches(box) ?? true) boxes.push(growBox(box, margin));
  };
  const outcome = await scanArea(job, { region, beyond: 2 * margin, flagged, weakest: 0, onFaults }, request);
  const count = boxes.filter((box) => !region || overlap(box, region)).length;
  return {
    summary: summarise(job, outcome),
    markers: [],
    flagged: { boxes },
    notes: [...notesOn(job, {}), screenNote(job, count, 'place')],
  };
}

export async function checkArea(job: LayerJob, request: LayerRequest): Promise<LayerResult> {
  const { regionUm, weakest } = request;
  const flagged = request.flagged?.boxes && new BoxIndex(request.flagged.boxes);
  if (job.isScreen) return screenArea(job, request, flagged);
  const region = regionUm && boxFromUm(regionUm, job.geometry.dbuUm);
  const markers: Marker[] = [];
  let [excluded, outside] = [0, 0];
  const onFaults = (faults: readonly Fault[]): void => {
    const reaching = faults.filter(({ box }) => (!region || overlap(box, region)) && (flagged?.touches(box) ?? true));
    const included = reaching.filter((fault) => !job.exclusions.covers(fault, job.plan.classReachDbu));
    const found = included
      .map((fault) => toMarker(fault, job))
      .filter((marker) => request.keepsReaching || isInside(marker, regionUm));
    excluded += reaching.length - included.length;
    outside += included.length - found.length;
    for (const marker of found) markers.push(marker);
    if (found.length > 0) request.onMarkers?.(found);
  };
  const outcome = await scanArea(job, { region, flagged, weakest, onFaults }, request);
  const notes = notesOn(job, {
    'faults that reach into the region but have their marker outside it': outside,
    'faults found in excluded cells or areas, and not reported': excluded,
  });
  return { summary: summarise(job, outcome), markers, notes };
}

export async function checkSites(job: LayerJob, sites: readonly Site[], request: LayerRequest): Promise<LayerResult> {
  const judged = request.flagged?.sites ?? [...sites.keys()];
  const coresUm = judged.map((site) => siteCore(sites[site], job.plan.siteCoreUm));
  const cores = coresUm.map((core) => boxFromUm(core, job.geometry.dbuUm));
  const outcome = await scanSites(job, cores, request);
  const summary = summarise(job, outcome);
  if (job.isScreen) {
    const flagged = judged.filter((_, i) => outcome.worst[i]?.severity);
    return {
      summary,
      markers: [],
      flagged: { sites: flagged },
      notes: [...notesOn(job, {}), screenNote(job, flagged.length, 'site')],
    };
  }

  const isExcluded = outcome.worst.map(
    (worst) => worst?.severity && job.exclusions.covers(worst, job.plan.classReachDbu),
  );
  const siteScores = sites.map(() => 0);
  const markers = judged.flatMap((site, i) => {
    const worst = outcome.worst[i];
    siteScores[site] = reportedScore(worst?.score ?? 0);
    if (!worst?.severity || isExcluded[i]) return [];
    return [{ ...toMarker(worst, job), x_um: sites[site].x_um, y_um: sites[site].y_um, box_um: coresUm[i] }];
  });
  return {
    summary,
    markers: markers.filter((marker) => isInside(marker, request.regionUm)),
    siteScores,
    notes: notesOn(job, {
      'sites with no shape, which score 0': cores.filter((core, i) => !outcome.worst[i] && !holdsShapes(job, core))
        .length,
      'sites that fail in excluded cells or areas, and are not flagged': isExcluded.filter(Boolean).length,
    }),
  };
}
