import { roundBox } from '../base/geometry/transform.js';
import { HierarchyTotals } from './hierarchy-totals.js';
import { topCells } from './hierarchy.js';
import type { Layout, LayoutFormat } from './layout.js';
import { selectCell } from './select.js';

export interface LayerInfo {
  readonly layer: string;
  readonly polygons: number;
  /** The plain sum: overlaps count twice. */
  readonly area_um2: number;
  readonly bbox_um: readonly [left: number, bottom: number, right: number, top: number];
}

/** The output of `engine info --json`. */
export interface LayoutInfo {
  readonly format: LayoutFormat;
  readonly dbu_um: number;
  readonly top_cells: readonly string[];
  readonly layers: readonly LayerInfo[];
}

/** Describes the named cell, or the only top cell, as if flattened. */
export function layoutInfo(layout: Layout, cellName?: string): LayoutInfo {
  const tops = topCells(layout).map((cell) => layout.cells[cell].name);
  const layers = tops.length === 0 && cellName === undefined ? [] : layerInfos(layout, selectCell(layout, cellName));
  return { format: layout.format, dbu_um: layout.dbuUm, top_cells: tops, layers };
}

function layerInfos(layout: Layout, cell: number): LayerInfo[] {
  const toUm = (dbu: number): number => tidy(dbu * layout.dbuUm);
  return [...layout.layers].flatMap(([layer, shapes]) => {
    // Lines and points count here, so that the figures can be held against KLayout's.
    const { count, areaDbu2, box } = new HierarchyTotals(layout, [shapes], 'all shapes').of(cell);
    if (areaDbu2 === 0) return [];
    const { left, bottom, right, top } = roundBox(box);
    const bbox_um = [toUm(left), toUm(bottom), toUm(right), toUm(top)] as const;
    return [{ layer, polygons: count, area_um2: tidy(areaDbu2 * layout.dbuUm ** 2), bbox_um }];
  });
}

/** Without the noise that a binary unit leaves in the last digits. */
function tidy(value: number): number {
  return Number(value.toPrecision(15));
}
