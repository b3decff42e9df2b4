// Drawn shapes as the generator and the judge know them. Lengths are nm.

export type Point = readonly [x: number, y: number];
export type Rectangle = readonly [left: number, bottom: number, right: number, top: number];

/** A centre line of upright and level stretches, with flush ends. With one point, it is a square via. */
export interface Wire {
  readonly points: readonly Point[];
  readonly width: number;
}

export const stretchesOf = ({ points }: Wire) => points.slice(1).map((to, i) => [points[i], to] as const);

/** One for each stretch. They overlap at the bends. */
export function rectanglesOf(wire: Wire): Rectangle[] {
  const half = wire.width / 2;
  const [[x, y]] = wire.points;
  if (wire.points.length === 1) return [[x - half, y - half, x + half, y + half]];
  return stretchesOf(wire).map(([[x0, y0], [x1, y1]], i, all) => {
    const [ux, uy] = [Math.sign(x1 - x0), Math.sign(y1 - y0)];
    const [before, after] = [i > 0 ? half : 0, i < all.length - 1 ? half : 0];
    const xs = [x0 - ux * before - uy * half, x1 + ux * after + uy * half];
    const ys = [y0 - uy * before - ux * half, y1 + uy * after + ux * half];
    return [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)];
  });
}

export const ringOf = ([left, bottom, right, top]: Rectangle) => [left, bottom, right, bottom, right, top, left, top];

export const distanceTo = ([left, bottom, right, top]: Rectangle, [x, y]: Point) =>
  Math.sqrt(Math.max(left - x, 0, x - right) ** 2 + Math.max(bottom - y, 0, y - top) ** 2);

export const movedWire = ({ points, width }: Wire, move: (point: Point) => Point): Wire => ({
  points: points.map(move),
  width,
});
