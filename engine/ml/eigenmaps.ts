// Laplacian eigenmaps, with the number of neighbours chosen by KLIEP (Matsunawa, Yu and Pan, JM3 2016).
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { pairwise, summarisePairs } from '../base/kernels/pairwise.js';
import {
  emptyRows,
  listOfRows,
  pickRows,
  rowCount,
  rowsOf,
  squaredLengths,
  transposed,
  type Rows,
} from '../base/kernels/rows.js';
import { Random } from '../base/random.js';
import { rowKey } from './feature-rows.js';
import { smoothestModes, type Graph } from './graph-spectrum.js';
import { kliepDivergence } from './kliep.js';
import { whitened } from './pca.js';

const MAX_DIMENSIONS = 9;
const NEIGHBOUR_COUNTS = [5, 10, 20, 40];

/** The distinct rows, centred, since distances from dot products lose their digits far from the origin. */
function distinctRows(rows: Rows): { distinct: Rows; places: number[] } {
  const list = listOfRows(rows);
  const placeOf = new Map<string, number>();
  const kept: Float32Array[] = [];
  const places = list.map((row) => {
    const key = rowKey(row);
    const place = placeOf.get(key) ?? kept.push(row) - 1;
    placeOf.set(key, place);
    return place;
  });
  const distinct = rowsOf(kept, rows.width);
  const mean = new Float64Array(rows.width);
  distinct.values.forEach((value, at) => (mean[at % rows.width] += value / kept.length));
  distinct.values.forEach((value, at) => (distinct.values[at] = value - mean[at % rows.width]));
  return { distinct, places };
}

/** For each row the `count` nearest others, nearest first. */
function nearestNeighbours(rows: Rows, count: number): number[][] {
  const squares = squaredLengths(rows);
  const lists: number[][] = [];
  summarisePairs(rows, rows, {}, (products, i) => {
    const apart = (j: number): number => squares[j] - 2 * products[j];
    const nearest: number[] = [];
    for (let j = 0; j < products.length; j++) {
      if (j === i || (nearest.length === count && apart(j) >= apart(nearest[count - 1]))) continue;
      let at = Math.min(nearest.length, count - 1);
      for (; at > 0 && apart(nearest[at - 1]) > apart(j); at--) nearest[at] = nearest[at - 1];
      nearest[at] = j;
    }
    return lists.push(nearest);
  });
  return lists;
}

/** W = max(W, Wᵀ): the paper's matrix is not symmetric as it stands. */
function neighbourGraph(nearest: readonly number[][], count: number): Graph {
  const sets = nearest.map((list) => new Set(list.slice(0, count)));
  nearest.forEach((list, i) => list.slice(0, count).forEach((j) => sets[j].add(i)));
  return sets.map((set) => Int32Array.from(set));
}

/** Eigenvectors have no sign or order that the features share, so they are turned to fit (orthogonal Procrustes). */
function turnedTowards(rows: Rows, target: Rows): Rows {
  const { values } = pairwise(transposed(target), transposed(rows));
  const svd = new SingularValueDecomposition(Matrix.from1DArray(target.width, rows.width, values), {
    autoTranspose: true,
  });
  return pairwise(rows, rowsOf(svd.leftSingularVectors.mmul(svd.rightSingularVectors.transpose()).to2DArray()));
}

/**
 * One row of at most 9 values for each row given. Equal rows are one node of the graph, and stay equal.
 * Of several neighbour counts it takes the one whose embedding is distributed most like the rows themselves. A
 * density ratio needs one space for both, so the rows' leading principal components stand in for them.
 */
export function eigenmap(rows: Rows, random: Random): Rows {
  const { distinct, places } = distinctRows(rows);
  const others = rowCount(distinct) - 1;
  const dimensions = Math.min(MAX_DIMENSIONS, rows.width, others);
  const reference = others > 0 ? whitened(distinct, dimensions, random) : undefined;
  if (!reference) return emptyRows(places.length, 1);

  // With more than half of the rows as neighbours, a graph says little of what is near.
  const counts = [...new Set(NEIGHBOUR_COUNTS.map((count) => Math.min(count, Math.ceil(others / 2))))];
  const nearest = nearestNeighbours(distinct, Math.max(...counts));
  const foldSeed = random.below(2 ** 31);
  const candidates = counts.map((count) => {
    const embedding = transposed(rowsOf(smoothestModes(neighbourGraph(nearest, count), dimensions, random)));
    const divergence = kliepDivergence(turnedTowards(embedding, reference), reference, new Random(foldSeed));
    return { embedding, divergence };
  });
  return pickRows(
    candidates.reduce((best, next) => (next.divergence < best.divergence ? next : best)).embedding,
    places,
  );
}
