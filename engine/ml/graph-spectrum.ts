// Lψ = γDψ for a sparse graph, as the leading eigenvectors of D^-½ W D^-½, by subspace iteration with Chebyshev
// filters (Zhou and Saad, 2007). Unlike Lanczos it finds repeated eigenvalues, which a graph in pieces has.
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import type { Random } from '../base/random.js';

/** Each node's neighbours. Every edge is listed from both ends, and no node is alone. */
export type Graph = readonly Int32Array[];

const [SPARE_VECTORS, MAX_ROUNDS, MAX_DEGREE, TOLERANCE] = [6, 8, 24, 1e-4];
/** A filter that amplifies more would drown the weaker vectors in rounding errors. */
const MAX_GAIN = 1e6;
/** The damped interval starts just below the spectrum, and ends short of 1 so that there is always some gain. */
const [INTERVAL_START, MAX_CUT] = [-1.01, 0.998];

type Operator = (vector: Float64Array) => Float64Array;

// Not the `dot` of rows.ts: a function that sees a single kind of array is several times faster.
function inner(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

function addTo(target: Float64Array, factor: number, vector: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * vector[i];
}

function normalisedAdjacency(graph: Graph, roots: Float64Array): Operator {
  const scaled = new Float64Array(graph.length);
  return (vector) => {
    const result = new Float64Array(graph.length);
    for (let i = 0; i < scaled.length; i++) scaled[i] = vector[i] / roots[i];
    for (let i = 0; i < scaled.length; i++) {
      const neighbours = graph[i];
      let sum = 0;
      for (let at = 0; at < neighbours.length; at++) sum += scaled[neighbours[at]];
      result[i] = sum / roots[i];
    }
    return result;
  };
}

/** Gram–Schmidt, twice over, in place. */
function orthonormalise(vectors: readonly Float64Array[]): void {
  vectors.forEach((vector, i) => {
    for (let at = 0; at < 2 * i; at++) addTo(vector, -inner(vector, vectors[at % i]), vectors[at % i]);
    addTo(vector, 1 / Math.sqrt(inner(vector, vector)) - 1, vector);
  });
}

/** Damps the parts of a vector whose eigenvalues are below `cut`. */
function filtered(apply: Operator, vector: Float64Array, cut: number): Float64Array {
  const [middle, radius] = [(cut + INTERVAL_START) / 2, (cut - INTERVAL_START) / 2];
  const degree = Math.min(MAX_DEGREE, Math.acosh(MAX_GAIN) / Math.acosh((1 - middle) / radius));
  let before: Float64Array = new Float64Array(vector.length);
  for (let step = 0; step < degree; step++) {
    const next = apply(vector);
    const factor = (step === 0 ? 1 : 2) / radius;
    for (let i = 0; i < next.length; i++) next[i] = factor * (next[i] - middle * vector[i]) - before[i];
    [before, vector] = [vector, next];
  }
  return vector;
}

/** The best eigenvectors within the span of an orthonormal basis, by falling eigenvalue. */
function ritzPairs(apply: Operator, basis: readonly Float64Array[]): { value: number; vector: Float64Array }[] {
  const small = new Matrix(basis.map(apply).map((image) => basis.map((vector) => inner(vector, image))));
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(small, { assumeSymmetric: true });
  return realEigenvalues
    .map((value, column) => {
      const vector = new Float64Array(basis[0].length);
      basis.forEach((part, row) => addTo(vector, eigenvectorMatrix.get(row, column), part));
      return { value, vector };
    })
    .reverse();
}

/** The `count` solutions ψ of least γ but for the constant one, each with a degree-weighted mean square of 1. */
export function smoothestModes(graph: Graph, count: number, random: Random): Float64Array[] {
  const roots = Float64Array.from(graph, (neighbours) => Math.sqrt(neighbours.length));
  const apply = normalisedAdjacency(graph, roots);
  const hasConverged = ({ value, vector }: { value: number; vector: Float64Array }): boolean => {
    const residual = apply(vector);
    addTo(residual, -value, vector);
    return inner(residual, residual) < TOLERANCE ** 2;
  };

  const size = Math.min(count + SPARE_VECTORS, graph.length - 1);
  let basis: Float64Array[] = Array.from({ length: size }, () => roots.map(() => random.normal()));
  for (let round = 0; ; round++) {
    orthonormalise([roots.slice(), ...basis]);
    const pairs = ritzPairs(apply, basis);
    const wanted = pairs.slice(0, count);
    if (round === MAX_ROUNDS || wanted.every(hasConverged)) {
      const length = Math.sqrt(inner(roots, roots));
      return wanted.map(({ vector }) => vector.map((value, i) => (value * length) / roots[i]));
    }
    basis = pairs.map(({ vector }) => filtered(apply, vector, Math.min(pairs[size - 1].value, MAX_CUT)));
  }
}
