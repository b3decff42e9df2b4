// The tiles of one direction as a constraint graph, and the critical features that its edges show.
import { groupBy } from '../../../../base/collections.js';
import { BoxIndex } from '../../../../base/geometry/box-index.js';
import { growBox, overlap, type Box } from '../../../../base/geometry/box.js';
import type { Strips, StripTile } from '../../../../ml/index.js';

/** For each tile, those that touch its left side, and those that touch its right side. */
export interface ConstraintGraph {
  readonly incoming: readonly (readonly number[])[];
  readonly outgoing: readonly (readonly number[])[];
}

export function constraintGraph(tiles: readonly StripTile[]): ConstraintGraph {
  const byLeft = groupBy([...tiles.keys()], (tile) => tiles[tile].left);
  const incoming = tiles.map((): number[] => []);
  const outgoing = tiles.map(({ bottom, right, top }, from) => {
    const next = (byLeft.get(right) ?? []).filter((to) => tiles[to].bottom < top && tiles[to].top > bottom);
    for (const to of next) incoming[to].push(from);
    return next;
  });
  return { incoming, outgoing };
}

type FeatureKind = 'internal' | 'external' | 'segment';

/** A tile's feature within a core: a width between spaces, a space between blocks, or a space that the core cuts. */
export function kindOf({ tiles }: Strips, graph: ConstraintGraph, tile: number, core: Box): FeatureKind | undefined {
  const { left, right, isSolid } = tiles[tile];
  const isEnclosed =
    left > core.left && right < core.right && graph.incoming[tile].length > 0 && graph.outgoing[tile].length > 0;
  if (isEnclosed) return isSolid ? 'internal' : 'external';
  return isSolid ? undefined : 'segment';
}

/** The diagonal edges: the empty rectangle between the corners of two blocks that face each other on neither axis. */
export function diagonalsOf({ tiles }: Strips, maxLength: number): Box[] {
  const blocks = tiles.filter(({ isSolid }) => isSolid);
  const index = new BoxIndex(blocks);
  return blocks.flatMap((low) => {
    const reach = {
      left: low.left - maxLength,
      bottom: low.top,
      right: low.right + maxLength,
      top: low.top + maxLength,
    };
    const near = index.touching(reach).map((block) => blocks[block]);
    return near.flatMap((high) => {
      const [left, right] = high.left > low.right ? [low.right, high.left] : [high.right, low.left];
      if (high.bottom <= low.top || left >= right) return [];
      const between = { left, bottom: low.top, right, top: high.bottom };
      const around = growBox(between, 0.5);
      const isInTheWay = (other: Box): boolean =>
        other !== low && other !== high && overlap(other, around) !== undefined;
      return near.some(isInTheWay) ? [] : [between];
    });
  });
}
