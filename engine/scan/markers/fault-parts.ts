// The part of a fault that lies outside the exclusions, or inside a region.
import { boxMiddle, growBox, holdsBox, overlap, type Box, type Point } from '../../base/geometry/box.js';
import { linkItems } from '../../base/geometry/linking.js';
import type { WindowPlan } from '../../layout/index.js';
import { bySeverity, worstOf, type Spot } from '../../report/index.js';
import type { Exclusions } from './exclusions.js';
import { aroundPeaks, faultOf, joinAcrossWindows, spotsOf, type Fault } from './faults.js';

const placeKey = ({ x, y }: Point): string => `${x},${y}`;

/** What the exclusions leave of one window's piece, or undefined if they leave it whole. */
function pieceNotExcluded(piece: Fault, exclusions: Exclusions, plan: WindowPlan): Fault[] | undefined {
  const isExcluded = (spot: Spot): boolean => exclusions.covers(spot, plan.classReachDbu);
  if (!piece.spots || !exclusions.borderNear(piece.box, plan.classReachDbu)) return isExcluded(piece) ? [] : undefined;
  const spots = spotsOf(piece);
  const kept = spots.filter((spot) => !isExcluded(spot));
  if (kept.length === spots.length) return undefined;

  const joints = new Set(piece.joints.map(placeKey));
  const trimmed = kept.map((spot) => ({ ...spot, box: exclusions.trimmed(spot.box, spot) }));
  const groups = plan.keepsPeaks
    ? aroundPeaks(trimmed, plan.linkDbu)
    : linkItems(trimmed, (spot) => [spot], plan.linkDbu);
  return groups.map((group) => faultOf(group, (spot) => joints.has(placeKey(spot))));
}

/**
 * What the exclusions leave of a fault: itself, nothing, or the runs of its other spots. Each run is a fault with its
 * own worst spot and box, and has no class yet.
 */
export function partsNotExcluded(fault: Fault, exclusions: Exclusions, plan: WindowPlan): Fault[] {
  if (exclusions.areNone) return [fault];
  const pieces = fault.pieces ?? [fault];
  const rests = pieces.map((piece) => pieceNotExcluded(piece, exclusions, plan));
  if (rests.every((rest) => !rest)) return [fault];
  const left = rests.flatMap((rest, i) => rest ?? [pieces[i]]);
  return fault.pieces ? joinAcrossWindows(left, plan) : left;
}

/** The worst of a window's failing spots of one kind that is not excluded. It may have no class yet. */
export function worstNotExcluded(worst: Fault, exclusions: Exclusions, plan: WindowPlan): Fault | undefined {
  const isLeft = (spot: Spot): boolean => !exclusions.covers(spot, plan.classReachDbu);
  if (isLeft(worst)) return worst;
  const spot = spotsOf(worst).sort(bySeverity).find(isLeft);
  return spot && { ...faultOf([spot]), class: spot.class ?? '' };
}

/** A point of the fault in the region, if it reaches into it. A bent fault's box covers much that its spots do not. */
export function placeIn(fault: Fault, region: Box | undefined, { linkDbu }: WindowPlan): Point | undefined {
  if (!region || holdsBox(region, fault.box)) return fault;
  if (!overlap(fault.box, region)) return undefined;
  // The fault also fills the steps between its spots.
  const inRegion = ({ box }: Spot): Box | undefined => overlap(growBox(box, linkDbu / 2), region);
  const reaching = (fault.pieces ?? [fault]).filter(inRegion).flatMap(spotsOf).filter(inRegion);
  const shared = reaching.length > 0 ? inRegion(worstOf(reaching)) : undefined;
  return shared && boxMiddle(shared);
}
