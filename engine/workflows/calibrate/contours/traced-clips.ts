// Measured contours, cut into clips that each fit a window, with the points at which a model is compared with them.
import { groupBy } from '../../../base/collections.js';
import {
  boxMiddle,
  growBox,
  holdsPoint,
  joinBoxes,
  moveBox,
  overlap,
  type Box,
  type Point,
} from '../../../base/geometry/box.js';
import { gridIn, onGrid, valueAt } from '../../../base/geometry/grid.js';
import { linkItems } from '../../../base/geometry/linking.js';
import { totalArea, unpackRings, type Polygons } from '../../../base/geometry/polygons.js';
import { signedDistance } from '../../../base/geometry/signed-distance.js';
import { boundsOf } from '../../../base/geometry/simple-rings.js';
import { roundBox } from '../../../base/geometry/transform.js';
import { Random } from '../../../base/random.js';
import { tileBox, type OpenLayer } from '../../../layout/index.js';
import type { Ray } from '../../../litho/index.js';

/** Lengths are database units. */
export interface TracedClip {
  /** In the cell's coordinates. All else is measured from the corner of `window`. */
  readonly box: Box;
  readonly window: Box;
  readonly mask: Polygons;
  readonly contours: Polygons;
  /** Equal for the clips of one pattern, and for its copies. */
  readonly pattern: number;
  /** Points of the contours, with the normal out of the material. */
  readonly edges: readonly Ray[];
  /** Places away from the contours. The distance is in λ/NA, and negative inside them. */
  readonly places: readonly (Point & { readonly distance: number })[];
  /** The share of `edges` that have no mask shape near. */
  readonly strayShare: number;
}

// Lengths are in λ/NA.
/** Contours that lie within about this distance of each other are one pattern. */
const PATTERN_GAP = 3;
/** The largest side of a clip, and the mask around it that is imaged. Both fit a window. */
const [MAX_SIDE, HALO] = [36, 6];
/** With fewer patterns, they are cut into parts of these sides, which are then held out in their place. */
const [FEW_PATTERNS, SMALLER_SIDES] = [4, [18, 12, 8]];
/** Along a contour: between two points, and the stretch over which a traced staircase is smoothed. */
const [POINT_SPACING, SMOOTHING] = [0.1, 0.04];
const [PLACE_SPACING, MIN_PLACE_DISTANCE] = [0.15, 0.17];
/** A contour that is further than this from every mask shape was not printed by it. */
const MAX_DISTANCE = 0.7;
/** The rest are left out at random. */
const MAX_CLIPS = 120;

/** The box of each group of contours. */
function patternsOf({ view }: OpenLayer, region: Box | undefined, unit: number): Box[] {
  const side = Math.ceil((PATTERN_GAP * unit) / 2);
  const tiles = view.occupiedTiles(side, region).flatMap((tile) => {
    const square = tileBox(tile, side);
    const box = region ? overlap(square, region) : square;
    const outlines = box && view.outlinesIn(box);
    if (!box || !outlines?.xy.length) return [];
    return { kind: '', x: tile.column, y: tile.row, box: moveBox(boundsOf(outlines.xy), box.left, box.bottom) };
  });
  return linkItems(tiles, (tile) => [tile], 2.3).map((group) =>
    roundBox(group.map(({ box }) => box).reduce(joinBoxes)),
  );
}

function partsOf({ left, bottom, right, top }: Box, maxSide: number): Box[] {
  const cuts = (from: number, to: number): number[][] => {
    const count = Math.ceil((to - from) / maxSide) || 1;
    return Array.from({ length: count }, (_, i) =>
      [i, i + 1].map((at) => Math.round(from + ((to - from) * at) / count)),
    );
  };
  return cuts(bottom, top).flatMap(([low, high]) =>
    cuts(left, right).map(([from, to]) => ({ left: from, bottom: low, right: to, top: high })),
  );
}

