// Layouts with gigabytes of shapes, and with millions of faults.
import { aref, cell, library, libraryHead, record } from '../support/gds-bytes.js';
import { box, fileOf, neck, wires } from '../support/wiring.js';

export const SHAPES_A_CELL = 100_000;

/** 400 cells make 2.4 GiB. */
export function* largeLibrary(cells: number) {
  const shapes = Buffer.concat(Array.from({ length: SHAPES_A_CELL }, (_, i) => box(0, 140 * i, 1000, 140 * i + 70)));
  yield libraryHead();
  for (let i = 0; i < cells; i++) yield cell(`C${i}`, shapes);
  yield cell(
    'TOP',
    ...Array.from({ length: cells }, (_, i) => aref(`C${i}`, 1, 1, [1200 * i, 0, 1200 * i + 1200, 0, 1200 * i, 1])),
  );
  yield record(4);
}

/** A file with one error for each member of an array. */
export function faultyArray(columns: number, lines: number) {
  // A window of this process is 6,489 nm wide, so with these steps few of them differ.
  const array = aref('NECK', columns, lines, [0, 0, columns * 2163, 0, 0, lines * 721]);
  return fileOf(library(cell('NECK', ...neck(700, 35), ...wires(0, 140, 3, 1500)), cell('TOP', array)));
}
