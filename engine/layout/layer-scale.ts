// How fine a layer is. Measured over the whole cell, so that every region and shard gets the same process.
import { boxArea, type Box } from '../base/geometry/box.js';
import { placePolygons, type Polygons } from '../base/geometry/polygons.js';
import type { MaskView } from './mask.js';
import { remembered } from './paging/remembered.js';
import { tileBox, type Tile } from './tile-set.js';

/** The layer's usual smallest sizes, each rounded to SIZE_SERIES. */
export interface LayerScale {
  readonly pitchNm: number;
  readonly widthNm: number;
  readonly spaceNm: number;
}

/** Repeated in every decade. Sizes are rounded to it, so that a small edit does not change the process. */
const SIZE_SERIES = [10, 11, 12, 13, 14, 15, 16, 18, 20, 22, 25, 28, 32, 36, 40, 45, 50, 56, 64, 70, 80, 90, 100];
/** A quantile by edge length. The minimum would not do: the smallest sizes are the very faults that are looked for. */
const SMALL_QUANTILE = 0.05;
/**
 * A size chooses the exposure tool only if it is this common. Otherwise a fault in a repeated cell would select a finer
 * tool, and pass.
 */
const [COMMON_WIDTH_QUANTILE, COMMON_SPACE_QUANTILE] = [0.2, 0.1];
/** Fine shapes far apart, such as vias, or fine gaps between wide shapes, need the tool that their size needs. */
const [MAX_PITCH_IN_WIDTHS, MAX_PITCH_IN_SPACES] = [2.2, 2.5];
/** Anything coarser counts as this coarse. */
const MAX_SIZE_NM = 2000;

const TILE_NM = 4000;
/** Lines are laid across each tile: more in the first few, which may be all that a small layout has. */
const [LINES_IN_FIRST_TILES, LINES_IN_OTHERS] = [128, 16];
/** Sampling ends at MAX_TILES, or at MAX_POINTS once it has MIN_TILES. */
const [MAX_TILES, MAX_POINTS, MIN_TILES] = [1000, 40_000, 16];

function roundToSeries(nm: number): number {
  const decade = 10 ** (Math.floor(Math.log10(nm)) - 1);
  const distance = (step: number): number => Math.abs(Math.log((step * decade) / nm));
  return +(SIZE_SERIES.reduce((a, b) => (distance(b) < distance(a) ? b : a)) * decade).toPrecision(2);
}

/** A fixed number in [0, 1) for each tile. The sample follows it, and so stays the same when shapes change elsewhere. */
function hashOf({ column, row }: Tile): number {
  let mixed = Math.imul(column, 0x9e3779b1) ^ Math.imul(row + 0x7f4a7c15, 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35);
  return ((mixed ^ (mixed >>> 13)) >>> 0) / 2 ** 32;
}

/** Tiles from all over the cell, in an order that any first few sample evenly. */
function* sampleTiles(view: MaskView, bounds: Box, side: number): Generator<{ box: Box; hash: number }> {
  const shuffled = (step: number, within?: Box): Tile[] =>
    view
      .occupiedTiles(step, within)
      .map((tile) => ({ ...tile, hash: hashOf(tile) }))
      .sort((a, b) => a.hash - b.hash);
  // On a large chip, blocks are drawn first and then one tile in each.
  const block = side * 2 ** Math.max(0, Math.ceil(Math.log2(Math.sqrt(boxArea(bounds) / 1e5) / side)));
  for (const drawn of shuffled(block).slice(0, MAX_TILES)) {
    const tile = block === side ? drawn : shuffled(side, tileBox(drawn, block)).at(0);
    if (tile) yield { box: tileBox(tile, side), hash: hashOf({ column: tile.row, row: tile.column }) };
  }
}

/** Edge length by size, in whole database units. */
type Histogram = Map<number, number>;

interface Samples {
  readonly widths: Histogram;
  readonly spaces: Histogram;
  readonly pitches: Histogram;
}

function count(histogram: Histogram, size: number, weight: number): void {
  const whole = Math.max(1, Math.round(size));
  histogram.set(whole, (histogram.get(whole) ?? 0) + weight);
}

