// The lengths that a range pattern constrains: sums of its rectangles' edges, such as `b.left - a.right`.
import { solve, type Constraint } from 'yalps';
import { excerpt } from '../../../base/text.js';
import { PatternError, toPm, type RangeEntry } from '../entry.js';
import type { EdgeBounds, RangeGraph } from './range-graph.js';

/** On each axis, rectangle r has the edges 2r and 2r + 1. */
interface Term {
  readonly axis: number;
  readonly edge: number;
  readonly factor: number;
}

/** In picometres. A missing bound is null, as this travels as JSON. */
export interface RangedLength {
  readonly text: string;
  readonly terms: readonly Term[];
  readonly min: number | null;
  readonly max: number | null;
  readonly optimal?: number;
}

/** The axis, and the factors of the low and the high edge. */
const PARTS: Readonly<Record<string, readonly number[] | undefined>> = {
  left: [0, 1, 0],
  right: [0, 0, 1],
  width: [0, -1, 1],
  bottom: [1, 1, 0],
  top: [1, 0, 1],
  height: [1, -1, 1],
};
const TERM = /\s*([+-]?)\s*(?:(\d+(?:\.\d+)?)\s*\*?\s*)?([A-Za-z_]\w*)\.(left|right|width|bottom|top|height)\b\s*/gy;

function termsOf(text: string, rectangles: readonly string[]): Term[] {
  const found = [...text.matchAll(TERM)];
  if (found.map(([whole]) => whole).join('') !== text || found.some(([, sign], i) => i > 0 && sign === '')) {
    throw new PatternError(`"${excerpt(text)}" is not a length such as a.width or b.left - a.right`);
  }
  const sums = new Map<string, Term>();
  for (const [, sign, times = '1', name, part] of found) {
    if (!rectangles.includes(name)) throw new PatternError(`"${excerpt(text)}" names ${name}, which is no rectangle`);
    const [axis, ...factors] = PARTS[part] ?? [];
    factors.forEach((factor, side) => {
      const edge = 2 * rectangles.indexOf(name) + side;
      const before = sums.get(`${axis} ${edge}`)?.factor ?? 0;
      sums.set(`${axis} ${edge}`, { axis, edge, factor: before + factor * Number(sign + times) });
    });
  }
  const terms = [...sums.values()].filter(({ factor }) => factor !== 0).sort((a, b) => a.factor - b.factor);
  const drift = (axis: number): number => terms.reduce((sum, term) => sum + (term.axis === axis ? term.factor : 0), 0);
  if (terms.length === 0 || Math.abs(drift(0)) + Math.abs(drift(1)) > 1e-9) {
    throw new PatternError(`"${excerpt(text)}" is a place, or nothing. A length is a difference of edges on one axis`);
  }
  return terms;
}

export function parseLength(
  { length: text, is, min = is, max = is, optimal }: RangeEntry,
  rectangles: readonly string[],
): RangedLength {
  const rangeError = (cause: string): PatternError => new PatternError(`the range of ${excerpt(text)} ${cause}`);
  if (min === undefined && max === undefined) throw rangeError('needs min, max or is');
  if (is !== undefined && (min !== is || max !== is)) throw rangeError('has is, so it can have no min or max');
  const [low, high] = [min ?? -Infinity, max ?? Infinity];
  if (low > high) throw rangeError(`is impossible: its min of ${min} is above its max of ${max}`);
  if (optimal !== undefined && (optimal < low || optimal > high)) throw rangeError('does not hold its optimal value');
  return {
    text,
    terms: termsOf(text, rectangles),
    min: min === undefined ? null : toPm(min),
    max: max === undefined ? null : toPm(max),
    optimal: optimal === undefined ? undefined : toPm(optimal),
  };
}

/** One edge minus another, which a range graph can hold. The first term is the one that is subtracted. */
export const isDifference = ({ terms }: RangedLength): boolean => terms.length === 2 && terms[1].factor === 1;

/** The minimum and maximum of a sum, by linear programming. Undefined if the lengths cannot all hold. */
export function rangeOfSum(
  sum: readonly Term[],
  lengths: readonly RangedLength[],
  graphs: readonly RangeGraph[],
  bounds: readonly EdgeBounds[],
): [number, number] | undefined {
  // The solver's variables start at 0, so each edge is measured from its lowest place.
  const base = (terms: readonly Term[]): number =>
    terms.reduce((total, { axis, edge, factor }) => total + factor * bounds[axis].low[edge], 0);
  const variables = graphs.map((graph) => graph.map(() => new Map<number, number>()));
  const constraints: Constraint[] = [];
  const constrain = (terms: readonly Term[], min: number | null, max: number | null): void => {
    for (const { axis, edge, factor } of terms) variables[axis][edge].set(constraints.length, factor);
    constraints.push({ min: (min ?? -Infinity) - base(terms), max: (max ?? Infinity) - base(terms) });
  };
  constrain(sum, null, null);
  for (const { terms, min, max } of lengths) constrain(terms, min, max);
  graphs.forEach((graph, axis) => {
    const { low, high } = bounds[axis];
    graph.forEach((row, i) => {
      constrain([{ axis, edge: i, factor: 1 }], null, high[i]);
      row.forEach((maxGap, j) => {
        if (i === j || maxGap >= high[j] - low[i]) return;
        const terms = [i, j].map((edge) => ({ axis, edge, factor: edge === i ? -1 : 1 }));
        constrain(terms, null, maxGap);
      });
    });
  });
  const [lowest, highest] = (['minimize', 'maximize'] as const).map((direction) =>
    solve({
      direction,
      objective: 0,
      constraints: [...constraints.entries()],
      variables: [...variables.flat().entries()],
    }),
  );
  return lowest.status === 'optimal' ? [lowest.result + base(sum), highest.result + base(sum)] : undefined;
}
