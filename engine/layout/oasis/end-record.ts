import { crc32 } from 'node:zlib';
import type { ByteSink } from '../byte-sink.js';
import { FormatError } from '../limits.js';
import type { Cursor } from './cursor.js';
import { putUnsigned } from './encoding.js';
import { END_RECORD_BYTES, MAGIC, recordType, TABLE_OFFSET_FIELDS } from './records.js';

const CRC32_SCHEME = 1;
const VALIDATIONS = [undefined, { name: 'CRC32', sign: crc32 }, { name: 'checksum', sign: byteSum }];

/** The tables are found by reading every record, so their offsets are not needed. */
export function skipTableOffsets(file: Cursor): void {
  for (let field = 0; field < TABLE_OFFSET_FIELDS; field++) file.wide();
}

/** Reads what follows the record's type, and checks the file against the signature if there is one. */
export function readEndRecord(file: Cursor, hasTableOffsets: boolean): void {
  const end = file.at + END_RECORD_BYTES - 1;
  file.need(END_RECORD_BYTES - 1);
  if (hasTableOffsets) skipTableOffsets(file);
  file.skipString();
  const scheme = file.unsigned();
  if (scheme >= VALIDATIONS.length) throw new FormatError(`OASIS has no validation scheme ${scheme}`);
  const validation = VALIDATIONS[scheme];
  if (validation) {
    const signed = file.bytes.subarray(0, file.at);
    const signature = file.take(4).readUInt32LE();
    // Editions of the standard, and so writers, differ on whether the magic bytes are signed.
    if (validation.sign(signed) !== signature && validation.sign(signed.subarray(MAGIC.length)) !== signature) {
      throw new FormatError(`the ${validation.name} signature does not match: the file is damaged`);
    }
  }
  file.at = Math.max(file.at, end);
}

/** Signs all that the sink holds. */
export function putEnd(sink: ByteSink, tableOffsets: readonly number[] = []): void {
  const start = sink.length;
  putUnsigned(sink, recordType('END'), ...tableOffsets);
  // Besides the padding: its length (2 bytes), the scheme (1) and the signature (4).
  const padding = END_RECORD_BYTES - (sink.length - start) - 7;
  putUnsigned(sink, padding);
  sink.bytes(new Uint8Array(padding));
  sink.byte(CRC32_SCHEME);
  const signature = Buffer.alloc(4);
  signature.writeUInt32LE(crc32(sink.written()));
  sink.bytes(signature);
}

function byteSum(bytes: Buffer): number {
  let sum = 0;
  for (let at = 0; at < bytes.length; at++) sum = (sum + bytes[at]) | 0;
  return sum >>> 0;
}
