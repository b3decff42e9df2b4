// The union of axis-parallel shapes by one sweep. Nearly every window of a chip takes this path, which is many
// times faster than a general clipper.
import type { Box } from './box.js';
import { PolygonsBuilder, type Polygons } from './polygons.js';
import { rank, sortByRank } from './ranks.js';

/** Bounds the memory: n lines that cross leave about n² holes. */
export const MAX_CORNERS = 10_000_000;
export class TooManyCorners extends Error {}

export function isRectilinear({ xy, starts }: Polygons): boolean {
  for (let ring = 0; ring + 1 < starts.length; ring++) {
    const end = 2 * starts[ring + 1];
    for (let from = end - 2, to = 2 * starts[ring]; to < end; from = to, to += 2) {
      if (xy[from] !== xy[to] && xy[from + 1] !== xy[to + 1]) return false;
    }
  }
  return true;
}

/** The vertical edges inside the box. `winding` is what crossing one from the left adds. */
function verticalEdges({ xy, starts }: Polygons, clip: Box): { xs: number[]; ys: number[]; winding: number[] } {
  const edges = { xs: [] as number[], ys: [] as number[], winding: [] as number[] };
  for (let ring = 0; ring + 1 < starts.length; ring++) {
    const end = 2 * starts[ring + 1];
    for (let from = end - 2, to = 2 * starts[ring]; to < end; from = to, to += 2) {
      const low = Math.max(clip.bottom, Math.min(xy[from + 1], xy[to + 1]));
      const high = Math.min(clip.top, Math.max(xy[from + 1], xy[to + 1]));
      if (low >= high) continue;
      edges.xs.push(Math.min(clip.right, Math.max(clip.left, xy[to])));
      edges.ys.push(low, high);
      edges.winding.push(xy[to + 1] < xy[from + 1] ? 1 : -1);
    }
  }
  return edges;
}

/** The outline's vertical edges, given from left to right, chained into rings by the horizontal edges they imply. */
class EdgeChain {
  /** Four numbers each: the ranks of its x, of its tail's y and of its head's y, and where the next edge starts. */
  private edges = new Int32Array(1024);
  private length = 0;
  /** For each height, the edge whose horizontal neighbour is still to come. */
  private readonly open: Int32Array;

  constructor(
    private readonly xs: Float64Array,
    private readonly heights: Float64Array,
  ) {
    this.open = new Int32Array(heights.length).fill(-1);
  }

  add(column: number, tail: number, head: number): void {
    const at = this.length;
    if (at >= 2 * MAX_CORNERS) throw new TooManyCorners();
    if (at === this.edges.length) {
      const grown = new Int32Array(2 * at);
      grown.set(this.edges);
      this.edges = grown;
    }
    const { edges, open } = this;
    const before = open[tail];
    const after = open[head];
    edges[at] = column;
    edges[at + 1] = tail;
    edges[at + 2] = head;
    edges[at + 3] = after;
    this.length += 4;
    if (before >= 0) edges[before + 3] = at;
    open[tail] = before < 0 ? at : -1;
    open[head] = after < 0 ? at : -1;
  }

  rings(): Polygons {
    const { edges, xs, heights } = this;
    const rings = new PolygonsBuilder();
    for (let first = 0; first < this.length; first += 4) {
      if (edges[first + 3] < 0) continue;
      for (let at = first; edges[at + 3] >= 0;) {
        rings.addPoint(xs[edges[at]], heights[edges[at + 1]]);
        rings.addPoint(xs[edges[at]], heights[edges[at + 2]]);
        const next = edges[at + 3];
        edges[at + 3] = -1;
        at = next;
      }
      rings.closeRing();
    }
    return rings.finish();
  }
}

/** The result depends only on the area covered. Shapes that touch at a corner stay apart. */
export function rectilinearUnion(shapes: Polygons, clip: Box): Polygons {
  const edges = verticalEdges(shapes, clip);
  const [xs, ys] = [rank(edges.xs), rank(edges.ys)];
  const upwards = sortByRank(
    xs.ranks.map((_, i) => i),
    (edge) => ys.ranks[2 * edge],
    ys.levels.length,
  );
  const order = sortByRank(upwards, (edge) => xs.ranks[edge], xs.levels.length);

  const winding = new Int32Array(ys.levels.length);
  const covered = new Uint8Array(ys.levels.length);
  const chain = new EdgeChain(xs.levels, ys.levels);

  /** Adds the stretches of the sweep line, among those that edges `first` to `end` touch, that change to `state`. */
  function addChanges(first: number, end: number, column: number, state: number): void {
    const changes = (band: number): boolean => covered[band] !== state && (winding[band] !== 0) === (state === 1);
    for (let i = first, band = 0; i < end; i++) {
      for (band = Math.max(band, ys.ranks[2 * order[i]]); band < ys.ranks[2 * order[i] + 1]; band++) {
        if (!changes(band)) continue;
        const low = band;
        while (changes(band)) covered[band++] = state;
        if (state === 1) chain.add(column, band, low);
        else chain.add(column, low, band);
      }
    }
  }

  for (let first = 0, end = 0; first < order.length; first = end) {
    const column = xs.ranks[order[first]];
    for (; end < order.length && xs.ranks[order[end]] === column; end++) {
      const edge = order[end];
      for (let band = ys.ranks[2 * edge]; band < ys.ranks[2 * edge + 1]; band++) winding[band] += edges.winding[edge];
    }
    addChanges(first, end, column, 0);
    addChanges(first, end, column, 1);
  }
  return chain.rings();
}
