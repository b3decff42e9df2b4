// The layouts on which the screen is taught: rectangles that keep the rules, each put against or onto an earlier one.
// They are far more varied than routed wiring, so that what can fail does.
import { boxPolygon, mergeWithin } from '../../base/geometry/booleans.js';
import { growBox, holdsBox, overlap, type Box } from '../../base/geometry/box.js';
import { packRings, unpackRings, type Polygons } from '../../base/geometry/polygons.js';
import { Random } from '../../base/random.js';
import type { Rules } from './motifs.js';

/** Lengths are in rules, and the others are shares of the rectangles. */
interface Style {
  readonly longest: number;
  readonly widest: number;
  readonly farthest: number;
  /** Those that overlap an earlier one, which makes pads, stubs, bends, notches and holes. */
  readonly joined: number;
  readonly upright: number;
}

const STYLES: readonly Style[] = [
  { longest: 15, widest: 3.5, farthest: 3, joined: 0.45, upright: 0.4 },
  { longest: 40, widest: 2, farthest: 2, joined: 0.25, upright: 0.02 },
  { longest: 3, widest: 2, farthest: 4, joined: 0.05, upright: 0.5 },
  { longest: 30, widest: 12, farthest: 3, joined: 0.1, upright: 0.3 },
  { longest: 25, widest: 4, farthest: 16, joined: 0.2, upright: 0.5 },
];
/** Each style is drawn once as shapes, and once as the spaces between them. */
export const LESSONS_A_ROUND = 2 * STYLES.length;

/** Proposals for each square of one pitch. Few are accepted once the window fills. */
const TRIES = 4;
const CELL_PITCHES = 4;

function keepsRules(a: Box, b: Box, { width, space }: Rules): boolean {
  const across = Math.max(a.left - b.right, b.left - a.right);
  const up = Math.max(a.bottom - b.top, b.bottom - a.top);
  if (across <= 0 && up <= 0) return Math.min(across, up) <= -width;
  return Math.max(0, across) ** 2 + Math.max(0, up) ** 2 >= space ** 2;
}

function proposal(beside: Box, rules: Rules, style: Style, random: Random): Box & { isJoined: boolean } {
  // Half of all sizes are at the rule, and most of the others near it.
  const upTo = (rule: number, most: number, atRule = 0.5): number =>
    Math.ceil(random.next() < atRule ? rule : rule * (1 + (most - 1) * random.next() ** 2));
  const isJoined = random.next() < style.joined;
  const isPad = isJoined && random.next() < 0.5;
  const sizes = isPad
    ? [upTo(rules.width, 3, 0.1), upTo(rules.width, 3, 0.1)]
    : [upTo(rules.width, style.longest, 0.02), upTo(rules.width, style.widest)];
  const [width, height] = random.next() < style.upright ? sizes.reverse() : sizes;
  const along = (low: number, high: number, size: number): number => {
    const choice = random.next();
    if (choice < 0.3) return choice < 0.15 ? low : high - size;
    // Nearly flush, which leaves a small step.
    if (choice < 0.6) return (choice < 0.45 ? low : high - size) + Math.round(0.3 * random.normal() * rules.width);
    return Math.round(low - size - rules.space + random.next() * (high - low + size + 2 * rules.space));
  };
  const past = (low: number, high: number, size: number): number => {
    const gap = upTo(rules.space, style.farthest, style.farthest > 4 ? 0.1 : 0.6);
    return random.next() < 0.5 ? high + gap : low - gap - size;
  };
  const axis = isJoined ? -1 : random.below(2);
  const left = (axis === 0 ? past : along)(beside.left, beside.right, width);
  const bottom = (axis === 1 ? past : along)(beside.bottom, beside.top, height);
  return { left, bottom, right: left + width, top: bottom + height, isJoined };
}

const backwards = (ring: Float64Array): Float64Array => ring.map((_, i) => ring[ring.length - 2 - i + 2 * (i % 2)]);

/** The merged outlines of one window. They depend on nothing but the arguments. */
export function lessonOf(number: number, window: Box, rules: Rules): Polygons {
  const isInverse = number % 2 === 1;
  const boxes = rectanglesIn(
    window,
    isInverse ? { width: rules.space, space: rules.width } : rules,
    STYLES[(number >> 1) % STYLES.length],
    new Random(number),
  );
  const drawn = mergeWithin(packRings(boxes.map((box) => boxPolygon(box).xy)), window);
  // Rings that run backwards cancel the window's.
  return isInverse
    ? mergeWithin(packRings([boxPolygon(window).xy, ...unpackRings(drawn).map(backwards)]), window)
    : drawn;
}

function rectanglesIn(window: Box, rules: Rules, style: Style, random: Random): Box[] {
  const pitch = rules.width + rules.space;
  const cells = new Map<number, Box[]>();
  const cellsUnder = ({ left, bottom, right, top }: Box): Box[][] => {
    const side = CELL_PITCHES * pitch;
    const found: Box[][] = [];
    for (let row = Math.floor(bottom / side); row * side <= top; row++) {
      for (let column = Math.floor(left / side); column * side <= right; column++) {
        const key = row * 2 ** 12 + column;
        if (!cells.has(key)) cells.set(key, []);
        found.push(cells.get(key) as Box[]);
      }
    }
    return found;
  };
  const boxes: Box[] = [];
  const tries = Math.ceil((TRIES * (window.right - window.left) ** 2) / pitch ** 2);
  for (let i = 0; i < tries; i++) {
    // Some start afresh, so that the whole window fills.
    const [x, y] = [Math.round(random.next() * window.right), Math.round(random.next() * window.top)];
    const isFresh = boxes.length === 0 || random.next() < 0.01;
    const box = proposal(
      isFresh ? { left: x, bottom: y, right: x, top: y } : boxes[random.below(boxes.length)],
      rules,
      style,
      random,
    );
    if (!overlap(box, window)) continue;
    const isAllowed = (other: Box): boolean =>
      keepsRules(box, other, rules) && !holdsBox(other, box) && (box.isJoined || !overlap(other, box));
    if (!cellsUnder(growBox(box, rules.space)).every((cell) => cell.every(isAllowed))) continue;
    boxes.push(box);
    for (const cell of cellsUnder(box)) cell.push(box);
  }
  return boxes;
}
