// Boxes as object detectors compare, encode and thin them.
import { boxArea, boxMiddle, type Box, type Point } from '../../../../base/geometry/box.js';

export interface Detection {
  readonly box: Box;
  readonly score: number;
}

/** Bounds the regressed scale, since an untrained network may give any size. */
const MAX_LOG_SCALE = 1;

export function sizedBox({ x, y }: Point, width: number, height: number): Box {
  return { left: x - width / 2, bottom: y - height / 2, right: x + width / 2, top: y + height / 2 };
}

/** The box with the same middle, and each side times `factor`. */
export function resized(box: Box, factor: number): Box {
  return sizedBox(boxMiddle(box), factor * (box.right - box.left), factor * (box.top - box.bottom));
}

/** Intersection over union. */
export function iou(a: Box, b: Box): number {
  const width = Math.min(a.right, b.right) - Math.max(a.left, b.left);
  if (width <= 0) return 0;
  const shared = width * Math.max(0, Math.min(a.top, b.top) - Math.max(a.bottom, b.bottom));
  return shared / (boxArea(a) + boxArea(b) - shared);
}

/** (x − xₐ) / wₐ, (y − yₐ) / hₐ, ln(w / wₐ) and ln(h / hₐ), of the middles and the sides. */
export function encodeBox(box: Box, anchor: Box): number[] {
  const [middle, from] = [boxMiddle(box), boxMiddle(anchor)];
  const [width, height] = [anchor.right - anchor.left, anchor.top - anchor.bottom];
  return [
    (middle.x - from.x) / width,
    (middle.y - from.y) / height,
    Math.log((box.right - box.left) / width),
    Math.log((box.top - box.bottom) / height),
  ];
}

/** The inverse of `encodeBox`, for the four codes of anchor `number`. */
export function decodeBox(codes: ArrayLike<number>, number: number, anchor: Box): Box {
  const { x, y } = boxMiddle(anchor);
  const [width, height] = [anchor.right - anchor.left, anchor.top - anchor.bottom];
  const scale = (code: number): number => Math.exp(Math.max(-MAX_LOG_SCALE, Math.min(MAX_LOG_SCALE, code)));
  const at = 4 * number;
  const middle = { x: x + codes[at] * width, y: y + codes[at + 1] * height };
  return sizedBox(middle, width * scale(codes[at + 2]), height * scale(codes[at + 3]));
}

/** Greedy non-maximum suppression, best first. It compares the middle `share` of each box's sides. */
export function suppress(detections: readonly Detection[], maxIou: number, share = 1): Detection[] {
  const parts: Box[] = [];
  return detections
    .toSorted((a, b) => b.score - a.score)
    .filter(({ box }) => {
      const part = resized(box, share);
      const isKept = !parts.some((better) => iou(part, better) > maxIou);
      if (isKept) parts.push(part);
      return isKept;
    });
}
