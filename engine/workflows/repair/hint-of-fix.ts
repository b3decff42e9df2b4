// A fix as a report and an editor take it.
import { boxToUm, rounded } from '../../base/units.js';
import { placementCount, selectCell } from '../../layout/index.js';
import type { EdgeMove, Hint, Spot } from '../../report/index.js';
import type { CellEdits } from './cell-edits.js';
import type { RepairSetup } from './edited-layer.js';
import { addsMaterial, sweptBox, type Move } from './moves.js';

export interface Fix extends CellEdits {
  /** In the scanned cell's coordinates. */
  readonly moves: readonly Move[];
}

export function editsOfFix({ layout, cell }: RepairSetup, { moves, patches }: Fix): Pick<Hint, 'moves' | 'patches'> {
  const { dbuUm } = layout;
  const toUm = (dbu: number): number => rounded(dbu * dbuUm, 9);
  return {
    moves: moves.map((move): EdgeMove => ({
      edge_um: boxToUm(sweptBox({ ...move, by: 0 }), dbuUm),
      swept_um: boxToUm(sweptBox(move), dbuUm),
      action: addsMaterial(move) ? 'add' : 'cut',
      direction: move.axis === 'x' ? (move.by < 0 ? 'left' : 'right') : move.by < 0 ? 'down' : 'up',
      distance_nm: rounded(1000 * Math.abs(move.by) * dbuUm, 3),
    })),
    patches: patches.map(({ box, ...patch }) => ({
      ...patch,
      box_um: [toUm(box.left), toUm(box.bottom), toUm(box.right), toUm(box.top)],
      placements: placementCount(layout, cell, selectCell(layout, patch.cell)),
    })),
  };
}

export type Sizes = Pick<Hint, 'before_nm' | 'after_nm' | 'before_percent' | 'after_percent'>;

/** A via that is wholly covered gives no spot. */
export function sizesOf(before: Spot | undefined, after: Spot | undefined): Sizes {
  if (before?.kind === 'via-coverage')
    return { before_percent: before.detail?.coverage_percent, after_percent: after?.detail?.coverage_percent ?? 100 };
  const [before_nm, after_nm] = [before, after]
    .map((spot) => spot?.measurement?.printed_nm)
    .map((nm) => nm && rounded(nm, 1));
  return { before_nm, after_nm };
}
