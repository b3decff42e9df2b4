// A method's fitted parameters as a model file holds them: arrays in one list of weights, and the rest as settings.
import { z } from 'zod';
import { checkSchema } from '../../../../base/io/schema-problem.js';
import { emptyRows } from '../../../../base/kernels/rows.js';
import { modelCheck, type ModelData, type Learner } from '../../learner.js';
import type { Method } from './method.js';

const settingsSchema = z.strictObject({
  method: z.string().optional(),
  /** Markers are at least this far apart. */
  spacing_nm: z.number().positive(),
  /** The labels were exact, so a site is scored at its own point. Otherwise its whole core is scanned. */
  centred: z.boolean(),
  /** The parameters for scans, and perhaps for given sites. Each array is `{ "weights": [start, end] }`. */
  scan: z.unknown(),
  sites: z.unknown().optional(),
});
export type ClassicalSettings = z.infer<typeof settingsSchema>;

const referenceSchema = z.strictObject({ weights: z.tuple([z.int().min(0), z.int().min(0)]) });

export function storeParams(settings: ClassicalSettings): ModelData {
  const arrays: [Float32Array, number][] = [];
  let end = 0;
  const text = JSON.stringify(settings, (_, value: unknown) => {
    if (!(value instanceof Float32Array)) return value;
    arrays.push([value, end]);
    return { weights: [end, (end += value.length)] };
  });
  const all = new Float32Array(end);
  for (const [array, start] of arrays) all.set(array, start);
  return { settings: JSON.parse(text), weights: { all } };
}

export function restoreParams(params: unknown, { all = new Float32Array(0) }: ModelData['weights']): unknown {
  return JSON.parse(JSON.stringify(params ?? null), (_, value: unknown) => {
    const range = referenceSchema.safeParse(value).data?.weights;
    return range && range[1] <= all.length ? all.subarray(...range) : value;
  });
}

/** Classifying one row is the simplest check that the arrays' sizes agree. */
function classifies(method: Method, params: unknown, variant: string | undefined): boolean {
  try {
    return method.margins(params, emptyRows(1, method.width(variant))).every(Number.isFinite);
  } catch {
    return false;
  }
}

export function classicalModelCheck(method: Method): Learner['problemIn'] {
  return modelCheck(settingsSchema, (weights, settings) => {
    if (!(method.variants ?? [undefined]).some((variant) => variant === settings.method))
      return 'its method is unknown';
    for (const use of settings.sites === undefined ? (['scan'] as const) : (['scan', 'sites'] as const)) {
      const checked = checkSchema(restoreParams(settings[use], weights), method.schema);
      if ('problem' in checked)
        return `${['settings', use, ...checked.problem.path].join('.')}: ${checked.problem.message}`;
      if (!classifies(method, checked.value, settings.method)) return 'its weights do not fit one another';
    }
    return undefined;
  });
}
