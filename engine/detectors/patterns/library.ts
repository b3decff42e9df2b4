// The pattern library file. docs/patterns.md describes it.
import { z } from 'zod';
import { InputError } from '../../base/io/input-error.js';
import { parseSettings, placesIn } from '../../base/io/settings-file.js';
import { readTextFile, type TextFile } from '../../base/io/text-file.js';
import { addToList, formatUpTo } from '../../base/io/yaml-list.js';
import { excerpt } from '../../base/text.js';
import { entrySchema, PatternError, type PatternEntry } from './entry.js';
import { KnownPatterns } from './identity.js';
import { patternOf, type Pattern } from './pattern.js';

export interface PatternLibrary {
  readonly path: string;
  readonly sha256: string;
  readonly patterns: readonly Pattern[];
}

const LIST = { key: 'patterns', format: 1 };
const MAX_PATTERNS = 50_000;
const librarySchema = z.strictObject({
  format: formatUpTo(LIST.format).optional(),
  patterns: z.array(entrySchema).max(MAX_PATTERNS).nullable(),
});

function parseLibrary({ text, sha256 }: TextFile, path: string): PatternLibrary {
  const names = new Set<string>();
  const patterns = (parseSettings(text, path, librarySchema).patterns ?? []).map((entry, i) => {
    try {
      if (names.has(entry.name)) throw new PatternError('an earlier pattern has that name');
      names.add(entry.name);
      return patternOf(entry);
    } catch (error) {
      if (!(error instanceof PatternError)) throw error;
      throw new InputError(`${placesIn(text, path)(['patterns', i], entry.name)}: ${error.message}.`);
    }
  });
  return { path, sha256, patterns };
}

/** Reads a pattern library. A pattern that nothing could match gives an InputError with its name. */
export async function loadPatterns(path: string): Promise<PatternLibrary> {
  return parseLibrary(await readTextFile(path), path);
}

export interface Addition {
  /** What was added, under the names that it got. */
  readonly items: readonly PatternEntry[];
  /** How many were left out, as the library has their equals. */
  readonly known: number;
  readonly total: number;
  readonly notes: readonly string[];
}

/** Adds the patterns that the library lacks. Where a name is taken, a number is put after it. */
export function addPatterns(path: string, entries: readonly PatternEntry[]): Promise<Addition> {
  return addToList(path, LIST, (file) => {
    const held = (file ? parseLibrary(file, path).patterns : []).map(({ entry }) => entry);
    const known = new KnownPatterns(held);
    const names = new Set(held.map(({ name }) => name));
    const notes: string[] = [];
    const items = entries
      .filter((entry) => known.add(entry))
      .map((entry) => {
        let { name } = entry;
        for (let copy = 2; names.has(name); copy++) name = `${entry.name.slice(0, 190)}-${copy}`;
        names.add(name);
        if (name !== entry.name)
          notes.push(`Another pattern is called ${excerpt(entry.name)}, so this one is ${excerpt(name)}.`);
        return { ...entry, name };
      });
    const total = held.length + items.length;
    if (total > MAX_PATTERNS)
      throw new InputError(`${path}: it would hold more than the limit of ${MAX_PATTERNS} patterns.`);
    return { items, known: entries.length - items.length, total, notes };
  });
}
