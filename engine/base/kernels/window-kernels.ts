import { instantiateKernels } from './instance.js';

/** Pixels along each side of a window. */
export const WINDOW_PIXELS = 256;

/** Filter tables hold one set of weights for each of PHASES positions within a pixel. */
export const PHASES = 2048;
export const FOOTPRINT_TAPS = 8;
export const INTERPOLATION_TAPS = 12;

export const SPECTRUM_FLOATS = 2 * WINDOW_PIXELS ** 2;

/** Where a spectrum keeps the real part of a signed frequency. The imaginary part is 4 further on. */
export function spectrumIndex(fx: number, fy: number): number {
  const row = fy & (WINDOW_PIXELS - 1);
  return ((row >> 2) * WINDOW_PIXELS + (fx & (WINDOW_PIXELS - 1))) * 8 + (row & 3);
}

/** A byte offset into the WebAssembly memory. */
export type Address = number;

/** The exports of `assembly/`, where each is described. */
export interface WindowKernels {
  readonly memory: WebAssembly.Memory;
  readonly ROW_BYTES: WebAssembly.Global;
  allocate(bytes: number): Address;
  prepareFft(): void;
  transformImage(image: Address, spectrum: Address): void;
  addKernelIntensity(spectrum: Address, kernel: Address, reach: number, image: Address): void;
  addKernelGradient(
    spectrum: Address,
    kernel: Address,
    reach: number,
    slope: Address,
    firstColumn: number,
    endColumn: number,
    sum: Address,
  ): void;
  finishGradient(sum: Address, scale: number, image: Address): void;
  addProduct(spectrum: Address, filter: Address, turn: number, sum: Address): void;
  clipImage(image: Address, sign: number, level: number, clipped: Address): void;
  lengthImage(x: Address, y: Address, length: Address): void;
  keepWhereClipped(image: Address, clipped: Address, sign: number): void;
  spreadAlong(image: Address, x: Address, y: Address): void;
  addRings(image: Address, footprint: Address, xy: Address, starts: Address, rings: number): void;
  integrateEdges(image: Address, outside: number, inside: number): void;
  sampleImage(image: Address, filter: Address, x: number, y: number): number;
  samplePoints(image: Address, filter: Address, points: Address, count: number, values: Address): void;
  pointsAlong(rays: Address, count: number, way: number, points: Address): void;
  setCutLine(
    image: Address,
    filter: Address,
    x: number,
    y: number,
    dx: number,
    dy: number,
    gain: number,
    level: number,
  ): void;
  printedLength(drawn: number, reach: number): number;
  printsOver(length: number, drawn: number): 0 | 1;
  distanceToPrint(reach: number): number;
  findPeaks(
    image: Address,
    sign: number,
    level: number,
    guide: Address,
    low: number,
    high: number,
    found: Address,
  ): number;
  blurImage(
    image: Address,
    filter: Address,
    left: number,
    bottom: number,
    right: number,
    top: number,
    blurred: Address,
  ): void;
  findSaddles(blurred: Address, left: number, bottom: number, right: number, top: number, found: Address): number;
  findThinCrests(blurred: Address, left: number, bottom: number, right: number, top: number, found: Address): number;
  setSafeSizes(sign: number, shapeLevel: number, width: number, spaceLevel: number, space: number): void;
  dropSafeSaddles(
    image: Address,
    filter: Address,
    blurred: Address,
    drawn: Address,
    list: Address,
    count: number,
  ): number;
}

export function loadWindowKernels(): WindowKernels {
  const kernels = instantiateKernels() as WindowKernels;
  kernels.prepareFft();
  return kernels;
}

export function storeFloats(kernels: WindowKernels, values: Float32Array): Address {
  const address = kernels.allocate(values.byteLength);
  new Float32Array(kernels.memory.buffer, address, values.length).set(values);
  return address;
}

export function allocateImage(kernels: WindowKernels): Address {
  return kernels.allocate(WINDOW_PIXELS * kernels.ROW_BYTES.value);
}

export function clearImage(kernels: WindowKernels, image: Address, value = 0): void {
  const bytes = WINDOW_PIXELS * kernels.ROW_BYTES.value;
  if (value === 0) new Uint8Array(kernels.memory.buffer, image, bytes).fill(0);
  else new Float32Array(kernels.memory.buffer, image, bytes / 4).fill(value);
}
