// The pictures in the page of `engine diff`: each changed class in the earlier layout and in the later one.
import { basename, dirname, join } from 'node:path';
import { InputError } from '../engine/base/index.js';
import { readLayout, type Layout } from '../engine/layout/index.js';
import type { Comparison, Difference, Explanations, LazyReport } from '../engine/report/index.js';
import { DEFAULT_DETAILS, DEFAULT_PICTURES, explain, recordedChoices } from '../engine/workflows/index.js';
import { tell } from './terminal.js';

interface Run {
  readonly report: LazyReport;
  readonly path: string;
}

interface Flags {
  readonly layout?: readonly string[];
  readonly pictures?: number;
  readonly details?: number;
}

const STATUSES = ['new', 'worse', 'fixed'] as const;

/** A layout is known by its hash. One that was not named is looked for beside its report, and in the current folder. */
async function layoutsOf(runs: readonly Run[], named: readonly string[]): Promise<(Layout | undefined)[]> {
  const known = new Map<string, Layout>();
  for (const path of named) {
    const layout = await readLayout(path);
    if (!runs.some(({ report }) => report.summary.layout_sha256 === layout.sha256))
      throw new InputError(`${path}: it is the layout of neither report, or has changed since.`);
    known.set(layout.sha256, layout);
  }
  for (const { report, path } of runs) {
    for (const folder of new Set([dirname(path), '.'])) {
      if (known.has(report.summary.layout_sha256)) break;
      const layout = await readLayout(join(folder, basename(report.summary.layout))).catch((error: unknown) => {
        if (!(error instanceof InputError)) throw error;
      });
      if (layout) known.set(layout.sha256, layout);
    }
  }
  return runs.map(({ report }) => known.get(report.summary.layout_sha256));
}

export async function comparisonPictures(
  difference: Difference,
  runs: readonly [earlier: Run, later: Run],
  { layout: named = [], pictures = DEFAULT_PICTURES, details = DEFAULT_DETAILS }: Flags,
  signal: AbortSignal,
): Promise<Pick<Comparison, 'now' | 'before'>> {
  const changed = STATUSES.filter((status) => difference[status].length > 0);
  const layouts = changed.length + named.length > 0 ? await layoutsOf(runs, named) : [];
  const [before, now]: Comparison['now'][] = [{}, {}];
  for (const [i, { report, path }] of runs.entries()) {
    const [layout, isLater] = [layouts[i], i === 1];
    if (!layout && changed.length > 0)
      tell(`${report.summary.layout}, as ${path} had it, was not found. For its pictures, give --layout.`);
    if (!layout) continue;
    const choices = await recordedChoices(report.summary, {});
    for (const status of changed) {
      (isLater ? now : before)[status] = await explain(
        layout,
        { ...report, markers: difference[status], weak_spots: [] },
        {
          ...choices,
          pictures: Math.ceil(pictures / changed.length),
          details: isLater && status !== 'fixed' ? Math.ceil(details / changed.length) : 0,
          isForPage: isLater,
          signal,
        },
      );
    }
  }
  return { now, before };
}

/** The map and the notes of all those pictures together. */
export function notesOf({ now, before }: Comparison): Explanations | undefined {
  const all = [...Object.values(now), ...Object.values(before)];
  if (all.length === 0) return undefined;
  return { classes: new Map(), chip: all[0].chip, notes: [...new Set(all.flatMap(({ notes }) => notes))] };
}
