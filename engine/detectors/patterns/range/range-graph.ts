// The range graph of one axis (Yao, Sinha, Chiang, Hong and Cai, ICCAD 2006): how far each edge can lie from each other.

/** `most[i][j]` is the greatest value of edge j minus edge i, in whole picometres. The least is `-most[j][i]`. */
export type RangeGraph = readonly (readonly number[])[];

export function freeGraph(edges: number): RangeGraph {
  return Array.from({ length: edges }, (_, i) => Array.from({ length: edges }, (_, j) => (i === j ? 0 : Infinity)));
}

/** Demands `min ≤ to − from ≤ max`, and tightens all pairs. Nothing if that leaves some range empty. */
export function narrowed(
  graph: RangeGraph,
  from: number,
  to: number,
  min: number,
  max: number,
): RangeGraph | undefined {
  if (Math.max(min, -graph[to][from]) > Math.min(max, graph[from][to])) return undefined;
  return graph.map((row) =>
    row.map((most, j) => Math.min(most, row[from] + max + graph[to][j], row[to] - min + graph[from][j])),
  );
}

/** Splits every range that holds zero into less, equal and more. Each result has one order of the edges. */
export function* definiteGraphs(graph: RangeGraph): Generator<RangeGraph> {
  for (const [i, row] of graph.entries()) {
    const j = row.findIndex((most, j) => most >= 0 && graph[j][i] >= 0 && most + graph[j][i] > 0);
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
export interface Bounds {
  readonly low: readonly number[];
  readonly high: readonly number[];
}

export interface Pin {
  readonly edge: number;
  readonly low: number;
  readonly high: number;
}

/** What follows for all edges from the places of some. Nothing if they do not fit the ranges. */
export function boundsOf(graph: RangeGraph, pins: readonly Pin[]): Bounds | undefined {
  const low = graph.map((row) => pins.reduce((bound, pin) => Math.max(bound, pin.low - row[pin.edge]), -Infinity));
  const high = graph.map((_, j) =>
    pins.reduce((bound, pin) => Math.min(bound, pin.high + graph[pin.edge][j]), Infinity),
  );
  return low.every((bound, i) => bound <= high[i]) ? { low, high } : undefined;
}
