// About how much work each part of a layer is. It counts, and times nothing, so that every shard gets the same figures.
import { createHash } from 'node:crypto';
import { groupBy } from '../../base/collections.js';
import { boxArea, overlap, type Box } from '../../base/geometry/box.js';
import { coreOf, remembered, tileKey, windowOf, type Tile } from '../../layout/index.js';
import type { LayerJob } from '../plan/layer-job.js';
import { findRepresentative } from '../run/representative.js';

export interface Square extends Tile {
  /** In no unit. The default is 1. */
  readonly work?: number;
}

export interface Squares {
  readonly squares: readonly Square[];
  /** An odd number, so that a square's middle is a window's too. */
  readonly windowsASide: number;
}

/** Past this many windows, the work is estimated on squares of several. */
const MAX_SQUARES = 1 << 18;
const SAMPLES = { least: 128, most: 4096, share: 1 / 16 };
/**
 * A window's cost, in points of its merged outlines. Each is fetched and hashed. Only a new one is also imaged, at a
 * fixed cost, and then corrected and measured along its edges.
 */
const COST = { fetch: 10, fetchOfPoint: 0.15, image: 700, measureOfPoint: 1 };

function occupiedSquares({ view, geometry, plan }: LayerJob, region: Box | undefined): Squares {
  const extent = (region && overlap(region, geometry.bounds)) ?? geometry.bounds;
  const windowsASide = Math.ceil(Math.sqrt(boxArea(extent) / MAX_SQUARES) / plan.coreDbu) | 1;
  return { squares: view.occupiedTiles(windowsASide * plan.coreDbu, region), windowsASide };
}

/** Neighbouring squares, for which one window stands. */
function blocksOf({ squares, windowsASide }: Squares): Square[][] {
  const wanted = Math.min(SAMPLES.most, Math.max(SAMPLES.least, SAMPLES.share * squares.length * windowsASide ** 2));
  for (let side = Math.ceil(Math.sqrt(squares.length / wanted)); ; side = Math.ceil(1.2 * side)) {
    const blocks = groupBy(squares, ({ column, row }) =>
      tileKey({ column: Math.floor(column / side), row: Math.floor(row / side) }),
    );
    if (blocks.size <= wanted) return [...blocks.values()];
  }
}

/** `key` is equal for windows that share their answer. */
function sampleAt(tile: Tile, { view, plan, exclusions }: LayerJob): { key: string; points: number } {
  if (exclusions.areaLeft(coreOf(tile, plan)) === 0) return { key: '', points: 0 };
  const own = view.outlinesIn(windowOf(tile, plan));
  const [{ starts, xy }] = (plan.safeScore && findRepresentative([own], plan)?.layers) || [own];
  return { key: createHash('sha256').update(starts).update(xy).digest('base64'), points: own.xy.length / 2 };
}

function estimate(job: LayerJob, region: Box | undefined): Squares {
  const occupied = occupiedSquares(job, region);
  const { windowsASide } = occupied;
  const middleOf = (square: number): number => square * windowsASide + (windowsASide >> 1);
  const samples = blocksOf(occupied).map((block, i) => {
    // By the golden ratio, as the same place in every block could keep step with an array.
    const { column, row } = block[Math.floor(((i * 0.618034) % 1) * block.length)];
    const tile = { column: middleOf(column), row: middleOf(row) };
    return { block, ...sampleAt(tile, job) };
  });
  const squares = [...groupBy(samples, ({ key }) => key).values()].flatMap((equal) => {
    // A window that the sample has only once is taken to be like its neighbours, and unlike any other.
    const copies = equal.length > 1 ? equal.reduce((sum, { block }) => sum + block.length, 0) * windowsASide ** 2 : 1;
    return equal.flatMap(({ block, points }) => {
      const computing = points > 0 ? COST.image + COST.measureOfPoint * points : 0;
      const work = Math.round(COST.fetch + COST.fetchOfPoint * points + computing / copies);
      return block.map((square) => ({ ...square, work }));
    });
  });
  return { squares, windowsASide };
}

/** The squares that hold shapes, each with its work as a sample of windows shows it. */
export function workOf(job: LayerJob, region: Box | undefined): Squares {
  const question = `work ${JSON.stringify([job.plan, region, job.exclusions.record])}`;
  return remembered(job.view, question, () => estimate(job, region));
}
