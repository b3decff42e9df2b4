// Since 0.29.1, KLayout can keep the review of `x.lyrdb` in `x.lyrdb.w`, which is a whole marker database.
import { stat } from 'node:fs/promises';
import { readDatabase, type Database, type Item } from './database.js';
import { comparableValue } from './notation.js';
import type { Source } from './read-xml.js';
import { finderOf, REVIEW_TAGS, type MarkFinder } from './review-marks.js';

/** A rank changes whenever a worse marker comes or goes. */
const UNSTABLE_VALUE = 'rank';

export async function sideFileOf(path: string): Promise<string | undefined> {
  const file = await stat(`${path}.w`).catch(() => undefined);
  return file?.isFile() ? `${path}.w` : undefined;
}

const valueNames = ({ items }: Database): Set<string | undefined> =>
  new Set(items.flatMap(({ listed }) => listed.map((value) => comparableValue(value).name)));

/**
 * As KLayout's Apply Waiver DB: an item takes the tags and the comment of the side file's item that has
 * its cell, its category and its values. A named value counts only if both files know that name.
 */
function applied(database: Database, side: Database): { items: Item[]; matched: number } {
  const [own, others] = [database, side].map(valueNames);
  const counts = (name?: string): boolean =>
    name === undefined || (name !== UNSTABLE_VALUE && own.has(name) && others.has(name));
  const keyOf = ({ cell, category, listed }: Item): string =>
    JSON.stringify([cell, category, listed.map(comparableValue).filter(({ name }) => counts(name))]);
  const reviewed = new Map(side.items.toReversed().map((item) => [keyOf(item), item]));
  let matched = 0;
  const items = database.items.map((item) => {
    const other = reviewed.get(keyOf(item));
    if (!other) return item;
    matched++;
    return { ...item, tags: other.tags, comment: other.comment };
  });
  return { items, matched };
}

/** The database with its side file applied, and a note if it has one. */
export async function readReviewedDatabase(source: Source): Promise<Database & { notes: string[] }> {
  const database = await readDatabase(source);
  const path = typeof source === 'string' ? await sideFileOf(source) : undefined;
  if (path === undefined) return { ...database, notes: [] };
  const { items, matched } = applied(database, await readDatabase(path));
  return {
    ...database,
    items,
    notes: [`Took the tags and comments of ${matched} of its ${items.length} items from ${path}.`],
  };
}

/** The review in a side file, for a new database of the same name. What a waiver file covered follows that file. */
export async function marksInSideFile(path: string): Promise<MarkFinder> {
  const { items } = await readDatabase(path);
  return finderOf(
    items.flatMap(({ category, points, values, tags, comment }) => {
      const [xs, ys] = [points.map(({ x }) => x), points.map(({ y }) => y)];
      const own = REVIEW_TAGS.filter((tag) => tags.includes(tag) && !(tag === 'waived' && tags.includes('by-waiver')));
      const box_um = [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)] as const;
      const severity = values.get('severity');
      return severity === undefined || points.length !== 4 ? [] : { category, box_um, severity, tags: own, comment };
    }),
  );
}
