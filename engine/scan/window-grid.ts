// Windows lie on a grid fixed to the layout's origin, so a region sees exactly the windows that a whole scan does.
import { growBox, type Box } from '../geometry/box.js';
import type { WindowPlan } from '../detectors/detector.js';
import { tileBox, type Tile } from '../layout/tile-set.js';

export type { Tile };

type Frame = Pick<WindowPlan, 'coreDbu' | 'haloDbu'>;

export const tileKey = ({ column, row }: Tile): string => `${column},${row}`;

export function coreOf(tile: Tile, { coreDbu }: Frame): Box {
  return tileBox(tile, coreDbu);
}

export function windowOf(tile: Tile, frame: Frame): Box {
  return growBox(coreOf(tile, frame), frame.haloDbu);
}

/** A window in its own coordinates. */
export function windowExtent({ coreDbu, haloDbu }: Frame): Box {
  return { left: 0, bottom: 0, right: coreDbu + 2 * haloDbu, top: coreDbu + 2 * haloDbu };
}

export function* tilesUnder(box: Box, { coreDbu }: Frame): Generator<Tile> {
  for (let row = Math.floor(box.bottom / coreDbu); row * coreDbu <= box.top; row++) {
    for (let column = Math.floor(box.left / coreDbu); column * coreDbu <= box.right; column++) yield { column, row };
  }
}
