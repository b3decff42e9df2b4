import type { Point } from '../base/geometry/box.js';

const BATCH_POINTS = 4096;
const MAX_CORNERS = 2048;
const COARSE_CORNERS = 1024;

/** Collects points, and holds few more than their convex hull. */
export class HullBuilder {
  private points: Point[] = [];

  add(x: number, y: number): void {
    if (this.points.push({ x, y }) > MAX_CORNERS + BATCH_POINTS) this.finish();
  }

  addCopies(corners: readonly Point[], origins: readonly Point[]): void {
    for (const origin of origins) for (const { x, y } of corners) this.add(origin.x + x, origin.y + y);
  }

  finish(): readonly Point[] {
    const hull = convexHull(this.points);
    return (this.points = hull.length > MAX_CORNERS ? coarsen(hull) : hull);
  }
}

/** The monotone chain (Andrew, Information Processing Letters 9, 1979). */
function convexHull(points: Point[]): Point[] {
  if (points.length < 3) return points;
  points.sort((a, b) => a.x - b.x || a.y - b.y);
  return [...chain(points), ...chain(points.reverse())];
}

function chain(sorted: readonly Point[]): Point[] {
  const kept: Point[] = [];
  for (const point of sorted) {
    while (kept.length > 1 && !turnsLeft(kept[kept.length - 2], kept[kept.length - 1], point)) kept.pop();
    kept.push(point);
  }
  kept.pop();
  return kept;
}

function turnsLeft(a: Point, b: Point, c: Point): boolean {
  return (b.x - a.x) * (c.y - a.y) > (b.y - a.y) * (c.x - a.x);
}

/** A polygon of tangents around the hull. Without it, each level of turned instances could double the corners. */
function coarsen(hull: readonly Point[]): Point[] {
  const tangents = Array.from({ length: COARSE_CORNERS }, (_, index) => {
    const cos = Math.cos((2 * Math.PI * index) / COARSE_CORNERS);
    const sin = Math.sin((2 * Math.PI * index) / COARSE_CORNERS);
    return { cos, sin, reach: hull.reduce((most, { x, y }) => Math.max(most, x * cos + y * sin), -Infinity) };
  });
  return tangents.map((a, index) => {
    const b = tangents[(index + 1) % COARSE_CORNERS];
    const scale = a.cos * b.sin - a.sin * b.cos;
    return { x: (a.reach * b.sin - b.reach * a.sin) / scale, y: (b.reach * a.cos - a.reach * b.cos) / scale };
  });
}
