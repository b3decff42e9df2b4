// An index file is a row of sections. Each has a CRC-32, which is checked whenever it is read.
import { closeSync, openSync, readSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { fileError, InputError } from '../../base/io/input-error.js';

export type Section = readonly [offset: number, length: number, checksum: number];

/** One read or write, and one view of bytes, cannot be of any length. */
const PIECE_BYTES = 1 << 26;
const WRITE_BYTES = 1 << 22;

export const unusableIndex = (path: string, cause: string): InputError =>
  new InputError(`${path}: ${cause}. Make the index again, with engine index.`);

function* piecesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Iterable<Uint8Array> {
  for (let at = 0; at < byteLength; at += PIECE_BYTES)
    yield new Uint8Array(buffer, byteOffset + at, Math.min(PIECE_BYTES, byteLength - at));
}

export class SectionWriter {
  private offset = 0;
  private waiting: Uint8Array[] = [];
  private waitingBytes = 0;

  /** Yields bytes to write, which may be those of earlier sections. */
  *add(...parts: ArrayBufferView[]): Generator<Uint8Array, Section> {
    const start = this.offset;
    let checksum = 0;
    for (const piece of parts.flatMap((part) => [...piecesOf(part)])) {
      checksum = crc32(piece, checksum);
      this.offset += piece.length;
      this.waiting.push(piece);
      if ((this.waitingBytes += piece.length) >= WRITE_BYTES) yield this.flush();
    }
    return [start, this.offset - start, checksum];
  }

  flush(): Uint8Array {
    const bytes = Buffer.concat(this.waiting);
    [this.waiting, this.waitingBytes] = [[], 0];
    return bytes;
  }
}

/** Fills `target` from the file, and gives the checksum. Undefined if the file ends before. */
export function readAt(path: string, offset: number, target: ArrayBufferView): number | undefined {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    let checksum = 0;
    for (const piece of piecesOf(target)) {
      for (let done = 0, read; done < piece.length; done += read, offset += read) {
        read = readSync(descriptor, piece, done, piece.length - done, offset);
        if (read === 0) return undefined;
      }
      checksum = crc32(piece, checksum);
    }
    return checksum;
  } catch (error) {
    throw fileError(path, 'read', error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** `target` has the section's length. */
export function readSection<View extends ArrayBufferView>(
  path: string,
  [offset, , checksum]: Section,
  target: View,
): View {
  if (readAt(path, offset, target) === checksum) return target;
  throw unusableIndex(path, `it is damaged after byte ${offset}, or was replaced during the run`);
}
