// Cuts patterns out of a layout at known hotspots.
import { basename } from 'node:path';
import { groupBy } from '../../base/collections.js';
import { boxAround, overlap, type Box, type Point } from '../../base/geometry/box.js';
import {
  packRings,
  placePolygons,
  ringArea,
  scaleToWhole,
  unpackRings,
  type Polygons,
} from '../../base/geometry/polygons.js';
import { isRectilinear } from '../../base/geometry/rectilinear-union.js';
import { Slabs, SOLID } from '../../base/geometry/slabs.js';
import { invert, transformBox } from '../../base/geometry/transform.js';
import { InputError } from '../../base/io/input-error.js';
import { checkSchema } from '../../base/io/schema-problem.js';
import { maskGeometry, maskName, MaskView, parseMask, selectCell, type Layout } from '../../layout/index.js';
import { counted, noteOn, wordPlace, type Label, type Severity } from '../../report/index.js';
import {
  boxEntry,
  entrySchema,
  LARGEST_SIDE_UM,
  PatternFault,
  pmToUm,
  toPm,
  type Entry,
  type ShapeEntry,
} from './entry.js';
import { mergedIn } from './fixed/drawn.js';
import { areAtOnePlace, identityOf, type Identity, type Pose } from './identity.js';
import { patternOf } from './pattern.js';

interface CaptureOptions {
  /** Markers are on the first. */
  readonly layers: readonly string[];
  readonly cell?: string;
  /** The side of the square around each hotspot, or its width and height. */
  readonly sizeUm: number | readonly [number, number];
  readonly toleranceUm?: number;
  readonly isPartial?: boolean;
  /** Several patterns get it with a number after it. The default is a hash of the shapes. */
  readonly name?: string;
  readonly note?: string;
  readonly severity?: Severity;
}

/** One place's outlines, in picometres from its middle. */
interface Cut {
  readonly label: Label;
  readonly layers: readonly Polygons[];
  window: Box;
}

/** A point's marker, as a share of the window. */
const MIN_MARKER = 0.1;

function shapesOf(outlines: Polygons, window: Box): ShapeEntry[] {
  const merged = mergedIn(outlines, window);
  if (isRectilinear(merged)) {
    return new Slabs(merged, 1)
      .rectanglesIn(window)
      .filter(({ state }) => state === SOLID)
      .map(boxEntry);
  }
  return unpackRings(merged).map((ring) => {
    const points = Array.from({ length: ring.length / 2 }, (_, i): [number, number] => [
      pmToUm(ring[2 * i]),
      pmToUm(ring[2 * i + 1]),
    ]);
    return ringArea(packRings([ring]), 0) > 0 ? { polygon: points } : { hole: points };
  });
}

function entryOf({ label, layers, window }: Cut, names: readonly string[], options: CaptureOptions): Entry {
  const half = (sideUm: number, low: number, high: number): number =>
    Math.round(Math.min(-low, high, toPm(sideUm) / 2 || (MIN_MARKER * (high - low)) / 2));
  const [x, y] = [half(label.w_um, window.left, window.right), half(label.h_um, window.bottom, window.top)];
  const [first, ...others] = layers.map((outlines, i) => ({ layer: names[i], shapes: shapesOf(outlines, window) }));
  return {
    name: options.name ?? 'pattern',
    severity: options.severity ?? 'error',
    note: options.note,
    layer: first.layer,
    window: boxEntry(window),
    marker: boxEntry({ left: -x, bottom: -y, right: x, top: y }),
    tolerance: options.toleranceUm || undefined,
    partial: options.isPartial || undefined,
    shapes: first.shapes,
    other_layers: others.length > 0 ? others : undefined,
  };
}

