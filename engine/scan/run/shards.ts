// Cuts the plane into one rectangle for each shard. Every shard works the cuts out for itself, and gets the same.
import { boxArea, overlap, type Box, type Point } from '../../base/geometry/box.js';
import type { Tile } from '../../layout/index.js';
import type { LayerJob } from '../plan/layer-job.js';

export interface Shard {
  /** From 1. */
  readonly index: number;
  readonly count: number;
}

const FAR_DBU = 2 ** 40;
const EVERYWHERE: Box = { left: -FAR_DBU, bottom: -FAR_DBU, right: FAR_DBU, top: FAR_DBU };
/** Past this many windows, the work is estimated on squares of several. */
const MAX_SQUARES = 1 << 18;

const ACROSS = [
  { key: 'column', low: 'left', high: 'right' },
  { key: 'row', low: 'bottom', high: 'top' },
] as const;

/** Each point belongs to one part, also on a cut. */
export function belongsTo(part: Box | undefined, { x, y }: Point): boolean {
  return !part || (x >= part.left && x < part.right && y >= part.bottom && y < part.top);
}

/** The squares that hold shapes. A side is an odd number of windows, so a square's middle is a window's too. */
export function occupiedSquares(
  { view, geometry, plan }: LayerJob,
  region: Box | undefined,
): { squares: Tile[]; windowsASide: number } {
  const extent = (region && overlap(region, geometry.bounds)) ?? geometry.bounds;
  const windowsASide = Math.ceil(Math.sqrt(boxArea(extent) / MAX_SQUARES) / plan.coreDbu) | 1;
  return { squares: view.occupiedTiles(windowsASide * plan.coreDbu, region), windowsASide };
}

/**
 * Halves the shards and their squares in proportion, across the longer side, until one shard is left. A cut runs
 * through the middle of a row: both sides compute that row, where a cut between rows would cost each one more.
 */
export function partOf(occupied: readonly Tile[], sideDbu: number, { index, count }: Shard): Box {
  let [part, squares] = [EVERYWHERE, occupied];
  for (let [first, left] = [1, count]; left > 1;) {
    const [columns, rows] = ACROSS.map(({ key }) => Int32Array.from(squares, (square) => square[key]).sort());
    const span = (sorted: Int32Array): number => sorted[sorted.length - 1] - sorted[0];
    const [{ key, low, high }, sorted] = span(columns) > span(rows) ? [ACROSS[0], columns] : [ACROSS[1], rows];
    const lower = left >> 1;
    const at = sorted.at(Math.floor((sorted.length * lower) / left)) ?? 0;
    const isLower = index < first + lower;
    const cut = Math.min(part[high], Math.max(part[low], (at + 0.5) * sideDbu));
    part = { ...part, [isLower ? high : low]: cut };
    squares = squares.filter((square) => (isLower ? square[key] <= at : square[key] >= at));
    [first, left] = isLower ? [first, lower] : [first + lower, left - lower];
  }
  return part;
}

/** The shard's part of each layer. The detectors of a layer get one part, as they build on one another's findings. */
export function partsOf(jobs: readonly LayerJob[], region: Box | undefined, shard: Shard): Map<string, Box> {
  const parts = new Map<string, Box>();
  for (const job of jobs) {
    if (parts.has(job.layer)) continue;
    const { squares, windowsASide } = occupiedSquares(job, region);
    parts.set(job.layer, partOf(squares, windowsASide * job.plan.coreDbu, shard));
  }
  return parts;
}
