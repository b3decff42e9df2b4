// Finds the pairs of edges that face each other across too little material or too little space.
import { BoxIndex } from './box-index.js';
import type { Box, Point } from './box.js';
import { boxOfEdge, edgeLength, edgesOfRing, liesOnBorder, type Edge } from './edges.js';
import { unpackRings, type Polygons } from './polygons.js';

export interface Violation {
  readonly kind: 'width' | 'space';
  readonly distance: number;
  /** The parts of the two edges that are too near. */
  readonly edges: readonly [Edge, Edge];
}

interface Linked extends Edge, Box {
  readonly before: Edge;
  readonly after: Edge;
}

const TINY = 1e-6;
/** Outlines are a crowd once they have both this many facing pairs for each edge, and this many violations. */
const [CROWDED_PAIRS, CROWDED_VIOLATIONS] = [16, 100];
/** In a crowd, pairs are checked in passes that reach these shares of the rule. */
const CROWD_REACHES = [1 / 64, 1 / 16, 1 / 4, 1];
const pointOn = ({ x0, y0, x1, y1 }: Edge, share: number): Point => ({
  x: x0 + share * (x1 - x0),
  y: y0 + share * (y1 - y0),
});
const dot = (a: Edge, b: Edge): number => (a.x1 - a.x0) * (b.x1 - b.x0) + (a.y1 - a.y0) * (b.y1 - b.y0);

/** How far a point lies to the left of an edge's line, which is the side of the material. */
const leftOf = (edge: Edge, x: number, y: number): number =>
  ((edge.x1 - edge.x0) * (y - edge.y0) - (edge.y1 - edge.y0) * (x - edge.x0)) / edgeLength(edge);

function partOf(edge: Edge, from: number, to: number): Edge {
  const [start, end] = [pointOn(edge, from), pointOn(edge, to)];
  return { x0: start.x, y0: start.y, x1: end.x, y1: end.y };
}

export function nearestOn(edge: Edge, { x, y }: Point): Point {
  const share = dot(edge, { ...edge, x1: x, y1: y }) / (dot(edge, edge) || 1);
  return pointOn(edge, Math.max(0, Math.min(1, share)));
}

export function distanceTo(edge: Edge, point: Point): number {
  const { x, y } = nearestOn(edge, point);
  return Math.hypot(x - point.x, y - point.y);
}

/** The part of `edge` on one side of `other`: 1 for its material, and −1 for its space. */
function partFacing(edge: Edge, other: Edge, side: number): Edge | undefined {
  const [start, end] = [side * leftOf(other, edge.x0, edge.y0), side * leftOf(other, edge.x1, edge.y1)];
  if (Math.max(start, end) < TINY) return undefined;
  const crossing = start / (start - end);
  return partOf(edge, start < 0 ? crossing : 0, end < 0 ? crossing : 1);
}

/** The shortest link from one edge to another that does not cross it. Between parallel ones, the middle one. */
function shortestLink(a: Edge, b: Edge): Edge {
  const ends = [0, 1].flatMap((share) => [pointOn(a, share), nearestOn(a, pointOn(b, share))]);
  const least = Math.min(...ends.map((point) => distanceTo(b, point)));
  const nearest = ends.filter((point) => distanceTo(b, point) < least + TINY);
  const mean = (axis: keyof Point): number => nearest.reduce((sum, point) => sum + point[axis], 0) / nearest.length;
  const from = { x: mean('x'), y: mean('y') };
  const to = nearestOn(b, from);
  return { x0: from.x, y0: from.y, x1: to.x, y1: to.y };
}

/** Whether a link that starts at a corner of the edge leaves it on the given side of the outline. */
function leavesOn(edge: Linked, { x0, y0, x1, y1 }: Edge, side: number): boolean {
  const isAt = (x: number, y: number): boolean => Math.hypot(x - x0, y - y0) < TINY;
  const [first, second] = isAt(edge.x0, edge.y0)
    ? [edge.before, edge]
    : isAt(edge.x1, edge.y1)
      ? [edge, edge.after]
      : [edge, edge];
  const isNarrow = side * leftOf(first, second.x1, second.y1) > 0;
  const sides = [first, second].map((one) => side * leftOf(one, x1, y1) > -TINY);
  return isNarrow ? sides.every(Boolean) : sides.some(Boolean);
}

/** Where two corners touch, their edges lie on one line. That is both a width and a space of 0. */
function areKissing(a: Edge, b: Edge): boolean {
  const touches = (a.x0 === b.x0 && a.y0 === b.y0) || (a.x1 === b.x1 && a.y1 === b.y1);
  return touches && Math.abs(leftOf(a, b.x0, b.y0)) + Math.abs(leftOf(a, b.x1, b.y1)) < TINY;
}

function crosses(a: Edge, b: Edge): boolean {
  const parts = (one: Edge, other: Edge): boolean =>
    leftOf(one, other.x0, other.y0) * leftOf(one, other.x1, other.y1) < -TINY;
  return parts(a, b) && parts(b, a);
}

