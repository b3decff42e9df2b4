// Copies an OASIS file record by record. Only the cells with an edit, and the offsets into the file, are written anew.
import { deflateRawSync } from 'node:zlib';
import { ByteSink } from '../byte-sink.js';
import type { Chunks } from '../byte-source.js';
import type { ElementEdit, NextEdit, Replacement } from '../editing/element-edits.js';
import { afterType } from './cursor.js';
import { encoded, putPointList, putSteps, putUnsigned } from './encoding.js';
import { putEnd } from './end-record.js';
import { CellRecords, isElement, type ExplicitRecord } from './explicit-records.js';
import { explicitProperty, propertyName, readProperty, type PropertyFields } from './properties.js';
import { readOasis } from './read-oasis.js';
import { MAGIC, recordType, TABLE_OFFSET_FIELDS, type RecordName } from './records.js';

const CELL_OFFSET = 'S_CELL_OFFSET';
/** Optional promises that an edit can break. A tool that trusts a cell's box would miss what has grown past it. */
const DROPPED = new Set(['S_BOUNDING_BOX', 'S_BOUNDING_BOXES_AVAILABLE', 'S_POLYGON_MAX_VERTICES']);
const [UNSIGNED_VALUE, LISTED_REPETITION] = [8, 10];
/** An offset is written before it is known, so at a fixed length. */
const OFFSET_BYTES = 5;

const isCell = (name: RecordName): boolean => name === 'CELL' || name === 'numbered CELL';
const isName = (name: RecordName): boolean => /NAME$|STRING$/.test(name);

interface EditPlan {
  /** The edits, and the CELL records of the edited cells, by the record's number in the file. */
  readonly edits: Map<number, ElementEdit>;
  readonly editedCells: Set<number>;
  /** The names of the standard properties, by reference number. */
  readonly propertyNames: Map<number, string>;
}

async function planEdits(chunks: Chunks, source: string, nextEdit: NextEdit): Promise<EditPlan> {
  const found: EditPlan = { edits: new Map(), editedCells: new Set(), propertyNames: new Map() };
  let [record, cell, names] = [0, 0, 0];
  await readOasis(chunks, 0, source, {
    shape(layer, datatype) {
      const edit = nextEdit(layer, datatype);
      if (!edit) return;
      found.edits.set(record, edit);
      found.editedCells.add(cell);
    },
    record(name, bytes) {
      if (isCell(name)) cell = record;
      if (name.endsWith('PROPNAME')) {
        const cursor = afterType(bytes);
        const text = cursor.text();
        const number = name === 'PROPNAME' ? names++ : cursor.unsigned();
        if (text.startsWith('S_')) found.propertyNames.set(number, text);
      }
      record++;
    },
  });
  return found;
}

/** On the layer of a record. */
function polygonsLike({ fields: { layer, datatype } }: ExplicitRecord, rings: Replacement['rings']): ExplicitRecord[] {
  return rings.map((ring): ExplicitRecord => {
    const fields = { layer, datatype, polygon: encoded((sink) => putPointList(sink, ring)) };
    return { name: 'POLYGON', info: 0, fields, x: ring[0], y: ring[1] };
  });
}

/** The members of an array that stay, and a polygon for each ring. */
function replacementsOf(record: ExplicitRecord, { kept, rings }: Replacement): ExplicitRecord[] {
  const polygons = polygonsLike(record, rings);
  if (kept.length === 0) return polygons;
  const repetition =
    kept.length > 2
      ? encoded((sink) => (putUnsigned(sink, LISTED_REPETITION, kept.length / 2 - 2), putSteps(sink, kept)))
      : undefined;
  return [
    { ...record, fields: { ...record.fields, repetition }, x: record.x + kept[0], y: record.y + kept[1] },
    ...polygons,
  ];
}

/** Bytes, and the places in them that hold an offset into the old file. */
class Part {
  readonly sink = new ByteSink();
  readonly offsets: { at: number; old: number }[] = [];

  putOffset(old: number): void {
    this.offsets.push({ at: this.sink.length, old });
    this.sink.bytes(new Uint8Array(OFFSET_BYTES));
  }

  putProperty({ info, name, values }: PropertyFields): void {
    for (const bytes of [[recordType('PROPERTY'), info], name, values]) this.sink.bytes(bytes ?? []);
  }
}

class Copier {
  readonly file = new Part();
  private block = new Part();
  private isBlockChanged = false;
  private readonly newOffsets = new Map<number, number>();
  private hasOffsetsAtEnd = false;
  private record = -1;
  private cell?: CellRecords;
  private property?: PropertyFields;
  /** Whether the last property was dropped. The next must then not rely on its modal values. */
  private isPropertyDropped = false;
  /** What replaces an element. It waits for the properties that follow. */
  private waiting?: { records: ExplicitRecord[]; properties: PropertyFields[] };

  constructor(private readonly plan: EditPlan) {
    this.file.sink.bytes(MAGIC);
  }

