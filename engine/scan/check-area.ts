// One layer's part of the report, from a scan of its area.
import { BoxIndex } from '../geometry/box-index.js';
import { growBox, overlap, type Box } from '../geometry/box.js';
import type { BoxUm, Marker } from '../report/report.js';
import type { Fault } from './faults.js';
import type { LayerJob } from './layer-job.js';
import { notesOn, screenNote, summarise, type LayerRequest, type LayerResult } from './layer-result.js';
import { toMarker } from './markers.js';
import { scanArea } from './scan-area.js';
import { boxFromUm, boxToUm, isInside } from './units.js';

/** In pitches. A detector that screens for another need not point at the fault itself. */
const SCREEN_MARGIN = 2;

/**
 * A detector that screens gives the next one its places, also those beside the region whose margin reaches into it.
 * Only what is certain becomes its own marker.
 */
export async function checkArea(job: LayerJob, request: LayerRequest): Promise<LayerResult> {
  const { plan, geometry, isScreen } = job;
  const { regionUm } = request;
  const flagged = request.flagged?.boxes && new BoxIndex(request.flagged.boxes);
  const region = regionUm && boxFromUm(regionUm, geometry.dbuUm);
  const margin = isScreen ? Math.max(plan.linkDbu, (SCREEN_MARGIN * job.pitchNm) / 1000 / geometry.dbuUm) : 0;
  const markers: Marker[] = [];
  const handedOn: Box[] = [];
  const violations: BoxUm[] = [];
  let [excluded, outside] = [0, 0];

  const onFaults = (faults: readonly Fault[]): void => {
    const wanted = faults.filter(({ box }) => flagged?.touches(box) ?? true);
    for (const { box, isCertain } of wanted) {
      if (isScreen && !isCertain) handedOn.push(growBox(box, margin));
      if (job.rules) violations.push(boxToUm(box, geometry.dbuUm));
    }
    const reaching = wanted.filter(
      ({ box, isCertain }) => (!isScreen || isCertain) && (!region || overlap(box, region)),
    );
    const included = reaching.filter((fault) => !job.exclusions.covers(fault, plan.classReachDbu));
    const found = included
      .map((fault) => toMarker(fault, job))
      .filter((marker) => request.keepsReaching || isInside(marker, regionUm));
    excluded += reaching.length - included.length;
    outside += included.length - found.length;
    for (const marker of found) markers.push(marker);
    if (found.length > 0) request.onMarkers?.(found);
  };
  // A match's box can reach into the region from a marker that lies outside it.
  const beyond = 2 * margin + (isScreen || request.keepsReaching ? (plan.shapesWithinDbu ?? 0) : 0);
  const weakest = isScreen ? 0 : request.weakest;
  const outcome = await scanArea(job, { region, beyond, flagged, weakest, onFaults }, request);

  const notes = notesOn(job, {
    'faults that reach into the region but have their marker outside it': outside,
    'faults found in excluded cells or areas, and not reported': excluded,
  });
  const result = { summary: summarise(job, outcome), markers, violations, notes };
  if (!isScreen) return result;
  const count = handedOn.filter((box) => !region || overlap(box, region)).length;
  return { ...result, flagged: { boxes: handedOn }, notes: [...notes, screenNote(job, count, 'place')] };
}
