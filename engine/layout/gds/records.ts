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
