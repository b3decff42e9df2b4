import { quoteName } from '../../base/text.js';
import type { Chunks } from '../byte-source.js';
import { LayoutBuilder, type RecordListener } from '../layout-builder.js';
import type { LayoutContent } from '../layout.js';
import { databaseUnit, FormatError, locate } from '../limits.js';
import { GdsElement, readName } from './element.js';
import { checkForm, readReal, RECORD_HEADER_BYTES, recordName, type RecordName } from './records.js';

// prettier-ignore
const LIBRARY_NOTES = new Set<RecordName>([
  'HEADER', 'BGNLIB', 'LIBNAME', 'REFLIBS', 'FONTS', 'ATTRTABLE', 'STYPTABLE', 'GENERATIONS', 'FORMAT', 'MASK',
  'ENDMASKS', 'LIBDIRSIZE', 'SRFNAME', 'LIBSECUR', 'TAPENUM', 'TAPECODE', 'PROPATTR', 'PROPVALUE',
]);

/** A GDSII file starts with a HEADER record of six bytes. */
export function isGds(head: Buffer): boolean {
  return head.length >= 4 && head.readUInt32BE(0) === 0x00060002;
}

/** Holds one chunk at a time, so the file may have any size. */
export async function readGds(
  chunks: Chunks,
  source: string,
  listener?: RecordListener<RecordName>,
): Promise<LayoutContent> {
  const reader = new GdsReader(source, listener);
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) rest = reader.takeRecords(rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk);
  return reader.finish(rest.length);
}

class GdsReader {
  private readonly builder: LayoutBuilder;
  private readonly element: GdsElement;
  private state: 'library' | 'unnamed cell' | 'cell' | 'element' | 'padding' | 'trailer' = 'library';
  private offset = 0;
  private record: RecordName | undefined;
  private cell: string | undefined;
  private dbuUm: number | undefined;

  constructor(
    private readonly source: string,
    private readonly listener?: RecordListener<RecordName>,
  ) {
    this.builder = new LayoutBuilder(source, () => this.place(), listener);
    this.element = new GdsElement(this.builder);
  }

  /** Returns the bytes of an unfinished record at the end. */
  takeRecords(bytes: Buffer): Buffer {
    let at = 0;
    try {
      while (at + RECORD_HEADER_BYTES <= bytes.length && !this.ended()) {
        // Unsigned: many writers go past the 32,767 bytes of the specification.
        const length = (bytes[at] << 8) | bytes[at + 1];
        const name = (this.record = recordName(bytes[at + 2]));
        if (length < RECORD_HEADER_BYTES || length % 2 !== 0) {
          this.record = undefined;
          throw new FormatError(`a record cannot be ${length} bytes long: the file is damaged`);
        }
        if (name === undefined) throw new FormatError(`GDSII has no record type ${bytes[at + 2]}: the file is damaged`);
        if (at + length > bytes.length) break;
        checkForm(bytes[at + 2], bytes[at + 3], length - RECORD_HEADER_BYTES);
        this.takeRecord(name, bytes, at + RECORD_HEADER_BYTES, at + length);
        this.listener?.record(name, bytes.subarray(at, at + length), this.offset);
        at += length;
        this.offset += length;
      }
    } catch (error) {
      throw locate(error, this.source, this.place());
    }
    this.record = undefined;
    if (!this.ended()) return bytes.subarray(at);
    this.takePadding(bytes.subarray(at));
    return Buffer.alloc(0);
  }

  finish(leftBytes: number): LayoutContent {
    if (!this.ended()) {
      const where = leftBytes > 0 ? 'in the middle of a record' : 'without an ENDLIB record';
      throw locate(new FormatError(`the file ends ${where}: it is truncated`), this.source, this.place());
    }
    if (this.dbuUm === undefined) throw new FormatError('there is no UNITS record, so the scale is unknown');
    return this.builder.finish('GDS2', this.dbuUm);
  }

  private ended(): boolean {
    return this.state === 'padding' || this.state === 'trailer';
  }

  private place(): string {
    const record = this.record === undefined ? '' : `, ${this.record} record`;
    return `byte ${this.offset}${record}${this.cell === undefined ? '' : `, cell ${quoteName(this.cell)}`}`;
  }

  private takePadding(bytes: Buffer): void {
    if (this.state === 'trailer' || bytes.equals(Buffer.alloc(bytes.length))) return;
    this.builder.warn('there is data after the ENDLIB record, and it is not read');
    this.state = 'trailer';
  }

  private takeRecord(name: RecordName, bytes: Buffer, start: number, end: number): void {
    if (this.state === 'element') {
      if (name !== 'ENDEL') return this.element.take(name, bytes, start, end);
      this.element.end();
      this.state = 'cell';
    } else if (this.state === 'cell') {
      this.takeInCell(name);
    } else if (this.state === 'unnamed cell') {
      if (name !== 'STRNAME') throw new FormatError('a cell must begin with a STRNAME record');
      this.cell = readName(bytes, start, end);
      this.builder.beginCell(this.cell, `byte ${this.offset}`);
      this.state = 'cell';
    } else {
      this.takeInLibrary(name, bytes, start);
    }
  }

  private takeInLibrary(name: RecordName, bytes: Buffer, start: number): void {
    if (name === 'BGNSTR') {
      this.state = 'unnamed cell';
    } else if (name === 'ENDLIB') {
      this.state = 'padding';
    } else if (name === 'UNITS') {
      const dbuUm = databaseUnit(readReal(bytes, start + 8) * 1e6);
      if (dbuUm !== (this.dbuUm ?? dbuUm)) throw new FormatError('an earlier UNITS record gave another unit');
      this.dbuUm = dbuUm;
    } else if (!LIBRARY_NOTES.has(name)) {
      throw new FormatError('this record does not belong outside a cell');
    }
  }

  private takeInCell(name: RecordName): void {
    switch (name) {
      case 'BOUNDARY':
      case 'PATH':
      case 'SREF':
      case 'AREF':
      case 'TEXT':
      case 'BOX':
      case 'NODE':
      case 'TEXTNODE':
        this.element.begin(name);
        this.state = 'element';
        return;
      case 'ENDSTR':
        this.cell = undefined;
        this.state = 'library';
        return;
      case 'STRCLASS':
      case 'STRTYPE':
      case 'PROPATTR':
      case 'PROPVALUE':
        return;
      default:
        throw new FormatError('this record does not belong between the elements of a cell');
    }
  }
}
