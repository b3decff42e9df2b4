// The parts of a labelled layer that a calibration simulates: its hotspots, and a sample of what is clean.
import { BoxIndex } from '../../../base/geometry/box-index.js';
import {
  boxArea,
  boxAround,
  boxMiddle,
  growBox,
  holdsBox,
  holdsPoint,
  joinBoxes,
  moveBox,
  overlap,
  type Box,
} from '../../../base/geometry/box.js';
import { edgesOf } from '../../../base/geometry/edges.js';
import { Random } from '../../../base/random.js';
import { median } from '../../../base/statistics.js';
import { tileBox, type OpenLayer, type WindowSize } from '../../../layout/index.js';
import type { LabelScale } from '../../train/copies.js';
import type { CheckedLabels } from '../../train/check-labels.js';

/** A box to simulate, in whole database units. It fits the core of a window. */
export interface Patch {
  readonly box: Box;
  /** A marker in it is a false alarm, unless it lies at a hotspot. */
  readonly isClean: boolean;
}

export interface LabelledSample {
  readonly patches: readonly Patch[];
  /** Where a marker counts as a hit. */
  readonly hotspots: readonly Box[];
  /** Clean places of the same size, to compare those with. */
  readonly probes: readonly Box[];
  /** Where a marker is no false alarm: at every hotspot, in the sample or not. */
  readonly zones: readonly Box[];
  readonly cleanAreaDbu2: number;
  /** All the clean area that the sample was drawn from. */
  readonly wholeAreaDbu2: number;
}

export interface LabelledLayer extends CheckedLabels {
  readonly layer: OpenLayer;
  readonly region?: Box;
  readonly scale: LabelScale;
}

/** In pitches. A marker lies at the worst place of a run, which may be this far from where a label was put. */
const REACH = 3;
/** The share of the windows that the hotspots may take. */
const HOTSPOT_SHARE = 0.45;
const MAX_PROBES = 3000;

const outwards = ({ left, bottom, right, top }: Box): Box => ({
  left: Math.floor(left),
  bottom: Math.floor(bottom),
  right: Math.ceil(right),
  top: Math.ceil(top),
});

function cutTo(box: Box, side: number): Box[] {
  const parts: Box[] = [];
  for (let bottom = box.bottom; bottom < box.top; bottom += side) {
    for (let left = box.left; left < box.right; left += side)
      parts.push({ left, bottom, right: Math.min(box.right, left + side), top: Math.min(box.top, bottom + side) });
  }
  return parts;
}

/** How much of a window a box takes, with its halo. */
function windowsFor({ left, bottom, right, top }: Box, { coreDbu, haloDbu }: WindowSize): number {
  const along = (length: number): number =>
    length > coreDbu ? Math.ceil(length / coreDbu) : 1 / Math.floor((coreDbu + 2 * haloDbu) / (length + 2 * haloDbu));
  return along(right - left) * along(top - bottom);
}

/** A random choice that fills that many windows. A larger choice begins with a smaller one. */
function choose(boxes: readonly Box[], windows: number, size: WindowSize): { chosen: Box[]; used: number } {
  let used = 0;
  const chosen = new Random(1).shuffled(boxes).filter((box) => used < windows && (used += windowsFor(box, size)) > 0);
  return { chosen, used };
}

/** Boxes around random drawn edges of the clean patches, clear of every hotspot. */
function probesIn({ view }: OpenLayer, clean: readonly Box[], zones: BoxIndex, halfSide: number): Box[] {
  const random = new Random(2);
  return clean.flatMap((patch) =>
    random
      .shuffled(edgesOf(view.outlinesIn(patch)))
      .slice(0, Math.ceil(MAX_PROBES / clean.length))
      .map(({ x0, y0, x1, y1 }) =>
        moveBox(boxAround({ x: (x0 + x1) / 2, y: (y0 + y1) / 2 }, halfSide), patch.left, patch.bottom),
      )
      .filter((box) => holdsBox(patch, box) && !zones.touches(box)),
  );
}

/** With no clean label, or with a region, all that has no hotspot is clean. */
export function sampleOf(
  { layer, region, scale, usable, outside, tooLarge }: LabelledLayer,
  windows: number,
  size: WindowSize,
): LabelledSample {
  const { view, geometry } = layer;
  const reach = (REACH * scale.pitchNm) / 1000 / geometry.dbuUm;
  const zoneOf = ({ box }: { box: Box }): Box => outwards(joinBoxes(box, boxAround(boxMiddle(box), reach)));
  const [hot, cleanLabels] = [true, false].map((wanted) =>
    usable.filter(({ isHotspot }) => isHotspot === wanted).map(zoneOf),
  );
  const zones = [...hot, ...[...outside, ...tooLarge].map(zoneOf)];
  const isArea = region !== undefined || cleanLabels.length === 0;
  const whole = outwards(region ?? geometry.bounds);
  const offered = isArea
    ? view.occupiedTiles(size.coreDbu, whole).flatMap((tile) => overlap(tileBox(tile, size.coreDbu), whole) ?? [])
    : cleanLabels;
  const areaOf = (boxes: readonly Box[]): number => boxes.reduce((sum, box) => sum + boxArea(box), 0);

  const isAllSeen = isArea && offered.length <= windows;
  const { chosen: hotspots, used } = choose(hot, isAllSeen ? Infinity : HOTSPOT_SHARE * windows, size);
  const clean = isAllSeen ? offered : choose(offered, windows - used, size).chosen;
  const halfSide = median(hot.map((box) => Math.sqrt(boxArea(box)))) / 2;
  const own = isAllSeen ? hotspots.filter((zone) => !holdsPoint(growBox(whole, 1), boxMiddle(zone))) : hotspots;
  const patchesOf = (boxes: readonly Box[], isClean: boolean): Patch[] =>
    boxes.flatMap((box) => cutTo(box, size.coreDbu)).map((box) => ({ box, isClean }));
  return {
    patches: [...patchesOf(own, false), ...patchesOf(clean, true)],
    hotspots,
    probes: isArea ? probesIn(layer, clean, new BoxIndex(zones), halfSide) : clean,
    zones,
    cleanAreaDbu2: areaOf(clean),
    wholeAreaDbu2: areaOf(offered),
  };
}
