import { joinBoxes, type Box } from '../base/geometry/box.js';
import { InputError } from '../base/io/input-error.js';
import { quoteName, shortList } from '../base/text.js';
import { PLACEMENT_WIDTH, type Layout, type Placements, type RowRange, type Use } from './layout.js';
import { FormatError, LIMITS } from './limits.js';
import { memberCount, membersBox, type Repetitions } from './repetitions.js';

type Hierarchy = Pick<Layout, 'cells' | 'references'>;

export function summariseUses(instances: Placements, rows: RowRange, repetitions: Repetitions): Use[] {
  const uses = new Map<number, { reference: number; count: number; origins: Box }>();
  for (let at = PLACEMENT_WIDTH * rows.first; at < PLACEMENT_WIDTH * rows.end; at += PLACEMENT_WIDTH) {
    const reference = instances[at];
    const count = memberCount(repetitions, instances[at + 3]);
    const origins = membersBox(repetitions, instances[at + 3], instances[at + 1], instances[at + 2]);
    const use = uses.get(reference);
    if (use) {
      use.count += count;
      use.origins = joinBoxes(use.origins, origins);
    } else {
      uses.set(reference, { reference, count, origins });
    }
  }
  return [...uses.values()];
}

/** Refuses cycles and very deep nesting, so that all other code may recurse. */
export function checkNesting({ cells, references }: Hierarchy): void {
  const OPEN = -1;
  const levels = new Int32Array(cells.length);
  const path: number[] = [];

  function levelsOf(cell: number): number {
    if (levels[cell] === OPEN) {
      const cycle = [...path.slice(path.indexOf(cell)), cell].map((member) => quoteName(cells[member].name));
      const shown = cycle.length > 12 ? [...cycle.slice(0, 10), '…', cycle[0]] : cycle;
      throw new FormatError(`cells place each other in a cycle: ${shown.join(' → ')}`);
    }
    if (path.length + Math.max(levels[cell], 1) > LIMITS.nesting) {
      const top = quoteName(cells[path[0]].name);
      throw new FormatError(`the cells under ${top} nest deeper than the limit of ${LIMITS.nesting} levels`);
    }
    if (levels[cell] > 0) return levels[cell];
    levels[cell] = OPEN;
    path.push(cell);
    let below = 0;
    for (const use of cells[cell].uses) below = Math.max(below, levelsOf(references[use.reference].cell));
    path.pop();
    return (levels[cell] = below + 1);
  }

  for (let cell = 0; cell < cells.length; cell++) levelsOf(cell);
}

/** The defined cells that no other places, by name. */
export function topCells({ cells, references }: Hierarchy): number[] {
  const placed = new Uint8Array(cells.length);
  for (const { uses } of cells) for (const use of uses) placed[references[use.reference].cell] = 1;
  return [...cells.keys()]
    .filter((cell) => cells[cell].defined && !placed[cell])
    .sort((a, b) => (cells[a].name < cells[b].name ? -1 : 1));
}

/** The cell and all under it, each after those it places. Refuses a tree with a cell missing: it cannot be checked. */
export function cellsUnder({ source, cells, references }: Layout, top: number): number[] {
  const order: number[] = [];
  const missing: string[] = [];
  const seen = new Uint8Array(cells.length);

  function visit(cell: number, parent: number): void {
    if (seen[cell]) return;
    seen[cell] = 1;
    if (!cells[cell].defined) missing.push(`${quoteName(cells[cell].name)} (in ${quoteName(cells[parent].name)})`);
    for (const use of cells[cell].uses) visit(references[use.reference].cell, cell);
    order.push(cell);
  }

  visit(top, top);
  if (missing.length > 0) {
    throw new InputError(
      `${source}: the cell ${quoteName(cells[top].name)} is incomplete. Placed but not defined: ` +
        `${shortList(missing, 10)}. Export the layout with all its cells, those from libraries too.`,
    );
  }
  return order;
}
