import type { Drawing } from './drawing.js';
import { writeGds } from './gds/write-gds.js';
import type { LayoutFormat } from './layout.js';
import { databaseUnit, FormatError, locate } from './limits.js';
import { writeOasis } from './oasis/write-oasis.js';

/** The same drawing always gives the same bytes. */
export function encodeLayout(format: LayoutFormat, drawing: Drawing): Uint8Array {
  try {
    databaseUnit(drawing.dbuUm);
    if (drawing.cell === '') throw new FormatError('the cell has no name');
    return format === 'GDS2' ? writeGds(drawing) : writeOasis(drawing);
  } catch (error) {
    throw locate(error, `Cannot write ${format === 'GDS2' ? 'GDSII' : 'OASIS'}`);
  }
}
