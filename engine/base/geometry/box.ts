export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Box {
  readonly left: number;
  readonly bottom: number;
  readonly right: number;
  readonly top: number;
}

export function boxAround({ x, y }: Point, halfSide: number): Box {
  return { left: x - halfSide, bottom: y - halfSide, right: x + halfSide, top: y + halfSide };
}

export function growBox(box: Box, by: number): Box {
  return { left: box.left - by, bottom: box.bottom - by, right: box.right + by, top: box.top + by };
}

export function moveBox(box: Box, dx: number, dy: number): Box {
  return { left: box.left + dx, bottom: box.bottom + dy, right: box.right + dx, top: box.top + dy };
}

export function scaleBox(box: Box, by: number): Box {
  return { left: box.left * by, bottom: box.bottom * by, right: box.right * by, top: box.top * by };
}

export function joinBoxes(a: Box, b: Box): Box {
  return {
    left: Math.min(a.left, b.left),
    bottom: Math.min(a.bottom, b.bottom),
    right: Math.max(a.right, b.right),
    top: Math.max(a.top, b.top),
  };
}

/** The area two boxes share, or nothing if they at most touch. */
export function overlap(a: Box, b: Box): Box | undefined {
  const left = Math.max(a.left, b.left);
  const bottom = Math.max(a.bottom, b.bottom);
  const right = Math.min(a.right, b.right);
  const top = Math.min(a.top, b.top);
  return left < right && bottom < top ? { left, bottom, right, top } : undefined;
}

/** The border counts as inside. */
export function holdsPoint(box: Box, { x, y }: Point): boolean {
  return x >= box.left && x <= box.right && y >= box.bottom && y <= box.top;
}

export function holdsBox(outer: Box, inner: Box): boolean {
  return (
    inner.left >= outer.left && inner.right <= outer.right && inner.bottom >= outer.bottom && inner.top <= outer.top
  );
}

export function boxArea(box: Box): number {
  return (box.right - box.left) * (box.top - box.bottom);
}

export function boxMiddle({ left, bottom, right, top }: Box): Point {
  return { x: (left + right) / 2, y: (bottom + top) / 2 };
}

/** The area holds its left and bottom borders only, so that each place has one window. */
export const isInArea = ({ left, bottom, right, top }: Box, x: number, y: number): boolean =>
  x >= left && x < right && y >= bottom && y < top;

/** The box swept by `box` as its origin moves over `origins`. */
export function sweepBox(box: Box, origins: Box): Box {
  return {
    left: box.left + origins.left,
    bottom: box.bottom + origins.bottom,
    right: box.right + origins.right,
    top: box.top + origins.top,
  };
}
