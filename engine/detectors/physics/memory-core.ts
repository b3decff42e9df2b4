// Under the marker of a memory core, a layer is drawn to the core's own rules, and is held to those.
import { grow } from '../../geometry/booleans.js';
import type { Point } from '../../geometry/box.js';
import { edgesOf } from '../../geometry/edges.js';
import type { Polygons } from '../../geometry/polygons.js';
import { SegmentGrid } from '../../geometry/segment-grid.js';
import { WINDOW_PIXELS } from '../../kernels/window-kernels.js';
import type { WindowPrinter } from '../../optics/window-printer.js';

const GRID_CELL_PIXELS = 4;

/** Whether a point, in pixels, lies under the marker. Its outlines are in the window's database units. */
export function underMarker(printer: WindowPrinter, marker: Polygons): (point: Point) => boolean {
  // Markers end in the middle of lines and spaces, where gauges lie. Those belong to the core.
  const edges = edgesOf(printer.toPixels(grow(marker, 1)));
  const ends = Float64Array.from(edges.flatMap(({ x0, y0, x1, y1 }) => [x0, y0, x1, y1]));
  const grid = new SegmentGrid(ends, WINDOW_PIXELS, GRID_CELL_PIXELS);
  return ({ x, y }) => grid.cast(x, y, 1, 0, WINDOW_PIXELS, -1) < grid.cast(x, y, 1, 0, WINDOW_PIXELS, 1);
}
