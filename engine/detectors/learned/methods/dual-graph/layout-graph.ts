// The layout graph (Kahng, Park and Xu, SPIE 2006): a node for each line, and edges for corners and for proximity.
import { BoxIndex } from '../../../../base/geometry/box-index.js';
import { boxMiddle, type Box, type Point } from '../../../../base/geometry/box.js';
import type { Polygons } from '../../../../base/geometry/polygons.js';
import { Slabs, SOLID } from '../../../../base/geometry/slabs.js';
import { SWAP_AXES, transformBox, transformPolygons } from '../../../../base/geometry/transform.js';

export interface Link {
  readonly from: number;
  readonly to: number;
  readonly weight: number;
  /** The space between the two lines, or their corner. */
  readonly site: Box;
}

export interface LayoutGraph {
  readonly nodes: readonly Point[];
  readonly links: readonly Link[];
}

/** The parameters of the edges' weights, in the outlines' units. A weight has that unit squared. */
interface Weighting {
  /** Lines farther apart do not affect each other. */
  readonly range: number;
  /** A width or an overlap counts up to this much. */
  readonly maxWidth: number;
  readonly maxOverlap: number;
  readonly corner: number;
}

const EVERYWHERE = { left: -Infinity, bottom: -Infinity, right: Infinity, top: Infinity };

/** The vertical lines: rectangles between facing vertical edges that are at least as long as they are wide. */
function verticalLines(slabs: Slabs): Box[] {
  return slabs
    .rectanglesIn(EVERYWHERE)
    .filter(({ state, left, bottom, right, top }) => state === SOLID && top - bottom >= right - left);
}

/** The edges between vertical lines with nothing else between them, with the weight w₁ · w₂ · l / d. */
function proximityLinks(lines: readonly Box[], slabs: Slabs, { range, maxWidth, maxOverlap }: Weighting): Link[] {
  const index = new BoxIndex(lines);
  const width = ({ left, right }: Box): number => Math.min(right - left, maxWidth);
  return lines.flatMap((line, from) =>
    index.touching({ ...line, left: line.right, right: line.right + range }).flatMap((to) => {
      const other = lines[to];
      const site = {
        left: line.right,
        bottom: Math.max(line.bottom, other.bottom),
        right: other.left,
        top: Math.min(line.top, other.top),
      };
      if (site.left >= site.right || site.bottom >= site.top) return [];
      const open = [...slabs.piecesIn(site)].filter(({ left, right }) => left === site.left && right === site.right);
      const overlap = open.reduce(
        (sum, { bottom, top }) => sum + Math.min(top, site.top) - Math.max(bottom, site.bottom),
        0,
      );
      const weight = (width(line) * width(other) * Math.min(overlap, maxOverlap)) / (site.right - site.left);
      return overlap > 0 ? [{ from, to, weight, site }] : [];
    }),
  );
}

/** A horizontal line is cut where a vertical one joins it, so the two meet at a point or along an edge. */
function cornerLinks(vertical: readonly Box[], horizontal: readonly Box[], weight: number): Link[] {
  const index = new BoxIndex(horizontal);
  return vertical.flatMap((line, from) =>
    index.touching(line).flatMap((to) => {
      const other = horizontal[to];
      // A square is a line in both directions.
      if (other.left === line.left && other.right === line.right && other.top === line.top) return [];
      return [{ from, to: vertical.length + to, weight, site: { ...line, bottom: other.bottom, top: other.top } }];
    }),
  );
}

export function layoutGraph(outlines: Polygons, weighting: Weighting): LayoutGraph & { readonly slabs: Slabs } {
  const [slabs, swapped] = [outlines, transformPolygons(SWAP_AXES, outlines)].map(
    (one) => new Slabs(one, weighting.range),
  );
  const [vertical, turned] = [slabs, swapped].map(verticalLines);
  const back = (box: Box): Box => transformBox(SWAP_AXES, box);
  const horizontal = turned.map(back);
  const links = [
    ...proximityLinks(vertical, slabs, weighting),
    ...proximityLinks(turned, swapped, weighting).map(({ from, to, weight, site }) => ({
      from: from + vertical.length,
      to: to + vertical.length,
      weight,
      site: back(site),
    })),
    ...cornerLinks(vertical, horizontal, weighting.corner),
  ];
  return { nodes: [...vertical, ...horizontal].map(boxMiddle), links, slabs };
}

/** The share of a box that is solid. */
export function densityIn(slabs: Slabs, box: Box): number {
  let area = 0;
  for (const { state, left, bottom, right, top } of slabs.piecesIn(box)) {
    if (state !== SOLID) continue;
    area +=
      (Math.min(right, box.right) - Math.max(left, box.left)) * (Math.min(top, box.top) - Math.max(bottom, box.bottom));
  }
  return area / (box.right - box.left) / (box.top - box.bottom);
}
