// The C-type support vector machine (Cortes and Vapnik, 1995).
import { z } from 'zod';
import { pairwise, summarisePairs } from '../base/kernels/pairwise.js';
import { dot, pickRows, rowCount, type Rows } from '../base/kernels/rows.js';
import { balancingWeights, floatsSchema, rowsSchema, type LabelledRows } from './feature-rows.js';
import { solveDual } from './smo.js';

/** exp(−γ |a − b|²), or with a degree (γ a·b + 1) to that power. */
const kernelSchema = z.strictObject({ gamma: z.number().positive(), degree: z.int().min(1).max(9).optional() });
export type SvmKernel = z.infer<typeof kernelSchema>;

export const svmSchema = z
  .strictObject({ kernel: kernelSchema, vectors: rowsSchema, coefficients: floatsSchema, bias: z.number() })
  .refine(({ vectors, coefficients }) => rowCount(vectors) === coefficients.length, 'a vector has no coefficient');
export type Svm = z.infer<typeof svmSchema>;

function raise(products: Float32Array, gamma: number, degree: number): Float32Array {
  for (let i = 0; i < products.length; i++) {
    const base = gamma * products[i] + 1;
    let power = base;
    for (let times = 1; times < degree; times++) power *= base;
    products[i] = power;
  }
  return products;
}

export function gramOf({ gamma, degree }: SvmKernel, rows: Rows): Rows {
  if (!degree) return pairwise(rows, rows, { gamma });
  const products = pairwise(rows, rows);
  raise(products.values, gamma, degree);
  return products;
}

/** `cost` is C for the clean samples. Both classes weigh the same in all. */
export function fitSvm(
  { rows, isHotspot }: LabelledRows,
  kernel: SvmKernel,
  cost: number,
  gram = gramOf(kernel, rows),
): Svm {
  const costs = balancingWeights(isHotspot).map((weight) => cost * weight);
  const { coefficients, bias } = solveDual({ gram, isPositive: isHotspot, costs });
  const used = [...coefficients.keys()].filter((row) => coefficients[row] !== 0);
  return {
    kernel,
    vectors: pickRows(rows, used),
    coefficients: Float32Array.from(used, (row) => coefficients[row]),
    bias,
  };
}

/** The decision values: 1 and −1 on the margins, and positive for a hotspot. */
export function svmMargins({ kernel: { gamma, degree }, vectors, coefficients, bias }: Svm, rows: Rows): Float32Array {
  return degree
    ? summarisePairs(rows, vectors, {}, (products) => dot(raise(products, gamma, degree), coefficients) + bias)
    : summarisePairs(rows, vectors, { gamma }, (gaussians) => dot(gaussians, coefficients) + bias);
}
