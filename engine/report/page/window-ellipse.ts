// From a focus-exposure matrix to the window in which a place passes, and the largest ellipse inside it.
import type { ProcessWindow } from '../explanation.js';

const STEPS = 40;

/** At one defocus, the doses between which the place passes. */
export interface Slice {
  readonly nm: number;
  readonly low: number;
  readonly high: number;
}

/** It is centred on best focus. `nm` and `percent` are its half axes. */
export interface Ellipse {
  readonly dose: number;
  readonly nm: number;
  readonly percent: number;
}

type Matrix = Pick<ProcessWindow, 'scores' | 'dose_percent'> & { readonly focus_nm: readonly number[] };

/** The scores through dose at any defocus. An image changes with the square of that. */
function columnAt({ scores, focus_nm }: Matrix, nm: number): number[] {
  const next = Math.max(
    1,
    focus_nm.findIndex((at) => at > 0 && at >= nm - 1e-9),
  );
  const share = (nm ** 2 - focus_nm[next - 1] ** 2) / (focus_nm[next] ** 2 - focus_nm[next - 1] ** 2);
  return scores.map((row) => row[next - 1] + share * (row[next] - row[next - 1]));
}

function sliceAt(matrix: Matrix, nm: number): Slice | undefined {
  const [column, doses] = [columnAt(matrix, nm), matrix.dose_percent];
  const best = column.indexOf(Math.min(...column));
  if (column[best] >= 1) return undefined;
  const limits = [1, -1].map((way) => {
    let at = best;
    while (column[at + way] < 1) at += way;
    if (column[at + way] === undefined) return doses[at];
    return doses[at] + ((doses[at + way] - doses[at]) * (1 - column[at])) / (column[at + way] - column[at]);
  });
  return { nm, low: Math.min(...limits), high: Math.max(...limits) };
}

/** From best focus outwards, as far as any dose passes. The other side of focus is the same. */
export function slicesOf(matrix: Matrix): Slice[] {
  const slices: Slice[] = [];
  for (let step = 0; step <= STEPS; step++) {
    const slice = sliceAt(matrix, (Math.max(...matrix.focus_nm) * step) / STEPS);
    if (!slice) break;
    slices.push(slice);
  }
  return slices;
}

function tallestOfWidth(slices: readonly Slice[]): Ellipse {
  const { nm } = slices[slices.length - 1];
  const roomFor = (percent: number): number[] => {
    const halves = slices.map((slice) => percent * Math.sqrt(1 - (slice.nm / nm) ** 2));
    return [
      Math.max(...slices.map(({ low }, i) => low + halves[i])),
      Math.min(...slices.map(({ high }, i) => high - halves[i])),
    ];
  };
  let [fits, fails] = [0, slices[0].high - slices[0].low];
  for (let round = 0; round < 20; round++) {
    const percent = (fits + fails) / 2;
    const [least, most] = roomFor(percent);
    [fits, fails] = least <= most ? [percent, fails] : [fits, percent];
  }
  const [least, most] = roomFor(fits);
  return { dose: (least + most) / 2, nm, percent: fits };
}

export function largestEllipse(slices: readonly Slice[]): Ellipse | undefined {
  const areaOf = (ellipse?: Ellipse): number => (ellipse ? ellipse.nm * ellipse.percent : 0);
  return slices
    .slice(1)
    .map((_, i) => tallestOfWidth(slices.slice(0, i + 2)))
    .reduce<Ellipse | undefined>((a, b) => (areaOf(b) > areaOf(a) ? b : a), undefined);
}
