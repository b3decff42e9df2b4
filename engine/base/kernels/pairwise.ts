// Compares every row of one table with every row of another. A result has a row for each of `a`, a column for each of `b`.
import { instantiateKernels } from './instance.js';
import { emptyRows, rowCount, squaredLengths, type Rows } from './rows.js';
import type { Address } from './window-kernels.js';

interface PairKernels {
  readonly memory: WebAssembly.Memory;
  allocate(bytes: number): Address;
  dotProducts(a: Address, aRows: number, b: Address, bRows: number, stride: number, out: Address): void;
  cityBlocks(
    a: Address,
    aRows: number,
    b: Address,
    bRows: number,
    stride: number,
    out: Address,
    weights: Address,
  ): void;
  gaussiansOfProducts(a: Address, aRows: number, b: Address, bRows: number, gamma: number, out: Address): void;
}

interface Measure {
  /** Asks for exp(−γ |a − b|²). */
  readonly gamma?: number;
  /** Asks for the city-block distance, with these weights. */
  readonly weights?: Rows;
}

/** Rows of `a` that are worked on at once: few enough to stay in the cache. */
const BLOCK = 32;
const PAGE_BYTES = 65_536;
const inFours = (count: number): number => 4 * Math.ceil(count / 4);

let scratch: { readonly kernels: PairKernels; readonly start: Address } | undefined;

/** Addresses for arrays of these lengths. They hold until the next call. */
function reserve(lengths: readonly number[]): { kernels: PairKernels; addresses: Address[] } {
  if (!scratch) {
    const kernels = instantiateKernels() as PairKernels;
    scratch = { kernels, start: kernels.allocate(0) };
  }
  const { kernels } = scratch;
  let end = scratch.start;
  const addresses = lengths.map((length) => (end += 4 * length) - 4 * length);
  const missing = end - kernels.memory.buffer.byteLength;
  if (missing > 0) kernels.memory.grow(Math.ceil(missing / PAGE_BYTES));
  return { kernels, addresses };
}

/** Calls `take` with each row of the result, which is valid only during the call. */
function forEachRow(a: Rows, b: Rows, { gamma, weights }: Measure, take: (row: Float32Array, i: number) => void): void {
  if (a.width !== b.width) throw new Error(`Rows of ${a.width} values cannot be compared with rows of ${b.width}.`);
  const [width, count] = [inFours(a.width), rowCount(b)];
  const bRows = inFours(count);
  const lengths = [BLOCK * width, bRows * width, weights ? bRows * width : 0, BLOCK, bRows, BLOCK * bRows];
  const { kernels, addresses } = reserve(lengths);
  const [aAt, bAt, weightsAt, aSquaresAt, bSquaresAt, out] = addresses;
  const heap = new Float32Array(kernels.memory.buffer).fill(0, aAt / 4, out / 4);
  const store = (values: Float32Array, address: Address): void => {
    if (width === a.width) return heap.set(values, address / 4);
    for (let from = 0, to = address / 4; from < values.length; from += a.width, to += width) {
      heap.set(values.subarray(from, from + a.width), to);
    }
  };
  store(b.values, bAt);
  if (weights) store(weights.values, weightsAt);
  if (gamma !== undefined) heap.set(squaredLengths(b), bSquaresAt / 4);

  for (let first = 0; first < rowCount(a); first += BLOCK) {
    const block = { width: a.width, values: a.values.subarray(first * a.width, (first + BLOCK) * a.width) };
    const rows = rowCount(block);
    store(block.values, aAt);
    if (weights) kernels.cityBlocks(aAt, rows, bAt, bRows, 4 * width, out, weightsAt);
    else kernels.dotProducts(aAt, rows + (rows % 2), bAt, bRows, 4 * width, out);
    if (gamma !== undefined) {
      heap.set(squaredLengths(block), aSquaresAt / 4);
      kernels.gaussiansOfProducts(aSquaresAt, rows, bSquaresAt, bRows, gamma, out);
    }
    for (let i = 0, at = out / 4; i < rows; i++, at += bRows) take(heap.subarray(at, at + count), first + i);
  }
}

/** The dot products, unless the measure asks for something else. */
export function pairwise(a: Rows, b: Rows, measure: Measure = {}): Rows {
  const result = emptyRows(rowCount(a), rowCount(b));
  forEachRow(a, b, measure, (row, i) => result.values.set(row, i * result.width));
  return result;
}

/** One number from each row of `pairwise`, without ever holding them all. `summarise` must not compare rows itself. */
export function summarisePairs(
  a: Rows,
  b: Rows,
  measure: Measure,
  summarise: (row: Float32Array, i: number) => number,
): Float32Array {
  const result = new Float32Array(rowCount(a));
  forEachRow(a, b, measure, (row, i) => (result[i] = summarise(row, i)));
  return result;
}

/** For each row of `a`, the nearest row of `b` that `isAllowed`, and its squared distance. */
export function nearestRows(
  a: Rows,
  b: Rows,
  isAllowed?: (i: number, j: number) => boolean,
): { nearest: number[]; squares: Float32Array } {
  const [aSquares, bSquares] = [squaredLengths(a), squaredLengths(b)];
  const nearest: number[] = [];
  const squares = summarisePairs(a, b, {}, (products, i) => {
    let [least, at] = [Infinity, 0];
    for (let j = 0; j < products.length; j++) {
      const apart = bSquares[j] - 2 * products[j];
      if (apart < least && (isAllowed?.(i, j) ?? true)) [least, at] = [apart, j];
    }
    nearest.push(at);
    return Math.max(0, least + aSquares[i]);
  });
  return { nearest, squares };
}
