// The windows that a layer is cut into. They lie on a grid fixed to the layout's origin, so a region sees exactly the
// windows that a whole scan does.
import { boxMiddle, growBox, moveBox, type Box, type Point } from '../base/geometry/box.js';
import { tileBox, type Tile } from './tile-set.js';

export interface WindowSize {
  /** The side of the square that one window answers for. */
  readonly coreDbu: number;
  /** The surroundings that a window needs on each side. */
  readonly haloDbu: number;
}

/** How the scan should cut the layer up. Lengths are database units. */
export interface WindowPlan extends WindowSize {
  /** Spots of one kind that lie this close are one fault. A window reports spots to half of this beyond its core. */
  readonly linkDbu: number;
  /** How far the surroundings that make a marker's class reach. At most half the halo. */
  readonly classReachDbu: number;
  /** A run of failing spots gives a marker at each peak, at least `linkDbu` apart, and not one for the whole run. */
  readonly keepsPeaks?: boolean;
  /** Each spot is a whole fault, and only the window whose core holds it reports it. */
  readonly isFinal?: boolean;
  /** How far from the nearest shape a spot can lie. The default is the class's reach. */
  readonly shapesWithinDbu?: number;
  /** If no spot of a window reaches this score, none fails at any other offset of the window. */
  readonly safeScore?: number;
  /** Which of the other masks prints, also where the checked one has no shapes. */
  readonly finishedMask?: number;
  /** The detector is given a site's own point, and looks around that by itself. */
  readonly centresOnSites?: boolean;
}

export const tileKey = ({ column, row }: Tile): string => `${column},${row}`;

export function coreOf(tile: Tile, { coreDbu }: WindowSize): Box {
  return tileBox(tile, coreDbu);
}

export function windowOf(tile: Tile, size: WindowSize): Box {
  return growBox(coreOf(tile, size), size.haloDbu);
}

/** A window in its own coordinates. */
export function windowExtent({ coreDbu, haloDbu }: WindowSize): Box {
  return { left: 0, bottom: 0, right: coreDbu + 2 * haloDbu, top: coreDbu + 2 * haloDbu };
}

/** A window with a point near its middle. Its pixels lie as those of the scan's window there, so the two agree. */
export function windowAround({ x, y }: Point, size: WindowSize, pixelDbu: number): Box {
  const ofScan = windowOf({ column: Math.floor(x / size.coreDbu), row: Math.floor(y / size.coreDbu) }, size);
  const middle = boxMiddle(ofScan);
  const inWholePixels = (dbu: number): number => Math.round(Math.round(dbu / pixelDbu) * pixelDbu);
  return moveBox(ofScan, inWholePixels(x - middle.x), inWholePixels(y - middle.y));
}

export function* tilesUnder(box: Box, { coreDbu }: WindowSize): Generator<Tile> {
  for (let row = Math.floor(box.bottom / coreDbu); row * coreDbu <= box.top; row++) {
    for (let column = Math.floor(box.left / coreDbu); column * coreDbu <= box.right; column++) yield { column, row };
  }
}
