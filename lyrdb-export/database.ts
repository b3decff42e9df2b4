// What a marker database holds, as plain data. The format: https://klayout.de/rdb_format.html
import { excerpt, InputError, type Point, type Transform } from '../engine/base/index.js';
import { parseNamedValue, parseNames, parseTransform, parseValue } from './notation.js';
import { childText, members, nameOf, readRoot, textOf, type Element, type Source } from './read-xml.js';

export interface Database {
  /** What messages call the database. */
  readonly path: string;
  /** `description` and `topCell` may be empty. */
  readonly description: string;
  readonly topCell: string;
  readonly declaredTags: readonly string[];
  /** The path of each declared category, parents first. */
  readonly categories: readonly (readonly string[])[];
  /** By the name that items and references use: `name` or `name:variant`. */
  readonly cells: ReadonlyMap<string, DatabaseCell>;
  readonly items: readonly Item[];
}

export interface DatabaseCell {
  readonly name: string;
  readonly references: readonly { readonly parent: string; readonly toParent: Transform }[];
}

export interface Item {
  /** The item's position in the file, counted from 1. */
  readonly number: number;
  readonly category: readonly string[];
  readonly cell: string;
  readonly tags: readonly string[];
  /** The points of all the item's shapes, in µm in its cell. */
  readonly points: readonly Point[];
  /** Its texts and numbers that have a name. */
  readonly values: ReadonlyMap<string, string>;
  /** All its values, in KLayout's notation. */
  readonly listed: readonly string[];
  /** It may be empty. */
  readonly comment: string;
}

export async function readDatabase(source: Source): Promise<Database> {
  const path = nameOf(source);
  const root = await readRoot(source);
  const categories = categoriesUnder(root, []);
  const topNames = new Set(categories.map(([name]) => name));
  const items = members(root, 'items', 'item').map((item, i) => {
    const category = childText(item, 'category');
    const listed = members(item, 'values', 'value').map(textOf);
    return {
      number: i + 1,
      listed,
      comment: childText(item, 'comment'),
      // Scripts that convert other tools' results leave a name such as M1.2 unquoted.
      category: topNames.has(category) && !/^['"]/.test(category) ? [category] : parseNames(category, '.'),
      cell: childText(item, 'cell'),
      tags: parseNames(childText(item, 'tags'), ','),
      points: pointsOf(item, `${path}: item ${i + 1}`),
      get values() {
        return new Map(listed.flatMap(parseNamedValue));
      },
    };
  });
  return {
    path,
    description: childText(root, 'description'),
    topCell: childText(root, 'top-cell'),
    declaredTags: members(root, 'tags', 'tag').map((tag) => childText(tag, 'name')),
    categories,
    cells: cellsOf(root, path),
    items,
  };
}

function categoriesUnder(parent: Element, above: readonly string[]): string[][] {
  return members(parent, 'categories', 'category').flatMap((category) => {
    const path = [...above, childText(category, 'name')];
    return [path, ...categoriesUnder(category, path)];
  });
}

function cellsOf(root: Element, path: string): Map<string, DatabaseCell> {
  const cells = new Map<string, DatabaseCell>();
  for (const cell of members(root, 'cells', 'cell')) {
    const [name, variant] = [childText(cell, 'name'), childText(cell, 'variant')];
    const references = members(cell, 'references', 'ref').map((reference) => {
      const text = childText(reference, 'trans');
      const toParent = parseTransform(text);
      if (toParent) return { parent: childText(reference, 'parent'), toParent };
      throw new InputError(
        `${path}: cell "${excerpt(name)}": "${excerpt(text)}" is not a transformation such as "r90 *1 10,0".`,
      );
    });
    const key = variant === '' ? name : `${name}:${variant}`;
    cells.set(key, { name, references: [...(cells.get(key)?.references ?? []), ...references] });
  }
  return cells;
}

function pointsOf(item: Element, place: string): Point[] {
  return members(item, 'values', 'value').flatMap((value) => {
    const points = parseValue(textOf(value));
    if (points) return points;
    throw new InputError(`${place}: "${excerpt(textOf(value), 80)}" is not a shape such as "box: (0,0;1.5,2)".`);
  });
}
