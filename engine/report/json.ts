import type { Report } from './report.js';

/** One marker or site a line, so that `grep` and `diff` are useful on a report. */
export function* reportAsJson({ format, summary, shard, markers, weak_spots = [], sites }: Report): Iterable<string> {
  yield `{\n  "format": ${format},\n  "summary": ${JSON.stringify(summary, null, 2).replaceAll('\n', '\n  ')}`;
  if (shard) yield `,\n  "shard": ${JSON.stringify(shard)}`;
  yield* list('markers', markers);
  yield* list('weak_spots', weak_spots);
  if (sites) yield* list('sites', sites);
  yield '\n}\n';
}

function* list(name: string, items: readonly object[]): Iterable<string> {
  yield `,\n  "${name}": [`;
  for (const [i, item] of items.entries()) yield `${i > 0 ? ',' : ''}\n    ${JSON.stringify(item)}`;
  yield items.length > 0 ? '\n  ]' : ']';
}
