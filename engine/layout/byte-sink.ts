import { LIMITS } from './limits.js';
import { RowBuffer } from './row-buffer.js';

/** Collects the bytes of a file. */
export class ByteSink {
  private readonly table = new RowBuffer(Uint8Array, 1, LIMITS.writtenBytes, 'bytes');

  get length(): number {
    return this.table.rows;
  }

  byte(value: number): void {
    const at = this.table.addRows(1);
    this.table.values[at] = value;
  }

  bytes(values: ArrayLike<number>): void {
    const at = this.table.addRows(values.length);
    this.table.values.set(values, at);
  }

  /** The bytes so far, without a copy. */
  written(): Uint8Array {
    return this.table.filled();
  }
}
