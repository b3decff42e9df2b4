// Whether a place belongs to the cells that a deck excludes.
import { boxAround, growBox, type Box, type Point } from '../../base/geometry/box.js';
import { LayerTree, PlacedRings, squaredDistance, type LayerGeometry, type MaskGeometry } from '../../layout/index.js';

/** A bridge lies about midway between its sides. It is excluded only if the checked side is this many times as far. */
const CLEARLY_FARTHER = 1.5;
const FIRST_RADIUS_DBU = 64;

/** A layer without the shapes in or below some cells. */
class PrunedTree extends LayerTree {
  private readonly pruned = new Set<number>();

  constructor(geometry: LayerGeometry, names: ReadonlySet<string>) {
    super(geometry);
    for (let cell = 0; cell <= this.top; cell++) if (names.has(this.cellName(cell))) this.pruned.add(cell);
  }

  override itemsIn(cell: number, box: Box): number[] {
    return this.pruned.has(cell) ? [] : super.itemsIn(cell, box);
  }
}

export class ExcludedCells {
  private readonly layers: readonly { all: LayerTree; checked: LayerTree; rings: PlacedRings }[];

  constructor({ terms }: MaskGeometry, names: ReadonlySet<string>) {
    this.layers = terms
      .filter(({ operation }) => operation === 'or')
      .map(({ geometry }) => ({
        all: new LayerTree(geometry),
        checked: new PrunedTree(geometry, names),
        rings: new PlacedRings(geometry.outlines),
      }));
  }

  /** Whether the nearest shape is excluded, and no checked one is about as near. */
  covers(place: Point, reachDbu: number): boolean {
    for (let radius = FIRST_RADIUS_DBU; ; radius *= 4) {
      const nearest = this.distanceTo('all', place, Math.min(radius, reachDbu));
      if (nearest < Infinity) return this.distanceTo('checked', place, CLEARLY_FARTHER * nearest + 1) === Infinity;
      if (radius >= reachDbu) return false;
    }
  }

  /** Whether excluded and checked shapes both lie near the box. If not, `covers` is the same all over it. */
  borderNear(box: Box, reachDbu: number): boolean {
    const near = growBox(box, CLEARLY_FARTHER * reachDbu + 1);
    const checked = this.count('checked', near);
    return checked > 0 && checked < this.count('all', near);
  }

  private count(shapes: 'all' | 'checked', box: Box): number {
    let count = 0;
    for (const layer of this.layers) layer[shapes].forShapesNear(box, () => count++);
    return count;
  }

  /** The distance to the nearest shape, or Infinity beyond the radius. */
  private distanceTo(shapes: 'all' | 'checked', place: Point, radiusDbu: number): number {
    let least = Infinity;
    for (const { [shapes]: tree, rings } of this.layers) {
      tree.forShapesNear(boxAround(place, radiusDbu), (outline, x, y, toTop) => {
        if (rings.draft(outline, x, y, toTop)) least = Math.min(least, squaredDistance(rings, place));
      });
    }
    return least <= radiusDbu ** 2 ? Math.sqrt(least) : Infinity;
  }
}
