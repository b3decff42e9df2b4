import { compose, IDENTITY, InputError, quoteName, shortList, type Transform } from '../engine/base/index.js';
import { counted, MAX_LABELS } from '../engine/report/index.js';
import type { Database } from './database.js';

const MAX_DEPTH = 500;

/** The cell whose coordinates the labels get: the wanted one, or else the database's top cell. */
export function targetCell({ path, topCell, cells, items }: Database, wanted?: string): string {
  const unplaced = [...cells.values()].filter(({ references }) => references.length === 0).map(({ name }) => name);
  const tops = topCell ? [topCell] : [...new Set(cells.size > 0 ? unplaced : items.map(({ cell }) => cell))];
  const listed = shortList(tops.map(quoteName));
  if (wanted === undefined) {
    if (tops.length === 1) return tops[0];
    throw new InputError(`${path}: it names no top cell. Choose one with --cell${listed && `: ${listed}`}.`);
  }
  const isKnown = tops.includes(wanted) || [...cells.values()].some(({ name }) => name === wanted);
  // A database that names no cell at all fits any.
  if (isKnown || tops.every((name) => name === '')) return wanted;
  throw new InputError(
    `${path}: its markers are for the cell ${listed}, not for ${quoteName(wanted)}. ` +
      'Use the labels of this cell, or check that one.',
  );
}

/** Gives each way from a cell of the database to the target: none if its references do not lead there. */
export function placementsIn({ path, topCell, cells }: Database, target: string): (cell: string) => Transform[] {
  const known = new Map<string, Transform[]>();
  const open = new Set<string>();
  let total = 0;

  function placementsOf(key: string): Transform[] {
    const cell = cells.get(key);
    if ((cell?.name ?? (key || topCell || target)) === target) return [IDENTITY];
    const found = known.get(key);
    if (found) return found;
    if (open.has(key)) throw new InputError(`${path}: the references of the cell ${quoteName(key)} form a loop.`);
    if (open.size >= MAX_DEPTH) throw new InputError(`${path}: its cells nest deeper than the limit of ${MAX_DEPTH}.`);

    open.add(key);
    const placements = (cell?.references ?? []).flatMap(({ parent, toParent }) => {
      const above = placementsOf(parent);
      total += above.length;
      if (total <= MAX_LABELS) return above.map((toTarget) => compose(toTarget, toParent));
      throw new InputError(`${path}: its cells have more than the limit of ${counted(MAX_LABELS, 'placement')}.`);
    });
    open.delete(key);
    known.set(key, placements);
    return placements;
  }
  return placementsOf;
}
