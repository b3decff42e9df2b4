import { boxAround, type Point } from '../base/geometry/box.js';
import { invert, transformPoint } from '../base/geometry/transform.js';
import type { LayerTree } from './layer-tree.js';
import type { PlacedRings } from './placed-rings.js';

export interface ShapeOwner {
  readonly cell: string;
  /** From the checked cell down to `cell`, both included. */
  readonly path: string[];
  /** The point in the coordinates of `cell`, in dbu. */
  readonly at: Point;
}

const FIRST_RADIUS_DBU = 64;

export function nearestOwner(
  tree: LayerTree,
  rings: PlacedRings,
  point: Point,
  reachDbu: number,
): ShapeOwner | undefined {
  // Most points lie on or beside a shape, so a long reach is seldom searched in full.
  for (let radiusDbu = FIRST_RADIUS_DBU; radiusDbu < reachDbu; radiusDbu *= 4) {
    const owner = ownerWithin(tree, rings, point, radiusDbu);
    if (owner) return owner;
  }
  return ownerWithin(tree, rings, point, reachDbu);
}

function ownerWithin(tree: LayerTree, rings: PlacedRings, point: Point, radiusDbu: number): ShapeOwner | undefined {
  let best: ShapeOwner | undefined;
  let least = radiusDbu ** 2;
  rings.clear();
  tree.forShapesNear(boxAround(point, radiusDbu), (outline, x, y, toTop, cells) => {
    if (!rings.draft(outline, x, y, toTop)) return;
    const squared = squaredDistance(rings, point);
    if (squared > least) return;
    const path = cells.map((cell) => tree.cellName(cell));
    const owner = { cell: path[path.length - 1], path, at: transformPoint(invert(toTop), point) };
    if (!best || squared < least || winsTie(owner, best)) best = owner;
    least = squared;
  });
  return best;
}

/** The shorter path, then names, then position: nothing that depends on the order in the file. */
function winsTie(a: ShapeOwner, b: ShapeOwner): boolean {
  if (a.path.length !== b.path.length) return a.path.length < b.path.length;
  const level = a.path.findIndex((name, index) => name !== b.path[index]);
  return level >= 0 ? a.path[level] < b.path[level] : (a.at.x - b.at.x || a.at.y - b.at.y) < 0;
}

/** The squared distance from a point to the drafted ring. Zero inside it. */
export function squaredDistance({ xy, start, end }: PlacedRings, { x, y }: Point): number {
  let least = Infinity;
  let winding = 0;
  for (let from = end - 2, to = start; to < end; from = to, to += 2) {
    const edgeX = xy[to] - xy[from];
    const edgeY = xy[to + 1] - xy[from + 1];
    const awayX = x - xy[from];
    const awayY = y - xy[from + 1];
    const side = edgeX * awayY - edgeY * awayX;
    if (awayY >= 0 && awayY < edgeY && side > 0) winding++;
    if (awayY < 0 && awayY >= edgeY && side < 0) winding--;

    const along = edgeX * awayX + edgeY * awayY;
    const squaredLength = edgeX ** 2 + edgeY ** 2;
    if (along <= 0) least = Math.min(least, awayX ** 2 + awayY ** 2);
    else if (along >= squaredLength) least = Math.min(least, (x - xy[to]) ** 2 + (y - xy[to + 1]) ** 2);
    else least = Math.min(least, side ** 2 / squaredLength);
  }
  return winding === 0 ? least : 0;
}
