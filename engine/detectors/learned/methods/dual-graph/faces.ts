// The dual of the layout graph: its faces, once no two edges cross.
import { BoxIndex } from '../../../../base/geometry/box-index.js';
import type { Point } from '../../../../base/geometry/box.js';
import { boxOfEdge } from '../../../../base/geometry/edges.js';
import type { LayoutGraph, Link } from './layout-graph.js';

const turn = (a: Point, b: Point, c: Point): number => Math.sign((b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x));
const isBefore = (a: Point, b: Point): boolean => (a.x - b.x || a.y - b.y) < 0;

/** Whether two straight edges share anything but a node. */
function meet(nodes: readonly Point[], one: Link, other: Link): boolean {
  const [a, b, c, d] = [one.from, one.to, other.from, other.to].map((node) => nodes[node]);
  if (turn(a, b, c) === 0 && turn(a, b, d) === 0) {
    const [[low, high], [otherLow, otherHigh]] = [
      [a, b],
      [c, d],
    ].map(([p, q]) => (isBefore(p, q) ? [p, q] : [q, p]));
    return isBefore(low, otherHigh) && isBefore(otherLow, high);
  }
  if (new Set([one.from, one.to, other.from, other.to]).size < 4) return false;
  return turn(a, b, c) * turn(a, b, d) <= 0 && turn(c, d, a) * turn(c, d, b) <= 0;
}

/** Of two edges that cross, the lighter is deleted. */
export function planarLinks({ nodes, links }: LayoutGraph): Link[] {
  const heaviestFirst = links.toSorted((a, b) => b.weight - a.weight);
  const boxes = heaviestFirst.map(({ from, to }) =>
    boxOfEdge({ x0: nodes[from].x, y0: nodes[from].y, x1: nodes[to].x, y1: nodes[to].y }),
  );
  const index = new BoxIndex(boxes);
  const isKept: boolean[] = [];
  heaviestFirst.forEach((link, i) => {
    const isPoint = boxes[i].left === boxes[i].right && boxes[i].bottom === boxes[i].top;
    isKept.push(
      !isPoint && !index.touching(boxes[i]).some((other) => isKept[other] && meet(nodes, link, heaviestFirst[other])),
    );
  });
  return heaviestFirst.filter((_, i) => isKept[i]);
}

/** The edges around each bounded face of a graph in which none cross. An edge that juts into a face comes once. */
export function facesOf({ nodes, links }: LayoutGraph): Link[][] {
  // Half-edge 2i runs along link i, and half-edge 2i + 1 back.
  const tailOf = (half: number): number => (half & 1 ? links[half >> 1].to : links[half >> 1].from);
  const angles = Array.from({ length: 2 * links.length }, (_, half) => {
    const [tail, head] = [nodes[tailOf(half)], nodes[tailOf(half ^ 1)]];
    return Math.atan2(head.y - tail.y, head.x - tail.x);
  });
  const leaving = nodes.map((): number[] => []);
  for (const half of [...angles.keys()].sort((a, b) => angles[a] - angles[b])) leaving[tailOf(half)].push(half);
  const next = new Int32Array(angles.length);
  for (const halves of leaving)
    halves.forEach((half, i) => (next[half ^ 1] = halves[i - 1] ?? halves[halves.length - 1]));

  const faces: Link[][] = [];
  const isWalked = new Uint8Array(angles.length);
  for (const start of angles.keys()) {
    const around = new Set<Link>();
    let twiceArea = 0;
    for (let half = start; !isWalked[half]; half = next[half]) {
      isWalked[half] = 1;
      around.add(links[half >> 1]);
      const [tail, head] = [nodes[tailOf(half)], nodes[tailOf(half ^ 1)]];
      twiceArea += tail.x * head.y - tail.y * head.x;
    }
    // The walk around the outside of a connected part runs clockwise.
    if (twiceArea > 1e-6) faces.push([...around]);
  }
  return faces;
}
