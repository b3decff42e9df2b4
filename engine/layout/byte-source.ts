import { createHash } from 'node:crypto';
import { open } from 'node:fs/promises';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { expandsTooFar, EXPANSION_REFUSAL, FormatError } from './limits.js';

const CHUNK_BYTES = 1 << 20;
const HEAD_BYTES = 16;

export type Chunks = AsyncIterable<Buffer>;

/** The content of a file or a buffer, unpacked if it is gzipped. */
export interface ByteSource {
  /** The first bytes, to tell the format by. They come again in `chunks`. */
  readonly head: Buffer;
  readonly chunks: Chunks;
  readonly gzipped: boolean;
  /** The hash of the bytes before unpacking. Call it after `chunks` has ended. */
  sha256(): Promise<string>;
}

export async function* fileChunks(path: string): AsyncGenerator<Buffer> {
  const file = await open(path);
  try {
    for (;;) {
      const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(CHUNK_BYTES), 0, CHUNK_BYTES, null);
      if (bytesRead === 0) return;
      // A pipe gives a little at a time, and a kept chunk should not hold on to the whole buffer.
      yield bytesRead === CHUNK_BYTES ? buffer : Buffer.from(buffer.subarray(0, bytesRead));
    }
  } finally {
    await file.close();
  }
}

export async function* memoryChunks(bytes: Uint8Array): AsyncGenerator<Buffer> {
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
    yield Buffer.from(bytes.buffer, bytes.byteOffset + at, Math.min(CHUNK_BYTES, bytes.length - at));
  }
}

/** Closing `given` stays with the caller. */
export async function openSource(given: AsyncIterator<Buffer>): Promise<ByteSource> {
  const hash = createHash('sha256');
  const hashed: AsyncIterator<Buffer> = {
    async next() {
      const next = await given.next();
      if (!next.done) hash.update(next.value);
      return next;
    },
  };
  const raw = await peek(hashed);
  const gzipped = raw.head[0] === 0x1f && raw.head[1] === 0x8b;
  return {
    ...(gzipped ? await peek(gunzip(raw.chunks)) : raw),
    gzipped,
    async sha256() {
      // gzip stops at padding after its data, which is still part of the file.
      while (!(await hashed.next()).done);
      return hash.copy().digest('hex');
    },
  };
}

async function peek(source: AsyncIterator<Buffer>): Promise<{ head: Buffer; chunks: Chunks }> {
  let head: Buffer = Buffer.alloc(0);
  while (head.length < HEAD_BYTES) {
    const next = await source.next();
    if (next.done) break;
    head = head.length === 0 ? next.value : Buffer.concat([head, next.value]);
  }
  async function* chunks(): AsyncGenerator<Buffer> {
    yield head;
    yield* { [Symbol.asyncIterator]: () => source };
  }
  return { head, chunks: chunks() };
}

async function* gunzip(packed: Chunks): AsyncGenerator<Buffer> {
  const unpacked = createGunzip({ chunkSize: CHUNK_BYTES });
  // Errors reach the loop below through `unpacked`.
  pipeline(Readable.from(packed, { objectMode: false }), unpacked, () => undefined);
  try {
    let bytes = 0;
    for await (const chunk of unpacked as Chunks) {
      if (expandsTooFar(unpacked.bytesWritten, (bytes += chunk.length)))
        throw new FormatError(`${EXPANSION_REFUSAL}. Unpack it first`);
      yield chunk;
    }
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (!code?.startsWith('Z_')) throw error;
    const cause = code === 'Z_BUF_ERROR' ? 'ends early: the file is truncated' : `is damaged (${message})`;
    throw new FormatError(`near byte ${unpacked.bytesWritten}: the gzip data ${cause}`);
  }
}
