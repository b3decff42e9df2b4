// Segments of horizontal and vertical edges, and moves of them. Lengths are whole database units.
import { boxPolygon, combine } from '../../base/geometry/booleans.js';
import type { Box, Point } from '../../base/geometry/box.js';
import { edgesOfRing, isSlanted, liesOnBorder } from '../../base/geometry/edges.js';
import { unpackRings, type Polygons } from '../../base/geometry/polygons.js';
import { EIGHT_ORIENTATIONS, type Transform } from '../../base/geometry/transform.js';

export interface WidthSpaceRules {
  readonly width: number;
  readonly space: number;
}

export interface EdgeSegment {
  /** The axis that the segment moves along: `x` for a vertical edge. */
  readonly axis: 'x' | 'y';
  /** The segment's position on that axis. `from` and `to` are its ends on the other. */
  readonly at: number;
  readonly from: number;
  readonly to: number;
  /** 1 if the space lies towards higher coordinates, and -1 if towards lower ones. */
  readonly outwards: number;
}

export interface ManhattanEdge extends EdgeSegment {
  /** The lengths of the two adjoining edges. A move of exactly such a length may remove a jog. */
  readonly jogs: readonly number[];
}

export interface Move extends EdgeSegment {
  /** The signed distance along the axis. */
  readonly by: number;
}

export const addsMaterial = ({ by, outwards }: Move): boolean => by * outwards > 0;
export const totalDistance = (moves: readonly Move[]): number => moves.reduce((sum, { by }) => sum + Math.abs(by), 0);
export const snapUp = (length: number, grid: number): number => grid * Math.ceil(length / grid - 1e-9);

export const snapDown = (length: number, grid: number): number => 0 - snapUp(-length, grid);

/** Moves an edge by `distance` and on to the next grid line, unless exactly that distance removes a jog. */
export function moveOnto(edge: ManhattanEdge, direction: number, distance: number, grid: number): Move {
  const isExact = distance === 0 || edge.jogs.includes(distance);
  return {
    ...edge,
    by: isExact ? direction * distance : direction * snapUp(direction * edge.at + distance, grid) - edge.at,
  };
}

export function sweptBox({ axis, at, from, to, by }: Move): Box {
  const [low, high] = [Math.min(at, at + by), Math.max(at, at + by)];
  return axis === 'x'
    ? { left: low, bottom: from, right: high, top: to }
    : { left: from, bottom: low, right: to, top: high };
}

export function applyMoves(outlines: Polygons, moves: readonly Move[]): Polygons {
  return moves.reduce(
    (shapes, move) => combine(shapes, addsMaterial(move) ? 'or' : 'not', boxPolygon(sweptBox(move))),
    outlines,
  );
}

/** The edges that can move: not those that are slanted, off the database grid, or made by clipping. */
export function manhattanEdgesOf(outlines: Polygons, clip: Box): ManhattanEdge[] {
  return unpackRings(outlines)
    .map(edgesOfRing)
    .flatMap((ring) =>
      ring.flatMap((edge, i): ManhattanEdge[] => {
        const { x0, y0, x1, y1 } = edge;
        if (isSlanted(edge) || liesOnBorder(edge, clip) || ![x0, y0, x1, y1].every(Number.isInteger)) return [];
        const jogs = [ring.at(i - 1) ?? edge, ring[(i + 1) % ring.length]].map((other) =>
          Math.abs(x0 === x1 ? other.x1 - other.x0 : other.y1 - other.y0),
        );
        return x0 === x1
          ? [{ axis: 'x', at: x0, from: Math.min(y0, y1), to: Math.max(y0, y1), outwards: Math.sign(y1 - y0), jogs }]
          : [{ axis: 'y', at: y0, from: Math.min(x0, x1), to: Math.max(x0, x1), outwards: Math.sign(x0 - x1), jogs }];
      }),
    );
}

