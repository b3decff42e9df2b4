// Arrays that reach a worker thread without being copied.

export function sharedBytes(length: number): Uint8Array {
  return new Uint8Array(new SharedArrayBuffer(length));
}

export function sharedFloats(values: ArrayLike<number>): Float32Array {
  const floats = new Float32Array(new SharedArrayBuffer(4 * values.length));
  floats.set(values);
  return floats;
}

/** For plain data that is too large to copy with every task. */
export function sharedJson(data: unknown): Uint8Array {
  const text = Buffer.from(JSON.stringify(data));
  const bytes = sharedBytes(text.length);
  bytes.set(text);
  return bytes;
}

export function readSharedJson(bytes: Uint8Array): unknown {
  return JSON.parse(Buffer.from(bytes).toString());
}
