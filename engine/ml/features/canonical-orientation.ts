// Gives a clip a canonical orientation, so that equal surroundings have equal features in all eight orientations.
import type { Point } from '../../base/geometry/box.js';
import type { Polygons } from '../../base/geometry/polygons.js';
import type { Pose } from './anchors.js';
import { ClipRasteriser } from './clip-rasteriser.js';

const PIXELS = 8;
/** The reach of the image that decides the orientation, in pitches. */
const REACH = 2.5;
/** The first moment's weight for each column of pixels: signed by its side, and lower at the border. */
const MOMENT_ARMS = [-1, -2, -3, -2, 2, 3, 2, 1];
const WEIGHTS = [1, 2, 3, 4, 4, 3, 2, 1];

function poseOf({ x, y }: Point, isSwapped: boolean, u: number, v: number): Pose {
  return isSwapped ? { x, y, ux: 0, uy: u, hand: -u * v } : { x, y, ux: u, uy: 0, hand: u * v };
}

export class CanonicalOrientation {
  private readonly rasteriser: ClipRasteriser;
  private readonly image = new Uint8Array(PIXELS ** 2);

  constructor(outlines: Polygons, pitch: number) {
    this.rasteriser = new ClipRasteriser({
      pixels: PIXELS,
      reach: REACH * pitch,
      finest: (2 * REACH * pitch) / PIXELS,
    });
    this.rasteriser.setOutlines(outlines);
  }

  /** The u axis runs along x, or along y if swapped. Both axes point to the side with more shapes. */
  poseAt(point: Point, isSwapped: boolean): Pose {
    this.rasteriser.draw(poseOf(point, isSwapped, 1, 1), this.image);
    let [u, v] = [0, 0];
    for (let row = 0, at = 0; row < PIXELS; row++) {
      for (let column = 0; column < PIXELS; column++, at++) {
        u += this.image[at] * MOMENT_ARMS[column] * WEIGHTS[row];
        v += this.image[at] * MOMENT_ARMS[row] * WEIGHTS[column];
      }
    }
    return poseOf(point, isSwapped, u < 0 ? -1 : 1, v < 0 ? -1 : 1);
  }
}
