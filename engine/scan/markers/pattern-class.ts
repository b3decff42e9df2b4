// A name for a spot's surroundings that survives shifting, rotating and mirroring them.
import { createHash } from 'node:crypto';
import { boxAround, boxMiddle, type Box, type Point } from '../../base/geometry/box.js';
import { EdgeFinder } from '../../base/geometry/edge-finder.js';
import type { Polygons } from '../../base/geometry/polygons.js';
import { IDENTITY, type Transform } from '../../base/geometry/transform.js';
import type { Spot } from '../../report/index.js';

/** Four numbers for each edge: x0, y0, x1, y1. */
type Edges = Float64Array;

/** Edges are compared in tenths of a nanometre, whatever the database unit. */
const UNITS_PER_NM = 10;
/** Each anchor visits every edge. In a crowd that takes more visits, only the nearest anchors serve. */
const MAX_EDGE_VISITS = 1_000_000;

/** A window is asked about once for each of its faults. */
const finders = new WeakMap<Polygons, EdgeFinder>();

/** The edges that come near a point, measured from the window's corner. */
function edgesNear(layers: readonly Polygons[], point: Point, reach: number): Edges {
  const edges: number[] = [];
  for (const outlines of layers) {
    const finder = finders.get(outlines) ?? new EdgeFinder(outlines);
    finders.set(outlines, finder);
    finder.collect(boxAround(point, reach), edges);
  }
  return new Float64Array(edges);
}

