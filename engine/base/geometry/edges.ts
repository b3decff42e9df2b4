import type { Box } from './box.js';
import type { Polygons } from './polygons.js';

/** A directed edge, with the material on its left. */
export interface Edge {
  readonly x0: number;
  readonly y0: number;
  readonly x1: number;
  readonly y1: number;
}

export function edgesOfRing(ring: ArrayLike<number>): Edge[] {
  return edgesOf({ xy: Float64Array.from(ring), starts: Uint32Array.of(0, ring.length / 2) });
}

/** Ring after ring, each in its order. */
export function edgesOf({ xy, starts }: Polygons): Edge[] {
  const edges: Edge[] = [];
  for (let ring = 0; ring + 1 < starts.length; ring++) {
    const end = 2 * starts[ring + 1];
    for (let from = end - 2, to = 2 * starts[ring]; to < end; from = to, to += 2) {
      edges.push({ x0: xy[from], y0: xy[from + 1], x1: xy[to], y1: xy[to + 1] });
    }
  }
  return edges;
}

export const edgeLength = ({ x0, y0, x1, y1 }: Edge): number => Math.hypot(x1 - x0, y1 - y0);

export const isSlanted = ({ x0, y0, x1, y1 }: Edge): boolean => x0 !== x1 && y0 !== y1;

export function boxOfEdge({ x0, y0, x1, y1 }: Edge): Box {
  return { left: Math.min(x0, x1), bottom: Math.min(y0, y1), right: Math.max(x0, x1), top: Math.max(y0, y1) };
}

/** Cutting shapes to a box leaves such edges, which are not drawn. */
export function liesOnBorder({ x0, y0, x1, y1 }: Edge, { left, bottom, right, top }: Box): boolean {
  return (x0 === x1 && (x0 <= left || x0 >= right)) || (y0 === y1 && (y0 <= bottom || y0 >= top));
}
