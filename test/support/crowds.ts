// Layouts with very many shapes or corners in one window, on layer 68/20, in nanometres. `count` is about how many.
import { Random } from '../../engine/base/random.js';
import { aref, cell, element, libraryHead, onLayer, record, xy } from './gds-bytes.js';

export const CROWD_LAYER = '68/20';

/** A polygon of any size: its points go on over several XY records. */
function ring(points: number[]) {
  const closed = [...points, points[0], points[1]].map(Math.round);
  const parts = Array.from({ length: Math.ceil(closed.length / 16_000) }, (_, i) =>
    xy(closed.slice(16_000 * i, 16_000 * (i + 1))),
  );
  return element(8, onLayer(68, 20), ...parts);
}
const box = (x: number, y: number, width: number, height = width) =>
  ring([x, y, x + width, y, x + width, y + height, x, y + height]);
const diamond = (x: number, y: number, half: number) =>
  ring([x + half, y, x + 2 * half, y + half, x + half, y + 2 * half, x, y + half]);

const library = (...cells: Buffer[]) => Buffer.concat([libraryHead(), ...cells, record(4)]);
const flat = (shapes: Buffer[]) => library(cell('TOP', Buffer.concat(shapes)));
const sideOf = (count: number) => Math.round(Math.sqrt(count));

export function arrayOf(shape: Buffer, side: number, pitch: number) {
  return library(cell('ONE', shape), cell('TOP', aref('ONE', side, side, [0, 0, side * pitch, 0, 0, side * pitch])));
}

function each<Item>(count: number, make: (i: number, random: Random) => Item) {
  const random = new Random(count);
  return Array.from({ length: count }, (_, i) => make(i, random));
}

/** On a square grid. */
const onGrid = (count: number, pitch: number, make: (x: number, y: number, random: Random) => Buffer) =>
  each(count, (i, random) => make(pitch * (i % sideOf(count)), pitch * Math.floor(i / sideOf(count)), random));

export const CROWDS: Record<string, (count: number) => Buffer> = {
  'squares, an array': (count) => arrayOf(box(0, 0, 5), sideOf(count), 10),
  'squares, scattered': (count) =>
    flat(onGrid(count, 14, (x, y, random) => box(x + random.below(6), y + random.below(6), 3 + random.below(5)))),
  'squares, far apart': (count) => flat(onGrid(count, 40, (x, y, random) => box(x, y, 3 + random.below(20)))),
  'slanted, an array': (count) => arrayOf(diamond(0, 0, 4), sideOf(count), 12),
  'slanted, scattered': (count) =>
    flat(
      onGrid(count, 16, (x, y, random) =>
        ring([x, y + random.below(4), x + 8 + random.below(4), y + random.below(4), x + random.below(9), y + 11]),
      ),
    ),
  'stacked squares': (count) => flat(each(count, (_, random) => box(random.below(3000), random.below(3000), 200))),
  'stacked, slanted': (count) => flat(each(count, (_, random) => diamond(random.below(3000), random.below(3000), 100))),
  'holes in a plate': (count) =>
    flat(
      each(sideOf(count) + 1, (i) => [
        box(10 * i, 0, 5, 10 * sideOf(count)),
        box(0, 10 * i, 10 * sideOf(count), 5),
      ]).flat(),
    ),
  // A window has room for only some thousands of lines, so the count goes into their length.
  'hairline comb': (count) =>
    flat([
      box(0, 0, 50, 4 * (count >> 5)),
      ...each(count >> 5, (i, random) => box(0, 4 * i, 8000 + random.below(500), 2)),
    ]),
  'slanted hairlines': (count) =>
    flat(each(count >> 5, (i) => ring([8 * i, 0, 8 * i + 4, 0, 8 * i + 5004, 5000, 8 * i + 5000, 5000]))),
  'one toothed polygon': (count) => {
    // Bars from a spine, each with teeth along its top.
    const side = sideOf(count);
    const bar = (row: number) => [
      [10 * side + 5, 15 * row, 10 * side + 5, 15 * row + 5],
      each(side, (i) => [10 * (side - i), 15 * row] as const).flatMap(([x, y]) => [
        x,
        y + 5,
        x,
        y + 10,
        x - 5,
        y + 10,
        x - 5,
        y + 5,
      ]),
      [0, 15 * row + 5, 0, 15 * row + 15],
    ];
    return flat([ring([-20, 0, ...each(side, bar).flat(2), -20, 15 * side])]);
  },
  'one ragged disc': (count) =>
    flat([
      ring(
        each(count, (i, random) => {
          const [angle, radius] = [(2 * Math.PI * i) / count, 4000 + random.below(30)];
          return [5000 + radius * Math.cos(angle), 5000 + radius * Math.sin(angle)];
        }).flat(),
      ),
    ]),
};
