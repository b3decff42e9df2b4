// A record may leave out what an earlier one gave. To take one out of a cell, or put one in, the others are first
// made explicit, and are then shortened again against what the new file has said so far.
import type { ByteSink } from '../byte-sink.js';
import { RepetitionsBuilder } from '../repetitions.js';
import { afterType, cursorOn, type Cursor } from './cursor.js';
import { signed, unsigned } from './encoding.js';
import { readPointList } from './point-list.js';
import { recordType, type RecordName } from './records.js';
import { readRepetition } from './repetition.js';
import { compactSize } from './trapezoids.js';

/**
 * A field whose `bit` is 0 is always present. A field with no modal variable is never edited, and is copied as it is.
 */
interface Field {
  readonly bit: number;
  readonly modal?: string;
  readonly skip: (cursor: Cursor, info: number) => unknown;
}

const number = (bit: number, modal?: string): Field => ({ bit, modal, skip: (cursor) => cursor.wide() });
const real = (bit: number): Field => ({ bit, skip: (cursor) => cursor.real() });
const text = (bit: number, numberedBit = 0): Field => ({
  bit,
  skip: (cursor, info) => (info & numberedBit ? cursor.wide() : cursor.skipString()),
});
const points = (modal: 'polygon' | 'path'): Field => ({
  bit: 0x20,
  modal,
  skip: (cursor) => readPointList(cursor, modal),
});
const repetition = (bit: number): Field => ({
  bit,
  modal: 'repetition',
  skip: (cursor) => readRepetition(cursor, new RepetitionsBuilder()),
});
const EXTENSIONS: Field = {
  bit: 0x80,
  modal: 'extensions',
  skip(cursor) {
    const scheme = cursor.unsigned();
    for (const kind of [(scheme >> 2) & 3, scheme & 3]) if (kind === 3) cursor.wide();
  },
};
const LAYER = [number(0x01, 'layer'), number(0x02, 'datatype')];
const SIZE = [number(0x40, 'width'), number(0x20, 'height')];
const PLACE = [number(0x10, 'x'), number(0x08, 'y'), repetition(0x04)];
const INSTANCE_PLACE = [number(0x20), number(0x10), repetition(0x08)];

const FIELDS: Partial<Record<RecordName, readonly Field[]>> = {
  RECTANGLE: [...LAYER, ...SIZE, ...PLACE],
  POLYGON: [...LAYER, points('polygon'), ...PLACE],
  PATH: [...LAYER, number(0x40, 'halfWidth'), EXTENSIONS, points('path'), ...PLACE],
  TRAPEZOID: [...LAYER, ...SIZE, number(0), number(0), ...PLACE],
  'TRAPEZOID A': [...LAYER, ...SIZE, number(0), ...PLACE],
  'TRAPEZOID B': [...LAYER, ...SIZE, number(0), ...PLACE],
  CTRAPEZOID: [...LAYER, number(0x80, 'type'), ...SIZE, ...PLACE],
  CIRCLE: [...LAYER, number(0x20, 'radius'), ...PLACE],
  XGEOMETRY: [number(0), ...LAYER, text(0), ...PLACE],
  TEXT: [text(0x40, 0x20), number(0x01), number(0x02), number(0x10), number(0x08), repetition(0x04)],
  PLACEMENT: [text(0x80, 0x40), ...INSTANCE_PLACE],
  'scaled PLACEMENT': [text(0x80, 0x40), real(0x04), real(0x02), ...INSTANCE_PLACE],
};

export const isElement = (name: RecordName): boolean => name in FIELDS;

export interface ExplicitRecord {
  readonly name: RecordName;
  readonly info: number;
  /** By the field's modal variable, or else its position. Only those that the record uses. */
  readonly fields: Readonly<Record<string, Uint8Array | undefined>>;
  /** The absolute position, for a shape. */
  readonly x: number;
  readonly y: number;
}

