// The first columns of the browser's list. They say in words what the category and the later columns hold for scripts.
import { classKey, layerNamer, wordSize, type Finding, type ReportHead } from '../engine/report/index.js';

export const READING_COLUMNS = ['rank', 'layer_name', 'kind', 'prints', 'in_cell'];

/** It must be asked in the report's order. The places of a class share a rank, and the weak spots go on counting. */
export function readingColumns({ summary }: ReportHead): (finding: Finding) => Record<string, string | number> {
  const ranks = new Map<string, number>();
  const { shortNameOf } = layerNamer(summary.layers);
  return (finding) => {
    const key = `${finding.severity === 'info'} ${classKey(finding)}`;
    const rank = ranks.get(key) ?? ranks.size + 1;
    ranks.set(key, rank);
    const { layer, kind, cell = summary.cell } = finding;
    return { rank, layer_name: shortNameOf(layer), kind, prints: wordSize(finding), in_cell: cell };
  };
}
