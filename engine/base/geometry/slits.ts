import type { Box } from './box.js';
import { edgesOf, isSlanted } from './edges.js';
import type { Polygons } from './polygons.js';

/** A shorter slit may be an artefact of rounding a curve's points to the grid. */
const MIN_SLIT_LENGTH = 5;

interface Wall {
  readonly isUpright: boolean;
  /** Where the slit that it may bound begins. */
  readonly at: number;
  readonly isLowWall: boolean;
  readonly from: number;
  readonly to: number;
}

/**
 * The spaces of one unit between two horizontal or two vertical edges of merged outlines. These are drawn on purpose,
 * and must not be closed as cracks.
 */
export function slitsIn(outlines: Polygons): Box[] {
  const walls = edgesOf(outlines)
    .filter((edge) => !isSlanted(edge) && Math.abs(edge.x1 - edge.x0 + edge.y1 - edge.y0) >= MIN_SLIT_LENGTH)
    .map(({ x0, y0, x1, y1 }): Wall => {
      const isUpright = x0 === x1;
      const [line, start, end, isLowWall] = isUpright ? [x0, y0, y1, y1 > y0] : [y0, x0, x1, x1 < x0];
      return {
        isUpright,
        at: isLowWall ? line : line - 1,
        isLowWall,
        from: Math.min(start, end),
        to: Math.max(start, end),
      };
    })
    .sort((a, b) => +a.isUpright - +b.isUpright || a.at - b.at || a.from - b.from);
  const slits: Box[] = [];
  const last: (Wall | undefined)[] = [];
  for (const wall of walls) {
    const { isUpright, at, from } = wall;
    const other = last[+!wall.isLowWall];
    last[+wall.isLowWall] = wall;
    if (other?.isUpright !== isUpright || other.at !== at) continue;
    const to = Math.min(wall.to, other.to);
    if (to - from < MIN_SLIT_LENGTH) continue;
    slits.push(
      isUpright
        ? { left: at, bottom: from, right: at + 1, top: to }
        : { left: from, bottom: at, right: to, top: at + 1 },
    );
  }
  return slits;
}
