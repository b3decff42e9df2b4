import type { Box, Point } from '../../base/geometry/box.js';
import type { Polygons } from '../../base/geometry/polygons.js';
import { Raster } from '../../base/kernels/raster.js';
import {
  allocateImage,
  clearImage,
  loadWindowKernels,
  SPECTRUM_FLOATS,
  storeFloats,
  WINDOW_PIXELS,
  type Address,
  type WindowKernels,
} from '../../base/kernels/window-kernels.js';
import { Developer } from '../resist/developer.js';
import type { ResistFilters } from '../resist/filters.js';
import type { ImagingModel } from './imaging-model.js';

/** A point and a unit direction. */
export interface Ray extends Point {
  readonly dx: number;
  readonly dy: number;
}

/** Many rays, as columns. */
export type Rays = Readonly<Record<keyof Ray, Float64Array>>;

/** Valid until the imager's next cut line. */
export type CutLine = Pick<WindowKernels, 'printedLength' | 'printsOver' | 'distanceToPrint'>;

/** The smooth raster counts as clear of drawn shapes below this coverage, and as deep inside one above 1 minus it. */
const LOBE_COVERAGE = 0.12;

/** The filter that blurs a block of pixels reads this far past it. */
const BLUR_MARGIN = 12;

/** A shape prints where `sign · intensity` is above `sign · shapeLevel`. It is safe if it does so over `width`. */
export interface SafeSizes {
  readonly sign: number;
  readonly shapeLevel: number;
  readonly width: number;
  readonly spaceLevel: number;
  readonly space: number;
}

/**
 * Images one window at a time, in a memory of its own. Coordinates are pixels, and shapes must keep 4 pixels from the
 * window's border.
 */
export class Imager {
  private readonly kernels = loadWindowKernels();
  private readonly mask = allocateImage(this.kernels);
  private readonly drawn = allocateImage(this.kernels);
  private readonly blurred = allocateImage(this.kernels);
  private readonly spectrum = this.kernels.allocate(4 * SPECTRUM_FLOATS);
  private readonly peaks = this.kernels.allocate(4 * WINDOW_PIXELS ** 2);
  private readonly raster: Raster;
  private readonly interpolation: Address;
  /** By focus setting. Copying the SOCS kernels in is most of an imager's cost, so each set waits for its first use. */
  private readonly spectra: Address[] = [];
  private readonly images: Address[];
  private developer?: Developer;

  constructor(readonly model: ImagingModel) {
    this.raster = new Raster(this.kernels, model.footprint);
    this.interpolation = storeFloats(this.kernels, model.interpolation);
    this.images = model.kernelSets.map(() => allocateImage(this.kernels));
  }

  /** The shapes must not overlap. */
  setMask(shapes: Polygons): void {
    this.raster.draw(shapes, this.mask, this.model.fieldAmplitude, this.model.drawnAmplitude);
    this.kernels.transformImage(this.mask, this.spectrum);
  }

  /** Computes the mask's image at one focus setting, with the leading `count` kernels. A resist model then replaces it. */
  expose(focus: number, count = this.model.kernelSets[focus].count): void {
    this.spectra[focus] ??= storeFloats(this.kernels, this.model.kernelSets[focus].spectra);
    clearImage(this.kernels, this.images[focus], this.model.flare);
    for (let i = 0; i < count; i++) {
      const kernel = this.spectra[focus] + i * 4 * SPECTRUM_FLOATS;
      this.kernels.addKernelIntensity(this.spectrum, kernel, this.model.reach, this.images[focus]);
    }
    if (this.model.resist) this.develop(this.model.resist, focus, this.images[focus]);
  }

  exposeAll(): void {
    for (let focus = 0; focus < this.images.length; focus++) this.expose(focus);
  }

  /** A square of the mask's raster, row by row. */
  maskBlock(left: number, bottom: number, side: number): Float32Array {
    const block = new Float32Array(side * side);
    for (let row = 0; row < side; row++) {
      const address = this.mask + (bottom + row) * (this.kernels.ROW_BYTES.value as number) + 4 * left;
      block.set(new Float32Array(this.kernels.memory.buffer, address, side), row * side);
    }
    return block;
  }

  /** The exposed intensity after diffusion, at unit dose. */
  intensity(focus: number, x: number, y: number): number {
    return this.kernels.sampleImage(this.images[focus], this.interpolation, x, y);
  }

  /** The intensity at many x, y pairs. The result is valid until the imager's next call. */
  intensities(focus: number, points: Float64Array): Float64Array {
    return this.sample(this.images[focus], points);
  }

