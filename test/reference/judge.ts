// The failure rules, applied to reference images. Widths are chords through the known centre lines, spaces are
// Euclidean distances between contours, and extra features are connected parts that touch nothing drawn.
import Flatbush from 'flatbush';
import type { Process } from '../../engine/litho/process/process.js';
import { projectorOf, type Image } from './abbe.js';
import { blobsOf, distanceToEdge, excessAt, shifted, type Blob, type Print } from './print.js';
import { distanceTo, rectanglesOf, stretchesOf, type Point, type Wire } from './wires.js';

export const KINDS = ['pinch', 'bridge', 'pullback', 'missing', 'extra'] as const;
export type Kind = (typeof KINDS)[number];

/** The layer's usual smallest width and space. */
export interface Rules {
  readonly widthNm: number;
  readonly spaceNm: number;
}

const LADDER = [10, 11, 12, 13, 14, 15, 16, 18, 20, 22, 25, 28, 32, 36, 40, 45, 50, 56, 64, 70, 80, 90];

function onLadder(nm: number) {
  const rungs = LADDER.flatMap((rung) => [rung, 10 * rung]);
  return rungs.reduce((a, b) => (Math.abs(b - nm) < Math.abs(a - nm) ? b : a));
}

export function limitsNm({ widthNm, spaceNm }: Rules): Record<Kind, number> {
  const [width, space] = [widthNm, spaceNm].map(onLadder);
  return {
    pinch: 0.6 * width,
    bridge: 0.7 * Math.min(width, space),
    pullback: 0.5 * width,
    missing: 0.6 * width,
    extra: 0,
  };
}

export interface Reading {
  readonly at: Point;
  /** How far the printed length is from its limit. Negative fails. */
  readonly marginNm: number;
}

/** A wire's body, a line end, a via, the space between two wires, or an extra feature, read at every corner. */
export interface Place {
  readonly kind: Kind;
  readonly readings: Reading[];
}

const DIRECTIONS = Array.from({ length: 12 }, (_, i): Point => [
  Math.cos((i * Math.PI) / 12),
  Math.sin((i * Math.PI) / 12),
]);

const steps = (from: number, to: number, step: number) =>
  Array.from({ length: Math.max(0, Math.floor((to - from) / step) + 1) }, (_, i) => from + i * step);

const lengthOf = (a: Point, b: Point) => Math.hypot(b[0] - a[0], b[1] - a[1]);
const directionOf = (a: Point, b: Point): Point => [Math.sign(b[0] - a[0]), Math.sign(b[1] - a[1])];

/** The shortest chord through the best printed of the candidates, since a print may lie off its centre line. */
function printedWidth(print: Print, candidates: Point[], most: number) {
  const excesses = candidates.map((point) => excessAt(print, point));
  const best = Math.max(...excesses);
  if (best <= 0) return 0;
  const core = candidates[excesses.indexOf(best)];
  const chord = ([x, y]: Point) =>
    distanceToEdge(print, core, [x, y], most) + distanceToEdge(print, core, [-x, -y], most);
  return Math.min(...DIRECTIONS.map(chord));
}

const across = (middle: Point, [ux, uy]: Point, width: number) =>
  steps(-4, 4, 1).map((i) => shifted(middle, [-uy, ux], (i * width) / 12));

function viaPlace({ points: [at], width }: Wire, prints: Print[], limitNm: number): Place {
  const candidates = across(at, [1, 0], width).flatMap((point) => across(point, [0, 1], width));
  const readings = prints.map((print) => ({ at, marginNm: printedWidth(print, candidates, width) - limitNm }));
  return { kind: 'missing', readings };
}

function bodyPlace(wire: Wire, prints: Print[], limitNm: number, endZoneNm: number): Place {
  const readings = stretchesOf(wire).flatMap(([from, to], i, all) => {
    const direction = directionOf(from, to);
    const [first, last] = [i === 0 ? endZoneNm : 0, lengthOf(from, to) - (i === all.length - 1 ? endZoneNm : 0)];
    return steps(first, last, 3 * prints[0].image.stepNm).map((distance) => {
      const at = shifted(from, direction, distance);
      const widths = prints.map((print) => printedWidth(print, across(at, direction, wire.width), wire.width));
      return { at, marginNm: Math.min(...widths) - limitNm };
    });
  });
  return { kind: 'pinch', readings };
}

