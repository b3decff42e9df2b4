import { FormatError, pastLimit } from './limits.js';

type Numbers = Int32Array | Float64Array | Uint8Array;

interface NumbersType<T extends Numbers> {
  new (buffer: ArrayBufferLike): T;
  readonly BYTES_PER_ELEMENT: number;
}

/** Zeros that worker threads can read without a copy. */
export function sharedArray<T extends Numbers>(type: NumbersType<T>, length: number): T {
  return allocate(type, length, SharedArrayBuffer);
}

export function sharedCopy<T extends Numbers>(type: NumbersType<T>, values: ArrayLike<number>): T {
  const copy = sharedArray(type, values.length);
  copy.set(values);
  return copy;
}

function allocate<T extends Numbers>(
  type: NumbersType<T>,
  length: number,
  Memory: new (bytes: number) => ArrayBufferLike,
): T {
  try {
    return new type(new Memory(length * type.BYTES_PER_ELEMENT));
  } catch (error) {
    throw error instanceof RangeError ? new FormatError('the layout does not fit in the free memory') : error;
  }
}

/** Rows of numbers in one typed array that grows up to a limit. */
export class RowBuffer<T extends Numbers> {
  /** Replaced when the table grows: read it after `addRows`. */
  values: T;
  rows = 0;

  constructor(
    private readonly type: NumbersType<T>,
    private readonly width: number,
    private readonly maxRows: number,
    private readonly things: string,
  ) {
    this.values = allocate(type, 4 * width, ArrayBuffer);
  }

  /** Returns where in `values` the new rows start. */
  addRows(count: number): number {
    const at = this.rows * this.width;
    this.rows += count;
    if (this.rows * this.width > this.values.length) this.grow();
    return at;
  }

  filled(): T {
    return this.values.subarray(0, this.rows * this.width) as T;
  }

  share(): T {
    return sharedCopy(this.type, this.filled());
  }

  private grow(): void {
    if (this.rows > this.maxRows) throw pastLimit(this.things, this.maxRows);
    const grown = allocate(this.type, Math.min(2 * this.rows, this.maxRows) * this.width, ArrayBuffer);
    grown.set(this.values);
    this.values = grown;
  }
}
