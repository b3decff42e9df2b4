// A name for a spot's surroundings that survives shifting, rotating and mirroring them.
import { createHash } from 'node:crypto';
import type { Spot } from '../detectors/detector.js';
import { boxMiddle, type Point } from '../geometry/box.js';
import type { Polygons } from '../geometry/polygons.js';

type Edge = [x0: number, y0: number, x1: number, y1: number];

/** Edges are compared in tenths of a nanometre, whatever the database unit. */
const UNITS_PER_NM = 10;

/** The edges that come near a point, measured from the window's corner. */
function edgesNear({ xy, starts }: Polygons, { x, y }: Point, reach: number): Edge[] {
  const edges: Edge[] = [];
  for (let ring = 0; ring + 1 < starts.length; ring++) {
    const end = 2 * starts[ring + 1];
    for (let from = end - 2, to = 2 * starts[ring]; to < end; from = to, to += 2) {
      if (Math.min(xy[from], xy[to]) > x + reach || Math.max(xy[from], xy[to]) < x - reach) continue;
      if (Math.min(xy[from + 1], xy[to + 1]) > y + reach || Math.max(xy[from + 1], xy[to + 1]) < y - reach) continue;
      edges.push([xy[from], xy[from + 1], xy[to], xy[to + 1]]);
    }
  }
  return edges;
}

function nearestOnEdge([x0, y0, x1, y1]: Edge, { x, y }: Point): Point {
  const share = ((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / ((x1 - x0) ** 2 + (y1 - y0) ** 2);
  const held = Math.max(0, Math.min(1, share));
  return { x: x0 + held * (x1 - x0), y: y0 + held * (y1 - y0) };
}

/**
 * Drawn points to measure the surroundings from. A simulated position differs a little between copies of a pattern,
 * but the nearest vertices do not. Among straight lines, the nearest points of the lines serve.
 */
function anchorsFor(spot: Point, edges: readonly Edge[], reach: number): Point[] {
  const distance = ({ x, y }: Point): number => Math.hypot(x - spot.x, y - spot.y);
  const vertices = edges.map(([x, y]) => ({ x, y })).filter((vertex) => distance(vertex) < 0.75 * reach);
  const candidates = vertices.length > 0 ? vertices : edges.map((edge) => nearestOnEdge(edge, spot));
  const nearest = candidates.reduce((least, point) => Math.min(least, distance(point)), Infinity);
  return candidates.filter((point) => distance(point) < nearest + 0.15 * reach);
}

const round = (length: number): number => Math.sign(length) * Math.round(Math.abs(length) + 1e-4);

/** The parts of the edges inside the square of half side `reach` around the anchor, in whole units from the anchor. */
function clipEdges(edges: readonly Edge[], anchor: Point, reach: number, scale: number): Int32Array {
  const clipped = new Int32Array(4 * edges.length);
  let at = 0;
  for (const edge of edges) {
    const x = (edge[0] - anchor.x) * scale;
    const y = (edge[1] - anchor.y) * scale;
    const dx = (edge[2] - edge[0]) * scale;
    const dy = (edge[3] - edge[1]) * scale;
    const left = (-reach - x) / dx;
    const right = (reach - x) / dx;
    const bottom = (-reach - y) / dy;
    const top = (reach - y) / dy;
    const enters = Math.max(0, Math.min(left, right), Math.min(bottom, top));
    const leaves = Math.min(1, Math.max(left, right), Math.max(bottom, top));
    if (!(enters < leaves)) continue;
    clipped[at++] = round(x + enters * dx);
    clipped[at++] = round(y + enters * dy);
    clipped[at++] = round(x + leaves * dx);
    clipped[at++] = round(y + leaves * dy);
  }
  return clipped.subarray(0, at);
}

function mix(seed: number, value: number): number {
  let hash = Math.imul(seed ^ value, 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

/** The least, over the eight orientations, of a 52-bit sum that does not depend on the edges' order. */
function orientationFreeHash(edges: Int32Array): number {
  let least = Infinity;
  for (let orientation = 0; orientation < 8; orientation++) {
    const [signX, signY, swaps] = [orientation & 1 ? -1 : 1, orientation & 2 ? -1 : 1, (orientation & 4) !== 0];
    // A mirror image runs the other way round.
    const [from, to] = signX * signY < 0 !== swaps ? [2, 0] : [0, 2];
    const [x, y] = swaps ? [1, 0] : [0, 1];
    const sumWith = (seed: number): number => {
      let sum = 0;
      for (let at = 0; at < edges.length; at += 4) {
        const start = mix(mix(seed, Math.imul(signX, edges[at + from + x])), Math.imul(signY, edges[at + from + y]));
        sum = (sum + mix(mix(start, Math.imul(signX, edges[at + to + x])), Math.imul(signY, edges[at + to + y]))) | 0;
      }
      return sum;
    };
    const high = (sumWith(0x243f6a88) >>> 12) * 2 ** 32;
    if (high <= least) least = Math.min(least, high + (sumWith(0x13198a2e) >>> 0));
  }
  return least;
}

function hashAround(edges: readonly Edge[], anchor: Point, reachDbu: number, dbuNm: number): number {
  // No drawn edge lies exactly this far from a vertex, so none is in or out by rounding.
  const reach = Math.round(reachDbu * dbuNm) * UNITS_PER_NM + 0.27;
  return orientationFreeHash(clipEdges(edges, anchor, reach, UNITS_PER_NM * dbuNm));
}

/** For a point that follows from the drawn shapes alone. Two points beside one corner differ in this, but not in class. */
export function surroundingsOf(outlines: Polygons, point: Point, reachDbu: number, dbuNm: number): number {
  return hashAround(edgesNear(outlines, point, 2 * reachDbu), point, reachDbu, dbuNm);
}

/**
 * The outlines must reach twice `reachDbu` around the middle of the box. The middle, and not the worst spot: the two
 * ends of a neck can be so nearly equal that copies differ in which is worse.
 */
export function patternClass(
  outlines: Polygons,
  { kind, box, detail }: Pick<Spot, 'kind' | 'box' | 'detail'>,
  reachDbu: number,
  dbuNm: number,
  others: readonly Polygons[] = [],
): string {
  const spot = boxMiddle(box);
  const edges = [outlines, ...others].flatMap((layer) => edgesNear(layer, spot, 2 * reachDbu));
  const surroundings = anchorsFor(spot, edges, reachDbu).reduce(
    (least, anchor) => Math.min(least, hashAround(edges, anchor, reachDbu, dbuNm)),
    Infinity,
  );
  const name = detail?.pattern === undefined ? kind : `${kind} ${detail.pattern}`;
  return createHash('sha256').update(`${name} ${surroundings}`).digest('hex').slice(0, 10);
}
