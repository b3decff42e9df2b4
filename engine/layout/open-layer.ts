// A mask of one cell, indexed and ready to be scanned, and the test that it has shapes where it is asked for.
import { overlap, type Box } from '../base/geometry/box.js';
import { InputError } from '../base/io/input-error.js';
import { Recent } from '../base/recent.js';
import { boxToUm } from '../base/units.js';
import type { Layout } from './layout.js';
import { maskGeometry, maskName, MaskView, type MaskGeometry, type MaskTerm } from './mask.js';
import { giveMemory, memoryOf, remembered } from './paging/remembered.js';
import { tileBox, type Tile } from './tile-set.js';

export interface OpenLayer {
  readonly layer: string;
  /** The mask as `19/0 OR 19/1`, whatever the layer is called. */
  readonly mask: string;
  /** For messages: the file and the layer. */
  readonly label: string;
  readonly geometry: MaskGeometry;
  readonly view: MaskView;
  /** The user's own corrected mask for this layer, if there is one. */
  readonly finished?: OpenLayer;
}

const PIECE_UM = 8;

/** Recently indexed masks. `engine serve` is asked about the same layout again and again. */
const indexed = new WeakMap<Layout, Recent<MaskView>>();

/** Refuses a layer that has no shapes in the cell. */
export function openLayer(
  layout: Layout,
  cell: number,
  {
    layer,
    mask,
    finishedMask,
  }: { readonly layer: string; readonly mask: readonly MaskTerm[]; readonly finishedMask?: readonly MaskTerm[] },
): OpenLayer {
  const views = indexed.get(layout) ?? new Recent<MaskView>(16);
  indexed.set(layout, views);
  const view = views.get(`${cell} ${maskName(mask)}`, () => new MaskView(maskGeometry(layout, cell, mask)));
  giveMemory(view, memoryOf(layout), `mask ${cell} ${maskName(mask)}: `);
  const finished = finishedMask && openLayer(layout, cell, { layer: maskName(finishedMask), mask: finishedMask });
  return {
    layer,
    mask: maskName(mask),
    label: `${layout.source}: layer ${layer}`,
    geometry: view.geometry,
    view,
    ...(finished && { finished }),
  };
}

/** Whether any of the mask lies inside a box. It looks a piece at a time, as the box may hold a whole chip. */
export function holdsShapes({ view, geometry }: OpenLayer, box: Box): boolean {
  const step = Math.ceil(PIECE_UM / geometry.dbuUm);
  const isDrawnIn = (tile: Tile): boolean => {
    const piece = tileBox(tile, step);
    const inside = overlap(piece, box);
    return inside !== undefined && view.outlinesIn(inside, { x: piece.left, y: piece.bottom }).xy.length > 0;
  };
  return remembered(view, `shapes in ${JSON.stringify(box)}`, () => view.occupiedTiles(step, box).some(isDrawnIn));
}

export function isEmpty(layer: OpenLayer, region: Box | undefined): boolean {
  return region
    ? !holdsShapes(layer, region)
    : layer.geometry.terms.length > 1 && !holdsShapes(layer, layer.geometry.bounds);
}

export function refuseEmpty(layer: OpenLayer, region: Box | undefined): void {
  if (!isEmpty(layer, region)) return;
  if (!region)
    throw new InputError(
      `${layer.label} is empty: ${/ AND /.test(layer.mask) ? 'AND or NOT' : 'NOT'} takes all of its shapes away.`,
    );
  const [asked, bounds] = [region, layer.geometry.bounds].map((box) => boxToUm(box, layer.geometry.dbuUm).join(','));
  throw new InputError(`${layer.label} has nothing in the region ${asked}. Its shapes lie within ${bounds} µm.`);
}
