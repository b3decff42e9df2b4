// What a picture of a pattern shows, in picometres.
import { boxPolygon } from '../../base/geometry/booleans.js';
import { boxMiddle, moveBox, type Box } from '../../base/geometry/box.js';
import { packRings, type Polygons } from '../../base/geometry/polygons.js';
import { SOLID } from '../../base/geometry/slabs.js';
import type { Colour } from '../../report/index.js';
import { geometryOf, mergedIn } from './fixed/geometry.js';
import { bandsAlong } from './fixed/outline-check.js';
import type { Pattern } from './pattern.js';
import type { RangeForm } from './range/cutting-slices.js';
import { isDifference } from './range/lengths.js';
import { narrowed, type RangeGraph } from './range/range-graph.js';

export interface Figure {
  readonly window: Box;
  /** From the back to the front. */
  readonly parts: readonly { readonly polygons: Polygons; readonly colour: Colour; readonly isOutline?: boolean }[];
}

const LAYERS: readonly Colour[] = [
  [120, 160, 215],
  [27, 120, 55],
  [118, 42, 131],
  [140, 81, 10],
];
const [TOLERANCE, DONT_CARE, WINDOW, MARKER]: readonly Colour[] = [
  [255, 166, 48],
  [215, 215, 215],
  [120, 130, 145],
  [178, 24, 43],
];

/** Sets one difference of edges as near to a value as the others allow. Without a value, to the middle of its range. */
function withLengthFixed(graph: RangeGraph, from: number, to: number, wanted?: number): RangeGraph {
  const [min, max] = [-graph[to][from], graph[from][to]];
  const value = Math.min(max, Math.max(min, wanted ?? Math.round((min + max) / 2)));
  return narrowed(graph, from, to, value, value) ?? graph;
}

/** Draws one instance of a range pattern, with the optimal lengths where it states them. */
function rangeFigure({ lengths, slicings: [{ axes, rows }], marker }: RangeForm): Figure {
  const [xs, ys] = axes.map(({ graph: free, lines }, axis) => {
    let graph = free;
    for (const { terms, optimal } of lengths.filter((one) => isDifference(one) && one.terms[0].axis === axis)) {
      if (optimal !== undefined) graph = withLengthFixed(graph, terms[0].edge, terms[1].edge, optimal);
    }
    for (let i = 1; i < lines.length; i++) graph = withLengthFixed(graph, lines[i - 1], lines[i]);
    return lines.map((line) => graph[lines[0]][line]);
  });
  const boxOf = (first: number): Box => ({
    left: xs[first],
    bottom: ys[first],
    right: xs[xs.length - 1 - first],
    top: ys[ys.length - 1 - first],
  });
  const cells = rows.flatMap((states, row) =>
    states.flatMap((state, i) =>
      state === SOLID ? [boxPolygon({ left: xs[i], bottom: ys[row], right: xs[i + 1], top: ys[row + 1] }).xy] : [],
    ),
  );
  const { x, y } = boxMiddle(boxOf(1));
  const parts = [
    { polygons: mergedIn(packRings(cells), boxOf(0)), colour: LAYERS[0] },
    { polygons: boxPolygon(boxOf(0)), colour: WINDOW, isOutline: true },
    { polygons: boxPolygon(marker ? moveBox(marker, x, y) : boxOf(1)), colour: MARKER, isOutline: true },
  ];
  return { window: boxOf(0), parts };
}

export function figureOf({ entry, form }: Pattern): Figure {
  if (form.type === 'range') return rangeFigure(form);
  const { window, marker, dontCare, layers } = geometryOf(entry);
  const tolerant = layers.flatMap(({ edges }) => edges.filter(({ tolerance }) => tolerance > 0));
  const parts = [
    { polygons: layers[0].outlines, colour: LAYERS[0] },
    { polygons: mergedIn(bandsAlong(tolerant, 0, 0), window), colour: TOLERANCE },
    ...layers.slice(1).map(({ outlines }, i) => ({ polygons: outlines, colour: LAYERS[1 + (i % 3)], isOutline: true })),
    { polygons: mergedIn(packRings(dontCare.map((box) => boxPolygon(box).xy)), window), colour: DONT_CARE },
    { polygons: boxPolygon(window), colour: WINDOW, isOutline: true },
    { polygons: boxPolygon(marker), colour: MARKER, isOutline: true },
  ];
  return { window, parts };
}
