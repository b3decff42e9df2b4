// Sizes for a topology that keep a minimum width and space. Each rule asks for a least distance between two scan
// lines, so each axis is a system of difference constraints, which two passes solve.
import { linesOf, sizesBetween, transposed, type Squish, type Topology } from './squish.js';

/** The minimum width and space, as whole numbers in the unit of the sizes. */
export interface Rules {
  readonly width: number;
  readonly space: number;
}

interface Distance {
  readonly from: number;
  readonly to: number;
  readonly min: number;
}

/** A cell may shrink to this share of the minimum width, so that no step in an outline is squeezed to a sliver. */
const MIN_STEP = 0.5;

/** The rules along the rows. A clip's surroundings are empty, so a space that reaches the border needs no rule. */
function runDistances(topology: Topology, { width, space }: Rules): Distance[] {
  return topology.flatMap((row) =>
    Array.from(row.matchAll(/1+|(?<=1)0+(?=1)/g), ({ index, 0: run }) => ({
      from: index,
      to: index + run.length,
      min: run[0] === '1' ? width : space,
    })),
  );
}

/**
 * The pairs of corners that face each other across nothing but `between`, as [x₀, y₀, x₁, y₁] in scan lines.
 * The second is above the first: to its right if `lean` is 1, and to its left if it is −1.
 */
function facingCorners(topology: Topology, between: string, lean: number): number[][] {
  const isCorner = (x: number, y: number, dx: number, dy: number): boolean => {
    const [column, row] = [dx > 0 ? x - 1 : x, dy > 0 ? y - 1 : y];
    return (
      topology[row][column] !== between &&
      topology[row][column + dx] === between &&
      topology[row + dy][column] === between
    );
  };
  const [lower, upper]: number[][][] = [[], []];
  for (let y = 1; y < topology.length; y++) {
    for (let x = 1; x < topology[0].length; x++) {
      if (isCorner(x, y, lean, 1)) lower.push([x, y]);
      if (isCorner(x, y, -lean, -1)) upper.push([x, y]);
    }
  }
  const other = between === '0' ? '1' : '0';
  const isClear = (left: number, right: number, bottom: number, top: number): boolean =>
    topology.slice(bottom, top).every((row) => !row.slice(left, right).includes(other));
  return lower.flatMap(([x0, y0]) =>
    upper
      .filter(([x1, y1]) => y1 >= y0 && lean * (x1 - x0) >= 0 && isClear(Math.min(x0, x1), Math.max(x0, x1), y0, y1))
      .map(([x1, y1]) => [x0, y0, x1, y1]),
  );
}

/** Sizes that keep the distances, changed as little as can be. Undefined if the distances do not fit into `max`. */
function fittedSizes(wanted: readonly number[], distances: readonly Distance[], max: number): number[] | undefined {
  const latest = new Array<number>(wanted.length + 1).fill(max);
  for (const { from, to, min } of distances.toSorted((a, b) => b.from - a.from)) {
    latest[from] = Math.min(latest[from], latest[to] - min);
  }
  if (latest[0] < 0) return undefined;
  const lines = [0];
  for (const { from, to, min } of distances.toSorted((a, b) => a.to - b.to)) {
    lines[to] ??= Math.min(latest[to], lines[to - 1] + wanted[to - 1]);
    lines[to] = Math.max(lines[to], lines[from] + min);
  }
  return sizesBetween(lines);
}

/**
 * The topology with sizes near its own that keep the rules by Euclidean distance, and sum to at most `maxSide`.
 * Undefined if it finds none, or if two shapes meet in a corner.
 */
export function legalised(squish: Squish, rules: Rules, maxSide: number): Squish | undefined {
  const { topology } = squish;
  const wanted = [squish.widths, squish.heights].map((sizes) => sizes.map((size) => Math.max(1, size)));
  const [across, up] = [topology, transposed(topology)].map((rows, axis) => [
    ...runDistances(rows, rules),
    ...wanted[axis].map((size, from) => ({
      from,
      to: from + 1,
      min: Math.min(size, Math.ceil(MIN_STEP * rules.width)),
    })),
  ]);
  const [xs, ys] = wanted.map(linesOf);
  for (const between of ['0', '1']) {
    const rule = between === '0' ? rules.space : rules.width;
    for (const [x0, y0, x1, y1] of [1, -1].flatMap((lean) => facingCorners(topology, between, lean))) {
      if (x0 === x1 && y0 === y1) return undefined;
      // dx² + dy² ≥ rule² is not linear. Each axis takes its share, in the direction that the corners have now.
      const [dx, dy] = [Math.abs(xs[x1] - xs[x0]), ys[y1] - ys[y0]];
      const share = (part: number): number => Math.ceil((rule * part) / Math.hypot(dx, dy));
      if (dx > 0) across.push({ from: Math.min(x0, x1), to: Math.max(x0, x1), min: share(dx) });
      if (dy > 0) up.push({ from: y0, to: y1, min: share(dy) });
    }
  }
  const [widths, heights] = [across, up].map((distances, axis) => fittedSizes(wanted[axis], distances, maxSide));
  return widths && heights && { topology, widths, heights };
}
