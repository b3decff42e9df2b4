import type { Point } from '../../base/geometry/box.js';
import { WINDOW_PIXELS } from '../../base/kernels/window-kernels.js';

/** In pixels. Less than half the distance that links spots into one fault. */
const NEARBY = 1;
const CELLS_PER_PIXEL = 2;

const cellOf = (pixels: number): number => Math.floor(CELLS_PER_PIXEL * pixels);
const keyOf = (column: number, row: number, side: number): number =>
  side * (1 + row * CELLS_PER_PIXEL * WINDOW_PIXELS + column);

/** The worst scores so far in the shapes and in the spaces of a window, so that a fault is not reported twice. */
export class WorstNearby {
  private readonly cells = new Map<number, Point & { readonly score: number }>();

  add({ x, y }: Point, side: number, score: number): void {
    const key = keyOf(cellOf(x), cellOf(y), side);
    if (score > (this.cells.get(key)?.score ?? 0)) this.cells.set(key, { x, y, score });
  }

  scoreAt({ x, y }: Point, side: number): number {
    let worst = 0;
    for (let row = cellOf(y - NEARBY); row <= cellOf(y + NEARBY); row++) {
      for (let column = cellOf(x - NEARBY); column <= cellOf(x + NEARBY); column++) {
        const known = this.cells.get(keyOf(column, row, side));
        if (known && known.score > worst && Math.hypot(known.x - x, known.y - y) <= NEARBY) worst = known.score;
      }
    }
    return worst;
  }
}
