import { mergeWithin } from '../geometry/booleans.js';
import { moveBox, overlap, type Box } from '../geometry/box.js';
import { InputError } from '../io/input-error.js';
import { layerGeometry, type LayerGeometry } from '../layout/layer-geometry.js';
import { LayerView } from '../layout/layer-view.js';
import type { Layout } from '../layout/layout.js';
import { boxToUm } from './units.js';
import { coreOf } from './window-grid.js';

export interface OpenLayer {
  readonly layer: string;
  /** For messages: the file and the layer. */
  readonly label: string;
  readonly geometry: LayerGeometry;
  readonly view: LayerView;
}

const PIECE_UM = 8;

/** Whether any drawn area lies inside a box. It looks a piece at a time, as the box may hold a whole chip. */
export function holdsShapes({ view, geometry }: OpenLayer, box: Box): boolean {
  const pieces = { coreDbu: Math.ceil(PIECE_UM / geometry.dbuUm), haloDbu: 0 };
  return view.occupiedTiles(pieces.coreDbu, box).some((tile) => {
    const piece = coreOf(tile, pieces);
    const inside = overlap(piece, box);
    return inside && mergeWithin(view.shapesIn(piece), moveBox(inside, -piece.left, -piece.bottom)).xy.length > 0;
  });
}

/** Refuses a layer that has nothing to check, in the cell or in the region. */
export function openLayer(layout: Layout, cell: number, layer: string, region?: Box): OpenLayer {
  const geometry = layerGeometry(layout, cell, layer);
  const opened = { layer, label: `${layout.source}: layer ${layer}`, geometry, view: new LayerView(geometry) };
  if (region && !holdsShapes(opened, region)) {
    const [asked, bounds] = [region, geometry.bounds].map((box) => boxToUm(box, layout.dbuUm).join(','));
    throw new InputError(`${opened.label} has nothing in the region ${asked}. Its shapes lie within ${bounds} µm.`);
  }
  return opened;
}