/** The part of `edge` that is nearer to `other` than the limit. `inside` is a point of that part. */
function partWithin(edge: Edge, other: Edge, limit: number, inside: Point): Edge {
  const [start, end] = [0, 1].map((share) => {
    let [near, far] = [inside, pointOn(edge, share)];
    if (distanceTo(other, far) < limit) return far;
    while (Math.hypot(far.x - near.x, far.y - near.y) > 0.01) {
      const middle = { x: (near.x + far.x) / 2, y: (near.y + far.y) / 2 };
      if (distanceTo(other, middle) < limit) near = middle;
      else far = middle;
    }
    return near;
  });
  return { x0: start.x, y0: start.y, x1: end.x, y1: end.y };
}

/** Pairs of edges whose boxes are nearer than `reach`, by a line that sweeps upwards. False if it was stopped. */
function sweep(
  edges: readonly Linked[],
  reach: number,
  visit: (a: Linked, b: Linked) => void,
  stopsAfter?: (swept: number) => boolean,
): boolean {
  const active: Linked[] = [];
  for (const [swept, edge] of edges.toSorted((a, b) => a.bottom - b.bottom).entries()) {
    if (stopsAfter?.(swept)) return false;
    let kept = 0;
    for (const other of active) {
      if (other.top + reach <= edge.bottom) continue;
      active[kept++] = other;
      if (other.left - reach < edge.right && edge.left - reach < other.right) visit(other, edge);
    }
    active.length = kept;
    active.push(edge);
  }
  return true;
}

/** Distances are Euclidean, and one of exactly the limit passes. Edges on the window's border are not drawn ones. */
export function violationsIn(outlines: Polygons, window: Box, limits: Record<Violation['kind'], number>): Violation[] {
  const edges = unpackRings(outlines)
    .map(edgesOfRing)
    .flatMap((ring) =>
      ring.map((edge, i): Linked => {
        const { left, bottom, right, top } = boxOfEdge(edge);
        const { x0, y0, x1, y1 } = edge;
        return {
          x0,
          y0,
          x1,
          y1,
          left,
          bottom,
          right,
          top,
          before: ring[i - 1] ?? ring[ring.length - 1],
          after: ring[i + 1] ?? ring[0],
        };
      }),
    )
    .filter((edge) => !liesOnBorder(edge, window));
  let index: BoxIndex | undefined;
  const violations: Violation[] = [];
  const violating = new Set<Linked>();

  function check(a: Linked, b: Linked, kind: Violation['kind'], side: number): void {
    const limit = limits[kind] - TINY;
    const [one, other] = areKissing(a, b) ? [a, b] : [partFacing(a, b, side), partFacing(b, a, side)];
    if (!one || !other) return;
    const link = shortestLink(one, other);
    const distance = edgeLength(link);
    if (distance >= limit) return;
    const back = { x0: link.x1, y0: link.y1, x1: link.x0, y1: link.y0 };
    if (distance > TINY) {
      if (!leavesOn(a, link, side) || !leavesOn(b, back, side)) return;
      // An edge between the two makes nearer pairs of its own.
      if ((index ??= new BoxIndex(edges)).touching(boxOfEdge(link)).some((i) => crosses(link, edges[i]))) return;
    }
    const parts = [
      partWithin(one, other, limit, pointOn(link, 0)),
      partWithin(other, one, limit, pointOn(link, 1)),
    ] as const;
    violations.push({ kind, distance, edges: parts });
    violating.add(a).add(b);
  }

  function checkBoth(a: Linked, b: Linked): void {
    if (limits.width > 0) check(a, b, 'width', 1);
    if (limits.space > 0) check(a, b, 'space', -1);
  }

  const reach = Math.max(limits.width, limits.space);
  let pairs = 0;
  const isCrowd = (swept: number): boolean => pairs > CROWDED_PAIRS * swept && violations.length > CROWDED_VIOLATIONS;
  const checkFacing = (a: Linked, b: Linked): void => {
    if (dot(a, b) > -TINY) return;
    pairs++;
    checkBoth(a, b);
  };
  if (sweep(edges, reach, checkFacing, isCrowd)) return violations;

  // Nearer pairs go first. Two edges that each have a nearer violation need none of their own.
  violations.length = 0;
  violating.clear();
  CROWD_REACHES.forEach((share, i) => {
    const [known, done] = [new Set(violating), i > 0 ? CROWD_REACHES[i - 1] * reach : -Infinity];
    if (known.size === edges.length) return;
    sweep(edges, share * reach, (a, b) => {
      const gap = Math.max(a.left - b.right, b.left - a.right, a.bottom - b.top, b.bottom - a.top);
      if (gap >= done && dot(a, b) <= -TINY && !(known.has(a) && known.has(b))) checkBoth(a, b);
    });
  });
  return violations;
}
