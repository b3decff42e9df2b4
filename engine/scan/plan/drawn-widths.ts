// The widths of a layer's shapes, one by one and unmerged: quick enough to ask of every layer that a map names.
import { determinant } from '../../base/geometry/transform.js';
import {
  cellsUnder,
  memberCount,
  outlineBox,
  PLACEMENT_WIDTH,
  type Layout,
  type Outlines,
} from '../../layout/index.js';

export interface DrawnWidth {
  readonly widthNm: number;
  /** About as long as it is wide, as a contact is. */
  readonly isCompact: boolean;
  /** Each cell counts once, however often it is placed. */
  readonly count: number;
}

/** ASAP7's V3 is 18 by 24 nm. */
const MAX_COMPACT_ASPECT = 1.4;
/** The cosine up to which a corner counts as a right angle. Slanted ends are rounded to the grid. */
const MAX_CORNER_COSINE = 0.1;

/** The cells under `top`, each with the magnification of one of its placements. */
export function magnificationsUnder(layout: Layout, top: number): Map<number, number> {
  const magnifications = new Map([[top, 1]]);
  for (const cell of cellsUnder(layout, top).reverse()) {
    for (const use of layout.cells[cell].uses) {
      const { cell: child, orientation } = layout.references[use.reference];
      const magnification = (magnifications.get(cell) ?? 1) * Math.sqrt(Math.abs(determinant(orientation)));
      if (!magnifications.has(child)) magnifications.set(child, magnification);
    }
  }
  return magnifications;
}

/** The shortest edge between two convex right angles. It gives a bent wire's width, which its box does not. */
function narrowestLineEnd({ xy, starts }: Outlines, outline: number): number {
  const [first, count] = [starts[outline], starts[outline + 1] - starts[outline]];
  const step = (i: number, axis: number): number =>
    xy[2 * (first + ((i + 1) % count)) + axis] - xy[2 * (first + (i % count)) + axis];
  const endsSquarely = (i: number): boolean => {
    const turn = step(i, 0) * step(i + 1, 1) - step(i, 1) * step(i + 1, 0);
    return Math.abs(step(i, 0) * step(i + 1, 0) + step(i, 1) * step(i + 1, 1)) < MAX_CORNER_COSINE * turn;
  };
  let narrowest = Infinity;
  for (let i = 0; i < count; i++) {
    if (endsSquarely(i) && endsSquarely(i + 1))
      narrowest = Math.min(narrowest, Math.hypot(step(i + 1, 0), step(i + 1, 1)));
  }
  return narrowest;
}

export function drawnWidths(layout: Layout, magnifications: ReadonlyMap<number, number>, layer: string): DrawnWidth[] {
  const { outlines, repetitions, dbuUm } = layout;
  const drawn = layout.layers.get(layer);
  if (!drawn) return [];
  const widths = new Map<number, { widthNm: number; isCompact: boolean; count: number }>();
  for (const [cell, { first, end }] of drawn.rowsByCell) {
    const magnification = magnifications.get(cell);
    if (magnification === undefined) continue;
    const counts = new Map<number, number>();
    for (let at = PLACEMENT_WIDTH * first; at < PLACEMENT_WIDTH * end; at += PLACEMENT_WIDTH) {
      const outline = drawn.shapes[at];
      counts.set(outline, (counts.get(outline) ?? 0) + memberCount(repetitions, drawn.shapes[at + 3]));
    }
    for (const [outline, count] of counts) {
      if (outlines.areas[outline] === 0) continue;
      const { left, bottom, right, top } = outlineBox(outlines, outline);
      const widthDbu = Math.min(right - left, top - bottom, narrowestLineEnd(outlines, outline));
      const isCompact = Math.max(right - left, top - bottom) <= MAX_COMPACT_ASPECT * widthDbu;
      const widthNm = 1000 * dbuUm * magnification * widthDbu;
      const key = isCompact ? -widthNm : widthNm;
      widths.set(key, { widthNm, isCompact, count: (widths.get(key)?.count ?? 0) + count });
    }
  }
  return [...widths.values()];
}