  /**
   * The intensities at each multiple in `ways` of a distance along each ray from `first` on. They come by focus setting,
   * then by way, then by ray, and are valid until the imager's next call.
   */
  intensitiesAlong(
    rays: Rays,
    first: number,
    distances: Float64Array,
    ways: readonly number[],
    settings: readonly number[],
  ): Float64Array {
    const { kernels } = this;
    const count = distances.length;
    const total = settings.length * ways.length * count;
    const columns = this.raster.reserve(8 * (7 * count + total));
    const [points, values] = [columns + 8 * 5 * count, columns + 8 * 7 * count];
    const copy = new Float64Array(kernels.memory.buffer, columns, 5 * count);
    [rays.x, rays.y, rays.dx, rays.dy].forEach((column, i) =>
      copy.set(column.subarray(first, first + count), i * count),
    );
    copy.set(distances, 4 * count);
    ways.forEach((way, i) => {
      kernels.pointsAlong(columns, count, way, points);
      settings.forEach((focus, j) =>
        kernels.samplePoints(
          this.images[focus],
          this.interpolation,
          points,
          count,
          values + 8 * (j * ways.length + i) * count,
        ),
      );
    });
    return new Float64Array(kernels.memory.buffer, values, total);
  }

  /** The same as `intensities` for what a resist model would make of the exposed image, which is left as it is. */
  signals(resist: ResistFilters, focus: number, points: Float64Array): Float64Array {
    this.develop(resist, focus, this.blurred);
    return this.sample(this.blurred, points);
  }

  /** Measures along a line, on which something prints where `gain · intensity` is above `level`. */
  cutLine(focus: number, { x, y, dx, dy }: Ray, gain: number, level: number): CutLine {
    this.kernels.setCutLine(this.images[focus], this.interpolation, x, y, dx, dy, gain, level);
    return this.kernels;
  }

  /** Remembers what was drawn, for `sideLobePixels` and `unsafeSaddles`. */
  setDrawn(shapes: Polygons): void {
    this.raster.draw(shapes, this.drawn, 0, 1);
  }

  /** Pixels where the image has a maximum above `level` (sign 1) or a minimum below it (-1), away from drawn edges. */
  sideLobePixels(focus: number, sign: number, level: number, insideShapes: boolean): Point[] {
    const [low, high] = insideShapes ? [1 - LOBE_COVERAGE, Infinity] : [-Infinity, LOBE_COVERAGE];
    const count = this.kernels.findPeaks(this.images[focus], sign, level, this.drawn, low, high, this.peaks);
    return this.pixelsFound(count);
  }

  /** Pixels of an area near a saddle or a thin crest of the image, but for those where the drawn shape or space is safe. */
  unsafeSaddles(focus: number, area: Box, { sign, shapeLevel, width, spaceLevel, space }: SafeSizes): Point[] {
    const { kernels, interpolation, blurred, peaks } = this;
    const [left, bottom, right, top] = [area.left, area.bottom, area.right + 1, area.top + 1].map((pixels) =>
      Math.max(BLUR_MARGIN + 1, Math.min(WINDOW_PIXELS - BLUR_MARGIN - 1, Math.floor(pixels))),
    );
    kernels.blurImage(this.images[focus], interpolation, left - 1, bottom - 1, right + 1, top + 1, blurred);
    kernels.setSafeSizes(sign, shapeLevel, width, spaceLevel, space);
    let count = kernels.findSaddles(blurred, left, bottom, right, top, peaks);
    count += kernels.findThinCrests(blurred, left, bottom, right, top, peaks + 2 * count);
    return this.pixelsFound(
      kernels.dropSafeSaddles(this.images[focus], interpolation, blurred, this.drawn, peaks, count),
    );
  }

  private develop(resist: ResistFilters, focus: number, signal: Address): void {
    (this.developer ??= new Developer(this.kernels)).develop(resist, this.spectrum, this.images[focus], signal);
  }

  private sample(image: Address, points: Float64Array): Float64Array {
    const address = this.raster.reserve(points.byteLength);
    new Float64Array(this.kernels.memory.buffer, address, points.length).set(points);
    this.kernels.samplePoints(image, this.interpolation, address, points.length / 2, address);
    return new Float64Array(this.kernels.memory.buffer, address, points.length / 2);
  }

  private pixelsFound(count: number): Point[] {
    return Array.from(new Uint16Array(this.kernels.memory.buffer, this.peaks, count), (pixel) => ({
      x: (pixel % WINDOW_PIXELS) + 0.5,
      y: Math.floor(pixel / WINDOW_PIXELS) + 0.5,
    }));
  }
}
