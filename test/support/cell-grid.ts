// Layouts on a coarse grid, as a GDSII hierarchy and as a plain bitmap, for brute-force twins of the pattern search.
import type { Random } from '../../engine/base/random.js';
import { loadPatterns, scan } from '../../engine/index.js';
import { cell, library, rectangle, sref } from './gds-bytes.js';
import { fileOf, layoutOf } from './wiring.js';

export const CELL_NM = 20;
export type Rect = [left: number, bottom: number, right: number, top: number];
export const inUm = (cells: readonly number[]) => cells.map((length) => (length * CELL_NM) / 1000);

/** Mirrors about the x axis if `way` is 4 or more, then makes `way % 4` quarter turns. */
export function turn(way: number, x: number, y: number): [number, number] {
  let point: [number, number] = [x, way >= 4 ? -y : y];
  for (let i = 0; i < way % 4; i++) point = [-point[1], point[0]];
  return point;
}
export const WAYS = [0, 1, 2, 3, 4, 5, 6, 7];

/** Its cells are named by their middles, so that they turn like points. */
export class Bitmap {
  private readonly cells = new Set<number>();

  constructor(rects: readonly Rect[] = []) {
    for (const rect of rects) this.fill(rect);
  }

  fill([left, bottom, right, top]: Rect, way = 0, dx = 0, dy = 0) {
    for (const [x, y] of cellsOf([left, bottom, right, top]).map(([x, y]) => turn(way, x, y))) {
      this.cells.add(4096 * Math.floor(x + dx) + Math.floor(y + dy));
    }
  }

  has = (x: number, y: number) => this.cells.has(4096 * Math.floor(x) + Math.floor(y));
}

export function cellsOf([left, bottom, right, top]: Rect) {
  const cells: [number, number][] = [];
  for (let y = bottom + 0.5; y < top; y++) for (let x = left + 0.5; x < right; x++) cells.push([x, y]);
  return cells;
}

export function randomRects(random: Random, count: number, side: number, thinnest = 1): Rect[] {
  return Array.from({ length: count }, () => {
    const [width, height] = random.shuffled([thinnest + random.below(2), thinnest + 2 + random.below(side / 2)]);
    const [left, bottom] = [random.below(side - width), random.below(side - height)].map((low) => low - side / 2);
    return [left, bottom, left + width, bottom + height];
  });
}

/**
 * Instances of the motifs in all orientations, `step` apart around the origin, where four windows meet. A motif has a
 * list of rectangles for each layer, and each instance is cut over two cells.
 */
export function gridLayout(random: Random, motifs: readonly Rect[][][], step: number) {
  const bitmaps = motifs[0].map(() => new Bitmap());
  const cells = motifs.flatMap((layers, i) =>
    [0, 1].map((half) =>
      cell(
        `M${i}_${half}`,
        ...layers.flatMap((rects, layer) =>
          rects
            .map(([left, bottom, right, top]): Rect =>
              half ? [Math.max(left, 0), bottom, right, top] : [left, bottom, Math.min(right, 1), top],
            )
            .filter(([left, , right]) => left < right)
            .map((rect) => rectangle(layer + 1, ...(rect.map((length) => length * CELL_NM) as Rect))),
        ),
      ),
    ),
  );
  const instances = [];
  for (let count = 0, y = -2 * step; y <= 2 * step; y += step) {
    for (let x = -2 * step; x <= 2 * step; x += step) {
      const [motif, way] = [count++ % motifs.length, random.below(8)];
      const [dx, dy] = [x + random.below(3) - 1, y + random.below(3) - 1];
      motifs[motif].forEach((rects, layer) => rects.forEach((rect) => bitmaps[layer].fill(rect, way, dx, dy)));
      const how = { mirrored: way >= 4, angle: 90 * (way % 4) };
      instances.push(...[0, 1].map((half) => sref(`M${motif}_${half}`, dx * CELL_NM, dy * CELL_NM, how)));
    }
  }
  return { bitmaps, bytes: library(...cells, cell('TOP', ...instances)) };
}

export const libraryOf = (...patterns: object[]) =>
  loadPatterns(fileOf(JSON.stringify({ format: 1, patterns }), 'patterns.yaml'));

export async function matchesIn(bytes: Buffer, patterns: object[], options = {}) {
  const report = await scan(await layoutOf(bytes), { patterns: await libraryOf(...patterns), jobs: 1, ...options });
  return report.markers;
}
