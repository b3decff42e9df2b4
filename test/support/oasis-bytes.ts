// OASIS byte by byte, written apart from the engine's writer. Record types are the numbers of the standard.
import { crc32, deflateRawSync } from 'node:zlib';

/** A number stands for an unsigned integer, and a string for a string with its length. */
export type Field = number | string | Uint8Array | Field[];

export function fields(...values: Field[]): Buffer {
  return Buffer.concat(
    values.map((value) => {
      if (typeof value === 'string') return fields(Buffer.byteLength(value), Buffer.from(value));
      if (typeof value !== 'number') return Array.isArray(value) ? fields(...value) : value;
      const digits = [];
      for (let rest = BigInt(value); digits.length === 0 || rest > 0; rest >>= 7n) digits.push(Number(rest & 127n));
      return Buffer.from(digits.map((digit, index) => (index < digits.length - 1 ? digit + 128 : digit)));
    }),
  );
}

export const signed = (value: number) => 2 * Math.abs(value) + (value < 0 ? 1 : 0);
export const step = (x: number, y: number) => [2 * signed(x) + 1, signed(y)];
export const double = (value: number) => [7, new Uint8Array(Float64Array.of(value).buffer)];
export const single = (value: number) => [6, new Uint8Array(Float32Array.of(value).buffer)];

/** A record with an info byte. */
export const element = (type: number, info: number, ...rest: Field[]) => fields(type, Uint8Array.of(info), ...rest);

export const rectangle = (layer: number, x: number, y: number, width: number, height: number, repetition?: Field) =>
  element(20, repetition ? 0x7f : 0x7b, layer, 0, width, height, signed(x), signed(y), repetition ?? []);

export const placement = (name: string, x: number, y: number, repetition?: Field) =>
  element(17, repetition ? 0xb8 : 0xb0, name, signed(x), signed(y), repetition ?? []);

export const cell = (name: string, ...records: Field[]) => fields(14, name, ...records);

export function block(...records: Field[]) {
  const plain = fields(...records);
  const packed = deflateRawSync(plain);
  return fields(34, 0, plain.length, packed.length, packed);
}

interface Options {
  unit?: Field;
  offsetsAtEnd?: boolean;
  validation?: 0 | 1 | 2;
  /** The first byte that the signature covers. */
  signedFrom?: number;
}

export function file(records: Field[], { unit = [0, 1000], offsetsAtEnd, validation = 0, signedFrom }: Options = {}) {
  const offsets = Buffer.alloc(12);
  const start = fields(Buffer.from('%SEMI-OASIS\r\n'), 1, '1.0', unit, offsetsAtEnd ? 1 : [0, offsets]);
  const padding = 252 - (offsetsAtEnd ? 12 : 0) - (validation ? 4 : 0);
  const bytes = fields(start, records, 2, offsetsAtEnd ? offsets : [], padding, Buffer.alloc(padding), validation);
  if (!validation) return bytes;
  const covered = bytes.subarray(signedFrom);
  const signature = validation === 1 ? crc32(covered) : covered.reduce((sum, byte) => sum + byte, 0);
  return fields(bytes, new Uint8Array(Uint32Array.of(signature).buffer));
}
