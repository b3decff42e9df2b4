export const MAGIC = Buffer.from('%SEMI-OASIS\r\n', 'latin1');
export const END_RECORD_BYTES = 256;
/** A flag and an offset for each of the six name tables. */
export const TABLE_OFFSET_FIELDS = 12;

/** The record types of OASIS (SEMI P39). The position in the list is the type's number. */
// prettier-ignore
const NAMES = [
  'PAD', 'START', 'END', 'CELLNAME', 'numbered CELLNAME', 'TEXTSTRING', 'numbered TEXTSTRING',
  'PROPNAME', 'numbered PROPNAME', 'PROPSTRING', 'numbered PROPSTRING', 'LAYERNAME', 'text LAYERNAME',
  'numbered CELL', 'CELL', 'XYABSOLUTE', 'XYRELATIVE', 'PLACEMENT', 'scaled PLACEMENT', 'TEXT',
  'RECTANGLE', 'POLYGON', 'PATH', 'TRAPEZOID', 'TRAPEZOID A', 'TRAPEZOID B', 'CTRAPEZOID', 'CIRCLE',
  'PROPERTY', 'repeated PROPERTY', 'XNAME', 'numbered XNAME', 'XELEMENT', 'XGEOMETRY', 'CBLOCK',
] as const;

export type RecordName = (typeof NAMES)[number];

export function recordName(type: number): RecordName | undefined {
  return NAMES[type];
}

export function recordType(name: RecordName): number {
  return NAMES.indexOf(name);
}
