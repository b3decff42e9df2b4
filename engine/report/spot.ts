// What a detector reports of one place, before the scan joins places into faults and markers.
import { joinBoxes, moveBox, type Box, type Point } from '../base/geometry/box.js';
import { linkItems } from '../base/geometry/linking.js';
import type { Detail, Measurement, Measures, Severity } from './report.js';

/** A place that a detector judged, in database units from its window's lower-left corner. */
export interface Spot extends Point {
  readonly box: Box;
  readonly kind: string;
  /** Higher is worse, and 0 is harmless. */
  readonly score: number;
  /** Absent where the place passes. */
  readonly severity?: Severity;
  readonly measurement?: Partial<Measurement>;
  readonly detail?: Detail & Measures;
  /** Given if the detector knows that all such spots have equal surroundings. */
  readonly class?: string;
  /** Which of the other masks are part of its surroundings. */
  readonly otherMasks?: readonly number[];
  /** No later detector of a chain may overrule it. */
  readonly isCertain?: boolean;
}

/** Which passing spots the scan wants. A detector may return more, but can save the time. */
export interface Interest {
  /** If false, only spots in the probes matter, even among those that fail. */
  readonly wantsFaults: boolean;
  readonly probes: readonly Box[];
  /** Only a spot that scores above this is wanted. */
  floor(kind: string, at: Point): number;
  /** Tells the scan of a spot that is being returned, which may raise the floor. */
  note(kind: string, at: Point, score: number): void;
}

/** Worst first. Position, kind and size break ties, so the order never depends on which worker came first. */
export function bySeverity(a: Spot, b: Spot): number {
  return b.score - a.score || a.y - b.y || a.x - b.x || a.kind.localeCompare(b.kind, 'en') || a.box.left - b.box.left;
}

export function worstOf<S extends Spot>(spots: readonly S[]): S {
  return spots.reduce((a, b) => (bySeverity(b, a) < 0 ? b : a));
}

/** The worst spot, with its box grown over the others. */
export function joinSpots<S extends Spot>(spots: readonly S[]): S {
  return { ...worstOf(spots), box: spots.map((spot) => spot.box).reduce(joinBoxes) };
}

/** One for each connected run of failing spots, worst first. */
export function faultsOf(spots: readonly Spot[], linkDbu: number): Spot[] {
  const failing = spots.filter(({ severity }) => severity);
  return linkItems(failing, (spot) => [spot], linkDbu)
    .map(joinSpots)
    .sort(bySeverity);
}

export function moveSpot<S extends Spot>(spot: S, dx: number, dy: number): S {
  return { ...spot, x: spot.x + dx, y: spot.y + dy, box: moveBox(spot.box, dx, dy) };
}
