// The dual graph's settings, and the spots that they give in one window.
import { z } from 'zod';
import { boxAround, holdsPoint, type Box, type Point } from '../../../../base/geometry/box.js';
import type { Polygons } from '../../../../base/geometry/polygons.js';
import { densityIn, layoutGraph } from './layout-graph.js';
import { findingsIn, type Finding } from './levels.js';
import { type WindowSize } from '../../../../layout/index.js';

/** The limits are in pitches squared. `least_density`, the minimum density, keeps its name because models store it. */
export const settingsSchema = z.strictObject({
  edge: z.number().positive(),
  face: z.number().positive(),
  merged: z.number().positive(),
  least_density: z.number().min(0).max(1),
});
export type DualGraphSettings = z.infer<typeof settingsSchema>;

/** Two lines at the minimum width and space weigh 1. docs/geometric.md tells where the limits come from. */
export const DEFAULTS: DualGraphSettings = { edge: 2.5, face: 10, merged: 20, least_density: 0.17 };

/**
 * In pitches: the range of proximity (the paper's 0.6 µm at a pitch of about 0.28), a corner's weight (squared), the
 * span of a face and a window's core.
 */
const [RANGE, CORNER, LOCAL, CORE] = [2, 0.25, 6, 48];
/** Markers lie at least this many pitches apart. */
export const SPACING = 4;

export function graphWindowSize(pitchDbu: number): WindowSize {
  return { coreDbu: Math.ceil(CORE * pitchDbu), haloDbu: Math.ceil((LOCAL + RANGE) * pitchDbu) };
}

interface ScoredSpot extends Point, Pick<Finding, 'level'> {
  /** From 0 to 1, and 0.5 at the limit. */
  readonly score: number;
}

/** One window's graph, built once and evaluated under any settings. */
export class WindowGraph {
  private readonly graph: ReturnType<typeof layoutGraph>;
  private readonly core: Box;
  private readonly densities = new Map<number, number>();

  constructor(
    outlines: Polygons,
    private readonly pitchDbu: number,
  ) {
    const { coreDbu, haloDbu } = graphWindowSize(pitchDbu);
    const range = RANGE * pitchDbu;
    this.graph = layoutGraph(outlines, {
      range,
      maxWidth: pitchDbu,
      maxOverlap: range,
      corner: CORNER * pitchDbu ** 2,
    });
    this.core = { left: haloDbu, bottom: haloDbu, right: haloDbu + coreDbu - 0.25, top: haloDbu + coreDbu - 0.25 };
  }

  /** The spots in the core, whatever the density around them. */
  spots({ edge, face, merged }: DualGraphSettings): ScoredSpot[] {
    const unit = this.pitchDbu ** 2;
    return findingsIn(
      this.graph,
      { edge: edge * unit, face: face * unit, merged: merged * unit },
      LOCAL * this.pitchDbu,
    )
      .filter((finding) => holdsPoint(this.core, finding))
      .map(({ x, y, level, excess }) => ({ x, y, level, score: excess / (1 + excess) }));
  }

  isDenseAt(at: Point, { least_density }: DualGraphSettings): boolean {
    const key = 2 * at.x * 2 ** 26 + 2 * at.y;
    const density = this.densities.get(key) ?? densityIn(this.graph.slabs, boxAround(at, RANGE * this.pitchDbu));
    this.densities.set(key, density);
    return density >= least_density;
  }
}
