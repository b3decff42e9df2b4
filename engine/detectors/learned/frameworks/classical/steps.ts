// The work of a classical method's training that is done on other threads.
import { rowsOf } from '../../../../base/kernels/rows.js';
import { Random } from '../../../../base/random.js';
import type { Step } from '../../learner.js';
import { pickLesson } from './lessons.js';
import type { Lesson, Method } from './method.js';
import { scoresOfRows } from './scoring.js';
import {
  describeLabels,
  examine,
  searchClean,
  type CleanRow,
  type Examination,
  type LabelRows,
  type Search,
} from './survey.js';
import type { Trip } from './trips.js';

interface FitTask {
  readonly lesson: Lesson;
  /** The default is all rows. */
  readonly shown?: readonly number[];
  readonly seed: number;
  readonly options?: unknown;
  /** Sites to score with what is learned. */
  readonly sites: readonly (readonly Float32Array[])[];
}

export type Steps = {
  readonly describeLabels: Step<Trip, LabelRows[]>;
  readonly searchClean: Step<Search, CleanRow[]>;
  readonly examine: Step<Trip & { readonly learnt: unknown }, Examination>;
  readonly tune: Step<FitTask, unknown>;
  readonly fit: Step<FitTask, { learnt: unknown; scores: number[] }>;
};

export function stepsOf(method: Method): Steps {
  return {
    describeLabels: (trip, tools) => describeLabels(method, trip, tools),
    searchClean: (search, tools) => searchClean(method, search, tools),
    examine: (trip, tools) => examine(method, trip, tools),
    tune: ({ lesson, seed }) => method.tune?.(lesson, new Random(seed)),
    fit({ lesson, shown, seed, options, sites }) {
      const learnt = method.fit(shown ? pickLesson(lesson, shown) : lesson, new Random(seed), options);
      const scores = scoresOfRows(method, learnt, rowsOf(sites.flat(), lesson.rows.width));
      return { learnt, scores: sites.map(({ length }) => Math.max(0, ...scores.splice(0, length))) };
    },
  };
}
