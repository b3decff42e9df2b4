// Stretches of level and upright edges, and moving them. Lengths are whole database units.
import { boxPolygon, combine } from '../../base/geometry/booleans.js';
import type { Box, Point } from '../../base/geometry/box.js';
import { edgesOfRing, isSlanted, liesOnBorder } from '../../base/geometry/edges.js';
import { unpackRings, type Polygons } from '../../base/geometry/polygons.js';
import { EIGHT_ORIENTATIONS, type Transform } from '../../base/geometry/transform.js';

export interface Rules {
  readonly width: number;
  readonly space: number;
}

export interface Stretch {
  /** The axis that it moves along: `x` for an upright edge. */
  readonly axis: 'x' | 'y';
  /** Where it lies on that axis, and its ends on the other. */
  readonly at: number;
  readonly from: number;
  readonly to: number;
  /** 1 if the space is on its higher side, and -1 if on its lower. */
  readonly outwards: number;
}

export interface Side extends Stretch {
  /** The lengths of the edges before and after it. Moving that far may take a step out of the outline. */
  readonly steps: readonly number[];
}

export interface Move extends Stretch {
  /** Along the axis, with its sign. */
  readonly by: number;
}

export const addsMaterial = ({ by, outwards }: Move): boolean => by * outwards > 0;
export const totalDistance = (moves: readonly Move[]): number => moves.reduce((sum, { by }) => sum + Math.abs(by), 0);
export const snapUp = (length: number, grid: number): number => grid * Math.ceil(length / grid - 1e-9);

export const snapDown = (length: number, grid: number): number => 0 - snapUp(-length, grid);

/** Moves a side at least so far, and on to the next line of the grid, unless that very distance takes a step out. */
export function moveOnto(side: Side, way: number, distance: number, grid: number): Move {
  const isExact = distance === 0 || side.steps.includes(distance);
  return { ...side, by: isExact ? way * distance : way * snapUp(way * side.at + distance, grid) - side.at };
}

/** The strip that it sweeps. */
export function patchOf({ axis, at, from, to, by }: Move): Box {
  const [low, high] = [Math.min(at, at + by), Math.max(at, at + by)];
  return axis === 'x'
    ? { left: low, bottom: from, right: high, top: to }
    : { left: from, bottom: low, right: to, top: high };
}

export function applyMoves(outlines: Polygons, moves: readonly Move[]): Polygons {
  return moves.reduce(
    (shapes, move) => combine(shapes, addsMaterial(move) ? 'or' : 'not', boxPolygon(patchOf(move))),
    outlines,
  );
}

/** Of outlines that were cut to a box. */
export function sidesOf(outlines: Polygons, clip: Box): Side[] {
  return unpackRings(outlines)
    .map(edgesOfRing)
    .flatMap((ring) =>
      ring.flatMap((edge, i): Side[] => {
        const { x0, y0, x1, y1 } = edge;
        if (isSlanted(edge) || liesOnBorder(edge, clip) || ![x0, y0, x1, y1].every(Number.isInteger)) return [];
        const steps = [ring.at(i - 1) ?? edge, ring[(i + 1) % ring.length]].map((other) =>
          Math.abs(x0 === x1 ? other.x1 - other.x0 : other.y1 - other.y0),
        );
        return x0 === x1
          ? [{ axis: 'x', at: x0, from: Math.min(y0, y1), to: Math.max(y0, y1), outwards: Math.sign(y1 - y0), steps }]
          : [{ axis: 'y', at: y0, from: Math.min(x0, x1), to: Math.max(x0, x1), outwards: Math.sign(x0 - x1), steps }];
      }),
    );
}

/** The part of a side in a range. It goes on to the corner where less than `least` would be left. */
export function partOf(side: Side, from: number, to: number, least: number, grid: number): Side {
  const [start, end] = [snapDown(Math.min(from, side.to - least), grid), snapUp(Math.max(to, side.from + least), grid)];
  return { ...side, from: start - side.from < least ? side.from : start, to: side.to - end < least ? side.to : end };
}

