// The sites that a scan asks a classifier about: points along the middles of the narrow widths and spaces.
import { BoxIndex } from '../../base/geometry/box-index.js';
import { boxAround, isInArea, type Box, type Point } from '../../base/geometry/box.js';
import { narrowerAt, type Strips, type Tiling } from './tiling.js';

export interface Candidate extends Point {
  /** The width or space is measured along y, and runs along x. */
  readonly isSwapped: boolean;
  /** True for a width, which may pinch, and false for a space, which may bridge. */
  readonly isSolid: boolean;
}

/**
 * In pitches: the widest width or space with candidates, their inset from its ends, and how far from a corner the
 * surroundings count as more than parallel lines.
 */
const [MAX_WIDTH, INSET, CORNER_REACH] = [0.9, 0.2, 2.5];
/** Between parallel lines, only one point in this many is kept. */
const SPARSE_STRIDE = 4;
/** In pitches. A window must reach this far past its core. */
export const CANDIDATE_REACH = 2 * CORNER_REACH;

/**
 * Spreads points along the runs of one set of strips. Points near a run's ends are fixed to them, the rest to a grid.
 */
export class RunSampler {
  private readonly corners: BoxIndex;

  constructor(
    strips: Strips,
    private readonly pitch: number,
    private readonly step: number,
  ) {
    this.corners = new BoxIndex(strips.corners().map((corner) => boxAround(corner, CORNER_REACH * pitch)));
  }

  /** The y of each point on a vertical run at `x` that lies in the area. */
  along(x: number, low: number, high: number, area: Box): number[] {
    if (x < area.left || x >= area.right || high < area.bottom || low > area.top) return [];
    const { pitch, step } = this;
    const [first, last] = [low + INSET * pitch, high - INSET * pitch];
    const positions: number[] = [];
    if (high - low <= CANDIDATE_REACH * pitch) {
      const gaps = Math.max(0, Math.round((last - first) / step));
      for (let i = 0; i <= gaps; i++)
        positions.push(gaps === 0 ? (low + high) / 2 : first + (i * (last - first)) / gaps);
    } else {
      let inwards = 0;
      for (; inwards < (CORNER_REACH - 2 * INSET) * pitch; inwards += step)
        positions.push(first + inwards, last - inwards);
      const [from, to] = [
        Math.max(area.bottom, first + inwards - step / 2),
        Math.min(area.top, last - inwards + step / 2),
      ];
      for (let i = Math.ceil(from / step); i * step < to; i++) {
        if (i % SPARSE_STRIDE === 0 || this.corners.touches(boxAround({ x, y: i * step }, 0))) positions.push(i * step);
      }
    }
    return positions.filter((y) => isInArea(area, x, y));
  }
}

/** Lengths are those of the tiling. */
export function candidatesIn(tiling: Tiling, area: Box, pitch: number, step: number): Candidate[] {
  const candidates: Candidate[] = [];
  for (const strips of tiling) {
    const { isSwapped } = strips;
    const [sampler, within] = [new RunSampler(strips, pitch, step), strips.turnBox(area)];
    for (const { left, bottom, right, top, isSolid } of strips.tiles) {
      if (right - left > MAX_WIDTH * pitch) continue;
      const middle = (left + right) / 2;
      for (const at of sampler.along(middle, bottom, top, within)) {
        candidates.push({ x: isSwapped ? at : middle, y: isSwapped ? middle : at, isSwapped, isSolid });
      }
    }
  }
  return candidates;
}

/** Any point, taken as a candidate of the width or space that it lies in. */
export function candidateAt(tiling: Tiling, { x, y }: Point): Candidate {
  const { strips, tile } = narrowerAt(tiling, { x, y });
  return { x, y, isSwapped: strips.isSwapped, isSolid: tile.isSolid };
}
