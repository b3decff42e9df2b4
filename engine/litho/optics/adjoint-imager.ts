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
} from '../../base/kernels/window-kernels.js';
import { Developer } from '../resist/developer.js';
import type { ImagingModel } from './imaging-model.js';

/** Images a grey mask, and takes a gradient back from the image to the mask. Its images are 256 × 256, row by row. */
export class AdjointImager {
  private readonly kernels = loadWindowKernels();
  private readonly image = allocateImage(this.kernels);
  private readonly spectrum = this.kernels.allocate(4 * SPECTRUM_FLOATS);
  private readonly sum = this.kernels.allocate(4 * SPECTRUM_FLOATS);
  private readonly spectra: Address[][];
  private readonly raster: Raster;
  /** With a resist model, one for each focus setting: a developer remembers the image that it had last. */
  private readonly developers: Developer[];

  constructor(private readonly model: ImagingModel) {
    this.raster = new Raster(this.kernels, model.footprint);
    this.developers = model.resist ? model.kernelSets.map(() => new Developer(this.kernels)) : [];
    this.spectra = model.kernelSets.map(({ spectra, count }) => {
      const first = storeFloats(this.kernels, spectra);
      return Array.from({ length: count }, (_, i) => first + 4 * SPECTRUM_FLOATS * i);
    });
  }

  /** The coverage of shapes that are given in pixels, as a scan rasters them. */
  coverageOf(shapes: Polygons): Float32Array {
    this.raster.draw(shapes, this.image, 0, 1);
    return this.load();
  }

  /** The intensity at each focus setting, or what a resist model makes of it, before diffusion. */
  expose(coverage: Float32Array): Float32Array[] {
    const { kernels, image, spectrum } = this;
    const { fieldAmplitude, drawnAmplitude, reach, flare, resist } = this.model;
    this.store(coverage.map((share) => fieldAmplitude + share * (drawnAmplitude - fieldAmplitude)));
    kernels.transformImage(image, spectrum);
    return this.spectra.map((set, focus) => {
      clearImage(kernels, image, flare);
      for (const kernel of set) kernels.addKernelIntensity(spectrum, kernel, reach, image);
      if (resist) this.developers[focus].develop(resist, spectrum, image, image);
      return this.load();
    });
  }

  /** From ∂L/∂intensity at each focus setting to ∂L/∂coverage, at the mask that was exposed last. */
  gradient(slopes: readonly Float32Array[]): Float32Array {
    const { kernels, image, spectrum, sum, model } = this;
    new Float32Array(kernels.memory.buffer, sum, SPECTRUM_FLOATS).fill(0);
    slopes.forEach((slope, focus) => {
      let [first, end] = [WINDOW_PIXELS, 0];
      for (let at = 0; at < slope.length; at++) {
        if (slope[at] === 0) continue;
        first = Math.min(first, at % WINDOW_PIXELS);
        end = Math.max(end, (at % WINDOW_PIXELS) + 1);
      }
      this.store(slope);
      if (model.resist) {
        this.developers[focus].takeBack(model.resist, image, sum);
        [first, end] = [0, WINDOW_PIXELS];
      }
      for (const kernel of this.spectra[focus])
        kernels.addKernelGradient(spectrum, kernel, model.reach, image, first, end, sum);
    });
    kernels.finishGradient(sum, model.drawnAmplitude - model.fieldAmplitude, image);
    return this.load();
  }

  private row(row: number): Float32Array {
    return new Float32Array(this.kernels.memory.buffer, this.image + row * this.kernels.ROW_BYTES.value, WINDOW_PIXELS);
  }

  private store(values: Float32Array): void {
    for (let row = 0; row < WINDOW_PIXELS; row++)
      this.row(row).set(values.subarray(row * WINDOW_PIXELS, (row + 1) * WINDOW_PIXELS));
  }

  private load(): Float32Array {
    const values = new Float32Array(WINDOW_PIXELS ** 2);
    for (let row = 0; row < WINDOW_PIXELS; row++) values.set(this.row(row), row * WINDOW_PIXELS);
    return values;
  }
}
