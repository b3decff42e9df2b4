// Plain data as bytes, outside Node's heap. A marker takes about 80 bytes, since texts and lists of keys are kept once.
// It comes back exactly as it went in, with unknown fields and in the order of its keys.
import { Numbering } from './groups.js';
import type { Sequence } from './sequence.js';

/** A value starts with a varint, whose lowest two bits say what the rest of it is. */
const [DECIMAL, CONSTANT, OBJECT, ARRAY] = [0, 1, 2, 3];
/** Reports round to four decimals, so nearly every number is a whole count of these steps. */
const STEPS = 1e4;
const MAX_STEPS = 2 ** 29;
/** The constant that stands for any other number. Its eight bytes follow. */
const DOUBLE = Symbol();
const BLOCK_ITEMS = 1024;

const double = new Float64Array(1);
const doubleBytes = new Uint8Array(double.buffer);

interface Block {
  bytes: Uint8Array;
  readonly starts: Uint32Array;
}

interface Shape {
  readonly keys: readonly string[];
  /** V8 copies this far more quickly than it adds the keys one by one. */
  readonly template: Readonly<Record<string, unknown>>;
}

export class PackedList<Item> implements Sequence<Item> {
  length = 0;
  private readonly blocks: Block[] = [];
  private readonly constants = new Numbering<unknown>();
  private readonly shapeNumbers = new Numbering<string>();
  private readonly shapes: Shape[] = [];
  private lastShape = -1;
  /** The last block's bytes, and how many of them are used. */
  private open = new Uint8Array(256);
  private end = 0;
  private reading: Uint8Array = this.open;
  private cursor = 0;

  static from<Item>(items: Iterable<Item>): PackedList<Item> {
    const list = new PackedList<Item>();
    for (const item of items) list.push(item);
    return list;
  }

  push(item: Item): void {
    const place = this.length++ % BLOCK_ITEMS;
    if (place === 0) this.blocks.push({ bytes: this.open, starts: new Uint32Array(BLOCK_ITEMS) });
    const block = this.blocks[this.blocks.length - 1];
    block.starts[place] = this.end;
    this.write(item);
    block.bytes = this.open;
    if (place < BLOCK_ITEMS - 1) return;
    block.bytes = this.open.slice(0, this.end);
    this.end = 0;
  }

  at(row: number): Item | undefined {
    const from = row < 0 ? row + this.length : row;
    if (!(from >= 0 && from < this.length)) return undefined;
    const { bytes, starts } = this.blocks[Math.floor(from / BLOCK_ITEMS)];
    this.reading = bytes;
    this.cursor = starts[from % BLOCK_ITEMS];
    return this.read() as Item;
  }

  *[Symbol.iterator](): Iterator<Item> {
    for (let row = 0; row < this.length; row++) yield this.at(row) as Item;
  }

  private write(value: unknown): void {
    if (typeof value === 'number') {
      const steps = Math.round(value * STEPS) | 0;
      if (Math.abs(steps) < MAX_STEPS && Object.is(steps / STEPS, value))
        return this.writeHead(DECIMAL, (steps << 1) ^ (steps >> 31));
      this.writeHead(CONSTANT, this.constants.add(DOUBLE));
      double[0] = value;
      this.open.set(doubleBytes, this.end);
      this.end += doubleBytes.length;
    } else if (typeof value !== 'object' || value === null) {
      this.writeHead(CONSTANT, this.constants.add(value));
    } else if (Array.isArray(value)) {
      this.writeHead(ARRAY, value.length);
      for (const member of value) this.write(member);
    } else {
      this.writeHead(OBJECT, this.shapeOf(Object.keys(value)));
      for (const member of Object.values(value)) this.write(member);
    }
  }

  /** Leaves room for a double. */
  private writeHead(type: number, number: number): void {
    if (this.end + 16 > this.open.length) {
      const grown = new Uint8Array(2 * this.open.length);
      grown.set(this.open);
      this.open = grown;
    }
    let rest = (number << 2) | type;
    for (; rest >>> 7 !== 0; rest >>>= 7) this.open[this.end++] = rest | 128;
    this.open[this.end++] = rest;
  }

  private shapeOf(keys: readonly string[]): number {
    const last = this.shapes.at(this.lastShape)?.keys;
    if (last?.length === keys.length && last.every((key, i) => key === keys[i])) return this.lastShape;
    this.lastShape = this.shapeNumbers.add(JSON.stringify(keys));
    this.shapes[this.lastShape] ??= {
      keys,
      template: JSON.parse(`{${keys.map((key) => `${JSON.stringify(key)}:null`).join()}}`) as Shape['template'],
    };
    return this.lastShape;
  }

  private read(): unknown {
    let head = 0;
    for (let shift = 0, byte = 128; byte >= 128; shift += 7) {
      byte = this.reading[this.cursor++];
      head |= (byte & 127) << shift;
    }
    const number = head >>> 2;
    switch (head & 3) {
      case DECIMAL:
        return ((number >>> 1) ^ -(number & 1)) / STEPS;
      case CONSTANT: {
        const constant = this.constants.keys[number];
        if (constant !== DOUBLE) return constant;
        for (let i = 0; i < doubleBytes.length; i++) doubleBytes[i] = this.reading[this.cursor++];
        return double[0];
      }
      case ARRAY: {
        const members = [];
        for (let i = 0; i < number; i++) members.push(this.read());
        return members;
      }
      default: {
        const { keys, template } = this.shapes[number];
        const record = { ...template };
        for (const key of keys) record[key] = this.read();
        return record;
      }
    }
  }
}
