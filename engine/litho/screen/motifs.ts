// A window as the screen sees it: a list of small drawn features, each of a kind and of two classes of size.
import type { Box } from '../../base/geometry/box.js';
import { ringArea, type Polygons } from '../../base/geometry/polygons.js';
import { SPACE } from '../measurement/gauge.js';
import { Density } from './density.js';

/** A layer's least width and space, in database units. */
export interface Rules {
  readonly width: number;
  readonly space: number;
}

/** Each kind is followed by its twin in the space. A finger is a width, and a slit a space, that is closed at one end. */
const MOTIF_KINDS = [
  'width',
  'space',
  'finger',
  'slit',
  'corner width',
  'corner space',
  'line end',
  'slit end',
  'island',
  'hole',
  'step',
] as const;
const [CHANNEL, CLOSED, CORNERS, END, ISLAND, STEP] = [0, 2, 4, 6, 8, 10];

/** In rules: where each class of width or space ends. The first is below the rule, and what is past the last is no motif. */
const SIZES = [1, 1.08, 1.2, 1.45, 2];
/** The same for how far an end sticks out, for the length of an island, and for the sides of a step. */
const LENGTHS = [0.25, 0.5, 1, 1.5, 2.5, 4.5];
/** Where each class ends of the share of material around a space, or of space around a line. */
const SURROUNDINGS = Array.from({ length: 15 }, (_, i) => 0.5 + 0.02 * i);
const CLASSES = 16;
export const MOTIF_COUNT = MOTIF_KINDS.length * CLASSES ** 2;
/** So that a size which is drawn at a rule is not below it. */
const ROUNDING = 1 + 1e-9;

function classOf(size: number, rule: number, ends: readonly number[]): number {
  let index = 0;
  while (index < ends.length && size * ROUNDING >= ends[index] * rule) index++;
  return index;
}

const motifOf = (kind: number, size: number, shape: number): number => (kind * CLASSES + shape) * CLASSES + size;

const kindOf = (motif: number): number => Math.floor(motif / CLASSES ** 2);

/** The same feature in this and every smaller class of size, and for a channel, in all worse surroundings too. */
export function asTightAs(motif: number): number[] {
  const [kind, shape, size] = [kindOf(motif), Math.floor(motif / CLASSES) % CLASSES, motif % CLASSES];
  const shapes = Array.from({ length: kind < CORNERS ? CLASSES - shape : 1 }, (_, more) => shape + more);
  return shapes.flatMap((one) => Array.from({ length: size + 1 }, (_, less) => motifOf(kind, less, one)));
}

export const liesIn = (motif: number, side: number): boolean =>
  kindOf(motif) !== STEP && kindOf(motif) % 2 === +(side === SPACE);

export const isBelowRules = (motif: number): boolean => motif % CLASSES === 0 && motif < motifOf(STEP, 0, 0);

/** As `space 1.7`: the kind, the class of size and the other class. */
export const nameOf = (motif: number): string =>
  `${MOTIF_KINDS[kindOf(motif)]} ${motif % CLASSES}.${Math.floor(motif / CLASSES) % CLASSES}`;

export type MotifVisitor = (motif: number, left: number, bottom: number, right: number, top: number) => void;

/** An axis-parallel side, with the turn at each end: 1 around material, -1 around space, 0 where the window cuts it. */
interface Side {
  readonly at: number;
  readonly low: number;
  readonly high: number;
  readonly facesUp: boolean;
  readonly lowTurn: number;
  readonly highTurn: number;
}