  take(name: RecordName, bytes: Buffer, offset: number | undefined): void {
    this.record++;
    if (name === 'CBLOCK') return this.endBlock(bytes, offset ?? 0);
    const part = offset === undefined ? this.block : this.file;
    if (name.endsWith('PROPERTY')) return this.takeProperty(part, name, bytes);
    if (name !== 'PAD') this.flush();
    if (name === 'START') return this.start(bytes);
    if (name === 'END') return this.end(bytes);
    if (isCell(name) || isName(name)) {
      this.cell = this.plan.editedCells.has(this.record) ? new CellRecords() : undefined;
      if (offset !== undefined) this.newOffsets.set(offset, part.sink.length);
    }
    if (this.cell && name.startsWith('XY')) this.cell.isRelative = name === 'XYRELATIVE';
    if (!this.cell || !isElement(name)) return part.sink.bytes(bytes);
    this.isBlockChanged ||= part === this.block;
    const [record, edit] = [this.cell.explicit(name, bytes), this.plan.edits.get(this.record)];
    for (const polygon of polygonsLike(record, edit?.inserted ?? [])) this.cell.write(part.sink, polygon);
    if (edit?.replacement) this.waiting = { records: replacementsOf(record, edit.replacement), properties: [] };
    else this.cell.write(part.sink, record);
  }

  private takeProperty(part: Part, record: RecordName, bytes: Buffer): void {
    const given = record === 'PROPERTY' ? readProperty(afterType(bytes)) : undefined;
    const property = (this.property = explicitProperty(given, this.property));
    const name = propertyName(property, this.plan.propertyNames);
    const isOffset =
      name === CELL_OFFSET && !this.cell && property.info >> 4 === 1 && property.values?.[0] === UNSIGNED_VALUE;
    const followsDropped = this.isPropertyDropped;
    this.isPropertyDropped = DROPPED.has(name);
    if (!this.cell && !isOffset && !followsDropped && !this.isPropertyDropped) return part.sink.bytes(bytes);
    this.isBlockChanged ||= part === this.block;
    if (this.isPropertyDropped) return;
    if (this.waiting) this.waiting.properties.push(property);
    else part.putProperty(isOffset ? { ...property, values: Buffer.of(UNSIGNED_VALUE) } : property);
    if (isOffset) part.putOffset(afterType(property.values).wide());
  }

  /** Writes the waiting records. They go before a block that has not begun, as that may be a table of names. */
  private flush(): void {
    const part = this.block.sink.length > 0 ? this.block : this.file;
    for (const record of this.waiting?.records ?? []) {
      this.isBlockChanged ||= part === this.block;
      this.cell?.write(part.sink, record);
      for (const property of this.waiting?.properties ?? []) part.putProperty(property);
    }
    this.waiting = undefined;
  }

  private endBlock(original: Buffer, offset: number): void {
    const { file, block } = this;
    const plain = block.sink.written();
    this.newOffsets.set(offset, file.sink.length);
    if (!this.isBlockChanged) {
      file.sink.bytes(original);
    } else if (block.offsets.length > 0 || plain.length === 0) {
      for (const { at, old } of block.offsets) file.offsets.push({ at: file.sink.length + at, old });
      file.sink.bytes(plain);
    } else {
      const packed = deflateRawSync(plain);
      putUnsigned(file.sink, recordType('CBLOCK'), 0, plain.length, packed.length);
      file.sink.bytes(packed);
    }
    [this.block, this.isBlockChanged] = [new Part(), false];
  }

  private start(record: Buffer): void {
    const cursor = afterType(record);
    cursor.skipString();
    cursor.real();
    this.hasOffsetsAtEnd = cursor.unsigned() !== 0;
    this.file.sink.bytes(record.subarray(0, cursor.at));
    for (let field = 0; !this.hasOffsetsAtEnd && field < TABLE_OFFSET_FIELDS; field += 2) {
      putUnsigned(this.file.sink, cursor.wide());
      this.file.putOffset(cursor.wide());
    }
  }

  private end(record: Buffer): void {
    const moved = (old: number): number => this.newOffsets.get(old) ?? 0;
    const bytes = this.file.sink.written();
    for (const { at, old } of this.file.offsets) {
      for (let i = 0; i < OFFSET_BYTES; i++)
        bytes[at + i] = (Math.floor(moved(old) / 128 ** i) & 0x7f) | (i + 1 < OFFSET_BYTES ? 0x80 : 0);
    }
    const cursor = afterType(record);
    const tables = Array.from({ length: this.hasOffsetsAtEnd ? TABLE_OFFSET_FIELDS : 0 }, () => cursor.wide());
    putEnd(
      this.file.sink,
      tables.map((field, i) => (i % 2 === 0 ? field : moved(field))),
    );
  }
}

export async function* editOasis(read: () => Chunks, source: string, nextEdit: NextEdit): AsyncGenerator<Uint8Array> {
  const copier = new Copier(await planEdits(read(), source, nextEdit));
  await readOasis(read(), 0, source, { record: (name, bytes, offset) => copier.take(name, bytes, offset) });
  yield copier.file.sink.written();
}
