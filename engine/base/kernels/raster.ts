import type { Polygons } from '../geometry/polygons.js';
import { clearImage, storeFloats, type Address, type WindowKernels } from './window-kernels.js';

/** Draws shapes into the images of one instance of the kernels. */
export class Raster {
  private readonly footprint: Address;
  private scratch = { address: 0, bytes: 0 };

  constructor(
    private readonly kernels: WindowKernels,
    footprint: Float32Array,
  ) {
    this.footprint = storeFloats(kernels, footprint);
  }

  /** The shapes are in pixels, and must not overlap. */
  draw({ xy, starts }: Polygons, image: Address, outside: number, inside: number): void {
    const address = this.reserve(xy.byteLength + starts.byteLength);
    new Float64Array(this.kernels.memory.buffer, address, xy.length).set(xy);
    new Uint32Array(this.kernels.memory.buffer, address + xy.byteLength, starts.length).set(starts);
    clearImage(this.kernels, image);
    this.kernels.addRings(image, this.footprint, address, address + xy.byteLength, starts.length - 1);
    this.kernels.integrateEdges(image, outside, inside);
  }

  /** Memory that holds until the next call. */
  reserve(bytes: number): Address {
    if (bytes > this.scratch.bytes) this.scratch = { address: this.kernels.allocate(2 * bytes), bytes: 2 * bytes };
    return this.scratch.address;
  }
}
