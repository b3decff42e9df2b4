// Layer numbers alone prove little: many layouts use 1/0 to 30/0, and some are a PDK's drawn at another scale.
// So the shapes must also have the sizes of the technology's rules.
import { cellsUnder } from '../layout/hierarchy.js';
import { PLACEMENT_WIDTH, type Layout } from '../layout/layout.js';
import { outlineBox } from '../layout/outlines.js';
import { memberCount } from '../layout/repetitions.js';
import { TECHNOLOGIES, type MappedLayer, type Technology } from './technologies.js';

const FEWEST_LAYERS = 3;
const FEWEST_FITTING = 2;
/** A layer fits if this share of its shapes is about as wide as its rule. */
const FITTING_SHARE = 0.1;
const [NARROWEST, WIDEST] = [0.98, 1.1];

/** Nothing if the layer has no shapes in these cells. Each cell counts once, however often it is placed. */
function fits(layout: Layout, cells: readonly number[], { layer, widthNm }: MappedLayer): boolean | undefined {
  const drawn = layout.layers.get(layer);
  const widthDbu = widthNm / 1000 / layout.dbuUm;
  let [all, fitting] = [0, 0];
  for (const cell of cells) {
    const rows = drawn?.rowsByCell.get(cell);
    if (!drawn || !rows) continue;
    for (let at = PLACEMENT_WIDTH * rows.first; at < PLACEMENT_WIDTH * rows.end; at += PLACEMENT_WIDTH) {
      if (layout.outlines.areas[drawn.shapes[at]] === 0) continue;
      const { left, bottom, right, top } = outlineBox(layout.outlines, drawn.shapes[at]);
      const width = Math.min(right - left, top - bottom);
      const count = memberCount(layout.repetitions, drawn.shapes[at + 3]);
      all += count;
      if (width >= NARROWEST * widthDbu && width <= WIDEST * widthDbu) fitting += count;
    }
  }
  return all === 0 ? undefined : fitting >= FITTING_SHARE * all;
}

/** The one technology whose layers the cell has, at their sizes. */
export function recogniseTechnology(layout: Layout, cell: number): Technology | undefined {
  const cells = cellsUnder(layout, cell);
  const matches = TECHNOLOGIES.filter(({ layers }) => {
    const verdicts = layers.map((layer) => fits(layout, cells, layer)).filter((verdict) => verdict !== undefined);
    const fitting = verdicts.filter(Boolean).length;
    return verdicts.length >= FEWEST_LAYERS && fitting >= FEWEST_FITTING && 3 * fitting >= verdicts.length;
  });
  return matches.length === 1 ? matches[0] : undefined;
}
