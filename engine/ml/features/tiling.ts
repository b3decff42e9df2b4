// A window cut into tiles, each all shape or all space: once in horizontal strips, and once in vertical ones.
import type { Box, Point } from '../../base/geometry/box.js';
import { edgesOfRing, isSlanted, type Edge } from '../../base/geometry/edges.js';
import { packRings, unpackRings, type Polygons } from '../../base/geometry/polygons.js';
import { Slabs, SOLID, stairsOf } from '../../base/geometry/slabs.js';
import { SWAP_AXES, transformPolygons } from '../../base/geometry/transform.js';

/** A tile's left and right sides are outline or the window's border, so its width is a drawn width or space. */
export interface StripTile extends Box {
  readonly isSolid: boolean;
}

/** The tiles along one axis. For the vertical strips, x and y are swapped in everything. */
export class Strips {
  readonly slabs: Slabs;
  readonly tiles: readonly StripTile[];
  private readonly tileOfFragment: Int32Array;

  constructor(
    readonly outlines: Polygons,
    readonly isSwapped: boolean,
    window: Box,
  ) {
    const slabs = (this.slabs = new Slabs(outlines, Infinity));
    this.tiles = slabs
      .rectanglesIn(window)
      .map(({ left, bottom, right, top, state }) => ({ left, bottom, right, top, isSolid: state === SOLID }));
    this.tileOfFragment = new Int32Array(slabs.xs.length);
    this.tiles.forEach(({ left, bottom, top }, tile) => {
      for (let slab = slabs.slabAt(bottom); slabs.ys[slab] < top; slab++) {
        this.tileOfFragment[slabs.fragmentAt(slab, left)] = tile;
      }
    });
  }

  /** The index of the tile at a point of the window. */
  tileAt(x: number, y: number): number {
    return this.tileOfFragment[this.slabs.fragmentAt(this.slabs.slabAt(y), x)];
  }

  corners(): Point[] {
    const { xy } = this.outlines;
    return Array.from({ length: xy.length / 2 }, (_, i) => ({ x: xy[2 * i], y: xy[2 * i + 1] }));
  }

  /** Converts a point from the window's axes to these strips', or back. */
  turn({ x, y }: Point): Point {
    return this.isSwapped ? { x: y, y: x } : { x, y };
  }

  turnBox({ left, bottom, right, top }: Box): Box {
    return this.isSwapped ? { left: bottom, bottom: left, right: top, top: right } : { left, bottom, right, top };
  }
}

/** A stair's riser stands in the middle of its step, which keeps the area. */
const riserOf = ({ x0, y0, x1, y1 }: Edge): number[] => [(x0 + x1) / 2, y0, (x0 + x1) / 2, y1];

/** Slanted edges become stairs with steps of about `rise`. */
function squared(outlines: Polygons, rise: number): Polygons {
  return packRings(
    unpackRings(outlines).map((ring) => {
      const edges = edgesOfRing(ring);
      if (!edges.some(isSlanted)) return ring;
      return edges.flatMap((edge) => [
        ...(isSlanted(edge) ? stairsOf(edge, rise).flatMap(riserOf) : []),
        edge.x1,
        edge.y1,
      ]);
    }),
  );
}

export type Tiling = readonly [horizontal: Strips, vertical: Strips];

/** The window is a square from the origin. */
export function tilingOf(outlines: Polygons, sideDbu: number, pitchDbu: number): Tiling {
  const window = { left: 0, bottom: 0, right: sideDbu, top: sideDbu };
  const horizontal = squared(outlines, pitchDbu / 4);
  return [new Strips(horizontal, false, window), new Strips(transformPolygons(SWAP_AXES, horizontal), true, window)];
}

/** The strips in which a point's tile is narrower, and that tile. */
export function narrowerAt(tiling: Tiling, point: Point): { strips: Strips; tile: StripTile } {
  const [horizontal, vertical] = tiling.map((strips) => {
    const { x, y } = strips.turn(point);
    return { strips, tile: strips.tiles[strips.tileAt(x, y)] };
  });
  return horizontal.tile.right - horizontal.tile.left <= vertical.tile.right - vertical.tile.left
    ? horizontal
    : vertical;
}