function pointsAlong(ring: Float64Array, unit: number): Ray[] {
  const count = ring.length / 2;
  const along = [0];
  for (let i = 0; i < count; i++) {
    const next = 2 * ((i + 1) % count);
    along.push(along[i] + Math.hypot(ring[next] - ring[2 * i], ring[next + 1] - ring[2 * i + 1]));
  }
  const length = along[count];
  const pointAt = (given: number): Point => {
    const distance = ((given % length) + length) % length;
    let [low, high] = [0, count];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (along[middle] <= distance) low = middle;
      else high = middle;
    }
    const [share, next] = [(distance - along[low]) / (along[high] - along[low] || 1), 2 * (high % count)];
    return {
      x: ring[2 * low] + share * (ring[next] - ring[2 * low]),
      y: ring[2 * low + 1] + share * (ring[next + 1] - ring[2 * low + 1]),
    };
  };
  const points = Math.floor(length / (POINT_SPACING * unit));
  return Array.from({ length: points < 4 ? 0 : points }, (_, i) => {
    const near = [-1.5, -0.5, -0.25, 0, 0.25, 0.5, 1.5].map((step) =>
      pointAt((i * length) / points + step * SMOOTHING * unit),
    );
    const [dx, dy] = [near[6].y - near[0].y, near[0].x - near[6].x];
    const mean = (axis: keyof Point): number => near.slice(1, -1).reduce((sum, point) => sum + point[axis], 0) / 5;
    return { x: mean('x'), y: mean('y'), dx: dx / Math.hypot(dx, dy), dy: dy / Math.hypot(dx, dy) };
  }).filter(({ dx }) => Number.isFinite(dx));
}

function clipOf(mask: OpenLayer, traced: OpenLayer, box: Box, whole: Box, unit: number): Omit<TracedClip, 'pattern'> {
  const window = growBox(box, Math.ceil(HALO * unit));
  const [own, field] = [box, whole].map((one) => moveBox(one, -window.left, -window.bottom));
  const [shapes, contours] = [mask, traced].map(({ view }) => view.outlinesIn(window));
  const grid = gridIn(growBox(own, unit), PLACE_SPACING * unit);
  const [toContour, toMask] = [contours, shapes].map((outlines) =>
    signedDistance(
      onGrid(outlines, grid).map((share) => 0.5 - share),
      grid,
    ).map((cells) => cells * PLACE_SPACING),
  );
  // Where a microscope's field ends, the contour of a line that goes on is closed along its border.
  const isCut = ({ x, y, dx, dy }: Ray): boolean =>
    !holdsPoint(growBox(field, -SMOOTHING * unit), { x, y }) &&
    [0.25, 0.5].every(
      (beyond) => valueAt(grid, toMask, x + beyond * unit * dx, y + beyond * unit * dy) < PLACE_SPACING / 2,
    );
  const edges = unpackRings(contours)
    .flatMap((ring) => pointsAlong(ring, unit))
    .filter((point) => holdsPoint(own, point) && !isCut(point));
  const places = [...toContour].flatMap((distance, at) => {
    const x = grid.left + ((at % grid.columns) + 0.5) * grid.step;
    const y = grid.bottom + (Math.floor(at / grid.columns) + 0.5) * grid.step;
    return Math.abs(distance) >= MIN_PLACE_DISTANCE && holdsPoint(own, { x, y }) ? { x, y, distance } : [];
  });
  const strays = edges.filter(({ x, y }) => Math.abs(valueAt(grid, toMask, x, y)) > MAX_DISTANCE);
  return { box, window, mask: shapes, contours, edges, places, strayShare: strays.length / (edges.length || 1) };
}

/** `unit` is λ/NA in database units. */
export function tracedClips(mask: OpenLayer, traced: OpenLayer, region: Box | undefined, unit: number): TracedClip[] {
  const patterns = patternsOf(traced, region, unit);
  const cutTo = (side: number): { box: Box; whole: Box }[] =>
    patterns.flatMap((whole) => partsOf(whole, side * unit).map((box) => ({ box, whole })));
  const isFew = patterns.length < FEW_PATTERNS;
  let parts = cutTo(MAX_SIDE);
  for (const side of SMALLER_SIDES) if (parts.length < FEW_PATTERNS) parts = cutTo(side);
  const chosen = new Set(new Random(1).shuffled(parts).slice(0, MAX_CLIPS));
  const clips = parts
    .filter((part) => chosen.has(part))
    .map(({ box, whole }) => ({ ...clipOf(mask, traced, box, whole, unit), whole }))
    .filter(({ edges }) => edges.length > 0);
  // Copies, also turned or mirrored, would vouch for each other.
  const keyOf = ({ mask: shapes }: Pick<TracedClip, 'mask'>): string =>
    `${shapes.xy.length} ${Math.round(totalArea(shapes))}`;
  const units = isFew
    ? clips.map((clip) => [clip])
    : [...groupBy(clips, ({ whole }) => JSON.stringify(boxMiddle(whole))).values()];
  const distinct = [...groupBy(units, (own) => own.map(keyOf).sort().join()).values()];
  return distinct.flatMap((copies, pattern) => copies.flat().map(({ whole: _, ...clip }) => ({ ...clip, pattern })));
}