/** The records of one cell, which its reader has accepted. */
export class CellRecords {
  isRelative = false;
  private readonly given: Record<string, Uint8Array | undefined> = {};
  private readonly givenAt = { x: 0, y: 0 };
  private ends = [0, 0];
  private readonly written: Record<string, Uint8Array | undefined> = {};
  private readonly writtenAt = { x: 0, y: 0 };

  explicit(name: RecordName, record: Buffer): ExplicitRecord {
    const cursor = afterType(record);
    const info = cursor.byte();
    const fields: Record<string, Uint8Array | undefined> = {};
    FIELDS[name]?.forEach(({ bit, modal, skip }, i) => {
      const start = cursor.at;
      const isThere = bit === 0 || (info & bit) !== 0;
      if (isThere) skip(cursor, info);
      const bytes = isThere ? record.subarray(start, cursor.at) : undefined;
      if (bytes && modal) this.remember(modal, bytes);
      fields[modal ?? i] = modal && (isThere || modal !== 'repetition') ? this.given[modal] : bytes;
    });
    this.implySize(name, info, fields);
    return { name, info, fields, ...this.givenAt };
  }

  write(sink: ByteSink, { name, info: givenInfo, fields, ...at }: ExplicitRecord): void {
    let info = givenInfo;
    const parts = (FIELDS[name] ?? []).map(({ bit, modal }, i) => {
      if (!modal) return fields[i];
      const bytes =
        modal === 'x' || modal === 'y' ? this.moveTo(modal, at[modal]) : this.shortened(modal, fields[modal]);
      info = bytes ? info | bit : info & ~bit;
      return bytes;
    });
    // These set a length that they do not give.
    if (name === 'CTRAPEZOID' || (name === 'RECTANGLE' && info & 0x80))
      this.written.width = this.written.height = undefined;
    sink.bytes([recordType(name), info]);
    for (const bytes of parts) if (bytes) sink.bytes(bytes);
  }

  private remember(modal: string, bytes: Uint8Array): void {
    const cursor = cursorOn(bytes);
    if (modal === 'x' || modal === 'y') {
      this.givenAt[modal] = cursor.signed() + (this.isRelative ? this.givenAt[modal] : 0);
    } else if (modal === 'extensions') {
      const [scheme, halfWidth] = [cursor.unsigned(), cursorOn(this.given.halfWidth).unsigned()];
      this.ends = [(scheme >> 2) & 3, scheme & 3].map((kind, i) =>
        kind === 3 ? cursor.signed() : [this.ends[i], 0, halfWidth][kind],
      );
      this.given.extensions = unsigned(0b1111, ...this.ends.map(signed));
    } else if (modal !== 'repetition' || cursor.unsigned() !== 0) {
      this.given[modal] = bytes;
    }
  }

  /** A square, and some compact trapezoids, take one length from the other. */
  private implySize(name: RecordName, info: number, fields: Record<string, Uint8Array | undefined>): void {
    const { given } = this;
    if (name === 'RECTANGLE' && info & 0x80) [given.height, fields.height] = [given.width, undefined];
    if (name !== 'CTRAPEZOID') return;
    fields.width = fields.height = undefined;
    const use = (modal: string): number => cursorOn((fields[modal] = given[modal])).unsigned();
    const size = compactSize(
      cursorOn(given.type).unsigned(),
      () => use('width'),
      () => use('height'),
    );
    [given.width, given.height] = size.map((length) => unsigned(length));
  }

  private shortened(modal: string, bytes: Uint8Array | undefined): Uint8Array | undefined {
    if (!bytes) return undefined;
    if (this.written[modal] === bytes) return modal === 'repetition' ? unsigned(0) : undefined;
    return (this.written[modal] = bytes);
  }

  private moveTo(axis: 'x' | 'y', position: number): Uint8Array | undefined {
    const step = position - this.writtenAt[axis];
    this.writtenAt[axis] = position;
    return step === 0 ? undefined : unsigned(signed(this.isRelative ? step : position));
  }
}
