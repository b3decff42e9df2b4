// What the resist keeps of a reference image at one process corner.
import { type Image, intensityAt } from './abbe.js';
import type { Point } from './wires.js';

export interface Print {
  readonly image: Image;
  /** The intensity at which the resist switches, at this corner's dose. */
  readonly level: number;
  /** 1 where bright prints, -1 where dark does. */
  readonly sign: number;
}

/** Positive where the point prints. */
export const excessAt = ({ image, level, sign }: Print, [x, y]: Point) => sign * (intensityAt(image, x, y) - level);

export const shifted = ([x, y]: Point, [ux, uy]: Point, distance: number): Point => [
  x + ux * distance,
  y + uy * distance,
];

/** How far from `start` the print first changes between printed and not, or `most`. */
export function distanceToEdge(print: Print, start: Point, direction: Point, most: number) {
  const { stepNm } = print.image;
  let before = excessAt(print, start);
  for (let distance = stepNm; distance < most + stepNm; distance += stepNm) {
    const here = excessAt(print, shifted(start, direction, distance));
    if (here > 0 !== before > 0) return Math.min(most, distance - (stepNm * here) / (here - before));
    before = here;
  }
  return most;
}

export interface Blob {
  /** Indices of the image's samples. */
  readonly samples: number[];
  /** Where the contour crosses the lines of the grid. */
  readonly outline: Point[];
}

/** The connected parts of the print, by flood fill. */
export function blobsOf({ image: { side, stepNm, values }, level, sign }: Print): Blob[] {
  const seen = new Uint8Array(values.length);
  const blobs: Blob[] = [];
  for (let seed = 0; seed < values.length; seed++) {
    if (seen[seed] || sign * (values[seed] - level) <= 0) continue;
    const blob: Blob = { samples: [seed], outline: [] };
    seen[seed] = 1;
    for (const at of blob.samples) {
      for (const step of [1, -1, side, -side]) {
        const next = at + step;
        if (next < 0 || next >= values.length || seen[next]) continue;
        if (sign * (values[next] - level) > 0) {
          seen[next] = 1;
          blob.samples.push(next);
        } else {
          const part = (Math.sign(step) * (values[at] - level)) / (values[at] - values[next]);
          const [dx, dy] = Math.abs(step) === 1 ? [part, 0] : [0, part];
          blob.outline.push([((at % side) + dx) * stepNm, (Math.floor(at / side) + dy) * stepNm]);
        }
      }
    }
    blobs.push(blob);
  }
  return blobs;
}
