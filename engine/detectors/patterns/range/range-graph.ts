// The range graph of one axis (Yao, Sinha, Chiang, Hong and Cai, ICCAD 2006): how far each edge can lie from each other.

/** `graph[i][j]` is the maximum of edge j minus edge i, in whole picometres. The minimum is `-graph[j][i]`. */
export type RangeGraph = readonly (readonly number[])[];

export function freeGraph(edges: number): RangeGraph {
  return Array.from({ length: edges }, (_, i) => Array.from({ length: edges }, (_, j) => (i === j ? 0 : Infinity)));
}

/** Requires `min ≤ to − from ≤ max`, and tightens all pairs. Undefined if that leaves some range empty. */
export function narrowed(
  graph: RangeGraph,
  from: number,
  to: number,
  min: number,
  max: number,
): RangeGraph | undefined {
  if (Math.max(min, -graph[to][from]) > Math.min(max, graph[from][to])) return undefined;
  return graph.map((row) =>
    row.map((maxGap, j) => Math.min(maxGap, row[from] + max + graph[to][j], row[to] - min + graph[from][j])),
  );
}

/** Splits every range that holds zero into less, equal and more. Each result has one order of the edges. */
export function* definiteGraphs(graph: RangeGraph): Generator<RangeGraph> {
  for (const [i, row] of graph.entries()) {
    const j = row.findIndex((maxGap, j) => maxGap >= 0 && graph[j][i] >= 0 && maxGap + graph[j][i] > 0);
    if (j < 0) continue;
    for (const [min, max] of [
      [-Infinity, -1],
      [0, 0],
      [1, Infinity],
    ]) {
      const part = narrowed(graph, i, j, min, max);
      if (part) yield* definiteGraphs(part);
    }
    return;
  }
  yield graph;
}

/** Where each edge can lie. */
export interface EdgeBounds {
  readonly low: readonly number[];
  readonly high: readonly number[];
}

export interface EdgeBound {
  readonly edge: number;
  readonly low: number;
  readonly high: number;
}

/** The bounds of all edges, given those of some. Undefined if the given ones contradict the ranges. */
export function propagateBounds(graph: RangeGraph, known: readonly EdgeBound[]): EdgeBounds | undefined {
  const low = graph.map((row) =>
    known.reduce((bound, given) => Math.max(bound, given.low - row[given.edge]), -Infinity),
  );
  const high = graph.map((_, j) =>
    known.reduce((bound, given) => Math.min(bound, given.high + graph[given.edge][j]), Infinity),
  );
  return low.every((bound, i) => bound <= high[i]) ? { low, high } : undefined;
}
