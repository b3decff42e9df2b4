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
  MAX_SIDE_UM,
  PatternError,
  pmToUm,
  toPm,
  type PatternEntry,
  type ShapeEntry,
} from './entry.js';
import { mergedIn } from './fixed/geometry.js';
import { markSamePlace, identityOf, type Identity, type Pose } from './identity.js';
import { patternOf } from './pattern.js';

interface CaptureOptions {
  /** The layers that must match. Markers are put on the first. */
  readonly layers: readonly string[];
  readonly cell?: string;
  /** The side of the square around each hotspot, or its width and height. */
  readonly sizeUm: number | readonly [number, number];
  readonly toleranceUm?: number;
  readonly isPartial?: boolean;
  /** If there are several patterns, a number is appended to the name. The default is a hash of the shapes. */
  readonly name?: string;
  readonly note?: string;
  readonly severity?: Severity;
}

/** One place's outlines, in picometres from its middle. */
interface Clip {
  readonly label: Label;
  readonly layers: readonly Polygons[];
  window: Box;
}

/** The size of the marker for a label that is a point, as a share of the window. */
const POINT_MARKER_SHARE = 0.1;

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

function entryOf({ label, layers, window }: Clip, names: readonly string[], options: CaptureOptions): PatternEntry {
  const half = (sideUm: number, low: number, high: number): number =>
    Math.round(Math.min(-low, high, toPm(sideUm) / 2 || (POINT_MARKER_SHARE * (high - low)) / 2));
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

function clipAt(views: readonly MaskView[], label: Label, window: Box): Clip {
  const dbuPm = 1e6 * views[0].geometry.dbuUm;
  const middle: Point = { x: Math.round(toPm(label.x_um) / dbuPm), y: Math.round(toPm(label.y_um) / dbuPm) };
  const reach = Math.ceil(Math.max(window.right, window.top) / dbuPm) + 4;
  const layers = views.map((view) =>
    scaleToWhole(placePolygons(view.outlinesIn(boxAround(middle, reach)), 1, -reach, -reach), dbuPm),
  );
  return { label, layers, window };
}

/** Why a pattern could not be stored, if it could not. */
function problemWith(entry: PatternEntry): string | undefined {
  const checked = checkSchema(entry, entrySchema);
  if ('problem' in checked) return `${checked.problem.path.join('.')}: ${checked.problem.message}`;
  try {
    patternOf(entry);
    return undefined;
  } catch (error) {
    if (error instanceof PatternError) return error.message;
    throw error;
  }
}

/** Clips by the key of their shapes. Clips under one key have their markers in different places. */
type DistinctClips = Map<string, { clip: Clip; pose: Pose }[]>;

/** If an equal clip is known, its window shrinks to what both share, so that it matches wherever either would. */
function addClip(distinct: DistinctClips, clip: Clip, { key, poses }: Identity): void {
  const alike = distinct.get(key) ?? [];
  for (const known of alike) {
    const twin = poses.find((pose) => markSamePlace(known.pose, pose));
    if (!twin) continue;
    known.clip.window =
      overlap(known.clip.window, transformBox(invert(known.pose.transform), twin.window)) ?? clip.window;
    return;
  }
  distinct.set(key, [...alike, { clip, pose: poses[0] }]);
}

/** Equal patterns are returned once. A hotspot that gives no pattern gets a note; if none gives one, it throws. */
export function capture(
  layout: Layout,
  labels: readonly Label[],
  options: CaptureOptions,
): { entries: PatternEntry[]; notes: string[] } {
  const [width, height = width] = [options.sizeUm].flat();
  if (!(Math.min(width, height) >= 0.002 && Math.max(width, height) <= MAX_SIDE_UM)) {
    throw new InputError(
      `A pattern's size is from 0.002 to ${MAX_SIDE_UM} µm, not ${[options.sizeUm].flat().join(' by ')}.`,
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

  const distinct: DistinctClips = new Map();
  const leftOut: { label: Label; problem: string }[] = [];
  for (const label of hotspots) {
    const clip = clipAt(views, label, { left: -right, bottom: -top, right, top });
    const entry = entryOf(clip, names, options);
    const problem = problemWith(entry);
    if (problem === undefined) addClip(distinct, clip, identityOf(entry));
    else leftOut.push({ label, problem });
  }

  const notes = [...groupBy(leftOut, ({ problem }) => problem)].flatMap(([problem, same]) => {
    const left = same.map(({ label }) => label);
    return noteOn(left, 'hotspot', `Left out, as ${problem}`);
  });
  if (distinct.size === 0)
    throw new InputError(`${layout.source}: layer ${names[0]} gives no pattern. ${notes.join(' ')}`);
  const clips = [...distinct].flatMap(([key, alike]) => alike.map(({ clip }) => ({ key, clip })));
  const entries = clips.map(({ key, clip }, i) => ({
    ...entryOf(clip, names, options),
    name:
      options.name === undefined
        ? `p-${key.slice(0, 8)}`
        : clips.length > 1
          ? `${options.name}-${i + 1}`
          : options.name,
    note: options.note ?? `Captured from ${basename(layout.source)} at ${wordPlace(clip.label)}.`,
  }));
  return { entries, notes };
}
