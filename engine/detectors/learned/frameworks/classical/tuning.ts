import { pickRows, type Rows } from '../../../../base/kernels/rows.js';
import type { Random } from '../../../../base/random.js';
import { byClass } from '../../../../ml/index.js';
import { areaUnderRoc } from '../../../../report/index.js';
import type { TrainingMatrix } from './method.js';
import { foldsOf, rowsWithout, submatrix } from './training-matrix.js';

const FOLDS = 3;

/**
 * Grid search: the options with the best AUC in three-fold cross-validation, and the first of equals. `marginsOf`
 * returns the margins for the whole grid at once, so that it can share work between the options.
 */
export function bestOf<Options>(
  grid: readonly Options[],
  matrix: TrainingMatrix,
  random: Random,
  marginsOf: (training: TrainingMatrix, validation: Rows) => Float32Array[],
): Options {
  const folds = foldsOf(matrix, FOLDS, random);
  const merits = grid.map(() => 0);
  for (let fold = 0; fold < FOLDS; fold++) {
    const validation = [...folds.keys()].filter((row) => folds[row] === fold);
    const classes = byClass(validation.map((row) => matrix.isHotspot[row]));
    if (classes.some((rows) => rows.length === 0)) continue;
    const training = submatrix(matrix, rowsWithout(matrix, folds, fold));
    marginsOf(training, pickRows(matrix.rows, validation)).forEach((margins, i) => {
      const [hot, clean] = classes.map((rows) => rows.map((row) => margins[row]));
      merits[i] += areaUnderRoc(hot, clean) ?? 0;
    });
  }
  return grid[merits.indexOf(Math.max(...merits))];
}