/** Visits a ring's ends, steps and its own size, and adds its sides to those across each axis. */
function walkRing(
  outlines: Polygons,
  ring: number,
  clip: Box,
  rules: Rules,
  sides: Side[][],
  visit: MotifVisitor,
): void {
  const { xy, starts } = outlines;
  const first = starts[ring];
  const count = starts[ring + 1] - first;
  const x = (i: number): number => xy[2 * (first + ((i + count) % count))];
  const y = (i: number): number => xy[2 * (first + ((i + count) % count)) + 1];
  const lengthOf = (i: number): number => Math.abs(x(i + 1) - x(i)) + Math.abs(y(i + 1) - y(i));
  const isCut = (atX: number, atY: number): boolean =>
    atX <= clip.left || atX >= clip.right || atY <= clip.bottom || atY >= clip.top;
  const turnAt = (i: number): number =>
    isCut(x(i), y(i)) ? 0 : Math.sign((x(i) - x(i - 1)) * (y(i + 1) - y(i)) - (y(i) - y(i - 1)) * (x(i + 1) - x(i)));
  const least = Math.min(rules.width, rules.space);
  const bounds = { left: Infinity, bottom: Infinity, right: -Infinity, top: -Infinity };
  let isWhole = true;
  for (let i = 0, turnIn = turnAt(0); i < count; i++) {
    const turnOut = turnAt(i + 1);
    const left = Math.min(x(i), x(i + 1));
    const right = Math.max(x(i), x(i + 1));
    const bottom = Math.min(y(i), y(i + 1));
    const top = Math.max(y(i), y(i + 1));
    const length = right - left + top - bottom;
    bounds.left = Math.min(bounds.left, left);
    bounds.bottom = Math.min(bounds.bottom, bottom);
    bounds.right = Math.max(bounds.right, right);
    bounds.top = Math.max(bounds.top, top);
    isWhole &&= turnIn !== 0;
    if (!isCut((left + right) / 2, (bottom + top) / 2)) {
      const isUpright = left === right;
      const rises = isUpright ? y(i) === bottom : x(i) === left;
      sides[isUpright ? 0 : 1].push({
        at: isUpright ? left : bottom,
        low: isUpright ? bottom : left,
        high: isUpright ? top : right,
        facesUp: rises === isUpright,
        lowTurn: rises ? turnIn : turnOut,
        highTurn: rises ? turnOut : turnIn,
      });
    }
    if (turnIn * turnOut > 0) {
      const rule = turnIn > 0 ? rules.width : rules.space;
      const size = classOf(length, rule, SIZES);
      const depth = classOf(Math.min(lengthOf(i - 1), lengthOf(i + 1)), rule, LENGTHS);
      if (size < SIZES.length) visit(motifOf(turnIn > 0 ? END : END + 1, size, depth), left, bottom, right, top);
    } else if (turnIn * turnOut < 0 && length < least) {
      const tread = classOf(Math.max(lengthOf(i - 1), lengthOf(i + 1)), least, LENGTHS);
      visit(motifOf(STEP, classOf(length, least, LENGTHS), tread), left, bottom, right, top);
    }
    turnIn = turnOut;
  }
  if (!isWhole) return;
  const isHole = ringArea(outlines, ring) < 0;
  const rule = isHole ? rules.space : rules.width;
  const [across, up] = [bounds.right - bounds.left, bounds.top - bounds.bottom];
  const [size, length] = [classOf(Math.min(across, up), rule, SIZES), classOf(Math.max(across, up), rule, LENGTHS)];
  if (length < LENGTHS.length)
    visit(motifOf(isHole ? ISLAND + 1 : ISLAND, size, length), bounds.left, bounds.bottom, bounds.right, bounds.top);
}

/** Whether a side of a channel turns across it where the channel ends. */
function closes({ low, high, lowTurn, highTurn }: Side, from: number, to: number, isSpace: boolean): boolean {
  const across = isSpace ? -1 : 1;
  return (low === from && lowTurn === across) || (high === to && highTurn === across);
}

/** Visits the widths and spaces between the sides across one axis, and from corner to corner. */
function pairSides(sides: Side[], axis: number, rules: Rules, density: Density, visit: MotifVisitor): void {
  sides.sort((a, b) => a.at - b.at);
  const reach = SIZES[SIZES.length - 1] * Math.max(rules.width, rules.space);
  const [ats, lows, highs] = [0, 1, 2].map(() => new Float64Array(sides.length));
  sides.forEach(({ at, low, high }, i) => {
    ats[i] = at;
    lows[i] = low;
    highs[i] = high;
  });
  const visitBetween = (motif: number, a: Side, b: Side, low: number, high: number): void =>
    axis === 0 ? visit(motif, a.at, low, b.at, high) : visit(motif, low, a.at, high, b.at);
  for (let i = 0; i < sides.length; i++) {
    for (let j = i + 1; j < sides.length && ats[j] - ats[i] < reach; j++) {
      if (lows[j] - highs[i] >= reach || lows[i] - highs[j] >= reach) continue;
      const a = sides[i];
      const b = sides[j];
      if (a.facesUp === b.facesUp) continue;
      const from = Math.max(a.low, b.low);
      const to = Math.min(a.high, b.high);
      const turns = a.high <= b.low ? a.highTurn + b.lowTurn : a.lowTurn + b.highTurn;
      // Sides on one line are in no order, so there the corners tell a space from a width.
      const isSpace = a.at === b.at ? turns > 0 : a.facesUp;
      const rule = isSpace ? rules.space : rules.width;
      const size = classOf(from < to ? b.at - a.at : Math.hypot(b.at - a.at, from - to), rule, SIZES);
      if (size === SIZES.length) continue;
      if (from < to) {
        const around = density.greatestAlong(axis, (a.at + b.at) / 2, from, to, isSpace ? 1 : -1);
        const isClosed = to - from >= rule && (closes(a, from, to, isSpace) || closes(b, from, to, isSpace));
        visitBetween(
          motifOf((isClosed ? CLOSED : CHANNEL) + +isSpace, size, classOf(around, 1, SURROUNDINGS)),
          a,
          b,
          from,
          to,
        );
      } else if (turns === (isSpace ? 2 : -2)) visitBetween(motifOf(CORNERS + +isSpace, size, 0), a, b, to, from);
    }
  }
}

/** The outlines must be merged, axis-parallel and clipped to the box. */
export function forEachMotif(outlines: Polygons, clip: Box, rules: Rules, visit: MotifVisitor): void {
  const sides: Side[][] = [[], []];
  for (let ring = 0; ring + 1 < outlines.starts.length; ring++) walkRing(outlines, ring, clip, rules, sides, visit);
  const density = new Density(outlines, clip);
  sides.forEach((own, axis) => pairSides(own, axis, rules, density, visit));
}
