// Active selection of training clips: a few at random, then those that an SVM scores highest.
import { pickRows } from '../../../../base/kernels/rows.js';
import type { Random } from '../../../../base/random.js';
import { fitSvm, pickLabelledRows, svmMargins, type LabelledRows } from '../../../../ml/index.js';

interface Budget {
  readonly first: number;
  readonly batch: number;
  readonly max: number;
}

export const PAPER_BUDGET: Budget = { first: 300, batch: 100, max: 1400 };

/** The indices of the chosen rows. A row's label is read only once it is chosen. The pool must hold both classes. */
export function selectClips(
  pool: LabelledRows,
  gamma: number,
  { first, batch, max }: Budget,
  random: Random,
): number[] {
  let rest = random.shuffled([...pool.isHotspot.keys()]);
  const chosen = rest.splice(0, first);
  const hasBoth = (): boolean => chosen.some((row) => pool.isHotspot[row] !== pool.isHotspot[chosen[0]]);
  while (!hasBoth() && rest.length > 0) chosen.push(...rest.splice(0, 1));

  while (chosen.length < max && rest.length > 0) {
    const margins = svmMargins(fitSvm(pickLabelledRows(pool, chosen), { gamma }, 1), pickRows(pool.rows, rest));
    rest = rest
      .map((row, i) => ({ row, margin: margins[i] }))
      .sort((a, b) => b.margin - a.margin)
      .map(({ row }) => row);
    const added = rest.splice(0, Math.min(batch, max - chosen.length));
    chosen.push(...added);
    if (!added.some((row) => pool.isHotspot[row])) break;
  }
  return chosen;
}
