import { boxArea, holdsPoint, type Box, type Point } from '../base/geometry/box.js';
import type { Polygons } from '../base/geometry/polygons.js';
import { determinant } from '../base/geometry/transform.js';
import type { InputError } from '../base/io/input-error.js';
import type { LayerGeometry } from './layer-geometry.js';
import { LayerTree } from './layer-tree.js';
import { LIMITS } from './limits.js';
import { nearestOwner, type ShapeOwner } from './nearest-owner.js';
import { TileSearch } from './occupied-tiles.js';
import { PlacedRings } from './placed-rings.js';
import type { Tile } from './tile-set.js';
import { WindowLoad } from './window-load.js';

/**
 * At this many shapes, a window's total is checked against the limits before more are placed. Real layouts have fewer.
 */
const COUNTED_FROM = 50_000;

/** Answers questions about one layer as if it were flat. Cheap to build in any thread. Lengths are dbu. */
export class LayerView {
  protected readonly tree: LayerTree;
  protected readonly rings: PlacedRings;
  private knownWindowLoad?: WindowLoad;

  constructor(readonly geometry: LayerGeometry) {
    this.tree = new LayerTree(geometry);
    this.rings = new PlacedRings(geometry.outlines);
  }

  /**
   * Every shape whose box shares some area with the window: whole, unmerged, counter-clockwise, and measured from the
   * window's lower left corner. Points are rounded in the checked cell's frame, so they do not depend on the window.
   * In a cell at an odd angle, a shape that itself stays clear of the window may be left out.
   */
  shapesIn(window: Box): Polygons {
    const { tree, rings } = this;
    rings.clear();
    const area = boxArea(window);
    let [count, covered] = [0, 0];
    tree.forShapesNear(window, (outline, x, y, toTop) => {
      if (!rings.draft(outline, x, y, toTop) || !rings.overlaps(window)) return;
      rings.keep();
      covered += Math.min(area, this.geometry.outlines.areas[outline] * Math.abs(determinant(toTop)));
      if (++count > LIMITS.stackedShapes && covered > LIMITS.overdraw * area)
        throw tree.windowLimitError(window, 'shapes on top of each other', LIMITS.overdraw);
      if (count === COUNTED_FROM) this.windowLoad.checkLimits(window);
      if (rings.start > 2 * LIMITS.windowPoints) throw tree.windowLimitError(window, 'points', LIMITS.windowPoints);
    });
    return rings.relativeTo(window.left, window.bottom);
  }

  /**
   * The tiles [column·step, (column + 1)·step) × [row·step, (row + 1)·step) that hold a point of some shape's box, its
   * border included, and share some area with `within`. Sorted by row, then by column. Each shape's box is first
   * grown by `marginDbu`. With `within`, a cell at an odd angle may not bring the tiles that its shapes stay clear of.
   */
  occupiedTiles(stepDbu: number, within?: Box, marginDbu = 0): Tile[] {
    return new TileSearch(this.tree, stepDbu, within, marginDbu).run();
  }

  /** The cell that draws the shape nearest to the point, if one lies within reach. */
  ownerAt(point: Point, reachDbu: number): ShapeOwner | undefined {
    return nearestOwner(this.tree, this.rings, point, reachDbu);
  }

  /** Of some windows of one size, checks the one that is likeliest to be past a limit, and throws if it is. */
  checkWindowLimits(windows: readonly Box[]): void {
    const place = windows.length > 0 && this.windowLoad.densestPlace(windows[0].right - windows[0].left);
    if (!place) return;
    for (const window of windows) if (holdsPoint(window, place)) this.windowLoad.checkLimits(window);
  }

  windowLimitError(window: Box, things: string, limit: number): InputError {
    return this.tree.windowLimitError(window, things, limit);
  }

  private get windowLoad(): WindowLoad {
    return (this.knownWindowLoad ??= new WindowLoad(this.tree));
  }
}
