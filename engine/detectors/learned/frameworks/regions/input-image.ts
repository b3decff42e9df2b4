// The input image of a region network. Lengths are cells, from the image's lower left corner.
import type { Point } from '../../../../base/geometry/box.js';
import type { Polygons } from '../../../../base/geometry/polygons.js';
import { ClipRasteriser, type Pose } from '../../../../ml/index.js';

/** In cells: the image's side, and the border that a scan uses only as context. */
export const SIDE = 48;
export const HALO = 6;

/** Pixels come in square patches, two to a cell's side. A patch's pixels are its channels, which is faster. */
const PATCH = 3;
export const IMAGE_SHAPE = [1, 2 * SIDE, 2 * SIDE, PATCH ** 2] as const;

export const blankImage = (): Float32Array => new Float32Array((2 * SIDE * PATCH) ** 2);

/** The row-major index of the cell at a point. A point beyond the image gets the nearest cell. */
export function cellAt({ x, y }: Point): number {
  const within = (at: number): number => Math.min(SIDE - 1, Math.max(0, Math.floor(at)));
  return within(y) * SIDE + within(x);
}

/** Draws squares of `cells` cells. A pixel is −1 where it is bare, and 1 where shapes cover it. */
export class CropRasteriser {
  private readonly pixels: number;
  private readonly rasteriser: ClipRasteriser;
  private readonly bytes: Uint8Array;

  constructor(cells: number, cellDbu: number) {
    this.pixels = 2 * PATCH * cells;
    this.rasteriser = new ClipRasteriser({
      pixels: this.pixels,
      reach: (cells * cellDbu) / 2,
      finest: cellDbu / (2 * PATCH),
    });
    this.bytes = new Uint8Array(this.rasteriser.imageLength);
  }

  /** Draws the square around the pose into the image, with its lower left corner at the cell `corner`. */
  draw(outlines: Polygons, pose: Pose, image: Float32Array, corner: Point): void {
    const { pixels, bytes } = this;
    this.rasteriser.setOutlines(outlines);
    this.rasteriser.draw(pose, bytes);
    for (let row = 0, from = 0; row < pixels; row++) {
      const firstPatch = (2 * corner.y + Math.floor(row / PATCH)) * 2 * SIDE + 2 * corner.x;
      let to = firstPatch * PATCH ** 2 + (row % PATCH) * PATCH;
      for (let column = 0; column < pixels; column += PATCH, to += PATCH ** 2) {
        for (let i = 0; i < PATCH; i++) image[to + i] = bytes[from++] / 127.5 - 1;
      }
    }
  }
}
