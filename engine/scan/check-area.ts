// One layer's part of the report, from a scan of its area.
import { BoxIndex } from '../geometry/box-index.js';
import { growBox, overlap, type Box } from '../geometry/box.js';
import type { Marker } from '../report/report.js';
import type { Fault } from './faults.js';
import type { LayerJob } from './layer-job.js';
import { notesOn, screenNote, summarise, type LayerRequest, type LayerResult } from './layer-result.js';
import { toMarker } from './markers.js';
import { scanArea } from './scan-area.js';
import { boxFromUm, isInside } from './units.js';

/** In pitches. A detector that screens for another need not point at the fault itself. */
const SCREEN_MARGIN = 2;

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
