import { PNG } from 'pngjs';
import { forEachCoveredPixel } from '../base/geometry/coverage.js';
import { edgesOf } from '../base/geometry/edges.js';
import type { Polygons } from '../base/geometry/polygons.js';

export type Colour = readonly [red: number, green: number, blue: number];

/** An image whose coordinates are pixels, with y upwards. */
export class Canvas {
  readonly png: PNG;
  /** How much of each pixel the shapes being drawn cover, and the pixels where that is not 0. */
  private readonly coverage: Float32Array;
  private readonly covered: number[] = [];

  constructor(
    private readonly width: number,
    private readonly height: number,
  ) {
    this.png = new PNG({ width, height });
    this.png.data.fill(255);
    this.coverage = new Float32Array(width * height);
  }

  fill(polygons: Polygons, colour: Colour): void {
    forEachCoveredPixel(polygons, this.width, this.height, 4, (pixel, share) =>
      this.cover(pixel, this.coverage[pixel] + share),
    );
    this.blend(colour);
  }

  stroke(polygons: Polygons, colour: Colour, thickness: number): void {
    const reach = thickness / 2 + 0.5;
    for (const { x0, y0, x1, y1 } of edgesOf(polygons)) {
      const squaredLength = (x1 - x0) ** 2 + (y1 - y0) ** 2 || 1;
      const [right, top] = [
        Math.min(this.width, Math.max(x0, x1) + reach),
        Math.min(this.height, Math.max(y0, y1) + reach),
      ];
      for (let y = Math.max(0, Math.floor(Math.min(y0, y1) - reach)); y < top; y++) {
        for (let x = Math.max(0, Math.floor(Math.min(x0, x1) - reach)); x < right; x++) {
          const [dx, dy] = [x + 0.5 - x0, y + 0.5 - y0];
          const share = Math.max(0, Math.min(1, (dx * (x1 - x0) + dy * (y1 - y0)) / squaredLength));
          const ink = reach - Math.hypot(dx - share * (x1 - x0), dy - share * (y1 - y0));
          this.cover(y * this.width + x, Math.min(1, ink));
        }
      }
    }
    this.blend(colour);
  }

  private cover(pixel: number, share: number): void {
    if (share <= this.coverage[pixel]) return;
    if (this.coverage[pixel] === 0) this.covered.push(pixel);
    this.coverage[pixel] = share;
  }

  private blend(colour: Colour): void {
    const { data } = this.png;
    for (const pixel of this.covered.splice(0)) {
      const at = 4 * ((this.height - 1 - Math.floor(pixel / this.width)) * this.width + (pixel % this.width));
      for (let i = 0; i < 3; i++)
        data[at + i] = Math.round(data[at + i] + this.coverage[pixel] * (colour[i] - data[at + i]));
      this.coverage[pixel] = 0;
    }
  }
}
