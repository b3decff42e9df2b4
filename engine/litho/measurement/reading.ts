import type { Point } from '../../base/geometry/box.js';
import type { Polygons } from '../../base/geometry/polygons.js';
import type { Exposure } from '../exposure.js';
import type { Corner } from '../process/process.js';
import type { DrawnWindow } from './drawn-outline.js';
import { MATERIAL, sideOf, type Gauge, type GaugeRules } from './gauge.js';
import type { Limits } from './limits.js';

/** One exposed window, and all that it takes to judge it. In pixels. */
export interface Print extends DrawnWindow {
  readonly mask: Polygons;
  /** The mask's last rings, which are not the fragments moved. */
  readonly unmoved: Polygons;
  readonly exposure: Exposure;
  readonly rules: GaugeRules;
  /** The largest limits anywhere in the window. */
  readonly maxLimits: Limits;
  limitsAt(point: Point): Limits;
  /** Absent if the window has no memory core. */
  isInCore?(point: Point): boolean;
}

/** What a gauge reads at the worst corner, and how bad that is. */
export interface Reading {
  readonly gauge: Gauge;
  readonly printed: number;
  readonly limit: number;
  readonly corner: Corner;
  readonly score: number;
}

export const limitOn = (side: number, { width, space }: Limits): number => (side === MATERIAL ? width : space);

/** The corners, one for each focus setting, that leave the least of a shape or of a space. */
export const worstCorners = (side: number, { thinnest, thickest }: Exposure): readonly Corner[] =>
  side === MATERIAL ? thinnest : thickest;

/** `size` is the CD, or where nothing prints, zero less the intensity that is lacking. */
export function sizeReading(print: Print, gauge: Gauge, side: number, corner: Corner, size: number): Reading {
  const limit = limitOn(side, print.limitsAt(gauge));
  // 0 at twice the limit, 1 at the limit, 2 where nothing is left, and beyond that by the intensity that is lacking.
  const score = 2 - size / (size > 0 ? limit : print.exposure.threshold);
  return { gauge, printed: Math.max(0, size), limit, corner, score: Math.max(0, score) };
}

/** The CD along a gauge, at the corner that leaves the least. */
export function readSize(print: Print, gauge: Gauge): Reading {
  const { exposure, rules } = print;
  const side = sideOf(gauge);
  const corners = worstCorners(side, exposure);
  let corner = corners[0];
  let least = Infinity;
  for (const candidate of corners) {
    const length = exposure.cutLine(candidate, gauge, -side).printedLength(gauge.drawn, rules.reach);
    if (length < least) {
      least = length;
      corner = candidate;
    }
  }
  return sizeReading(print, gauge, side, corner, least);
}
