import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { registerCleanup } from './cleanup.js';
import { fileError, InputError } from './input-error.js';

export interface Spilled {
  readonly offset: number;
  readonly length: number;
}

let closer: FinalizationRegistry<number> | undefined;

/** Bytes kept out of memory, in a temporary file. It loses its name at once, so that no kill can leave it behind. */
export class SpillFile {
  private descriptor?: number;
  private length = 0;
  private isFull = false;

  /** Nothing if the temporary folder takes no more. The caller then keeps the bytes. */
  add(bytes: Uint8Array): Spilled | undefined {
    try {
      this.isFull ||= writeSync((this.descriptor ??= this.open()), bytes, 0, bytes.length, this.length) < bytes.length;
    } catch {
      this.isFull = true;
    }
    if (this.isFull) return undefined;
    this.length += bytes.length;
    return { offset: this.length - bytes.length, length: bytes.length };
  }

  read({ offset, length }: Spilled): Buffer {
    const bytes = Buffer.allocUnsafe(length);
    try {
      if (this.descriptor !== undefined && readSync(this.descriptor, bytes, 0, length, offset) === length) return bytes;
    } catch (error) {
      throw fileError(tmpdir(), 'read', error);
    }
    throw new InputError(`${tmpdir()}: a temporary file was cut short. Set TMPDIR to another folder.`);
  }

  private open(): number {
    const path = join(tmpdir(), `hotspots-${randomUUID()}`);
    const unregister = registerCleanup({ path });
    const descriptor = openSync(path, 'wx+', 0o600);
    (closer ??= new FinalizationRegistry(closeSync)).register(this, descriptor);
    unlinkSync(path);
    unregister();
    return descriptor;
  }
}
