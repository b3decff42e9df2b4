// From a detector's many spots to the few things that the scan keeps of one window.
import { growBox, holdsPoint, type Box } from '../../base/geometry/box.js';
import { linkItems, Neighbourhood } from '../../base/geometry/linking.js';
import type { Polygons } from '../../base/geometry/polygons.js';
import type { Inspector } from '../../detectors/index.js';
import { windowExtent, type WindowPlan } from '../../layout/index.js';
import { bySeverity, joinSpots, type Spot } from '../../report/index.js';
import { lengthOfSpots } from '../markers/fault-length.js';
import { aroundPeaks, faultOf, keptSpots, worstOfEachKind, type Fault } from '../markers/faults.js';
import { patternClass } from '../markers/pattern-class.js';
import { everySpot, WorstPerProbe } from './interest.js';

/** What is asked of every window of a layer. */
export interface WindowRequest {
  readonly plan: WindowPlan;
  readonly dbuNm: number;
  readonly wantsFaults: boolean;
  /** How many passing classes to list. */
  readonly weakest: number;
  readonly isExhaustive: boolean;
}

/** In the window's own coordinates, so that it serves every equal window. */
export interface WindowAnswer {
  readonly faults: readonly Fault[];
  /** For each probed box, the worst spot of each kind in it. Only failing ones have a class. */
  readonly probed: readonly (readonly Fault[])[];
  /** The weakest spots that pass, in the probed boxes. */
  readonly weakest: readonly Fault[];
}

type Classify = (spot: Spot) => Fault;

/** Copies of a pattern differ in score by less than this. */
const SCORE_NOISE = 0.02;

function faultsAmong(spots: readonly Spot[], plan: WindowPlan, classify: Classify): Fault[] {
  const interior = growBox(windowExtent(plan), -plan.haloDbu - 1.5 * plan.linkDbu);
  const failing = spots.filter((spot) => spot.severity !== undefined);
  if (plan.isFinal) return failing.map(classify);
  return linkItems(failing, (spot) => [spot], plan.linkDbu).flatMap((group) => {
    const isJoint = (spot: Spot): boolean => !holdsPoint(interior, spot);
    if (!group.some(isJoint)) {
      const whole = (own: readonly Spot[]): Fault => ({ ...classify(joinSpots(own)), ...keptSpots(own) });
      if (plan.keepsPeaks) return aroundPeaks(group, plan.linkDbu).map(whole);
      return [{ ...whole(group), lengthDbu: lengthOfSpots(group, plan.linkDbu) }];
    }
    // A piece gets its class once it is joined to the others. Which spots are peaks depends on those too.
    return plan.keepsPeaks ? group.map((spot) => faultOf([spot], () => true)) : [faultOf(group, isJoint)];
  });
}

function worstIn(spots: readonly Spot[], probe: Box, { wantsFaults }: WindowRequest, classify: Classify): Fault[] {
  const inside = spots.filter((spot) => holdsPoint(probe, spot));
  return worstOfEachKind(inside).map((worst) => {
    if (!worst.severity) return { ...worst, class: '', joints: [] };
    // A site whose worst spot is excluded is judged by the others.
    const failing = wantsFaults ? [] : inside.filter(({ kind, severity }) => severity && kind === worst.kind);
    return { ...classify(worst), ...keptSpots(failing) };
  });
}

/** The passing spots that are worse than their neighbours, until `weakest` classes are complete. */
function weakestAmong(
  spots: readonly Spot[],
  probes: readonly Box[],
  request: WindowRequest,
  classify: Classify,
): Fault[] {
  if (request.weakest === 0) return [];
  const worse = new Neighbourhood<Spot>(request.plan.linkDbu);
  const classes = new Set<string>();
  const found: Fault[] = [];
  let floor = 0;
  for (const spot of spots.toSorted(bySeverity)) {
    if (spot.score <= floor) break;
    const isPeak = !worse.hasNear(spot.kind, spot);
    worse.add(spot.kind, spot, spot);
    if (!isPeak || spot.severity || !probes.some((probe) => holdsPoint(probe, spot))) continue;
    const fault = classify(spot);
    found.push(fault);
    if (classes.add(fault.class).size === request.weakest && floor === 0)
      floor = Math.max(1e-9, spot.score - SCORE_NOISE);
  }
  return found;
}

export async function answerWindow(
  [outlines, ...others]: readonly Polygons[],
  inspector: Inspector,
  probes: readonly Box[],
  request: WindowRequest,
): Promise<WindowAnswer> {
  const { plan, dbuNm } = request;
  const interest =
    request.weakest > 0 || request.isExhaustive ? everySpot(probes) : new WorstPerProbe(probes, request.wantsFaults);
  const spots = outlines.xy.length > 0 ? await inspector.inspect(outlines, interest, others) : [];
  const classify: Classify = (spot) => ({
    ...spot,
    class:
      spot.class ??
      patternClass(
        outlines,
        spot,
        plan.classReachDbu,
        dbuNm,
        spot.otherMasks?.map((i) => others[i]),
      ),
    joints: [],
  });
  return {
    faults: request.wantsFaults ? faultsAmong(spots, plan, classify) : [],
    probed: probes.map((probe) => worstIn(spots, probe, request, classify)),
    weakest: weakestAmong(spots, probes, request, classify),
  };
}
