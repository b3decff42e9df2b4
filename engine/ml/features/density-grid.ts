// A clip as the share of each of its cells that shapes cover.
import type { Polygons } from '../../base/geometry/polygons.js';
import type { Pose } from './anchors.js';
import { ClipRasteriser, pixelDistances } from './clip-rasteriser.js';

export interface GridShape {
  readonly cells: number;
  /** The distance from the grid's middle to its sides. */
  readonly reach: number;
  /** If given, cells count less with their distance, as a Gaussian of this width. */
  readonly falloff?: number;
}

export class DensityGrid {
  private readonly rasteriser: ClipRasteriser;
  private readonly bytes: Uint8Array;
  private readonly weights: Float32Array;

  constructor({ cells, reach, falloff = Infinity }: GridShape) {
    const spec = { pixels: cells, reach, finest: (2 * reach) / cells };
    const along = pixelDistances(spec).map((distance) => Math.exp(-((distance / falloff) ** 2) / 2));
    this.rasteriser = new ClipRasteriser(spec);
    this.bytes = new Uint8Array(cells ** 2);
    this.weights = Float32Array.from(along.flatMap((row) => along.map((column) => (row * column) / 255)));
  }

  setOutlines(outlines: Polygons): void {
    this.rasteriser.setOutlines(outlines);
  }

  /** Writes the densities row after row along the pose's v axis. */
  draw(pose: Pose, densities: Float32Array, offset = 0): void {
    const { bytes, weights } = this;
    this.rasteriser.draw(pose, bytes);
    for (let at = 0; at < bytes.length; at++) densities[offset + at] = bytes[at] * weights[at];
  }
}
