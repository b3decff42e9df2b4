// Gathers another layer's printed shapes for one window, from the windows that printed them.
import { growBox, holdsPoint, isInArea, overlap, type Box } from '../../base/geometry/box.js';
import { coreOf, tilesUnder, windowOf, type Tile, type WindowSize } from '../../layout/index.js';
import { ROW_LENGTH, type ShapeForm } from '../../litho/index.js';

/** The other layer's windows whose cores overlap this core. With one process for both layers, that is one window. */
export function tilesBehind(core: Box, other: WindowSize): Tile[] {
  return [...tilesUnder(core, other)].filter((tile) => overlap(coreOf(tile, other), core));
}

/** The rows in and around the core of a window, measured from that window's corner. */
export function shapesUnder(
  window: Box,
  { haloDbu }: WindowSize,
  other: WindowSize,
  form: ShapeForm,
  rowsOf: (tile: Tile) => Float32Array | undefined,
): Float32Array {
  const core = growBox(window, -haloDbu);
  const wanted = growBox(core, haloDbu / 2);
  const length = ROW_LENGTH[form];
  const sources = tilesBehind(core, other).map((tile) => ({ tile, rows: rowsOf(tile) ?? new Float32Array() }));
  const kept = new Float32Array(sources.reduce((sum, { rows }) => sum + rows.length, 0));
  let count = 0;
  for (const { tile, rows } of sources) {
    const [{ left, bottom }, own] = [windowOf(tile, other), coreOf(tile, other)];
    for (let at = 0; at < rows.length; at += length) {
      const [x, y] = [rows[at] + left, rows[at + 1] + bottom];
      // Windows tell of a margin too. Each shape is taken from the one that is nearest to it within this core.
      const nearX = Math.max(core.left, Math.min(core.right - 0.5, x));
      const nearY = Math.max(core.bottom, Math.min(core.top - 0.5, y));
      if (!holdsPoint(wanted, { x, y }) || !isInArea(own, nearX, nearY)) continue;
      kept.set(rows.subarray(at, at + length), count);
      kept[count] = x - window.left;
      kept[count + 1] = y - window.bottom;
      count += length;
    }
  }
  return kept.slice(0, count);
}
