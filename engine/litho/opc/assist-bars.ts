// Rule-based assist features: a bar beside each drawn edge that has room, so that a lone line images like a dense one.
import { BoxIndex } from '../../base/geometry/box-index.js';
import { growBox, holdsBox, overlap, type Box } from '../../base/geometry/box.js';
import { packRings, type Polygons } from '../../base/geometry/polygons.js';
import type { Fragments } from './fragments.js';

/** An assist rule in pixels. */
export interface BarRule {
  readonly width: number;
  readonly space: number;
  readonly minSpace: number;
}

/** The stretch of a bar beside one fragment. */
interface Piece extends Box {
  readonly isUpright: boolean;
}

/** In pixels: more than any rounding. */
const TIE = 1e-6;
/** In widths of a bar: the least gap between two, and the shortest that a mask shop would write. */
const [MIN_GAP, MIN_LENGTH] = [1, 2];

/** From a fragment to the middle of its bar. Where two bars would crowd each other, the two edges share one. */
function distanceOfBar({ grid, x, y, nx, ny }: Fragments, i: number, { width, space, minSpace }: BarRule): number {
  const roomForTwo = 2 * (space + width) + 2 * MIN_GAP * width;
  const room = grid.cast(x[i], y[i], nx[i], ny[i], roomForTwo - TIE, 1);
  if (room === Infinity) return space + width / 2;
  return room < 2 * minSpace + width - TIE ? NaN : room / 2;
}

function keepsClear({ grid, chords }: Fragments, { left, bottom, right, top }: Box, distance: number): boolean {
  let isClear = true;
  const reach = distance + Math.max(right - left, top - bottom) / 2;
  grid.forEachNear((left + right) / 2, (bottom + top) / 2, reach, (i) => {
    const [x0, y0, x1, y1] = [chords[4 * i], chords[4 * i + 1], chords[4 * i + 2], chords[4 * i + 3]];
    const dx = Math.max(0, Math.min(x0, x1) - right, left - Math.max(x0, x1));
    const dy = Math.max(0, Math.min(y0, y1) - top, bottom - Math.max(y0, y1));
    isClear &&= dx * dx + dy * dy >= (distance - TIE) ** 2;
  });
  return isClear;
}

function piecesOf(fragments: Fragments, rule: BarRule, clip: Box): Piece[] {
  const { x, y, nx, ny, length, isCut } = fragments;
  const pieces: Piece[] = [];
  for (let i = 0; i < fragments.count; i++) {
    if (isCut[i] || Math.abs(nx[i] * ny[i]) > TIE) continue;
    const distance = distanceOfBar(fragments, i, rule);
    if (Number.isNaN(distance)) continue;
    const isUpright = Math.abs(nx[i]) > 0.5;
    const [middleX, middleY] = [x[i] + distance * nx[i], y[i] + distance * ny[i]];
    const [halfX, halfY] = isUpright ? [rule.width / 2, length[i] / 2] : [length[i] / 2, rule.width / 2];
    const [left, bottom, right, top] = [middleX - halfX, middleY - halfY, middleX + halfX, middleY + halfY];
    const piece = { left, bottom, right, top, isUpright };
    if (holdsBox(clip, piece) && keepsClear(fragments, piece, rule.minSpace)) pieces.push(piece);
  }
  return pieces;
}

const trackOf = ({ isUpright, left, bottom }: Piece): number => (isUpright ? left : bottom);
const startOf = ({ isUpright, left, bottom }: Piece): number => (isUpright ? bottom : left);
const endOf = ({ isUpright, right, top }: Piece): number => (isUpright ? top : right);
const areInLine = (a: Piece, b: Piece): boolean =>
  a.isUpright === b.isUpright && Math.abs(trackOf(a) - trackOf(b)) < TIE;

/** Joins the pieces on one line that touch, and drops what stays too short. */
function joined(pieces: readonly Piece[], width: number): Piece[] {
  const bars: Piece[] = [];
  const inOrder = (a: Piece, b: Piece): number =>
    areInLine(a, b) ? startOf(a) - startOf(b) : +a.isUpright - +b.isUpright || trackOf(a) - trackOf(b);
  for (const piece of pieces.toSorted(inOrder)) {
    const last = bars.at(-1);
    if (last && areInLine(last, piece) && startOf(piece) < endOf(last) + TIE)
      bars[bars.length - 1] = { ...last, right: Math.max(last.right, piece.right), top: Math.max(last.top, piece.top) };
    else bars.push(piece);
  }
  return bars.filter((bar) => endOf(bar) - startOf(bar) >= MIN_LENGTH * width - TIE);
}

/** The bars do not overlap. Edges that are not parallel to an axis get none. */
export function assistBars(fragments: Fragments, rule: BarRule, clip: Box): Polygons {
  const pieces = piecesOf(fragments, rule, clip);
  const long = joined(pieces, rule.width);
  const index = new BoxIndex(long);
  // Where two bars come too near, both give way, so that the result depends on no order.
  const free = pieces.filter((piece) => {
    const around = growBox(piece, MIN_GAP * rule.width - TIE);
    return index.touching(around).every((i) => areInLine(piece, long[i]) || !overlap(around, long[i]));
  });
  return packRings(
    joined(free, rule.width).map(({ left, bottom, right, top }) => [
      left,
      bottom,
      right,
      bottom,
      right,
      top,
      left,
      top,
    ]),
  );
}
