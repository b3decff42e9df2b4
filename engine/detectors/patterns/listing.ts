// What `engine patterns` prints about a library.
import { InputError } from '../../base/io/input-error.js';
import { excerpt, quoteName } from '../../base/text.js';
import { rounded } from '../../base/units.js';
import { nearestNames } from '../../layout/index.js';
import { counted, type Severity } from '../../report/index.js';
import { pmToUm } from './entry.js';
import type { Addition, PatternLibrary } from './library.js';
import type { Pattern } from './pattern.js';

interface PatternInfo {
  readonly name: string;
  readonly layers: readonly string[];
  readonly severity: Severity;
  readonly match: 'exact' | 'tolerant' | 'range';
  readonly partial: boolean;
  readonly note: string;
}

export function wordSize({ entry: { window }, form }: Pattern): string {
  if (form.type === 'range') return `up to ${rounded(pmToUm(form.longestSide), 4)} µm`;
  const [left, bottom, right, top] = window ?? [0, 0, 0, 0];
  return `${rounded(right - left, 4)} × ${rounded(top - bottom, 4)} µm`;
}

export function infoOf({
  entry: { name, severity = 'error', partial = false, note },
  layers,
  form,
}: Pattern): PatternInfo {
  const match = form.type === 'range' ? 'range' : form.exact ? 'tolerant' : 'exact';
  return { name, layers, severity, match, partial, note: note ?? '' };
}

export function libraryLines({ path, patterns }: PatternLibrary): string[] {
  const rows = patterns.map((pattern) => {
    const { name, layers, severity, match, partial, note } = infoOf(pattern);
    return [
      name,
      layers.join(', '),
      severity,
      partial ? `${match}, partial` : match,
      wordSize(pattern),
      excerpt(note, 80),
    ];
  });
  const widths = rows.reduce(
    (widest, row) => row.map((cell, i) => Math.max(widest[i] ?? 0, cell.length)),
    [] as number[],
  );
  const lines = rows.map((row) => row.map((cell, i) => cell.padEnd(widths[i])).join('  '));
  return [`${path}: ${counted(patterns.length, 'pattern')}.`, ...lines.map((line) => `  ${line.trimEnd()}`)];
}

/** The patterns with these names, or all patterns if no name is given. */
export function patternsNamed({ path, patterns }: PatternLibrary, names: readonly string[]): readonly Pattern[] {
  if (patterns.length === 0) throw new InputError(`${path}: it has no pattern.`);
  if (names.length === 0) return patterns;
  return names.map((name) => {
    const found = patterns.find(({ entry }) => entry.name === name);
    if (found) return found;
    const known = patterns.map(({ entry }) => entry.name);
    const nearest = nearestNames(name, known, 3).map(quoteName).join(', ');
    throw new InputError(
      `${path}: no pattern is called ${quoteName(name)}.${nearest && ` Nearest names: ${nearest}.`}`,
    );
  });
}

export function wordAddition(path: string, { items, known, total }: Addition): string {
  const rest = known > 0 ? ` Left out, as it has their equals: ${known}.` : '';
  return `Added ${counted(items.length, 'pattern')} to ${path}, which now has ${total}.${rest}`;
}