function nearestOnEdge([x0, y0, x1, y1]: Edges, { x, y }: Point): Point {
  const share = ((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / ((x1 - x0) ** 2 + (y1 - y0) ** 2);
  const held = Math.max(0, Math.min(1, share));
  return { x: x0 + held * (x1 - x0), y: y0 + held * (y1 - y0) };
}

/**
 * Drawn points to measure the surroundings from. A simulated position differs a little between copies of a pattern,
 * but the nearest vertices do not. Among straight lines, the nearest points of the lines serve.
 */
function anchorsFor(spot: Point, edges: Edges, reach: number): Point[] {
  const distance = ({ x, y }: Point): number => Math.hypot(x - spot.x, y - spot.y);
  const candidates: Point[] = [];
  for (let at = 0; at < edges.length; at += 4) {
    if (Math.abs(edges[at] - spot.x) > 0.75 * reach || Math.abs(edges[at + 1] - spot.y) > 0.75 * reach) continue;
    const vertex = { x: edges[at], y: edges[at + 1] };
    if (distance(vertex) < 0.75 * reach) candidates.push(vertex);
  }
  if (candidates.length === 0) {
    for (let at = 0; at < edges.length; at += 4) candidates.push(nearestOnEdge(edges.subarray(at, at + 4), spot));
  }
  const nearest = candidates.reduce((least, point) => Math.min(least, distance(point)), Infinity);
  const anchors = candidates.filter((point) => distance(point) < nearest + 0.15 * reach);
  if ((anchors.length * edges.length) / 4 <= MAX_EDGE_VISITS) return anchors;
  // The middle of a circle has all its points equally near. Eight are one for each orientation.
  return anchors.filter((point) => distance(point) < nearest + 1e-6).slice(0, 8);
}

const round = (length: number): number => Math.sign(length) * Math.round(Math.abs(length) + 1e-4);

/** The parts of the edges inside the square of half side `reach` around the anchor, in whole units from the anchor. */
function clipEdges(edges: Edges, anchor: Point, reach: number, scale: number, clipped: Int32Array): Int32Array {
  const [inner, outer] = [reach - 1, reach + 1];
  let at = 0;
  for (let edge = 0; edge < edges.length; edge += 4) {
    const x = (edges[edge] - anchor.x) * scale;
    const y = (edges[edge + 1] - anchor.y) * scale;
    const dx = (edges[edge + 2] - edges[edge]) * scale;
    const dy = (edges[edge + 3] - edges[edge + 1]) * scale;
    if (Math.abs(x) - Math.abs(dx) > outer || Math.abs(y) - Math.abs(dy) > outer) continue;
    let enters = 0;
    let leaves = 1;
    if (Math.abs(x) + Math.abs(dx) > inner || Math.abs(y) + Math.abs(dy) > inner) {
      const left = (-reach - x) / dx;
      const right = (reach - x) / dx;
      const bottom = (-reach - y) / dy;
      const top = (reach - y) / dy;
      enters = Math.max(0, Math.min(left, right), Math.min(bottom, top));
      leaves = Math.min(1, Math.max(left, right), Math.max(bottom, top));
      if (!(enters < leaves)) continue;
    }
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

/** A hash of the edges in one of the eight orientations. It is a sum, so it does not depend on their order. */
function sumOf(edges: Int32Array, orientation: number, seed: number): number {
  const [signX, signY, swaps] = [orientation & 1 ? -1 : 1, orientation & 2 ? -1 : 1, (orientation & 4) !== 0];
  // A mirror image runs the other way round.
  const [from, to] = signX * signY < 0 !== swaps ? [2, 0] : [0, 2];
  const [x, y] = swaps ? [1, 0] : [0, 1];
  let sum = 0;
  for (let at = 0; at < edges.length; at += 4) {
    const start = mix(mix(seed, Math.imul(signX, edges[at + from + x])), Math.imul(signY, edges[at + from + y]));
    sum = (sum + mix(mix(start, Math.imul(signX, edges[at + to + x])), Math.imul(signY, edges[at + to + y]))) | 0;
  }
  return sum;
}

export interface Pose {
  readonly hash: number;
  /** Moves and turns the surroundings so that those of one hash coincide. */
  readonly toUsual: Transform;
}

function transformOf({ x, y }: Point, orientation: number): Transform {
  const [signX, signY] = [orientation & 1 ? -1 : 1, orientation & 2 ? -1 : 1];
  const [xx, xy, yx, yy] = orientation & 4 ? [0, signX, signY, 0] : [signX, 0, 0, signY];
  return { xx, xy, yx, yy, dx: -xx * x - xy * y, dy: -yx * x - yy * y };
}

/** The least, over the anchors and the eight orientations, of a 52-bit sum over the edges around the anchor. */
function leastHash(edges: Edges, anchors: readonly Point[], reachDbu: number, dbuNm: number): Pose {
  // No drawn edge lies exactly this far from a vertex, so none is in or out by rounding.
  const reach = Math.round(reachDbu * dbuNm) * UNITS_PER_NM + 0.27;
  const room = new Int32Array(edges.length);
  let least: Pose = { hash: Infinity, toUsual: IDENTITY };
  for (const anchor of anchors) {
    const clipped = clipEdges(edges, anchor, reach, UNITS_PER_NM * dbuNm, room);
    for (let orientation = 0; orientation < 8; orientation++) {
      const high = (sumOf(clipped, orientation, 0x243f6a88) >>> 12) * 2 ** 32;
      if (high > least.hash) continue;
      const hash = high + (sumOf(clipped, orientation, 0x13198a2e) >>> 0);
      if (hash < least.hash) least = { hash, toUsual: transformOf(anchor, orientation) };
    }
  }
  return least;
}

/** How the surroundings of a box lie. The outlines must reach as far as for its class. */
export function poseOf(layers: readonly Polygons[], box: Box, reachDbu: number, dbuNm: number): Pose {
  const spot = boxMiddle(box);
  const edges = edgesNear(layers, spot, 2 * reachDbu);
  return leastHash(edges, anchorsFor(spot, edges, reachDbu), reachDbu, dbuNm);
}

/** A hash of the edges around an exact point. Two points beside one corner differ in this hash, but not in class. */
export function surroundingsOf(outlines: Polygons, point: Point, reachDbu: number, dbuNm: number): number {
  return leastHash(edgesNear([outlines], point, 2 * reachDbu), [point], reachDbu, dbuNm).hash;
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
  const surroundings = poseOf([outlines, ...others], box, reachDbu, dbuNm).hash;
  const name = detail?.pattern === undefined ? kind : `${kind} ${detail.pattern}`;
  return createHash('sha256').update(`${name} ${surroundings}`).digest('hex').slice(0, 10);
}
