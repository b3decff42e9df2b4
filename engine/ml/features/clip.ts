// Square clips of a layout, as the papers on hotspot classification cut them.
import { moveBox, type Box } from '../../base/geometry/box.js';
import type { Polygons } from '../../base/geometry/polygons.js';
import type { MaskView } from '../../layout/index.js';

/** The papers' 1,200 nm clip at the 90 nm pitch of their layouts. */
export const CLIP_PITCHES = 1200 / 90;

/** The outlines around a clip, and the clip in their coordinates. */
export function cutOut(view: MaskView, clip: Box): [Polygons, Box] {
  const left = Math.floor(clip.left) - 1;
  const bottom = Math.floor(clip.bottom) - 1;
  const outlines = view.outlinesIn({ left, bottom, right: Math.ceil(clip.right) + 1, top: Math.ceil(clip.top) + 1 });
  return [outlines, moveBox(clip, -left, -bottom)];
}
