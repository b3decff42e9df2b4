// Cuts the plane into one rectangle for each shard. Every shard works the cuts out for itself, and gets the same.
import type { Box, Point } from '../../base/geometry/box.js';
import { workOf, type Square } from '../farm/work-estimate.js';
import type { LayerJob } from '../plan/layer-job.js';
import { fingerprintOf } from './fingerprint.js';

export interface Shard {
  /** From 1. */
  readonly index: number;
  readonly count: number;
}

const FAR_DBU = 2 ** 40;
const EVERYWHERE: Box = { left: -FAR_DBU, bottom: -FAR_DBU, right: FAR_DBU, top: FAR_DBU };

const ACROSS = [
  { key: 'column', low: 'left', high: 'right' },
  { key: 'row', low: 'bottom', high: 'top' },
] as const;

/** Each point belongs to one part, also on a cut. */
export function belongsTo(part: Box | undefined, { x, y }: Point): boolean {
  return !part || (x >= part.left && x < part.right && y >= part.bottom && y < part.top);
}

/** The first column or row by which the squares hold more than a share of their work. */
function lineAtShare(squares: readonly Square[], key: 'column' | 'row', share: number): number {
  const lines = new Map<number, number>();
  for (const { [key]: line, work = 1 } of squares) lines.set(line, (lines.get(line) ?? 0) + work);
  let rest = share * [...lines.values()].reduce((sum, work) => sum + work, 0);
  return [...lines].sort(([a], [b]) => a - b).find(([, work]) => (rest -= work) < 0)?.[0] ?? 0;
}

/**
 * Halves the shards and their work in proportion, across the longer side, until one shard is left. A cut runs
 * through the middle of a row: both sides compute that row, where a cut between rows would cost each one more.
 */
export function partOf(occupied: readonly Square[], sideDbu: number, { index, count }: Shard): Box {
  let [part, squares] = [EVERYWHERE, occupied];
  for (let [first, left] = [1, count]; left > 1;) {
    const [width, height] = ACROSS.map(({ key }) => lineAtShare(squares, key, 0.95) - lineAtShare(squares, key, 0.05));
    const { key, low, high } = ACROSS[width > height ? 0 : 1];
    const lower = left >> 1;
    const at = lineAtShare(squares, key, lower / left);
    const isLower = index < first + lower;
    const cut = Math.min(part[high], Math.max(part[low], (at + 0.5) * sideDbu));
    part = { ...part, [isLower ? high : low]: cut };
    squares = squares.filter((square) => (isLower ? square[key] <= at : square[key] >= at));
    [first, left] = isLower ? [first, lower] : [first + lower, left - lower];
  }
  return part;
}

/**
 * The shard's part of each layer. The detectors of a layer get one part, as they build on one another's findings.
 * Only shards with equal `cuts` are sure to leave no gap between them.
 */
export function partsOf(
  jobs: readonly LayerJob[],
  region: Box | undefined,
  shard: Shard,
): { parts: Map<string, Box>; cuts: string } {
  const parts = new Map<string, Box>();
  let cuts = '';
  for (const job of jobs) {
    if (parts.has(job.layer)) continue;
    const { squares, windowsASide } = workOf(job, region);
    parts.set(job.layer, partOf(squares, windowsASide * job.plan.coreDbu, shard));
    cuts = fingerprintOf([cuts, squares]);
  }
  return { parts, cuts };
}
