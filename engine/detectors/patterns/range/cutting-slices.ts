// Turns a range pattern into its cutting-slices: one for each order that its edges can have.
import { boxMiddle, type Box } from '../../../base/geometry/box.js';
import { EMPTY, SOLID } from '../../../base/geometry/slabs.js';
import { excerpt } from '../../../base/text.js';
import { boxToPm, MAX_SIDE_UM, PatternError, pmToUm, toPm, type PatternEntry, type BoxSide } from '../entry.js';
import { isDifference, parseLength, rangeOfSum, type RangedLength } from './lengths.js';
import { propagateBounds, definiteGraphs, freeGraph, narrowed, type RangeGraph } from './range-graph.js';

/** The lines that part an axis into bands. The first and the last are the window's borders. */
export interface Axis {
  readonly graph: RangeGraph;
  /** For each line, an edge that lies on it. */
  readonly lines: readonly number[];
}

export interface CuttingSlice {
  /** Along x, then along y. */
  readonly axes: readonly [Axis, Axis];
  /** From the bottom up, the state of each cell. No two neighbouring rows or columns are equal. */
  readonly rows: readonly (readonly number[])[];
}

/** A range pattern, ready for matching. Lengths are picometres. */
export interface RangeForm {
  readonly type: 'range';
  readonly lengths: readonly RangedLength[];
  readonly slicings: readonly CuttingSlice[];
  /** Measured from the middle of a match's edges. By default, the box around those edges. */
  readonly marker?: Box;
  readonly longestSide: number;
}

const MAX_SLICINGS = 500;
const AXIS_SIDES: readonly (readonly BoxSide[])[] = [
  ['left', 'right'],
  ['bottom', 'top'],
];

function graphOf(axis: number, lengths: readonly RangedLength[], rectangles: readonly string[]): RangeGraph {
  let graph = freeGraph(2 * rectangles.length);
  for (const i of rectangles.keys()) graph = narrowed(graph, 2 * i, 2 * i + 1, 1, Infinity) ?? graph;
  for (const { text, terms, min, max } of lengths.filter((one) => isDifference(one) && one.terms[0].axis === axis)) {
    const [from, to] = terms.map(({ edge }) => edge);
    const next = narrowed(graph, from, to, min ?? -Infinity, max ?? Infinity);
    if (!next) {
      const allowed = [-graph[to][from], graph[from][to]].map((pm) => (Number.isFinite(pm) ? pmToUm(pm) : 'no limit'));
      throw new PatternError(
        `the range of ${excerpt(text)} is impossible: the ranges before it allow only from ${allowed.join(' to ')}`,
      );
    }
    graph = next;
  }
  const name = (edge: number): string => `${rectangles[edge >> 1]}.${AXIS_SIDES[axis][edge & 1]}`;
  graph.forEach((row, i) => {
    const j = row.findIndex((max) => max > toPm(MAX_SIDE_UM));
    if (j < 0) return;
    throw new PatternError(`nothing keeps ${name(j)} - ${name(i)} below ${MAX_SIDE_UM} µm. Give it a range`);
  });
  return graph;
}

/** Adds the window's borders as two more edges. Beyond a side that is not open lies 1 pm of empty space. */
function axisOf(graph: RangeGraph, isOpen: readonly boolean[]): Axis {
  const order = [...graph.keys()].sort((i, j) => Math.sign(graph[j][i]));
  const distinct = order.filter((edge, at) => at === 0 || graph[order[at - 1]][edge] > 0);
  const borders = [distinct[0], distinct[distinct.length - 1]];
  const shifts = [isOpen[0] ? 0 : -1, isOpen[1] ? 0 : 1];
  const all = [
    ...order.map((_, edge) => ({ edge, shift: 0 })),
    ...borders.map((edge, i) => ({ edge, shift: shifts[i] })),
  ];
  const wider = all.map((from) => all.map((to) => graph[from.edge][to.edge] + to.shift - from.shift));
  const inner = distinct.slice(isOpen[0] ? 1 : 0, isOpen[1] ? -1 : undefined);
  return { graph: wider, lines: [graph.length, ...inner, graph.length + 1] };
}

