import type { LazyReport } from './lazy-report.js';
import type { Sequence } from './lists/sequence.js';

/** One marker or site a line, so that `grep` and `diff` are useful on a report. */
export function* reportAsJson({
  format,
  summary,
  shard,
  markers,
  weak_spots = [],
  sites,
}: LazyReport): Iterable<string> {
  yield `{\n  "format": ${format},\n  "summary": ${JSON.stringify(summary, null, 2).replaceAll('\n', '\n  ')}`;
  if (shard) yield `,\n  "shard": ${JSON.stringify(shard)}`;
  yield* list('markers', markers);
  yield* list('weak_spots', weak_spots);
  if (sites) yield* list('sites', sites);
  yield '\n}\n';
}

function* list(name: string, items: Sequence<object>): Iterable<string> {
  yield `,\n  "${name}": [`;
  for (let i = 0; i < items.length; i++) yield `${i > 0 ? ',' : ''}\n    ${JSON.stringify(items.at(i))}`;
  yield items.length > 0 ? '\n  ]' : ']';
}