/** Lays lines along one axis across the outlines, and notes the distances between the parallel edges they cross. */
function sampleAlong(
  { xy, starts }: Polygons,
  axis: number,
  side: number,
  extent: number,
  lineCount: number,
  offset: number,
  samples: Samples,
): void {
  const other = 1 - axis;
  let [low, high] = [side, 0];
  for (let at = other; at < xy.length; at += 2) {
    low = Math.min(low, xy[at]);
    high = Math.max(high, xy[at]);
  }
  [low, high] = [Math.max(low, 0), Math.min(high, side)];
  if (low >= high) return;
  const spacing = (high - low) / lineCount;
  const lines = Array.from({ length: lineCount }, () => [] as { at: number; slope: number }[]);
  const lineAbove = (height: number): number => Math.ceil((height - low) / spacing - offset);
  for (let ring = 0; ring + 1 < starts.length; ring++) {
    const end = 2 * starts[ring + 1];
    for (let from = end - 2, to = 2 * starts[ring]; to < end; from = to, to += 2) {
      const slope = (xy[to + axis] - xy[from + axis]) / (xy[to + other] - xy[from + other]);
      const [first, last] = [lineAbove(xy[from + other]), lineAbove(xy[to + other])];
      for (let line = Math.max(0, Math.min(first, last)); line < Math.min(lineCount, Math.max(first, last)); line++) {
        lines[line].push({ at: xy[from + axis] + slope * (low + (line + offset) * spacing - xy[from + other]), slope });
      }
    }
  }
  for (const crossings of lines) {
    crossings.sort((a, b) => a.at - b.at);
    const between = (first: number, last: number): number => {
      const [a, b] = [crossings[first], crossings[last]];
      const isUsable =
        a.at >= 0 && a.at < side && b.at < extent && Math.abs(a.slope) <= 1 && Math.abs(a.slope - b.slope) < 0.2;
      return isUsable ? (b.at - a.at) / Math.sqrt(1 + a.slope ** 2) : 0;
    };
    for (let i = 1; i < crossings.length; i++) {
      const [size, before] = [between(i - 1, i), i > 1 ? between(i - 2, i - 1) : 0];
      const { at, slope } = crossings[i - 1];
      // A shape too wide to measure is still edge length, or one neck between two plates would be all there is.
      if (i % 2 === 1 && at >= 0 && at < side && Math.abs(slope) <= 1) count(samples.widths, size || Infinity, spacing);
      if (i % 2 === 0 && size > 0) count(samples.spaces, size, spacing);
      if (size > 0 && before > 0) count(samples.pitches, size + before, spacing);
    }
  }
}

/** The size below which the given weight lies, or Infinity if there is not that much. */
function sizeAtWeight(histogram: Histogram, weight: number): number {
  let sum = 0;
  return [...histogram].sort((a, b) => a[0] - b[0]).find((sample) => (sum += sample[1]) >= weight)?.[0] ?? Infinity;
}

export const measureLayerScale = (view: MaskView): LayerScale => remembered(view, 'scale', () => measure(view));

function measure(view: MaskView): LayerScale {
  const { geometry } = view;
  const dbuNm = 1000 * geometry.dbuUm;
  const side = Math.max(1, Math.round(TILE_NM / dbuNm));
  // What starts in a tile is measured to its end in the next.
  const extent = Math.ceil(1.25 * side);
  const samples: Samples = { widths: new Map(), spaces: new Map(), pitches: new Map() };
  let [tiles, points] = [0, 0];
  for (const tile of sampleTiles(view, geometry.bounds, side)) {
    const { left, bottom } = tile.box;
    const box = { left: left - 1, bottom: bottom - 1, right: left + extent, top: bottom + extent };
    const outlines = placePolygons(view.outlinesIn(box), 1, -1, -1);
    const lines = tiles < MIN_TILES ? LINES_IN_FIRST_TILES : LINES_IN_OTHERS;
    for (const axis of [0, 1]) sampleAlong(outlines, axis, side, extent, lines, 0.01 + 0.98 * tile.hash, samples);
    points += outlines.xy.length / 2;
    if (++tiles >= MIN_TILES && points > MAX_POINTS) break;
  }
  // Every edge has a width behind it, so the widths' weight is the whole edge length.
  const edgeLength = [...samples.widths.values()].reduce((sum, length) => sum + length, 0);
  const sizeNm = (histogram: Histogram, share: number): number => dbuNm * sizeAtWeight(histogram, share * edgeLength);
  const neededNm = Math.min(
    MAX_PITCH_IN_WIDTHS * sizeNm(samples.widths, COMMON_WIDTH_QUANTILE),
    MAX_PITCH_IN_SPACES * sizeNm(samples.spaces, COMMON_SPACE_QUANTILE),
  );
  const inSeries = (nm: number): number => roundToSeries(Math.min(MAX_SIZE_NM, nm));
  return {
    pitchNm: inSeries(Math.min(sizeNm(samples.pitches, SMALL_QUANTILE), neededNm)),
    widthNm: inSeries(sizeNm(samples.widths, SMALL_QUANTILE)),
    spaceNm: inSeries(sizeNm(samples.spaces, SMALL_QUANTILE)),
  };
}
