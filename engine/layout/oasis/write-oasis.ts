import { crc32 } from 'node:zlib';
import { ByteSink } from '../byte-sink.js';
import {
  checkLayerNumbers,
  type Drawing,
  type DrawingLayer,
  encodeText,
  gridCoordinate,
  gridRings,
} from '../drawing.js';
import { pastLimit } from '../format-error.js';
import { LIMITS } from '../limits.js';
import { checkCoordinate } from '../outlines.js';
import { END_RECORD_BYTES, MAGIC, recordType, TABLE_OFFSET_FIELDS } from './records.js';

const REALS = { whole: 0, double: 7 };
const EXACT_INTERVAL = 3;
const GENERAL_POINT_LIST = 4;
const CRC32_SCHEME = 1;
/** Info bytes: the points or the string, then x, y, datatype and layer, all given. */
const FULL_POLYGON = 0x3b;
const FULL_TEXT = 0x5b;

export function writeOasis({ dbuUm, cell, layers }: Drawing): Uint8Array {
  for (const layer of layers) checkLayerNumbers(layer, 2 ** 31 - 1);
  const sink = new ByteSink();
  sink.bytes(MAGIC);
  sink.byte(recordType('START'));
  putString(sink, '1.0');
  putUnit(sink, 1 / dbuUm);
  // A flag that the table offsets follow, and the offsets: there are no tables.
  sink.bytes(new Uint8Array(1 + TABLE_OFFSET_FIELDS));
  for (const layer of layers) putLayerName(sink, layer);
  sink.byte(recordType('CELL'));
  putName(sink, cell);
  for (const layer of layers) putLayer(sink, layer);
  putEnd(sink);
  return sink.written();
}

function putUnit(sink: ByteSink, perUm: number): void {
  if (Math.abs(perUm - Math.round(perUm)) < 1e-13 * perUm) return putUnsigned(sink, REALS.whole, Math.round(perUm));
  const bytes = Buffer.alloc(8);
  bytes.writeDoubleLE(perUm);
  sink.bytes([REALS.double, ...bytes]);
}

function putLayerName(sink: ByteSink, { layer, datatype, name }: DrawingLayer): void {
  if (!name) return;
  for (const record of ['LAYERNAME', 'text LAYERNAME'] as const) {
    sink.byte(recordType(record));
    putName(sink, name);
    putUnsigned(sink, EXACT_INTERVAL, layer, EXACT_INTERVAL, datatype);
  }
}

function putLayer(sink: ByteSink, { layer, datatype, polygons, texts = [] }: DrawingLayer): void {
  for (const ring of gridRings(polygons)) {
    if (ring.length > 2 * LIMITS.pointsPerShape) throw pastLimit('points in one shape', LIMITS.pointsPerShape);
    putUnsigned(sink, recordType('POLYGON'), FULL_POLYGON, layer, datatype, GENERAL_POINT_LIST, ring.length / 2 - 1);
    for (let p = 2; p < ring.length; p += 2) {
      // Readers hold the points as 32-bit distances from the first.
      checkCoordinate(ring[p] - ring[0]);
      checkCoordinate(ring[p + 1] - ring[1]);
      putUnsigned(sink, 2 * signed(ring[p] - ring[p - 2]) + 1, signed(ring[p + 1] - ring[p - 1]));
    }
    putUnsigned(sink, signed(ring[0]), signed(ring[1]));
  }
  for (const { x, y, text } of texts) {
    putUnsigned(sink, recordType('TEXT'), FULL_TEXT);
    putString(sink, text);
    putUnsigned(sink, layer, datatype, signed(gridCoordinate(x)), signed(gridCoordinate(y)));
  }
}

function putEnd(sink: ByteSink): void {
  // Besides the padding: the record's type (1 byte), the padding's length (2), the scheme (1) and the signature (4).
  const padding = END_RECORD_BYTES - 8;
  putUnsigned(sink, recordType('END'), padding);
  sink.bytes(new Uint8Array(padding));
  sink.byte(CRC32_SCHEME);
  const signature = Buffer.alloc(4);
  signature.writeUInt32LE(crc32(sink.written()));
  sink.bytes(signature);
}

/** The sign goes in the lowest bit. */
function signed(value: number): number {
  return value < 0 ? 1 - 2 * value : 2 * value;
}

function putUnsigned(sink: ByteSink, ...values: number[]): void {
  for (let value of values) {
    for (; value >= 0x80; value = Math.floor(value / 0x80)) sink.byte(0x80 | (value & 0x7f));
    sink.byte(value);
  }
}

/** An OASIS name cannot hold spaces or control characters. */
function putName(sink: ByteSink, name: string): void {
  putString(sink, name.replace(/[^\0!-\uffff]/g, '_'));
}

function putString(sink: ByteSink, text: string): void {
  const bytes = encodeText(text);
  putUnsigned(sink, bytes.length);
  sink.bytes(bytes);
}