/** How far a stretch can move one way before it comes too near to each side that it faces. Negative if it is already. */
export function roomBefore(
  stretch: Stretch,
  way: number,
  sides: readonly Side[],
  rules: Rules,
): { side: Side; room: number }[] {
  const rule = way === stretch.outwards ? rules.space : rules.width;
  return sides.flatMap((side) => {
    const [gap, aside] = [way * (side.at - stretch.at), Math.max(0, side.from - stretch.to, stretch.from - side.to)];
    const isFacing = side.axis === stretch.axis && side.outwards !== stretch.outwards && gap > 0 && aside < rule;
    return isFacing ? [{ side, room: gap - Math.sqrt(rule ** 2 - aside ** 2) }] : [];
  });
}

/** A wire and the edge beyond it. */
const LONGEST_PUSH = 3;

/** With the moves that make room for them: an edge pushes those that it would come too near to. */
export function withPushes(
  moves: readonly Move[],
  sides: readonly Side[],
  rules: Rules,
  grid: number,
): Move[] | undefined {
  const all = [...moves];
  const least = snapUp(Math.max(rules.width, rules.space), grid);
  for (let depth = 0, pushing = moves; pushing.length > 0; depth++) {
    const pushed: Move[] = [];
    for (const move of pushing) {
      const way = Math.sign(move.by);
      for (const { side, room } of roomBefore(move, way, sides, rules)) {
        const lacking = snapUp(Math.abs(move.by) - room, 1);
        if (lacking <= 0) continue;
        const push = moveOnto(partOf(side, move.from - least, move.to + least, least, grid), way, lacking, grid);
        const distance = Math.abs(push.by);
        const known = all.findIndex(
          (one) => one.axis === push.axis && one.at === push.at && one.from < push.to && push.from < one.to,
        );
        const { from, to, by } = all[known] ?? push;
        if (known >= 0 && way * by >= distance && from <= push.from && to >= push.to) continue;
        if (depth === LONGEST_PUSH || way * by < 0) return undefined;
        const joined = {
          ...push,
          from: Math.min(from, push.from),
          to: Math.max(to, push.to),
          by: way * Math.max(distance, way * by),
        };
        pushed.push((all[known < 0 ? all.length : known] = joined));
      }
    }
    pushing = pushed;
  }
  return all;
}

export function shiftMove(move: Move, dx: number, dy: number): Move {
  const [across, along] = move.axis === 'x' ? [dx, dy] : [dy, dx];
  return { ...move, at: move.at + across, from: move.from + along, to: move.to + along };
}

function turnMove({ axis, at, from, to, outwards, by }: Move, { xx, xy, yx, yy }: Transform): Move {
  const [across, along] = axis === 'x' ? [xx + yx, xy + yy] : [xy + yy, xx + yx];
  const ends = [along * from, along * to];
  return {
    axis: (axis === 'x') === (xx !== 0) ? 'x' : 'y',
    at: across * at,
    from: Math.min(...ends),
    to: Math.max(...ends),
    outwards: across * outwards,
    by: across * by,
  };
}

/**
 * Moves that are measured from one fault, laid around another in each orientation. The middles of two faults differ
 * a little, so the first move is pulled onto the nearest side, and onto its corner if it is near one.
 */
export function turnedAbout(
  moves: readonly Move[],
  middle: Point,
  sides: readonly Side[],
  grid: number,
  leeway: number,
): Move[][] {
  return EIGHT_ORIENTATIONS.flatMap((turn) => {
    const placed = moves.map((move) => shiftMove(turnMove(move, turn), middle.x, middle.y));
    const [{ axis, at, from, to, outwards }] = placed;
    const side = sides.find(
      (one) =>
        one.axis === axis &&
        one.outwards === outwards &&
        Math.abs(one.at - at) <= leeway &&
        one.from <= from + leeway &&
        one.to >= to - leeway,
    );
    if (!side) return [];
    const along = [side.from - from, side.to - to].find((gap) => Math.abs(gap) <= leeway) ?? snapUp(from, grid) - from;
    const [dx, dy] = axis === 'x' ? [side.at - at, along] : [along, side.at - at];
    const whole = (move: Move): Move => ({
      ...move,
      at: Math.round(move.at),
      from: Math.round(move.from),
      to: Math.round(move.to),
    });
    return [placed.map((move) => whole(shiftMove(move, dx, dy)))];
  });
}
