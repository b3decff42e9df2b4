import { ByteSink } from '../byte-sink.js';
import {
  checkLayerNumbers,
  encodeText,
  gridCoordinate,
  gridRings,
  type Drawing,
  type DrawingLayer,
} from '../drawing.js';
import { pastLimit } from '../limits.js';
import { encodeReal, RECORD_HEADER_BYTES, recordType, type RecordName } from './records.js';

const DATA_TYPES = { none: 0, shorts: 2, longs: 3, reals: 5, text: 6 };
const VERSION = 600;
/** Modified and accessed. Fixed, so that equal drawings give equal files. */
const DATES = [2000, 1, 1, 0, 0, 0, 2000, 1, 1, 0, 0, 0];
/** What one XY record holds, less the point that closes the ring. */
const MAX_POINTS = 8190;

export function writeGds({ dbuUm, cell, layers }: Drawing): Uint8Array {
  const sink = new ByteSink();
  putShorts(sink, 'HEADER', [VERSION]);
  putShorts(sink, 'BGNLIB', DATES);
  putText(sink, 'LIBNAME', 'LIB');
  putRecord(sink, 'UNITS', DATA_TYPES.reals, [...encodeReal(dbuUm), ...encodeReal(dbuUm / 1e6)]);
  putShorts(sink, 'BGNSTR', DATES);
  putText(sink, 'STRNAME', cell);
  for (const layer of layers) putLayer(sink, layer);
  putRecord(sink, 'ENDSTR');
  putRecord(sink, 'ENDLIB');
  return sink.written();
}

function putLayer(sink: ByteSink, drawn: DrawingLayer): void {
  const { layer, datatype, polygons, texts = [] } = drawn;
  checkLayerNumbers(drawn, 0xffff);
  for (const ring of gridRings(polygons)) {
    putBoundary(sink, layer, datatype, ring);
  }
  for (const { x, y, text } of texts) {
    putRecord(sink, 'TEXT');
    putShorts(sink, 'LAYER', [layer]);
    putShorts(sink, 'TEXTTYPE', [datatype]);
    putPoints(sink, [gridCoordinate(x), gridCoordinate(y)]);
    putText(sink, 'STRING', text);
    putRecord(sink, 'ENDEL');
  }
}

/** `flags` and `properties` are whole records, of the element that it replaces. */
export function putBoundary(
  sink: ByteSink,
  layer: number,
  datatype: number,
  ring: readonly number[],
  { flags = [], properties = [] }: { flags?: readonly Buffer[]; properties?: readonly Buffer[] } = {},
): void {
  if (ring.length > 2 * MAX_POINTS) throw pastLimit(`points in a polygon on ${layer}/${datatype}`, MAX_POINTS);
  putRecord(sink, 'BOUNDARY');
  for (const record of flags) sink.bytes(record);
  putShorts(sink, 'LAYER', [layer]);
  putShorts(sink, 'DATATYPE', [datatype]);
  putPoints(sink, [...ring, ring[0], ring[1]]);
  for (const record of properties) sink.bytes(record);
  putRecord(sink, 'ENDEL');
}

function putRecord(sink: ByteSink, name: RecordName, dataType = DATA_TYPES.none, data: ArrayLike<number> = []): void {
  const length = RECORD_HEADER_BYTES + data.length;
  sink.bytes([length >> 8, length, recordType(name), dataType]);
  sink.bytes(data);
}

function putShorts(sink: ByteSink, name: RecordName, values: readonly number[]): void {
  const data = Buffer.allocUnsafe(2 * values.length);
  values.forEach((value, index) => data.writeUInt16BE(value, 2 * index));
  putRecord(sink, name, DATA_TYPES.shorts, data);
}

function putPoints(sink: ByteSink, xy: readonly number[]): void {
  const data = Buffer.allocUnsafe(4 * xy.length);
  xy.forEach((value, index) => data.writeInt32BE(value, 4 * index));
  putRecord(sink, 'XY', DATA_TYPES.longs, data);
}

function putText(sink: ByteSink, name: RecordName, text: string): void {
  const bytes = encodeText(text);
  putRecord(sink, name, DATA_TYPES.text, Buffer.concat([bytes], bytes.length + (bytes.length % 2)));
}
