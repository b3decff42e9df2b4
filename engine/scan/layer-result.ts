// One layer's part of the report, from a scan of its area or from its sites.
import { holdsPoint, overlap } from '../geometry/box.js';
import type { BoxUm, LayerSummary, Marker } from '../report/report.js';
import { rounded } from '../report/rounded.js';
import type { Site } from '../report/sites.js';
import type { Fault } from './faults.js';
import type { LayerJob, LayerOutcome } from './layer-job.js';
import { reportedScore, toMargin, toMarker } from './markers.js';
import { holdsShapes } from './open-layer.js';
import { scanArea } from './scan-area.js';
import { scanSites } from './scan-sites.js';
import { asBox, boxFromUm } from './units.js';
import type { RunOptions } from './window-run.js';

const SITE_CORE_UM = 1.2;

export interface LayerResult {
  readonly summary: LayerSummary;
  readonly markers: readonly Marker[];
  readonly siteScores?: readonly number[];
  readonly notes: readonly string[];
}

export interface LayerRequest extends RunOptions {
  readonly regionUm?: BoxUm;
  /** Keeps every fault that reaches into the region, wherever its marker lies. */
  readonly keepsReaching: boolean;
  readonly weakest: number;
  readonly onMarkers?: (markers: readonly Marker[]) => void;
}

export function siteCore({ x_um, y_um }: Site): BoxUm {
  const half = SITE_CORE_UM / 2;
  return [rounded(x_um - half, 6), rounded(y_um - half, 6), rounded(x_um + half, 6), rounded(y_um + half, 6)];
}

function isInside(marker: Marker, regionUm: BoxUm | undefined): boolean {
  return !regionUm || holdsPoint(asBox(regionUm), { x: marker.x_um, y: marker.y_um });
}

function summarise(job: LayerJob, outcome: LayerOutcome): LayerSummary {
  return {
    layer: job.layer,
    ...(job.name !== undefined && { name: job.name }),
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

/** A note for each count that is not zero. */
function notesOn({ layer, exclusions }: LayerJob, counts: Record<string, number>): string[] {
  return [
    ...Object.entries(counts).flatMap(([what, count]) => (count > 0 ? [`Layer ${layer}: ${what}: ${count}.`] : [])),
    ...exclusions.unmatchedCells.map((name) => `The deck excludes ${name}, but no cell of that name is used.`),
  ];
}

export async function checkArea(job: LayerJob, request: LayerRequest): Promise<LayerResult> {
  const { regionUm, weakest } = request;
  const region = regionUm && boxFromUm(regionUm, job.geometry.dbuUm);
  const markers: Marker[] = [];
  let [excluded, outside] = [0, 0];
  const onFaults = (faults: readonly Fault[]): void => {
    const reaching = faults.filter((fault) => !region || overlap(fault.box, region));
    const counted = reaching.filter((fault) => !job.exclusions.covers(fault, job.plan.classReachDbu));
    const found = counted
      .map((fault) => toMarker(fault, job))
      .filter((marker) => request.keepsReaching || isInside(marker, regionUm));
    excluded += reaching.length - counted.length;
    outside += counted.length - found.length;
    for (const marker of found) markers.push(marker);
    if (found.length > 0) request.onMarkers?.(found);
  };
  const outcome = await scanArea(job, { region, weakest, onFaults }, request);
  const notes = notesOn(job, {
    'faults that reach into the region but have their marker outside it': outside,
    'faults found in excluded cells or areas, and not reported': excluded,
  });
  return { summary: summarise(job, outcome), markers, notes };
}

export async function checkSites(job: LayerJob, sites: readonly Site[], request: LayerRequest): Promise<LayerResult> {
  const cores = sites.map((site) => boxFromUm(siteCore(site), job.geometry.dbuUm));
  const outcome = await scanSites(job, cores, request);
  const isExcluded = outcome.worst.map(
    (worst) => worst?.severity && job.exclusions.covers(worst, job.plan.classReachDbu),
  );
  const markers = sites.flatMap((site, i) => {
    const worst = outcome.worst[i];
    if (!worst?.severity || isExcluded[i]) return [];
    return [{ ...toMarker(worst, job), x_um: site.x_um, y_um: site.y_um, box_um: siteCore(site) }];
  });
  return {
    summary: summarise(job, outcome),
    markers: markers.filter((marker) => isInside(marker, request.regionUm)),
    siteScores: outcome.worst.map((worst) => reportedScore(worst?.score ?? 0)),
    notes: notesOn(job, {
      'sites with no shape, which score 0': cores.filter((core, i) => !outcome.worst[i] && !holdsShapes(job, core))
        .length,
      'sites that fail in excluded cells or areas, and are not flagged': isExcluded.filter(Boolean).length,
    }),
  };
}
