// The union of axis-parallel shapes by one sweep. Nearly every window of a chip takes this path, which is many
// times faster than a general clipper.
import type { Box } from './box.js';
import { PolygonsBuilder, type Polygons } from './polygons.js';
import { rank, sortByRank } from './ranks.js';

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
  private readonly edges: { x: number; tail: number; head: number; next: number }[] = [];
  /** For each height, the edge whose horizontal neighbour is still to come. */
  private readonly open: Int32Array;

  constructor(private readonly heights: Float64Array) {
    this.open = new Int32Array(heights.length).fill(-1);
  }

  add(x: number, tail: number, head: number): void {
    const index = this.edges.length;
    const [before, after] = [this.open[tail], this.open[head]];
    this.edges.push({ x, tail, head, next: after });
    if (before >= 0) this.edges[before].next = index;
    this.open[tail] = before < 0 ? index : -1;
    this.open[head] = after < 0 ? index : -1;
  }

  rings(): Polygons {
    const rings = new PolygonsBuilder();
    for (let edge of this.edges) {
      if (edge.next < 0) continue;
      while (edge.next >= 0) {
        rings.addPoint(edge.x, this.heights[edge.tail]);
        rings.addPoint(edge.x, this.heights[edge.head]);
        const next = this.edges[edge.next];
        edge.next = -1;
        edge = next;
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
  const chain = new EdgeChain(ys.levels);

  /** Adds the stretches of the sweep line, among those that edges `first` to `end` touch, that change to `state`. */
  function addChanges(first: number, end: number, x: number, state: number): void {
    const changes = (band: number): boolean => covered[band] !== state && (winding[band] !== 0) === (state === 1);
    for (let i = first, band = 0; i < end; i++) {
      for (band = Math.max(band, ys.ranks[2 * order[i]]); band < ys.ranks[2 * order[i] + 1]; band++) {
        if (!changes(band)) continue;
        const low = band;
        while (changes(band)) covered[band++] = state;
        if (state === 1) chain.add(x, band, low);
        else chain.add(x, low, band);
      }
    }
  }

  for (let first = 0, end = 0; first < order.length; first = end) {
    const column = xs.ranks[order[first]];
    for (; end < order.length && xs.ranks[order[end]] === column; end++) {
      const edge = order[end];
      for (let band = ys.ranks[2 * edge]; band < ys.ranks[2 * edge + 1]; band++) winding[band] += edges.winding[edge];
    }
    addChanges(first, end, xs.levels[column], 0);
    addChanges(first, end, xs.levels[column], 1);
  }
  return chain.rings();
}
