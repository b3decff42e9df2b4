// The windows in which anchors are looked for. Training and scans use the same ones.
import type { Box } from '../../base/geometry/box.js';
import type { Polygons } from '../../base/geometry/polygons.js';
import { windowOf, type MaskView, type Tile, type WindowSize } from '../../layout/index.js';
import { anchorsIn, type Anchor } from './anchors.js';

/** The distance between anchors along an edge, in pitches. */
const ANCHOR_STEP = 4;
const STEPS_PER_CORE = 12;

/** The windows' size and the anchors' step, in whole database units. */
export interface AnchorGrid extends WindowSize {
  readonly stepDbu: number;
}

/** The grid for images that reach `reachDbu` from their anchor, at any angle. */
export function anchorGrid(pitchDbu: number, reachDbu: number): AnchorGrid {
  const stepDbu = Math.ceil(ANCHOR_STEP * pitchDbu - 1e-6);
  return { stepDbu, coreDbu: STEPS_PER_CORE * stepDbu, haloDbu: Math.ceil(Math.max(1.5 * reachDbu, stepDbu) - 1e-6) };
}

/** The anchors in a window's core, in the window's coordinates. */
export function anchorsOfWindow(outlines: Polygons, { stepDbu, coreDbu, haloDbu }: AnchorGrid): Anchor[] {
  const core = { left: haloDbu, bottom: haloDbu, right: haloDbu + coreDbu, top: haloDbu + coreDbu };
  return anchorsIn(outlines, core, stepDbu);
}

/** The outlines and anchors are measured from the window's lower left corner. */
interface AnchoredWindow {
  readonly window: Box;
  readonly outlines: Polygons;
  readonly anchors: readonly Anchor[];
}

export function windowWithAnchors(view: MaskView, tile: Tile, grid: AnchorGrid): AnchoredWindow {
  const window = windowOf(tile, grid);
  const outlines = view.outlinesIn(window);
  return { window, outlines, anchors: anchorsOfWindow(outlines, grid) };
}

/** The anchors in a box of any place and size, as the windows would find them. */
export function boxWithAnchors(view: MaskView, box: Box, { stepDbu, haloDbu }: AnchorGrid): AnchoredWindow {
  const onGrid = (at: number): number => Math.floor(at / stepDbu) * stepDbu - haloDbu;
  const [right, top] = [Math.ceil(box.right) + haloDbu, Math.ceil(box.top) + haloDbu];
  const window = { left: onGrid(box.left), bottom: onGrid(box.bottom), right, top };
  const outlines = view.outlinesIn(window);
  const [left, bottom] = [box.left - window.left, box.bottom - window.bottom];
  const area = { left, bottom, right: box.right - window.left, top: box.top - window.bottom };
  return { window, outlines, anchors: anchorsIn(outlines, area, stepDbu) };
}
