// Sorts cores into clusters: by the strings that slicing gives on their four sides, and then by their densities.
import { createHash } from 'node:crypto';
import { groupBy } from '../../../../base/collections.js';
import type { Box } from '../../../../base/geometry/box.js';
import { SOLID } from '../../../../base/geometry/slabs.js';
import type { Strips, Tiling } from '../../../../ml/index.js';

/** Each slice across the strips, as 1 for a block and 0 for a space. Equal neighbours are one slice. */
function slicesOf({ slabs }: Strips, { left, bottom, right, top }: Box): string[] {
  const slices: string[] = [];
  let last = '';
  for (let slab = slabs.slabAt(bottom); slabs.ys[slab] < top; slab++) {
    let [bits, edges] = ['', ''];
    for (let at = slabs.fragmentAt(slab, left); slabs.xs[at] < right; at++) {
      bits += slabs.states[at] === SOLID ? 1 : 0;
      edges += `${slabs.states[at]}:${Math.max(left, slabs.xs[at])} `;
    }
    if (edges !== last) slices.push(bits);
    last = edges;
  }
  return slices;
}

/** The codes on the bottom, right, top and left sides, counter-clockwise. Each starts with 1 for the boundary. */
export function sideStrings([horizontal, vertical]: Tiling, core: Box): bigint[][] {
  const [rows, columns] = [slicesOf(horizontal, core), slicesOf(vertical, vertical.turnBox(core))];
  const code = (bits: string): bigint => BigInt(`0b1${bits}`);
  const fromFarEnd = (bits: string): bigint => code([...bits].reverse().join(''));
  return [columns.map(code), rows.map(fromFarEnd), columns.map(fromFarEnd).reverse(), rows.map(code).reverse()];
}

/**
 * A key that is equal for two cores if two adjacent sides of one occur, in either direction, in the other. It hashes
 * the first such pair in sort order, and fits a 32-bit float.
 */
export function topologyOf(sides: readonly (readonly bigint[])[]): number {
  const pairs = sides.flatMap((side, i) => {
    const next = sides[(i + 1) % sides.length];
    return [`${side.join()};${next.join()}`, `${next.toReversed().join()};${side.toReversed().join()}`];
  });
  return createHash('sha256').update(pairs.sort()[0]).digest().readUIntBE(0, 3);
}

/** ρ: the least sum of differences between two square grids, over the eight orientations. */
export function densityDistance(a: Float32Array, b: Float32Array): number {
  const side = Math.sqrt(a.length);
  let min = Infinity;
  for (let turn = 0; turn < 8; turn++) {
    let sum = 0;
    for (let cell = 0; cell < a.length && sum < min; cell++) {
      const column = turn & 1 ? side - 1 - (cell % side) : cell % side;
      const row = turn & 2 ? side - 1 - Math.floor(cell / side) : Math.floor(cell / side);
      sum += Math.abs(a[cell] - b[turn & 4 ? column * side + row : row * side + column]);
    }
    min = Math.min(min, sum);
  }
  return min;
}

export interface Core {
  readonly topology: number;
  readonly densities: Float32Array;
}

/** R₀ for each cell of the grid, and K, the expected number of clusters of one topology. */
const [MIN_RADIUS, EXPECTED_CLUSTERS] = [0.005, 10];
/** The largest distance is estimated from this many cores. */
const MAX_COMPARED = 10;

/** Clusters the cores. A cluster's first core is its centroid. */
export function classify<One extends Core>(cores: readonly One[]): One[][] {
  return [...groupBy(cores, ({ topology }) => topology).values()].flatMap((alike) => {
    const apart = (a: One, b: One): number => densityDistance(a.densities, b.densities);
    const widest = alike
      .slice(0, MAX_COMPARED)
      .reduce((max, a) => alike.reduce((own, b) => Math.max(own, apart(a, b)), max), 0);
    const radius = Math.max(MIN_RADIUS * alike[0].densities.length, widest / EXPECTED_CLUSTERS);
    const clusters: One[][] = [];
    for (const core of alike) {
      const covering = clusters.find(([centroid]) => apart(centroid, core) <= radius);
      if (covering) covering.push(core);
      else clusters.push([core]);
    }
    return clusters;
  });
}