/** The part of an edge in a range. It extends to the corner where less than `minLength` would be left. */
export function segmentOf(
  edge: ManhattanEdge,
  from: number,
  to: number,
  minLength: number,
  grid: number,
): ManhattanEdge {
  const [start, end] = [
    snapDown(Math.min(from, edge.to - minLength), grid),
    snapUp(Math.max(to, edge.from + minLength), grid),
  ];
  return {
    ...edge,
    from: start - edge.from < minLength ? edge.from : start,
    to: edge.to - end < minLength ? edge.to : end,
  };
}

/** How far a segment can move before it is too near to each edge that it faces. Negative if it is already. */
export function roomBefore(
  segment: EdgeSegment,
  direction: number,
  edges: readonly ManhattanEdge[],
  rules: WidthSpaceRules,
): { edge: ManhattanEdge; room: number }[] {
  const rule = direction === segment.outwards ? rules.space : rules.width;
  return edges.flatMap((edge) => {
    const [gap, aside] = [
      direction * (edge.at - segment.at),
      Math.max(0, edge.from - segment.to, segment.from - edge.to),
    ];
    const isFacing = edge.axis === segment.axis && edge.outwards !== segment.outwards && gap > 0 && aside < rule;
    return isFacing ? [{ edge, room: gap - Math.sqrt(rule ** 2 - aside ** 2) }] : [];
  });
}

/** Enough to push both edges of a neighbouring wire, and the edge beyond it. */
const MAX_PUSH_DEPTH = 3;

/** Adds the moves that make room: an edge pushes those that it would come too near to. Undefined if that fails. */
export function withPushes(
  moves: readonly Move[],
  edges: readonly ManhattanEdge[],
  rules: WidthSpaceRules,
  grid: number,
): Move[] | undefined {
  const all = [...moves];
  const minLength = snapUp(Math.max(rules.width, rules.space), grid);
  for (let depth = 0, pushing = moves; pushing.length > 0; depth++) {
    const pushed: Move[] = [];
    for (const move of pushing) {
      const direction = Math.sign(move.by);
      for (const { edge, room } of roomBefore(move, direction, edges, rules)) {
        const shortfall = snapUp(Math.abs(move.by) - room, 1);
        if (shortfall <= 0) continue;
        const push = moveOnto(
          segmentOf(edge, move.from - minLength, move.to + minLength, minLength, grid),
          direction,
          shortfall,
          grid,
        );
        const distance = Math.abs(push.by);
        const known = all.findIndex(
          (one) => one.axis === push.axis && one.at === push.at && one.from < push.to && push.from < one.to,
        );
        const { from, to, by } = all[known] ?? push;
        if (known >= 0 && direction * by >= distance && from <= push.from && to >= push.to) continue;
        if (depth === MAX_PUSH_DEPTH || direction * by < 0) return undefined;
        const joined = {
          ...push,
          from: Math.min(from, push.from),
          to: Math.max(to, push.to),
          by: direction * Math.max(distance, direction * by),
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
 * Takes moves that are measured from one fault's middle to another fault, in each orientation that fits. The middles of
 * two copies differ a little, so the first move snaps to an edge within `tolerance`, and to that edge's corner if it is
 * near one.
 */
export function inEachOrientation(
  moves: readonly Move[],
  middle: Point,
  edges: readonly ManhattanEdge[],
  grid: number,
  tolerance: number,
): Move[][] {
  return EIGHT_ORIENTATIONS.flatMap((turn) => {
    const placed = moves.map((move) => shiftMove(turnMove(move, turn), middle.x, middle.y));
    const [{ axis, at, from, to, outwards }] = placed;
    const edge = edges.find(
      (one) =>
        one.axis === axis &&
        one.outwards === outwards &&
        Math.abs(one.at - at) <= tolerance &&
        one.from <= from + tolerance &&
        one.to >= to - tolerance,
    );
    if (!edge) return [];
    const along =
      [edge.from - from, edge.to - to].find((gap) => Math.abs(gap) <= tolerance) ?? snapUp(from, grid) - from;
    const [dx, dy] = axis === 'x' ? [edge.at - at, along] : [along, edge.at - at];
    const whole = (move: Move): Move => ({
      ...move,
      at: Math.round(move.at),
      from: Math.round(move.from),
      to: Math.round(move.to),
    });
    return [placed.map((move) => whole(shiftMove(move, dx, dy)))];
  });
}
