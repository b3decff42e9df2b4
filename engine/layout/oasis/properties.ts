import { FormatError } from '../limits.js';
import { cursorOn, type Cursor } from './cursor.js';

export interface PropertyFields {
  /** The info byte UUUUVCNS. */
  readonly info: number;
  /** Each is absent where that of the property before it holds. */
  readonly name?: Buffer;
  readonly values?: Buffer;
}

type Use = (number: number) => unknown;

/** Reads what follows a PROPERTY record's type. */
export function readProperty(cursor: Cursor, useName?: Use, useString?: Use): PropertyFields {
  const info = cursor.byte();
  const start = cursor.at;
  if (info & 0x04) {
    const number = cursor.unsigned();
    if (info & 0x02) useName?.(number);
    else cursor.take(number);
  }
  const middle = cursor.at;
  const name = info & 0x04 ? cursor.bytes.subarray(start, middle) : undefined;
  if (info & 0x08) return { info, name };
  for (let left = info >> 4 === 15 ? cursor.unsigned() : info >> 4; left > 0; left--) {
    const type = cursor.unsigned();
    if (type < 8) cursor.real(type);
    else if (type < 10) cursor.wide();
    else if (type < 13) cursor.skipString();
    else if (type > 15) throw new FormatError(`OASIS has no property value of type ${type}`);
    else {
      const number = cursor.unsigned();
      useString?.(number);
    }
  }
  return { info, name, values: cursor.bytes.subarray(middle, cursor.at) };
}

/** A property that leaves nothing out. A repeated one is given as `undefined`. */
export function explicitProperty(
  given: PropertyFields | undefined,
  before: PropertyFields | undefined,
): PropertyFields {
  const [own, last] = [given ?? before ?? { info: 0 }, before ?? { info: 0 }];
  const [named, valued] = [own.name ? own : last, own.values ? own : last];
  const info = (valued.info & 0xf0) | (named.info & 0x06) | (own.info & 0x01);
  return { info, name: named.name, values: valued.values };
}

/** Empty for a reference number that is not among `names`. */
export function propertyName({ info, name }: PropertyFields, names: ReadonlyMap<number, string>): string {
  const cursor = cursorOn(name);
  return info & 0x02 ? (names.get(cursor.unsigned()) ?? '') : cursor.text();
}
