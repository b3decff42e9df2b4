// In an array, windows see one pattern at many phases. One phase represents them all, where it is far from failing.
import { isDeepStrictEqual } from 'node:util';
import type { Box, Point } from '../../base/geometry/box.js';
import { packRings, placePolygons, unpackRings, type Polygons } from '../../base/geometry/polygons.js';
import { isRectilinear, rectilinearUnion } from '../../base/geometry/rectilinear-union.js';
import { windowExtent, type WindowPlan } from '../../layout/index.js';
import { moveFault, type Fault } from '../markers/faults.js';
import type { WindowAnswer } from './window-answer.js';

/** Lengths are database units. Along an axis on which nothing repeats, both are 0. */
export interface Representative {
  /** From the window to its representative. The shift is less than the period. */
  readonly shift: Point;
  readonly period: Point;
}

const mixed = (value: number): number => {
  const once = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  return Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
};

/** The places along an axis that have corners, in order. A mark stands for those corners and the step to the next place. */
function cornerLinesOf({ xy }: Polygons, axis: number, side: number): { at: number; mark: number }[] {
  const marks = new Map<number, number>();
  for (let i = 0; i < xy.length; i += 2) {
    const at = xy[i + axis];
    if (at > 0 && at < side) marks.set(at, ((marks.get(at) ?? 0) + mixed(xy[i + 1 - axis] + 1)) | 0);
  }
  const places = Float64Array.from(marks.keys()).sort();
  return Array.from(places.subarray(0, -1), (at, i) => ({
    at,
    mark: mixed((marks.get(at) ?? 0) + places[i + 1] - at),
  }));
}

/** The shortest period that the corners suggest, and a place in it that is the same whatever the phase. */
function guessPeriod(
  outlines: Polygons,
  axis: number,
  side: number,
  longest: number,
): { period: number; anchor: number } | undefined {
  const lines = cornerLinesOf(outlines, axis, side);
  for (let count = 1; count < lines.length && lines[count].at - lines[0].at <= longest; count++) {
    if (lines.some(({ mark }, i) => i >= count && mark !== lines[i - count].mark)) continue;
    const { at } = lines.slice(0, count).reduce((a, b) => (b.mark < a.mark ? b : a));
    const period = lines[count].at - lines[0].at;
    return Number.isInteger(period) && Number.isInteger(at) ? { period, anchor: at % period } : undefined;
  }
  return undefined;
}

function moved(outlines: Polygons, axis: number, by: number): Polygons {
  return placePolygons(outlines, 1, axis === 0 ? by : 0, axis === 0 ? 0 : by);
}

function repeats(outlines: Polygons, window: Box, axis: number, period: number): boolean {
  const shared = { ...window, [axis === 0 ? 'left' : 'bottom']: period };
  return isDeepStrictEqual(rectilinearUnion(outlines, shared), rectilinearUnion(moved(outlines, axis, period), shared));
}

/**
 * Outlines that repeat within the window are a part of an endless pattern. With a period no longer than the core, the
 * core of any window on that pattern holds every neighbourhood of this one's.
 */
export function findRepresentative(
  own: Polygons,
  plan: WindowPlan,
): { representative: Representative; outlines: Polygons } | undefined {
  const window = windowExtent(plan);
  let outlines = own;
  const [shift, period] = [
    { x: 0, y: 0 },
    { x: 0, y: 0 },
  ];
  for (const [axis, key] of (['x', 'y'] as const).entries()) {
    const guess = guessPeriod(outlines, axis, window.right, plan.coreDbu);
    if (!guess?.anchor || !isRectilinear(outlines) || !repeats(outlines, window, axis, guess.period)) continue;
    const copies = [-guess.anchor, guess.period - guess.anchor].map((by) => moved(outlines, axis, by));
    outlines = rectilinearUnion(packRings(copies.flatMap(unpackRings)), window);
    [shift[key], period[key]] = [guess.anchor, guess.period];
  }
  return outlines === own ? undefined : { representative: { shift, period }, outlines };
}

/** The representative's places of one period, wherever they fall in the window's own core. Rows are x, y and a score. */
function repeatedOver(core: Box, rows: Float64Array, { shift, period }: Representative): Float64Array {
  const copies = (at: number, low: number, high: number, axis: 'x' | 'y'): number[] => {
    const step = period[axis];
    if (step === 0) return [at];
    // The middle period, since the core's border may part a place from its surroundings.
    const start = Math.max(low, Math.floor((low + high - step) / 2) + 0.25);
    if (at < start || at >= start + step) return [];
    const first = low + ((at + shift[axis] - low + 1e-6) % step) - 1e-6;
    return Array.from({ length: Math.ceil((high - first - 1e-6) / step) }, (_, i) => first + i * step);
  };
  const places: number[] = [];
  for (let at = 0; at < rows.length; at += 3) {
    const ys = copies(rows[at + 1], core.bottom, core.top, 'y');
    for (const x of copies(rows[at], core.left, core.right, 'x')) for (const y of ys) places.push(x, y, rows[at + 2]);
  }
  return Float64Array.from(places);
}

/** The window's own answer, or nothing if a place is so near its limit that the phase could matter. */
export function answerFrom(
  { faults, probed, weakFamilies, bounds }: WindowAnswer,
  representative: Representative,
  core: Box,
  safeScore: number,
): WindowAnswer | undefined {
  const { shift, period } = representative;
  if (faults.length > 0 || probed.flat().some(({ score }) => score >= safeScore)) return undefined;
  const intoCore = (spot: Fault): Fault =>
    moveFault(
      spot,
      shift.x - (spot.x + shift.x > core.right ? period.x : 0),
      shift.y - (spot.y + shift.y > core.top ? period.y : 0),
    );
  return {
    faults,
    probed: probed.map((spots) => spots.map(intoCore)),
    weakest: [],
    weakFamilies: weakFamilies?.map((family) => ({
      ...family,
      places: repeatedOver(core, family.places, representative),
    })),
    bounds,
  };
}
