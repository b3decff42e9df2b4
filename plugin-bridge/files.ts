// A connection's uploads and results. They stay in memory: a layout never touches the disk here.
import { setImmediate } from 'node:timers/promises';
import { InputError } from '../engine/base/index.js';
import { LIMITS } from './protocol.js';

export interface FileHead {
  readonly number: number;
  readonly name: string;
  readonly bytes: number;
  readonly isUpload: boolean;
}

interface File extends Omit<FileHead, 'number'> {
  /** Filled as the chunks come, so a mere announcement takes no memory. */
  chunks: Buffer[];
  received: number;
}

export class Files {
  private readonly files = new Map<number, File>();
  private nextNumber = 1;

  begin(name: string, bytes: number): number {
    this.checkRoom(1);
    const uploaded = [...this.files.values()].reduce((sum, file) => sum + (file.isUpload ? file.bytes : 0), bytes);
    if (uploaded > LIMITS.upload_bytes) {
      throw new InputError(
        `${name}: uploads are limited to ${LIMITS.upload_bytes / 2 ** 30} GiB. Check a smaller cell, or use engine batch.`,
      );
    }
    return this.add({ name, bytes, isUpload: true, chunks: [], received: 0 });
  }

  append(number: number, offset: number, base64: string): number {
    const file = this.get(number);
    const chunk = Buffer.from(base64, 'base64');
    // The decoder skips what is not base64, which would silently damage the layout.
    if (chunk.toString('base64') !== base64) throw new InputError(`${file.name}: the chunk's data is not base64.`);
    if (chunk.length > LIMITS.chunk_bytes)
      throw new InputError(`${file.name}: a chunk holds at most ${LIMITS.chunk_bytes} bytes.`);
    if (offset !== file.received)
      throw new InputError(`${file.name}: the next chunk starts at ${file.received}, not ${offset}.`);
    if (offset + chunk.length > file.bytes)
      throw new InputError(`${file.name}: the chunks pass the announced ${file.bytes} bytes.`);
    return this.fill(number, chunk);
  }

  whole(number: number): { name: string; content: Buffer } {
    const file = this.get(number);
    if (file.received < file.bytes)
      throw new InputError(`${file.name}: only ${file.received} of its ${file.bytes} bytes have come.`);
    if (file.chunks.length !== 1) file.chunks = [Buffer.concat(file.chunks)];
    return { name: file.name, content: file.chunks[0] };
  }

  read(number: number, offset: number): string {
    return this.whole(number)
      .content.subarray(offset, offset + LIMITS.chunk_bytes)
      .toString('base64');
  }

  /** Keeps results for download: all of them, or none if it is stopped. */
  async keep(
    results: Record<string, Iterable<string>>,
    signal: AbortSignal,
  ): Promise<{ file: number; bytes: number }[]> {
    const files: File[] = [];
    for (const [name, pieces] of Object.entries(results)) {
      const chunks: Buffer[] = [];
      let text = '';
      for (const piece of pieces) {
        if ((text += piece).length < LIMITS.chunk_bytes) continue;
        chunks.push(Buffer.from(text));
        text = '';
        await setImmediate();
        signal.throwIfAborted();
      }
      chunks.push(Buffer.from(text));
      const bytes = chunks.reduce((sum, chunk) => sum + chunk.length, 0);
      files.push({ name, bytes, isUpload: false, chunks, received: bytes });
    }
    return files.map((file) => ({ file: this.add(file), bytes: file.bytes }));
  }

  release(number: number): void {
    this.get(number);
    this.files.delete(number);
  }

  checkRoom(more: number): void {
    if (this.files.size + more > LIMITS.files)
      throw new InputError(`A connection holds at most ${LIMITS.files} files. Release some.`);
  }

  heads(): FileHead[] {
    return [...this.files].map(([number, { name, bytes, isUpload }]) => ({ number, name, bytes, isUpload }));
  }

  /** The content received so far, past the first `offset` bytes, in pieces no larger than a chunk. */
  chunksOf(number: number, offset = 0): Buffer[] {
    const pieces: Buffer[] = [];
    for (const chunk of this.get(number).chunks) {
      for (let at = offset; at < chunk.length; at += LIMITS.chunk_bytes)
        pieces.push(chunk.subarray(at, at + LIMITS.chunk_bytes));
      offset = Math.max(0, offset - chunk.length);
    }
    return pieces;
  }

  /** Makes the list of files equal to another process's. A file that is new here is empty until `fill` is called. */
  mirror(heads: readonly FileHead[]): void {
    const held = new Map(this.files);
    this.files.clear();
    for (const { number, ...head } of heads) {
      this.files.set(number, held.get(number) ?? { ...head, chunks: [], received: 0 });
      this.nextNumber = Math.max(this.nextNumber, number + 1);
    }
  }

  fill(number: number, chunk: Buffer): number {
    const file = this.get(number);
    if (chunk.length > 0) file.chunks.push(chunk);
    return (file.received += chunk.length);
  }

  /** Takes a whole file of another process, and gives it a number here. */
  adopt({ name, bytes, isUpload }: FileHead, chunks: Buffer[] = []): number {
    return this.add({ name, bytes, isUpload, chunks, received: bytes });
  }

  private add(file: File): number {
    this.files.set(this.nextNumber, file);
    return this.nextNumber++;
  }

  private get(number: number): File {
    const file = this.files.get(number);
    if (file) return file;
    throw new InputError(`There is no file ${number} on this connection.`);
  }
}
