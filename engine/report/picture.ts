import { PNG } from 'pngjs';
import { placePolygons, unpackRings, type Polygons } from '../geometry/polygons.js';
import type { Contours } from './simulation.js';

type Colour = readonly [red: number, green: number, blue: number];

const DRAWN: Colour = [190, 208, 232];
const BAND: Colour = [255, 166, 48];
const MASK: Colour = [120, 130, 145];
const PRINTED: Colour = [178, 24, 43];
const ROWS_PER_PIXEL = 4;

/** An image whose coordinates are pixels, with y upwards. */
class Canvas {
  readonly png: PNG;

  constructor(
    private readonly width: number,
    private readonly height: number,
  ) {
    this.png = new PNG({ width, height });
    this.png.data.fill(255);
  }

  fill(polygons: Polygons, colour: Colour): void {
    const rows = Array.from({ length: this.height * ROWS_PER_PIXEL }, (): number[] => []);
    for (const [x0, y0, x1, y1] of edgesOf(polygons)) {
      const [first, last] = [y0, y1].map((y) => Math.ceil(y * ROWS_PER_PIXEL - 0.5)).sort((a, b) => a - b);
      for (let row = first; row < last; row++)
        rows[row]?.push(x0 + ((x1 - x0) * ((row + 0.5) / ROWS_PER_PIXEL - y0)) / (y1 - y0));
    }
    const coverage = new Float32Array(this.width * this.height);
    rows.forEach((crossings, row) => {
      crossings.sort((a, b) => a - b);
      const start = Math.floor(row / ROWS_PER_PIXEL) * this.width;
      for (let i = 1; i < crossings.length; i += 2) {
        const [from, to] = [Math.max(0, crossings[i - 1]), Math.min(this.width, crossings[i])];
        for (let x = Math.floor(from); x < to; x++)
          coverage[start + x] += (Math.min(to, x + 1) - Math.max(from, x)) / ROWS_PER_PIXEL;
      }
    });
    this.blend(coverage, colour);
  }

  stroke(polygons: Polygons, colour: Colour, thickness: number): void {
    const coverage = new Float32Array(this.width * this.height);
    const reach = thickness / 2 + 0.5;
    for (const [x0, y0, x1, y1] of edgesOf(polygons)) {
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
          coverage[y * this.width + x] = Math.max(coverage[y * this.width + x], Math.min(1, ink));
        }
      }
    }
    this.blend(coverage, colour);
  }

  private blend(coverage: Float32Array, colour: Colour): void {
    const { data } = this.png;
    coverage.forEach((share, pixel) => {
      if (share === 0) return;
      const at = 4 * ((this.height - 1 - Math.floor(pixel / this.width)) * this.width + (pixel % this.width));
      for (let i = 0; i < 3; i++) data[at + i] = Math.round(data[at + i] + share * (colour[i] - data[at + i]));
    });
  }
}

function* edgesOf(polygons: Polygons): Generator<[number, number, number, number]> {
  for (const ring of unpackRings(polygons)) {
    for (let from = ring.length - 2, to = 0; to < ring.length; from = to, to += 2) {
      yield [ring[from], ring[from + 1], ring[to], ring[to + 1]];
    }
  }
}

/** A PNG of the drawn shapes in blue, the mask in grey, the variation band in orange and the printed contour in red. */
export function contoursAsPng({ box, drawn, mask, band, printed }: Contours, longerSide: number): Buffer {
  const scale = longerSide / Math.max(box.right - box.left, box.top - box.bottom);
  const pixels = (length: number): number => Math.max(1, Math.round(length * scale));
  const place = (polygons: Polygons): Polygons =>
    placePolygons(polygons, scale, -box.left * scale, -box.bottom * scale);
  const canvas = new Canvas(pixels(box.right - box.left), pixels(box.top - box.bottom));
  canvas.fill(place(drawn), DRAWN);
  canvas.fill(place(band), BAND);
  if (mask !== drawn) canvas.stroke(place(mask), MASK, 0.7);
  canvas.stroke(place(printed), PRINTED, 1.2);
  return PNG.sync.write(canvas.png);
}
