import { pickRows, type Rows } from '../../../../base/kernels/rows.js';
import type { Random } from '../../../../base/random.js';
import { byClass } from '../../../../ml/index.js';
import { areaUnderRoc } from '../../../../report/index.js';
import { foldsOf, pickLesson, rowsWithout } from './lessons.js';
import type { Lesson } from './method.js';

const FOLDS = 3;

/**
 * Of a grid of options, the one that ranks held-out hotspots best in three-fold cross-validation, and the first of
 * equals. `marginsOf` gives a list for each of the grid, so that it can share work between them.
 */
export function bestOf<Options>(
  grid: readonly Options[],
  lesson: Lesson,
  random: Random,
  marginsOf: (shown: Lesson, examined: Rows) => Float32Array[],
): Options {
  const folds = foldsOf(lesson, FOLDS, random);
  const merits = grid.map(() => 0);
  for (let fold = 0; fold < FOLDS; fold++) {
    const examined = [...folds.keys()].filter((row) => folds[row] === fold);
    const classes = byClass(examined.map((row) => lesson.isHotspot[row]));
    if (classes.some((rows) => rows.length === 0)) continue;
    const shown = pickLesson(lesson, rowsWithout(lesson, folds, fold));
    marginsOf(shown, pickRows(lesson.rows, examined)).forEach((margins, i) => {
      const [hot, clean] = classes.map((rows) => rows.map((row) => margins[row]));
      merits[i] += areaUnderRoc(hot, clean) ?? 0;
    });
  }
  return grid[merits.indexOf(Math.max(...merits))];
}
