// Runs a region network on one window. Scans and the held-out scores both go through it.
import { boxAround, boxMiddle, growBox, moveBox, scaleBox } from '../../../../base/geometry/box.js';
import type { Polygons } from '../../../../base/geometry/polygons.js';
import type { WindowSize } from '../../../../layout/index.js';
import type { Detection } from './boxes.js';
import { blankImage, CropRasteriser, HALO, SIDE } from './input-image.js';
import type { Layers } from './layers.js';
import type { RegionNetwork } from './network.js';

/** In cells. Two windows may each place a hotspot just beyond their common border, so both report this much more. */
const OVERLAP = 0.5;

export function regionWindowSize(cellDbu: number): WindowSize {
  return { coreDbu: Math.ceil((SIDE - 2 * HALO) * cellDbu - 1e-6), haloDbu: Math.ceil(HALO * cellDbu - 1e-6) };
}

/** From a window's outlines to the detections in its core, both measured from its lower left corner. */
export function openWindowDetector(
  network: RegionNetwork,
  layers: Layers,
  cellDbu: number,
): (outlines: Polygons) => Detection[] {
  const { coreDbu, haloDbu } = regionWindowSize(cellDbu);
  const middle = haloDbu + coreDbu / 2;
  const origin = middle - (SIDE / 2) * cellDbu;
  const claimed = growBox(boxAround({ x: SIDE / 2, y: SIDE / 2 }, coreDbu / 2 / cellDbu), OVERLAP);
  const intoCore = (at: number): number => Math.min(haloDbu + coreDbu - 0.5, Math.max(haloDbu + 0.5, at)) - at;
  const rasteriser = new CropRasteriser(SIDE, cellDbu);
  const image = blankImage();
  return (outlines) => {
    rasteriser.draw(outlines, { x: middle, y: middle, ux: 1, uy: 0, hand: 1 }, image, { x: 0, y: 0 });
    let found: Detection[] = [];
    layers.tf.tidy(() => void (found = network.detect(layers, image, claimed)));
    return found.map(({ box, score }) => {
      const placed = moveBox(scaleBox(box, cellDbu), origin, origin);
      const { x, y } = boxMiddle(placed);
      return { box: moveBox(placed, intoCore(x), intoCore(y)), score };
    });
  };
}
