import type { Box, Point } from './box.js';
import { ringCount, type Polygons } from './polygons.js';

/** Takes (x, y) to (xx·x + xy·y + dx, yx·x + yy·y + dy). */
export interface Transform {
  readonly xx: number;
  readonly xy: number;
  readonly yx: number;
  readonly yy: number;
  readonly dx: number;
  readonly dy: number;
}

export const IDENTITY: Transform = { xx: 1, xy: 0, yx: 0, yy: 1, dx: 0, dy: 0 };

const QUARTER_COSINES = [1, 0, -1, 0];

/** Mirrors about the x axis, then magnifies, then turns counter-clockwise: the order of GDSII and OASIS. */
export function orientation(mirrored: boolean, magnification: number, angleDeg: number): Transform {
  const turnDeg = angleDeg % 360;
  const quarters = Math.round(turnDeg / 90);
  // Right angles must stay exact, and files store them with rounding noise.
  const square = Math.abs(turnDeg / 90 - quarters) < 1e-9;
  const cos = magnification * (square ? QUARTER_COSINES[quarters & 3] : Math.cos((turnDeg * Math.PI) / 180));
  const sin = magnification * (square ? QUARTER_COSINES[(quarters + 3) & 3] : Math.sin((turnDeg * Math.PI) / 180));
  return { xx: cos, xy: mirrored ? sin : -sin, yx: sin, yy: mirrored ? -cos : cos, dx: 0, dy: 0 };
}

/** Applies `inner`, shifts by (x, y), then applies `outer`. */
export function compose(outer: Transform, inner: Transform, x = 0, y = 0): Transform {
  const dx = inner.dx + x;
  const dy = inner.dy + y;
  return {
    xx: outer.xx * inner.xx + outer.xy * inner.yx,
    xy: outer.xx * inner.xy + outer.xy * inner.yy,
    yx: outer.yx * inner.xx + outer.yy * inner.yx,
    yy: outer.yx * inner.xy + outer.yy * inner.yy,
    dx: outer.xx * dx + outer.xy * dy + outer.dx,
    dy: outer.yx * dx + outer.yy * dy + outer.dy,
  };
}

/** The factor on areas. Negative for a mirror image. */
export function determinant({ xx, xy, yx, yy }: Transform): number {
  return xx * yy - xy * yx;
}

export function invert(transform: Transform): Transform {
  const { xx, xy, yx, yy, dx, dy } = transform;
  const scale = determinant(transform);
  return {
    xx: yy / scale,
    xy: -xy / scale,
    yx: -yx / scale,
    yy: xx / scale,
    dx: (xy * dy - yy * dx) / scale,
    dy: (yx * dx - xx * dy) / scale,
  };
}

/** Whether boxes stay boxes. */
export function keepsAxes({ xx, xy, yx, yy }: Transform): boolean {
  return (xy === 0 && yx === 0) || (xx === 0 && yy === 0);
}

/** Whether whole coordinates stay whole. */
export function keepsGrid({ xx, xy, yx, yy, dx, dy }: Transform): boolean {
  const whole = Number.isInteger;
  return whole(xx) && whole(xy) && whole(yx) && whole(yy) && whole(dx) && whole(dy);
}

export function transformPoint({ xx, xy, yx, yy, dx, dy }: Transform, { x, y }: Point): Point {
  return { x: xx * x + xy * y + dx + 0, y: yx * x + yy * y + dy + 0 };
}

/** The box around the transformed box. */
export function transformBox({ xx, xy, yx, yy, dx, dy }: Transform, { left, bottom, right, top }: Box): Box {
  return {
    left: Math.min(xx * left, xx * right) + Math.min(xy * bottom, xy * top) + dx,
    bottom: Math.min(yx * left, yx * right) + Math.min(yy * bottom, yy * top) + dy,
    right: Math.max(xx * left, xx * right) + Math.max(xy * bottom, xy * top) + dx,
    top: Math.max(yx * left, yx * right) + Math.max(yy * bottom, yy * top) + dy,
  };
}

/** Halves round away from zero, as in KLayout, so a shape and its mirror image round alike. Never gives −0. */
export function roundToGrid(value: number): number {
  return value < 0 ? 0 - Math.floor(0.5 - value) : Math.floor(value + 0.5);
}

export function roundBox({ left, bottom, right, top }: Box): Box {
  return { left: roundToGrid(left), bottom: roundToGrid(bottom), right: roundToGrid(right), top: roundToGrid(top) };
}

/** The quarter turns and their mirror images. The first changes nothing. */
export const EIGHT_ORIENTATIONS = [false, true].flatMap((mirrored) =>
  [0, 90, 180, 270].map((angleDeg) => orientation(mirrored, 1, angleDeg)),
);

/** A mirror image's rings are reversed, so the material stays on the left. */
export function transformPolygons(transform: Transform, polygons: Polygons): Polygons {
  const { xx, xy, yx, yy, dx, dy } = transform;
  const moved = { xy: new Float64Array(polygons.xy.length), starts: polygons.starts };
  const isMirrored = determinant(transform) < 0;
  for (let ring = 0; ring < ringCount(polygons); ring++) {
    const [first, last] = [2 * polygons.starts[ring], 2 * polygons.starts[ring + 1] - 2];
    for (let from = first; from <= last; from += 2) {
      const to = isMirrored ? first + last - from : from;
      moved.xy[to] = xx * polygons.xy[from] + xy * polygons.xy[from + 1] + dx;
      moved.xy[to + 1] = yx * polygons.xy[from] + yy * polygons.xy[from + 1] + dy;
    }
  }
  return moved;
}

export const SWAP_AXES: Transform = { xx: 0, xy: 1, yx: 1, yy: 0, dx: 0, dy: 0 };
