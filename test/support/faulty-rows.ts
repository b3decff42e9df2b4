// Rows of cells on one metal layer, with three places that fail under a generic process. Lengths are nm.
import { mergeWithin } from '../../engine/base/geometry/booleans.js';
import { packRings } from '../../engine/base/geometry/polygons.js';
import { encodeLayout } from '../../engine/layout/write-layout.js';
import { fileOf } from './wiring.js';

const RULES = { widthNm: 36, spaceNm: 36 };

/** The side of one character of a picture, and so the usual width and space. */
const GRID = 56;
const RAIL = 2 * GRID;
const ROW_PITCH = 13 * GRID + RAIL;

type Rectangle = [left: number, bottom: number, right: number, top: number];

interface Cell {
  /** From rail to rail. `#` is metal. */
  readonly picture: string;
  /** Metal off the grid, which does not print well. */
  readonly fault?: Rectangle;
}

const INVERTER: Cell = {
  picture: `
    .#....
    .#..#.
    .#..#.
    ....#.
    ....#.
    .##.#.
    .##.#.
    .##.#.
    ....#.
    ....#.
    .#..#.
    .#..#.
    .#....`,
};

const NAND: Cell = {
  picture: `
    .#.....#.
    .#..#..#.
    .#..#..#.
    ....#....
    ....#....
    .##.#.##.
    .##.#.##.
    .##.#.##.
    ....#....
    ....####.
    .#.....#.
    .#.....#.
    .#.......`,
};

const LATCH: Cell = {
  picture: `
    ....#.......#...
    .#..#..###..#...
    .#..#..#....#...
    .#.....#........
    .#.....#.######.
    .#.###.#......#.
    .#.###.#.###..#.
    .#.....#.###..#.
    .#######......#.
    .#.......######.
    .#..#....#......
    .#..#....#..#...
    ....#.......#...`,
};

/** One line end is stretched to the least space from the next, between two neighbours. */
const FACING_ENDS: Cell = {
  picture: `
    .#.....
    .#.#.#.
    .#.#.#.
    .#.#.#.
    .#.#.#.
    .#.#.#.
    .#...#.
    .#.#.#.
    .#.#.#.
    .#.#.#.
    .#.#.#.
    .#.#.#.
    .....#.`,
  fault: [3 * GRID, 6 * GRID, 4 * GRID, 7 * GRID - RULES.spaceNm],
};

/** Two pads are joined by a lone wire of the least width. */
const THIN_LINK: Cell = {
  picture: `
    .#.......
    .#.###...
    .#.###...
    .........
    .........
    .........
    .........
    .........
    .........
    .........
    ...###.#.
    ...###.#.
    .......#.`,
  fault: [4 * GRID + 10, 3 * GRID, 4 * GRID + 10 + RULES.widthNm, 10 * GRID],
};

/** A landing pad of the least size, on its own. */
const SMALL_PAD: Cell = {
  picture: `
    .#.......
    .#.......
    .#######.
    .........
    .........
    .........
    .........
    .........
    .........
    .........
    .#######.
    .......#.
    .......#.`,
  fault: [4 * GRID, 6 * GRID, 4 * GRID + RULES.widthNm, 6 * GRID + RULES.widthNm],
};

/** From the bottom. */
const ROWS = [
  [LATCH, NAND, INVERTER, LATCH, NAND, INVERTER, NAND, NAND],
  [NAND, INVERTER, LATCH, THIN_LINK, NAND, LATCH, INVERTER, NAND],
  [INVERTER, LATCH, NAND, NAND, NAND, FACING_ENDS, NAND, INVERTER, NAND],
  [LATCH, INVERTER, SMALL_PAD, NAND, LATCH, NAND, NAND, INVERTER],
  [NAND, NAND, LATCH, INVERTER, NAND, INVERTER, LATCH, NAND],
];

const linesOf = ({ picture }: Cell) => picture.trim().split(/\s+/).reverse();

const metalOf = (cell: Cell) =>
  linesOf(cell).flatMap((line, y) =>
    [...line.matchAll(/#+/g)].map(({ index: x, 0: run }): Rectangle => [
      x * GRID,
      y * GRID,
      (x + run.length) * GRID,
      (y + 1) * GRID,
    ]),
  );

/** The faults, and places that print well. */
export const LABELS = [
  [2940, 2166, 'hotspot'],
  [1988, 1464, 'hotspot'],
  [1474, 2986, 'hotspot'],
  [476, 476, 'clean'],
  [2940, 3836, 'clean'],
  [3900, 1316, 'clean'],
] as const;

export function faultyRows() {
  const shapes: Rectangle[] = [];
  let length = 0;
  ROWS.forEach((cells, row) => {
    let x = 0;
    const y = row * ROW_PITCH + RAIL;
    const place = ([left, bottom, right, top]: Rectangle): Rectangle => [x + left, y + bottom, x + right, y + top];
    for (const cell of cells) {
      shapes.push(...metalOf(cell).map(place));
      if (cell.fault) shapes.push(place(cell.fault));
      x += linesOf(cell)[0].length * GRID;
    }
    length = Math.max(length, x);
  });
  for (let row = 0; row <= ROWS.length; row++) shapes.push([0, row * ROW_PITCH, length, row * ROW_PITCH + RAIL]);

  const rings = shapes.map(([left, bottom, right, top]) => [left, bottom, right, bottom, right, top, left, top]);
  const extent = { left: 0, bottom: 0, right: length, top: ROWS.length * ROW_PITCH + RAIL };
  return mergeWithin(packRings(rings), extent);
}

/** On layer 1/0 of the cell ROWS, which no technology map recognises. */
export function faultyRowsFile() {
  const layers = [{ layer: 1, datatype: 0, polygons: faultyRows() }];
  return fileOf(Buffer.from(encodeLayout('GDS2', { dbuUm: 0.001, cell: 'ROWS', layers })), 'rows.gds');
}
