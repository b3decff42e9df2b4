// The spots of a fault, kept as bytes. Few faults need theirs again, and a chip can have millions.
import { deserialize, serialize } from 'node:v8';
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import type { Spot } from '../../report/index.js';

export function packSpots(spots: readonly Spot[]): Uint8Array {
  // A copy, since zlib gives a view of a far larger buffer, all of which would be sent between threads.
  return new Uint8Array(deflateRawSync(serialize(spots), { level: 1, memLevel: 4, windowBits: 12 }));
}

export function unpackSpots(bytes: Uint8Array): Spot[] {
  return deserialize(inflateRawSync(bytes)) as Spot[];
}
