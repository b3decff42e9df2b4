// Where a cell comes to lie in another that it is under.
import { compose, IDENTITY, type Transform } from '../../base/geometry/transform.js';
import { cellsUnder, topCells } from '../hierarchy.js';
import { PLACEMENT_WIDTH, type Layout } from '../layout.js';
import { forEachMember } from '../repetitions.js';

/** For each cell under `top`, how often `cell` is in it, as if flattened. */
function countsOf(layout: Layout, top: number, cell: number): Map<number, number> {
  const counts = new Map<number, number>();
  for (const member of cellsUnder(layout, top)) {
    const below = layout.cells[member].uses.map(
      (use) => use.count * (counts.get(layout.references[use.reference].cell) ?? 0),
    );
    counts.set(member, member === cell ? 1 : below.reduce((a, b) => a + b, 0));
  }
  return counts;
}

export const placementCount = (layout: Layout, top: number, cell: number): number =>
  countsOf(layout, top, cell).get(top) ?? 0;

/** The top cells of the file that hold any of these cells, or are one of them. */
export function topCellsOver(layout: Layout, members: readonly number[]): number[] {
  const holds = new Map(members.map((cell) => [cell, true]));
  const isOver = (cell: number): boolean => {
    const known =
      holds.get(cell) ?? layout.cells[cell].uses.some((use) => isOver(layout.references[use.reference].cell));
    holds.set(cell, known);
    return known;
  };
  return topCells(layout).filter(isOver);
}

/** Whether every cell under `top` is defined. */
export function isComplete({ cells, references }: Layout, top: number): boolean {
  const reached = new Set([top]);
  for (const cell of reached) for (const { reference } of cells[cell].uses) reached.add(references[reference].cell);
  return [...reached].every((cell) => cells[cell].defined);
}

/** The transform of each placement of `cell` in `top`. Call `placementCount` first: there may be billions. */
export function placementsOf(layout: Layout, top: number, cell: number): Transform[] {
  const { cells, references, instances, repetitions } = layout;
  const counts = countsOf(layout, top, cell);
  const found: Transform[] = [];
  function visit(parent: number, toTop: Transform): void {
    if (parent === cell) return void found.push(toTop);
    const { first, end } = cells[parent].instanceRows;
    for (let at = PLACEMENT_WIDTH * first; at < PLACEMENT_WIDTH * end; at += PLACEMENT_WIDTH) {
      const { cell: child, orientation } = references[instances[at]];
      if (!counts.get(child)) continue;
      forEachMember(repetitions, instances[at + 3], (x, y) =>
        visit(child, compose(toTop, orientation, instances[at + 1] + x, instances[at + 2] + y)),
      );
    }
  }
  visit(top, IDENTITY);
  return found;
}
