// A rectilinear clip, cut along all its edges into a grid of cells that are each shape or space.
import type { Box } from '../../base/geometry/box.js';
import { unpackRings, type Polygons } from '../../base/geometry/polygons.js';

/** Rows from the bottom up, each from the left: `1` is shape and `0` space. */
export type Topology = readonly string[];

export interface Squish {
  readonly topology: Topology;
  /** The columns' widths and the rows' heights. */
  readonly widths: readonly number[];
  readonly heights: readonly number[];
}

export const keyOf = (topology: Topology): string => topology.join('/');

export function transposed(topology: Topology): Topology {
  return Array.from(topology[0], (_, column) => topology.reduce((line, row) => line + row[column], ''));
}

export function turned({ topology, widths, heights }: Squish): Squish {
  return { topology: transposed(topology), widths: heights, heights: widths };
}

function upsideDown({ topology, widths, heights }: Squish): Squish {
  return { topology: topology.toReversed(), widths, heights: heights.toReversed() };
}

/** The pattern itself, then its mirror images. No quarter turns: they would change the direction of the wires. */
export function mirrorImages(squish: Squish): Squish[] {
  return [squish, turned(upsideDown(turned(squish)))].flatMap((image) => [image, upsideDown(image)]);
}

/** The scan lines that cells of these sizes lie between, from 0. */
export function linesOf(sizes: readonly number[]): number[] {
  const lines = [0];
  sizes.forEach((size, i) => lines.push(lines[i] + size));
  return lines;
}

export const sizesBetween = (lines: readonly number[]): number[] => lines.slice(1).map((line, i) => line - lines[i]);

/** The squish pattern of merged, rectilinear outlines in the square from 0 to `side`. */
export function squishOf(outlines: Polygons, side: number): Squish {
  const [xs, ys] = [0, 1].map((axis) =>
    [...new Set([0, side, ...outlines.xy.filter((_, at) => at % 2 === axis)])].sort((a, b) => a - b),
  );
  const crossings = ys.slice(1).map(() => new Uint8Array(xs.length));
  for (const ring of unpackRings(outlines)) {
    for (let from = ring.length - 2, to = 0; to < ring.length; from = to, to += 2) {
      const [column, a, b] = [xs.indexOf(ring[to]), ys.indexOf(ring[from + 1]), ys.indexOf(ring[to + 1])];
      for (let row = Math.min(a, b); row < Math.max(a, b); row++) crossings[row][column] ^= 1;
    }
  }
  const topology = crossings.map((row) => {
    for (let column = 1; column < row.length; column++) row[column] ^= row[column - 1];
    return row.subarray(0, -1).join('');
  });
  return { topology, widths: sizesBetween(xs), heights: sizesBetween(ys) };
}

function mergedRows({ topology, widths, heights }: Squish): Squish {
  const isFirst = (_: unknown, row: number): boolean => topology[row] !== topology[row - 1];
  return { topology: topology.filter(isFirst), widths, heights: sizesBetween(linesOf(heights).filter(isFirst)) };
}

/** The same shapes with no scan line to spare. */
export function merged(squish: Squish): Squish {
  return turned(mergedRows(turned(mergedRows(squish))));
}

function paddedRows(squish: Squish, count: number): Squish {
  const [topology, heights] = [[...squish.topology], [...squish.heights]];
  while (topology.length < count) {
    const row = heights.indexOf(Math.max(...heights));
    topology.splice(row, 0, topology[row]);
    heights.splice(row, 1, Math.floor(heights[row] / 2), Math.ceil(heights[row] / 2));
  }
  return { ...squish, topology, heights };
}

/** The same shapes in `count` rows and columns. The largest are halved, so a new edge appears where there is room. */
export function padded(squish: Squish, count: number): Squish {
  return turned(paddedRows(turned(paddedRows(squish, count)), count));
}

/** One box for each run of shape in a row. */
export function boxesOf({ topology, widths, heights }: Squish): Box[] {
  const [xs, ys] = [linesOf(widths), linesOf(heights)];
  return topology.flatMap((cells, row) =>
    Array.from(cells.matchAll(/1+/g), ({ index, 0: run }) => ({
      left: xs[index],
      bottom: ys[row],
      right: xs[index + run.length],
      top: ys[row + 1],
    })),
  );
}