function cutAt(views: readonly MaskView[], label: Label, window: Box): Cut {
  const dbuPm = 1e6 * views[0].geometry.dbuUm;
  const middle: Point = { x: Math.round(toPm(label.x_um) / dbuPm), y: Math.round(toPm(label.y_um) / dbuPm) };
  const reach = Math.ceil(Math.max(window.right, window.top) / dbuPm) + 4;
  const layers = views.map((view) =>
    scaleToWhole(placePolygons(view.outlinesIn(boxAround(middle, reach)), 1, -reach, -reach), dbuPm),
  );
  return { label, layers, window };
}

/** Why a pattern could not be stored, if it could not. */
function faultIn(entry: Entry): string | undefined {
  const checked = checkSchema(entry, entrySchema);
  if ('problem' in checked) return `${checked.problem.path.join('.')}: ${checked.problem.message}`;
  try {
    patternOf(entry);
    return undefined;
  } catch (error) {
    if (error instanceof PatternFault) return error.message;
    throw error;
  }
}

/** The cuts with equal shapes, by their key. Each has its marker at a place of its own. */
type Distinct = Map<string, { cut: Cut; pose: Pose }[]>;

/** If the cut has a twin, that keeps the part that both windows hold, which matches wherever either would. */
function addCut(distinct: Distinct, cut: Cut, { key, poses }: Identity): void {
  const alike = distinct.get(key) ?? [];
  for (const known of alike) {
    const twin = poses.find((pose) => areAtOnePlace(known.pose, pose));
    if (!twin) continue;
    known.cut.window = overlap(known.cut.window, transformBox(invert(known.pose.transform), twin.window)) ?? cut.window;
    return;
  }
  distinct.set(key, [...alike, { cut, pose: poses[0] }]);
}

/** Equal patterns come once. If a hotspot gives no pattern there is a note, and if none does an InputError. */
export function capture(
  layout: Layout,
  labels: readonly Label[],
  options: CaptureOptions,
): { entries: Entry[]; notes: string[] } {
  const [width, height = width] = [options.sizeUm].flat();
  if (!(Math.min(width, height) >= 0.002 && Math.max(width, height) <= LARGEST_SIDE_UM)) {
    throw new InputError(
      `A pattern's size is from 0.002 to ${LARGEST_SIDE_UM} µm, not ${[options.sizeUm].flat().join(' by ')}.`,
    );
  }
  const hotspots = labels.filter(({ isHotspot }) => isHotspot);
  if (hotspots.length === 0)
    throw new InputError(`There is no hotspot to capture among the ${counted(labels.length, 'label')}.`);
  const cell = selectCell(layout, options.cell);
  const masks = options.layers.map(parseMask);
  const names = masks.map(maskName);
  const views = masks.map((mask) => new MaskView(maskGeometry(layout, cell, mask)));
  const [right, top] = [toPm(width / 2), toPm(height / 2)];

  const distinct: Distinct = new Map();
  const leftOut: { label: Label; fault: string }[] = [];
  for (const label of hotspots) {
    const cut = cutAt(views, label, { left: -right, bottom: -top, right, top });
    const entry = entryOf(cut, names, options);
    const fault = faultIn(entry);
    if (fault === undefined) addCut(distinct, cut, identityOf(entry));
    else leftOut.push({ label, fault });
  }

  const notes = [...groupBy(leftOut, ({ fault }) => fault)].flatMap(([fault, same]) => {
    const left = same.map(({ label }) => label);
    return noteOn(left, 'hotspot', `Left out, as ${fault}`);
  });
  if (distinct.size === 0)
    throw new InputError(`${layout.source}: layer ${names[0]} gives no pattern. ${notes.join(' ')}`);
  const cuts = [...distinct].flatMap(([key, alike]) => alike.map(({ cut }) => ({ key, cut })));
  const entries = cuts.map(({ key, cut }, i) => ({
    ...entryOf(cut, names, options),
    name:
      options.name === undefined ? `p-${key.slice(0, 8)}` : cuts.length > 1 ? `${options.name}-${i + 1}` : options.name,
    note: options.note ?? `Captured from ${basename(layout.source)} at ${wordPlace(cut.label)}.`,
  }));
  return { entries, notes };
}
