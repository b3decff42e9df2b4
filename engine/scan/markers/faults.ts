import { deserialize, serialize } from 'node:v8';
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { Point } from '../../base/geometry/box.js';
import { groupAroundPeaks, linkItems } from '../../base/geometry/linking.js';
import type { WindowPlan } from '../../layout/index.js';
import { bySeverity, joinSpots, moveSpot, type Spot } from '../../report/index.js';

/** A connected run of failing spots: the worst of them, with the box of them all. */
export interface Fault extends Spot {
  readonly class: string;
  /** The fault's spots near a window's border, where it may go on in the next window. */
  readonly joints: readonly Point[];
  /** The spots, measured from `origin`, if one window found the fault and it has several. */
  readonly spots?: { readonly packed: Uint8Array; readonly origin: Point };
  /** Present if one window found the whole fault. Equal windows then share the work of measuring its length. */
  readonly lengthDbu?: number;
  /** What each window found, if the fault was joined across windows. */
  readonly pieces?: readonly Fault[];
}

/** The spots as one fault, which has no class yet. */
export function faultOf(spots: readonly Spot[], isJoint: (spot: Spot) => boolean = () => false): Fault {
  const joints = spots.filter(isJoint).map(({ x, y }) => ({ x, y }));
  return { ...joinSpots(spots), class: '', joints, ...keptSpots(spots) };
}

export function keptSpots(spots: readonly Spot[]): Pick<Fault, 'spots'> {
  return spots.length > 1 ? { spots: { packed: packSpots(spots), origin: { x: 0, y: 0 } } } : {};
}

/** The spots of a piece that one window found. */
export function spotsOf(piece: Fault): Spot[] {
  if (!piece.spots) return [piece];
  const { packed, origin } = piece.spots;
  return unpackSpots(packed).map((spot) => moveSpot(spot, origin.x, origin.y));
}

export function moveFault(fault: Fault, dx: number, dy: number): Fault {
  const { joints, spots } = fault;
  const moved = ({ x, y }: Point): Point => ({ x: x + dx, y: y + dy });
  return {
    ...moveSpot(fault, dx, dy),
    joints: joints.map(moved),
    ...(spots && { spots: { packed: spots.packed, origin: moved(spots.origin) } }),
  };
}

/** Each peak, with the spots around it. */
export function aroundPeaks<S extends Spot>(spots: readonly S[], linkDbu: number): S[][] {
  return groupAroundPeaks(spots.toSorted(bySeverity), linkDbu);
}

/** Joins the pieces that window borders cut a fault into. */
export function joinAcrossWindows(faults: readonly Fault[], { linkDbu, keepsPeaks }: WindowPlan): Fault[] {
  const groups = keepsPeaks ? aroundPeaks(faults, linkDbu) : linkItems(faults, (fault) => fault.joints, linkDbu);
  return groups.map((pieces) => ({ ...joinSpots(pieces), spots: undefined, pieces }));
}

export function worstOfEachKind<S extends Spot>(spots: Iterable<S>): S[] {
  const worst = new Map<string, S>();
  for (const spot of spots) {
    const known = worst.get(spot.kind);
    if (!known || bySeverity(spot, known) < 0) worst.set(spot.kind, spot);
  }
  return [...worst.values()].sort(bySeverity);
}

function packSpots(spots: readonly Spot[]): Uint8Array {
  // A copy, since zlib gives a view of a far larger buffer, all of which would be sent between threads.
  return new Uint8Array(deflateRawSync(serialize(spots), { level: 1, memLevel: 4, windowBits: 12 }));
}

function unpackSpots(bytes: Uint8Array): Spot[] {
  return deserialize(inflateRawSync(bytes)) as Spot[];
}
