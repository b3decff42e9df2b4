// The screen clears a window without simulating it, if it holds only motifs that the simulator has shown to print.
import type { Box } from '../../base/geometry/box.js';
import type { Polygons } from '../../base/geometry/polygons.js';
import { isRectilinear } from '../../base/geometry/rectilinear-union.js';
import { forEachMotif, type Rules } from './motifs.js';

/** Plain data for the workers. */
export interface Screen {
  readonly rules: Rules;
  /** By motif: 1 if it prints. */
  readonly isSafe: Uint8Array;
}

/** More corners than this for each square of a pitch cannot be drawn within the rules, but for fine stairs. */
const MAX_CORNERS = 16;

/** The outlines are merged, and clipped to the window. */
export function clears({ rules, isSafe }: Screen, outlines: Polygons, window: Box): boolean {
  const squares = ((window.right - window.left) / (rules.width + rules.space)) ** 2;
  if (outlines.xy.length / 2 > MAX_CORNERS * (squares + 1) || !isRectilinear(outlines)) return false;
  let isClear = true;
  forEachMotif(outlines, window, rules, (motif) => (isClear &&= isSafe[motif] === 1));
  return isClear;
}
