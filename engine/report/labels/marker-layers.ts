import { scaleBox } from '../../base/geometry/box.js';
import { InputError } from '../../base/io/input-error.js';
import { countText } from '../../base/text.js';
import { layerGeometry, LayerTree, parseLayerName, PlacedRings, type Layout } from '../../layout/index.js';
import { labelOfBox, MAX_LABELS, type Label } from './label.js';

export interface MarkerLayers {
  /** As `21/0`. */
  readonly hotspotLayer: string;
  readonly cleanLayer?: string;
}

/** The box of each flattened shape, hotspots first. Nothing is merged, since the boxes of near markers overlap. */
export function labelsFromLayers(layout: Layout, cell: number, { hotspotLayer, cleanLayer }: MarkerLayers): Label[] {
  const hot = parseLayerName(hotspotLayer);
  const clean = cleanLayer === undefined ? undefined : parseLayerName(cleanLayer);
  if (hot === clean) throw new InputError(`The layer ${hot} cannot mark both hotspots and clean places. Name two.`);
  return [...labelsOn(layout, cell, hot, true), ...(clean ? labelsOn(layout, cell, clean, false) : [])];
}

function labelsOn(layout: Layout, cell: number, layer: string, isHotspot: boolean): Label[] {
  const geometry = layerGeometry(layout, cell, layer);
  const tree = new LayerTree(geometry);
  if (geometry.shapeCount > MAX_LABELS) {
    throw tree.refusal(
      `has ${countText(geometry.shapeCount)} shapes, more than the limit of ${countText(MAX_LABELS)} labels. ` +
        'Check that it is the layer of the markers',
    );
  }
  const rings = new PlacedRings(geometry.outlines);
  const origin = `${layout.source}, layer ${layer}`;
  const labels: Label[] = [];
  tree.forShapesNear(geometry.bounds, (outline, x, y, toTop) => {
    rings.draft(outline, x, y, toTop);
    labels.push(labelOfBox(scaleBox(rings.box, layout.dbuUm), isHotspot, origin));
  });
  // The order must not depend on the hierarchy, or a flattened copy would train another model.
  return labels.sort((a, b) => a.y_um - b.y_um || a.x_um - b.x_um || a.w_um - b.w_um || a.h_um - b.h_um);
}
