// The bounded rectangles of a window, each with the T and L shapes of the wires along it.
import { groupBy } from '../../../../base/collections.js';
import { BoxIndex } from '../../../../base/geometry/box-index.js';
import { boxAround, type Box } from '../../../../base/geometry/box.js';
import type { Pose, Strips, StripTile, Tiling } from '../../../../ml/index.js';

/** A gap between two wires. */
interface BoundedRectangle extends Box {
  /** The gap's width, from wire to wire, lies along y. */
  readonly isSwapped: boolean;
  readonly tShapes: number;
  readonly lShapes: number;
}

/** A record is the paper's (W, L, X, Y, D, Tf, Lf): size, position, direction, and counts of T and L shapes. */
export const RECORD_LENGTH = 7;

interface Junction extends Box {
  readonly isT: boolean;
}

/** Where a narrower tile, a stem, stands on a bar or hangs from it. */
function junctionsOf({ tiles }: Strips): Junction[] {
  const solid = tiles.filter(({ isSolid }) => isSolid);
  const [byBottom, byTop] = [groupBy(solid, ({ bottom }) => bottom), groupBy(solid, ({ top }) => top)];
  return solid.flatMap((bar) => {
    const stemsAmong = (others: readonly StripTile[] = []): StripTile[] =>
      others.filter(({ left, right }) => left >= bar.left && right <= bar.right);
    const [above, below] = [stemsAmong(byBottom.get(bar.top)), stemsAmong(byTop.get(bar.bottom))];
    const endOf = ({ left, right }: Box): number => (left === bar.left ? -1 : right === bar.right ? 1 : 0);
    const goesOn = (stem: Box, others: readonly Box[]): boolean =>
      endOf(stem) !== 0 && others.some((other) => endOf(other) === endOf(stem));
    // A stem that passes the bar's end makes one T, lying on its side.
    return [...above, ...below.filter((stem) => !goesOn(stem, above))].map((stem) => {
      const isT = endOf(stem) === 0 || (above.includes(stem) && goesOn(stem, below));
      return { left: stem.left, right: stem.right, bottom: bar.bottom, top: bar.top, isT };
    });
  });
}

export function boundedRectangles(tiling: Tiling, maxGap: number): BoundedRectangle[] {
  const junctions = junctionsOf(tiling[0]);
  const index = new BoxIndex(junctions);
  return tiling.flatMap((strips) =>
    strips.tiles
      .filter(({ isSolid, left, right }) => !isSolid && left > 0 && right - left <= maxGap)
      .map((tile) => {
        const { left, bottom, right, top } = strips.turnBox(tile);
        const along = index.touching({ left, bottom, right, top });
        const tShapes = along.filter((junction) => junctions[junction].isT).length;
        return { left, bottom, right, top, isSwapped: strips.isSwapped, tShapes, lShapes: along.length - tShapes };
      }),
  );
}

/**
 * The records of the rectangles in a clip, cut to the clip, along the pose's axes and with the nearest to its middle
 * first. X and Y are of the upper left corner.
 */
export function recordsIn(rectangles: readonly BoundedRectangle[], pose: Pose, reach: number): number[][] {
  const { x, y, ux, uy, hand } = pose;
  const clip = boxAround(pose, reach);
  const found: { distance: number; record: number[] }[] = [];
  for (const one of rectangles) {
    const [left, right] = [Math.max(one.left, clip.left) - x, Math.min(one.right, clip.right) - x];
    const [bottom, top] = [Math.max(one.bottom, clip.bottom) - y, Math.min(one.top, clip.top) - y];
    if (left >= right || bottom >= top) continue;
    const [dx, dy] = [Math.max(left, -right, 0), Math.max(bottom, -top, 0)];
    const [width, length] = one.isSwapped ? [top - bottom, right - left] : [right - left, top - bottom];
    const lowU = Math.min(left * ux + bottom * uy, right * ux + top * uy);
    const highV = Math.max(hand * (bottom * ux - left * uy), hand * (top * ux - right * uy));
    const record = [width, length, lowU, highV, +(one.isSwapped !== (ux === 0)), one.tShapes, one.lShapes];
    // Of two that are as near, the narrower comes first, and then the one further along the pose's axes.
    found.push({ distance: Math.sqrt(dx * dx + dy * dy) + width / 4 - (lowU + highV) / 1000, record });
  }
  return found.sort((a, b) => a.distance - b.distance).map(({ record }) => record);
}
