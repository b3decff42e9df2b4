// A clip as the one-pixel lines of its outlines, with nothing inside them.
import { mergeWithin } from '../../../../base/geometry/booleans.js';
import type { Box } from '../../../../base/geometry/box.js';
import { edgesOf, type Edge } from '../../../../base/geometry/edges.js';
import type { Polygons } from '../../../../base/geometry/polygons.js';

export const PIXELS = 128;

/** Bresenham's line, with both of its ends. */
export function drawLine(image: Uint8Array, { x0, y0, x1, y1 }: Edge): void {
  const [across, up] = [Math.abs(x1 - x0), Math.abs(y1 - y0)];
  for (let [x, y, error] = [x0, y0, across - up]; ;) {
    image[y * PIXELS + x] = 1;
    if (x === x1 && y === y1) return;
    const twice = 2 * error;
    if (twice > -up) [error, x] = [error - up, x + Math.sign(x1 - x0)];
    if (twice < across) [error, y] = [error + across, y + Math.sign(y1 - y0)];
  }
}

/** The image of a square clip, row after row from the bottom. */
export function boundaryImage(outlines: Polygons, clip: Box): Uint8Array {
  const image = new Uint8Array(PIXELS ** 2);
  const scale = (PIXELS - 1) / (clip.right - clip.left);
  // Rounds to the nearest pixel, so that a mirrored clip gives the mirrored image.
  const pixel = (offset: number): number => Math.min(PIXELS - 1, Math.max(0, Math.round(offset * scale)));
  for (const { x0, y0, x1, y1 } of edgesOf(mergeWithin(outlines, clip))) {
    drawLine(image, {
      x0: pixel(x0 - clip.left),
      y0: pixel(y0 - clip.bottom),
      x1: pixel(x1 - clip.left),
      y1: pixel(y1 - clip.bottom),
    });
  }
  return image;
}