function endPlace(end: Point, inner: Point, width: number, prints: Print[], limitNm: number): Place {
  const inward = directionOf(end, inner);
  const shortfall = (print: Print, start: Point) =>
    excessAt(print, start) > 0 ? 0 : distanceToEdge(print, start, inward, 4 * limitNm);
  const readings = prints.flatMap((print) => {
    const shortNm = Math.min(...across(end, inward, width).map((start) => shortfall(print, start)));
    return [0, shortNm / 2, shortNm].map((distance) => ({
      at: shifted(end, inward, distance),
      marginNm: limitNm - shortNm,
    }));
  });
  return { kind: 'pullback', readings };
}

function indexOf(boxes: readonly (readonly number[])[]) {
  const index = new Flatbush(boxes.length);
  for (const [left, bottom, right = left, top = bottom] of boxes) index.add(left, bottom, right, top);
  index.finish();
  return index;
}

/** Spaces between wires, and extra features. No wire may fold back to face itself. */
function placesBetween(wires: readonly Wire[], prints: Print[], limitNm: number): Place[] {
  const parts = wires.flatMap((wire, id) => rectanglesOf(wire).map((box) => ({ id, box })));
  const drawn = indexOf(parts.map(({ box }) => box));
  const nearest = ([x, y]: Point) => parts[drawn.neighbors(x, y, 1)[0]];
  const { side, stepNm } = prints[0].image;
  const pointOf = (sample: number): Point => [(sample % side) * stepNm, Math.floor(sample / side) * stepNm];
  const isDrawn = (point: Point) => distanceTo(nearest(point).box, point) === 0;
  const spaces = new Map<string, Place>();
  const extras: Place[] = [];

  const addExtra = ({ samples }: Blob) => {
    const readings = samples.map((sample) => ({ at: pointOf(sample), marginNm: -Math.sqrt(samples.length) * stepNm }));
    const known = extras.find((place) => place.readings.some(({ at }) => lengthOf(at, readings[0].at) < limitNm));
    if (known) known.readings.push(...readings);
    else extras.push({ kind: 'extra', readings });
  };

  for (const print of prints) {
    const contour: Point[] = [];
    for (const blob of blobsOf(print)) {
      if (blob.samples.some((sample) => isDrawn(pointOf(sample))))
        for (const point of blob.outline) contour.push(point);
      else addExtra(blob);
    }
    if (contour.length === 0) continue;
    const owners = contour.map(nearest);
    const index = indexOf(contour);
    contour.forEach((point, i) => {
      const own = owners[i];
      const faces = (j: number) => owners[j].id > own.id;
      const [j] = index.neighbors(point[0], point[1], 1, 1.5 * limitNm, faces);
      if (j === undefined) return;
      const at: Point = [(point[0] + contour[j][0]) / 2, (point[1] + contour[j][1]) / 2];
      const key = `${own.id} ${owners[j].id}`;
      const place = spaces.get(key) ?? { kind: 'bridge', readings: [] };
      spaces.set(key, place);
      place.readings.push({ at, marginNm: lengthOf(point, contour[j]) - limitNm });
    });
  }
  return [...spaces.values(), ...extras];
}

/** Every place of the wires, failing or not. Spaces over 1.5 times their limit are left out. */
export function judge(
  wires: readonly Wire[],
  images: Image[],
  process: Process,
  threshold: number,
  rules: Rules,
): Place[] {
  const sign = process.tone === 'dark-field' ? 1 : -1;
  // A print only grows or only shrinks with dose, so each focus setting has one thinnest and one fattest corner.
  const [thin, fat] = [-sign, sign].map((towards) =>
    images.map((image, focus) => {
      const doses = process.corners.filter((corner) => corner.focus === focus).map(({ dose }) => dose);
      return { image, sign, level: threshold / (towards > 0 ? Math.max(...doses) : Math.min(...doses)) };
    }),
  );
  const limits = limitsNm(rules);
  const { resolutionNm } = projectorOf(process);
  const ofWires = wires.flatMap((wire) => {
    const { points, width } = wire;
    if (points.length === 1) return [viaPlace(wire, thin, limits.missing)];
    return [
      bodyPlace(wire, thin, limits.pinch, Math.max(width, resolutionNm / 2)),
      ...[points, points.toReversed()].map(([end, inner]) => endPlace(end, inner, width, thin, limits.pullback)),
    ];
  });
  return [...ofWires, ...placesBetween(wires, fat, limits.bridge)].filter(({ readings }) => readings.length > 0);
}
