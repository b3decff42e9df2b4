import { FormatError } from '../limits.js';

/** The record types of GDSII. The position in the list is the type's number. */
// prettier-ignore
const NAMES = [
  'HEADER', 'BGNLIB', 'LIBNAME', 'UNITS', 'ENDLIB', 'BGNSTR', 'STRNAME', 'ENDSTR',
  'BOUNDARY', 'PATH', 'SREF', 'AREF', 'TEXT', 'LAYER', 'DATATYPE', 'WIDTH',
  'XY', 'ENDEL', 'SNAME', 'COLROW', 'TEXTNODE', 'NODE', 'TEXTTYPE', 'PRESENTATION',
  'SPACING', 'STRING', 'STRANS', 'MAG', 'ANGLE', 'UINTEGER', 'USTRING', 'REFLIBS',
  'FONTS', 'PATHTYPE', 'GENERATIONS', 'ATTRTABLE', 'STYPTABLE', 'STRTYPE', 'ELFLAGS', 'ELKEY',
  'LINKTYPE', 'LINKKEYS', 'NODETYPE', 'PROPATTR', 'PROPVALUE', 'BOX', 'BOXTYPE', 'PLEX',
  'BGNEXTN', 'ENDEXTN', 'TAPENUM', 'TAPECODE', 'STRCLASS', 'RESERVED', 'FORMAT', 'MASK',
  'ENDMASKS', 'LIBDIRSIZE', 'SRFNAME', 'LIBSECUR',
] as const;

export type RecordName = (typeof NAMES)[number];

export const RECORD_HEADER_BYTES = 4;

export function recordName(type: number): RecordName | undefined {
  return NAMES[type];
}

export function recordType(name: RecordName): number {
  return NAMES.indexOf(name);
}

/** The position in the list is the data type's number. */
const DATA_TYPES = [
  'no data',
  'bits',
  '2-byte integers',
  '4-byte integers',
  '4-byte reals',
  '8-byte reals',
  'text',
] as const;

type Form = readonly [dataType: (typeof DATA_TYPES)[number], bytes?: number];

const [MARK, SHORT, LONG, REAL]: Form[] = [
  ['no data', 0],
  ['2-byte integers', 2],
  ['4-byte integers', 4],
  ['8-byte reals', 8],
];

/** Of the records that bear on the geometry. Any other is passed over, whatever it holds. */
// prettier-ignore
const FORMS: Partial<Record<RecordName, Form>> = {
  BOUNDARY: MARK, PATH: MARK, SREF: MARK, AREF: MARK, TEXT: MARK, BOX: MARK, NODE: MARK, ENDEL: MARK, ENDSTR: MARK,
  LAYER: SHORT, DATATYPE: SHORT, TEXTTYPE: SHORT, BOXTYPE: SHORT, PATHTYPE: SHORT, COLROW: ['2-byte integers', 4],
  WIDTH: LONG, BGNEXTN: LONG, ENDEXTN: LONG, XY: ['4-byte integers'],
  MAG: REAL, ANGLE: REAL, UNITS: ['8-byte reals', 16],
  STRANS: ['bits', 2], STRNAME: ['text'], SNAME: ['text'],
};
const FORMS_BY_TYPE = NAMES.map((name) => FORMS[name]);

/** Refuses a record whose numbers would be misread: a layer in four bytes would give its upper half. */
export function checkForm(type: number, dataType: number, dataBytes: number): void {
  const form = FORMS_BY_TYPE[type];
  if (!form) return;
  if (DATA_TYPES[dataType] !== form[0]) {
    const given = DATA_TYPES.at(dataType) ?? `data of the unknown type ${dataType}`;
    throw new FormatError(`the record declares ${given}, and GDSII prescribes ${form[0]}`);
  }
  if (dataBytes !== (form[1] ?? dataBytes))
    throw new FormatError(`the record holds ${dataBytes} bytes of data where ${form[1]} belong`);
}

/** A GDSII real is a sign bit, a power of 16 in excess 64, and a fraction of 56 bits. */
export function readReal(bytes: Buffer, at: number): number {
  const fraction = (bytes.readUIntBE(at + 1, 3) * 2 ** 32 + bytes.readUInt32BE(at + 4)) / 2 ** 56;
  return (bytes[at] & 0x80 ? -fraction : fraction) * 16 ** ((bytes[at] & 0x7f) - 64);
}

/** For a value above zero. */
export function encodeReal(value: number): Buffer {
  let exponent = 0;
  let fraction = value;
  for (; fraction >= 1; exponent++) fraction /= 16;
  for (; fraction < 1 / 16; exponent--) fraction *= 16;
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64BE(BigInt(fraction * 2 ** 56));
  bytes[0] = exponent + 64;
  return bytes;
}
