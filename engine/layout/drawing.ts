import { ringCount, type Polygons } from '../base/geometry/polygons.js';
import { roundToGrid } from '../base/geometry/transform.js';
import { quoteName } from '../base/text.js';
import { FormatError, LIMITS, pastLimit } from './limits.js';
import { checkCoordinate, doubleArea } from './outlines.js';

/** One flat cell to write. Lengths are dbu, and are rounded on writing. */
export interface Drawing {
  readonly dbuUm: number;
  readonly cell: string;
  readonly layers: readonly DrawingLayer[];
}

export interface DrawingLayer {
  readonly layer: number;
  readonly datatype: number;
  /** The layer's name. Only OASIS stores it. */
  readonly name?: string;
  /** Simple rings without holes. */
  readonly polygons: Polygons;
  readonly texts?: readonly { readonly x: number; readonly y: number; readonly text: string }[];
}

export function gridCoordinate(dbu: number): number {
  const rounded = roundToGrid(dbu);
  checkCoordinate(rounded);
  return rounded;
}

/** The rings as `[x0, y0, x1, y1, …]` on the grid, without repeated points. Those left with no area are dropped. */
export function* gridRings(polygons: Polygons): Generator<number[]> {
  const { xy, starts } = polygons;
  for (let index = 0; index < ringCount(polygons); index++) {
    const ring: number[] = [];
    for (let p = 2 * starts[index]; p < 2 * starts[index + 1]; p += 2) {
      const x = gridCoordinate(xy[p]);
      const y = gridCoordinate(xy[p + 1]);
      if (x !== ring.at(-2) || y !== ring.at(-1)) ring.push(x, y);
    }
    if (doubleArea(ring, 0, ring.length) === 0) continue;
    yield ring[0] === ring.at(-2) && ring[1] === ring.at(-1) ? ring.slice(0, -2) : ring;
  }
}

export function checkLayerNumbers({ layer, datatype }: DrawingLayer, max: number): void {
  if ([layer, datatype].every((number) => Number.isInteger(number) && number >= 0 && number <= max)) return;
  throw new FormatError(`the layer ${layer}/${datatype} needs whole numbers from 0 to ${max}`);
}

export function encodeText(text: string): Buffer {
  const bytes = Buffer.from(text);
  if (bytes.length > LIMITS.nameBytes) throw pastLimit('bytes in a name or text', LIMITS.nameBytes);
  if (bytes.includes(0)) throw new FormatError(`${quoteName(text)} holds a zero byte`);
  return bytes;
}
