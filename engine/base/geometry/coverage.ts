import { edgesOf } from './edges.js';
import type { Polygons } from './polygons.js';

/**
 * Tells, in parts, what share of each unit square merged outlines cover. It is exact along x, and samples `lines`
 * times along y. Pixels are numbered row by row from the origin.
 */
export function forEachCoveredPixel(
  outlines: Polygons,
  columns: number,
  rows: number,
  lines: number,
  add: (pixel: number, share: number) => void,
): void {
  const crossings = Array.from({ length: rows * lines }, (): number[] => []);
  for (const { x0, y0, x1, y1 } of edgesOf(outlines)) {
    const first = Math.max(0, Math.ceil(Math.min(y0, y1) * lines - 0.5));
    const end = Math.min(crossings.length, Math.ceil(Math.max(y0, y1) * lines - 0.5));
    for (let line = first; line < end; line++)
      crossings[line].push(x0 + ((x1 - x0) * ((line + 0.5) / lines - y0)) / (y1 - y0));
  }
  crossings.forEach((xs, line) => {
    xs.sort((a, b) => a - b);
    const start = Math.floor(line / lines) * columns;
    for (let i = 1; i < xs.length; i += 2) {
      const [from, to] = [Math.max(0, xs[i - 1]), Math.min(columns, xs[i])];
      for (let x = Math.floor(from); x < to; x++) add(start + x, (Math.min(to, x + 1) - Math.max(from, x)) / lines);
    }
  });
}

export function coverageOf(outlines: Polygons, columns: number, rows: number): Float32Array {
  const coverage = new Float32Array(columns * rows);
  forEachCoveredPixel(outlines, columns, rows, 16, (pixel, share) => (coverage[pixel] += share));
  return coverage;
}
