// Turns an aerial image into the signal of a compact resist model, and takes a gradient back through that.
import {
  allocateImage,
  SPECTRUM_FLOATS,
  storeFloats,
  WINDOW_PIXELS,
  type Address,
  type WindowKernels,
} from '../../base/kernels/window-kernels.js';
import { samplingFilters, type ResistFilters } from './filters.js';

/** `finishGradient` doubles its result, and a transform there and back multiplies by the number of pixels. */
const INVERSE_SCALE = 0.5 / WINDOW_PIXELS ** 2;
const [FORWARDS, BACKWARDS] = [1, -1];

/** Works in the memory of one imager. */
export class Developer {
  private readonly stored = new WeakMap<Float32Array, Address>();
  /** The spectrum of the image that was developed last. */
  private readonly aerial: Address;
  private readonly spectra: Record<'sum' | 'slope' | 'scratch', Address>;
  private readonly images: Record<'sampled' | 'term' | 'x' | 'y', Address>;

  constructor(private readonly kernels: WindowKernels) {
    const spectrum = (): Address => kernels.allocate(4 * SPECTRUM_FLOATS);
    const image = (): Address => allocateImage(kernels);
    this.aerial = spectrum();
    this.spectra = { sum: spectrum(), slope: spectrum(), scratch: spectrum() };
    this.images = { sampled: image(), term: image(), x: image(), y: image() };
  }

  /** `signal` may be the image itself. */
  develop(resist: ResistFilters, maskSpectrum: Address, image: Address, signal: Address): void {
    const { kernels, aerial } = this;
    const { sampled, term, x, y } = this.images;
    const sum = this.cleared(this.spectra.sum);
    kernels.transformImage(image, aerial);
    for (const { of, filter } of resist.linear)
      kernels.addProduct(of === 'mask' ? maskSpectrum : aerial, this.addressOf(filter), FORWARDS, sum);
    this.forEachTerm(resist, (of, level, filter) => {
      if (of === 'slope') kernels.lengthImage(x, y, term);
      else kernels.clipImage(sampled, of === 'above' ? 1 : -1, level, term);
      this.addFiltered(term, filter, FORWARDS, sum);
    });
    new Float32Array(kernels.memory.buffer, sum, 1)[0] += resist.constant * WINDOW_PIXELS ** 2;
    kernels.finishGradient(sum, INVERSE_SCALE, signal);
  }

  /**
   * Replaces ∂L/∂signal with ∂L/∂intensity, at the image that was developed last. What goes straight to the mask is
   * added to `maskSum`, at the scale of the imager's own sum.
   */
  takeBack(resist: ResistFilters, image: Address, maskSum: Address): void {
    const { kernels } = this;
    const { sampled, term, x, y } = this.images;
    const { slope, scratch } = this.spectra;
    const sum = this.cleared(this.spectra.sum);
    kernels.transformImage(image, slope);
    for (const { of, filter } of resist.linear) {
      kernels.addProduct(slope, this.addressOf(filter), BACKWARDS, of === 'mask' ? this.cleared(scratch) : sum);
      if (of !== 'mask') continue;
      const [from, to] = [scratch, maskSum].map((at) => new Float32Array(kernels.memory.buffer, at, SPECTRUM_FLOATS));
      for (let i = 0; i < SPECTRUM_FLOATS; i++) to[i] += INVERSE_SCALE * from[i];
    }
    this.forEachTerm(resist, (of, level, filter, sampler) => {
      this.filter(slope, filter, BACKWARDS, term);
      if (of === 'slope') {
        kernels.spreadAlong(term, x, y);
        this.addFiltered(x, sampler.x, BACKWARDS, sum);
        this.addFiltered(y, sampler.y, BACKWARDS, sum);
      } else {
        const sign = of === 'above' ? 1 : -1;
        kernels.clipImage(sampled, sign, level, x);
        kernels.keepWhereClipped(term, x, sign);
        this.addFiltered(term, sampler.image, BACKWARDS, sum);
      }
    });
    kernels.finishGradient(sum, INVERSE_SCALE, image);
  }

  /** Visits each nonlinear term on each grid of samples, with the image there in `sampled`, or its gradient in x and y. */
  private forEachTerm(
    { nonlinear }: ResistFilters,
    visit: (
      of: string,
      level: number,
      filter: Float32Array,
      sampler: Record<'image' | 'x' | 'y', Float32Array>,
    ) => void,
  ): void {
    const { aerial, images } = this;
    if (nonlinear.length === 0) return;
    samplingFilters().forEach((sampler, grid) => {
      if (nonlinear.some(({ of }) => of !== 'slope')) this.filter(aerial, sampler.image, FORWARDS, images.sampled);
      for (const { of, level, filters } of nonlinear) {
        if (of === 'slope')
          for (const axis of ['x', 'y'] as const) this.filter(aerial, sampler[axis], FORWARDS, images[axis]);
        visit(of, level, filters[grid], sampler);
      }
    });
  }

  private filter(spectrum: Address, filter: Float32Array, way: number, image: Address): void {
    const { kernels, spectra } = this;
    kernels.addProduct(spectrum, this.addressOf(filter), way, this.cleared(spectra.scratch));
    kernels.finishGradient(spectra.scratch, INVERSE_SCALE, image);
  }

  private addFiltered(image: Address, filter: Float32Array, way: number, sum: Address): void {
    this.kernels.transformImage(image, this.spectra.scratch);
    this.kernels.addProduct(this.spectra.scratch, this.addressOf(filter), way, sum);
  }

  private cleared(spectrum: Address): Address {
    new Uint8Array(this.kernels.memory.buffer, spectrum, 4 * SPECTRUM_FLOATS).fill(0);
    return spectrum;
  }

  private addressOf(filter: Float32Array): Address {
    const address = this.stored.get(filter) ?? storeFloats(this.kernels, filter);
    this.stored.set(filter, address);
    return address;
  }
}