export function withAxesSwapped({ axes, rows }: CuttingSlice): CuttingSlice {
  return { axes: [axes[1], axes[0]], rows: rows[0].map((_, column) => rows.map((row) => row[column])) };
}

function withoutEqualRows({ axes: [x, y], rows }: CuttingSlice): CuttingSlice {
  const isNew = rows.map((row, i) => i === 0 || row.some((state, column) => state !== rows[i - 1][column]));
  return {
    axes: [x, { ...y, lines: y.lines.filter((_, i) => isNew[i] ?? true) }],
    rows: rows.filter((_, i) => isNew[i]),
  };
}

function slicingOf(x: Axis, y: Axis, rectangles: readonly string[]): CuttingSlice {
  const covers = ({ graph, lines }: Axis, band: number, rectangle: number): boolean =>
    graph[2 * rectangle][lines[band]] >= 0 && graph[lines[band]][2 * rectangle + 1] > 0;
  const rows = y.lines
    .slice(1)
    .map((_, row) =>
      x.lines
        .slice(1)
        .map((_, column) => (rectangles.some((_, r) => covers(x, column, r) && covers(y, row, r)) ? SOLID : EMPTY)),
    );
  return withAxesSwapped(withoutEqualRows(withAxesSwapped(withoutEqualRows({ axes: [x, y], rows }))));
}

function ordersOf(graph: RangeGraph, max: number): RangeGraph[] {
  const orders: RangeGraph[] = [];
  for (const order of definiteGraphs(graph)) {
    if (orders.push(order) <= max) continue;
    throw new PatternError(`its edges can lie in more than ${MAX_SLICINGS} orders. Narrow the ranges, or split it`);
  }
  return orders;
}

function sumsCanHold({ axes }: CuttingSlice, sums: readonly RangedLength[]): boolean {
  const graphs = axes.map(({ graph }) => graph);
  const bounds = graphs.flatMap((graph) => propagateBounds(graph, [{ edge: 0, low: 0, high: 0 }]) ?? []);
  return sums.length === 0 || rangeOfSum([], sums, graphs, bounds) !== undefined;
}

export function sliceRanges({ rectangles, ranges, open = [], marker }: PatternEntry): RangeForm {
  if (!rectangles || !ranges) throw new PatternError('it needs both rectangles and ranges');
  if (new Set(rectangles).size < rectangles.length) throw new PatternError('two of its rectangles have one name');
  const lengths = ranges.map((range) => parseLength(range, rectangles));
  const graphs = [0, 1].map((axis) => graphOf(axis, lengths, rectangles));
  const alongX = ordersOf(graphs[0], MAX_SLICINGS);
  const [xs, ys] = [alongX, ordersOf(graphs[1], MAX_SLICINGS / alongX.length)].map((orders, axis) => {
    const isOpen = AXIS_SIDES[axis].map((side) => open.includes(side));
    return orders.map((order) => axisOf(order, isOpen));
  });
  const sums = lengths.filter((length) => !isDifference(length));
  const slicings = xs
    .flatMap((x) => ys.map((y) => slicingOf(x, y, rectangles)))
    .filter((one) => sumsCanHold(one, sums));
  if (slicings.length === 0) {
    const texts = sums.map(({ text }) => excerpt(text)).join(', ');
    throw new PatternError(`its ranges are impossible: with the others, those of ${texts} cannot hold`);
  }
  if (slicings.some(({ rows }) => rows.flat().length === 1)) {
    throw new PatternError('with so many sides open it can be solid throughout, and has no edge to match');
  }
  const longestSide = Math.max(...graphs.flat(2)) + 2;
  const box = marker && boxToPm(marker);
  const { x, y } = boxMiddle(box ?? { left: 0, bottom: 0, right: 0, top: 0 });
  if (Math.max(Math.abs(x), Math.abs(y)) > longestSide / 2) throw new PatternError('its marker lies outside it');
  return { type: 'range', lengths, slicings, marker: box, longestSide };
}
