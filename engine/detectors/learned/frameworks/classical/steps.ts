// The steps of a classical method's training that run on worker threads.
import { rowsOf } from '../../../../base/kernels/rows.js';
import { Random } from '../../../../base/random.js';
import type { Step } from '../../learner.js';
import type { Method, TrainingMatrix } from './method.js';
import { scoresOfRows } from './scoring.js';
import { submatrix } from './training-matrix.js';
import type { WindowBatch } from './training-windows.js';
import {
  describeLabels,
  mineNegatives,
  scanHeldOut,
  type CleanRow,
  type HeldOutScan,
  type LabelRows,
  type MiningTask,
} from './window-steps.js';

interface FitTask {
  readonly matrix: TrainingMatrix;
  /** The rows of the matrix to fit to. The default is all. */
  readonly trainingRows?: readonly number[];
  readonly seed: number;
  readonly options?: unknown;
  /** The feature rows of each site to score after the fit. */
  readonly sites: readonly (readonly Float32Array[])[];
}

export type Steps = {
  readonly describeLabels: Step<WindowBatch, LabelRows[]>;
  readonly mineNegatives: Step<MiningTask, CleanRow[]>;
  readonly scanHeldOut: Step<WindowBatch & { readonly params: unknown }, HeldOutScan>;
  readonly tune: Step<FitTask, unknown>;
  readonly fit: Step<FitTask, { params: unknown; scores: number[] }>;
};

export function stepsOf(method: Method): Steps {
  return {
    describeLabels: (batch, tools) => describeLabels(method, batch, tools),
    mineNegatives: (task, tools) => mineNegatives(method, task, tools),
    scanHeldOut: (batch, tools) => scanHeldOut(method, batch, tools),
    tune: ({ matrix, seed }) => method.tune?.(matrix, new Random(seed)),
    fit({ matrix, trainingRows, seed, options, sites }) {
      const params = method.fit(trainingRows ? submatrix(matrix, trainingRows) : matrix, new Random(seed), options);
      const scores = scoresOfRows(method, params, rowsOf(sites.flat(), matrix.rows.width));
      return { params, scores: sites.map(({ length }) => Math.max(0, ...scores.splice(0, length))) };
    },
  };
}
