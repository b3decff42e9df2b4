// In an array, windows see one pattern at many phases. One phase represents them all, where it is far from failing.
import { isDeepStrictEqual } from 'node:util';
import { growBox, type Box, type Point } from '../../base/geometry/box.js';
import { packRings, placePolygons, unpackRings, type Polygons } from '../../base/geometry/polygons.js';
import { isRectilinear, rectilinearUnion } from '../../base/geometry/rectilinear-union.js';
import { windowExtent, type WindowPlan, type WindowSize } from '../../layout/index.js';
import { ROW_LENGTH, type ShapeForm } from '../../litho/index.js';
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
function cornerLinesOf(layers: readonly Polygons[], axis: number, side: number): { at: number; mark: number }[] {
  const marks = new Map<number, number>();
  for (const { xy } of layers) {
    for (let i = 0; i < xy.length; i += 2) {
      const at = xy[i + axis];
      if (at > 0 && at < side) marks.set(at, ((marks.get(at) ?? 0) + mixed(xy[i + 1 - axis] + 1)) | 0);
    }
  }
  const places = Float64Array.from(marks.keys()).sort();
  return Array.from(places.subarray(0, -1), (at, i) => ({
    at,
    mark: mixed((marks.get(at) ?? 0) + places[i + 1] - at),
  }));
}

/** The shortest period that the corners suggest, and a place in it that is the same whatever the phase. */
function guessPeriod(
  layers: readonly Polygons[],
  axis: number,
  side: number,
  longest: number,
): { period: number; anchor: number } | undefined {
  const lines = cornerLinesOf(layers, axis, side);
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
  own: readonly Polygons[],
  plan: WindowPlan,
): { representative: Representative; layers: readonly Polygons[] } | undefined {
  const window = windowExtent(plan);
  let layers = own;
  const [shift, period] = [
    { x: 0, y: 0 },
    { x: 0, y: 0 },
  ];
  for (const [axis, key] of (['x', 'y'] as const).entries()) {
    const guess = guessPeriod(layers, axis, window.right, plan.coreDbu);
    if (!guess?.anchor || !layers.every((one) => isRectilinear(one) && repeats(one, window, axis, guess.period)))
      continue;
    layers = layers.map((outlines) => {
      const copies = [-guess.anchor, guess.period - guess.anchor].map((by) => moved(outlines, axis, by));
      return rectilinearUnion(packRings(copies.flatMap(unpackRings)), window);
    });
    [shift[key], period[key]] = [guess.anchor, guess.period];
  }
  return layers === own ? undefined : { representative: { shift, period }, layers };
}

/** In database units: more than the rounding of a place that is drawn on a border. */
const TIE = 0.02;

/**
 * The rows of one period, shifted, and repeated wherever they fall in an area. Each row starts with x and y. The order
 * does not depend on the phase, so equal patterns give equal rows.
 */
export function repeatedOver(
  area: Box,
  rows: Float32Array | Float64Array,
  rowLength: number,
  { shift, period }: Representative,
): number[] {
  const copies = (at: number, low: number, high: number, axis: 'x' | 'y'): number[] => {
    const step = period[axis];
    if (step === 0) return [at];
    // The middle period, since a window's border may part a place from its surroundings. Nothing is drawn at 0.27.
    const start = Math.floor((low + high - step) / 2) + 0.27;
    if (at < start || at >= start + step) return [];
    const first = at + shift[axis] - step * Math.floor((at + shift[axis] - low + TIE) / step);
    return Array.from({ length: Math.ceil((high - first - TIE) / step) }, (_, i) => first + i * step);
  };
  const sources: { xs: number[]; ys: number[]; rest: number[] }[] = [];
  for (let at = 0; at < rows.length; at += rowLength) {
    const xs = copies(rows[at], area.left, area.right, 'x');
    const ys = xs.length > 0 ? copies(rows[at + 1], area.bottom, area.top, 'y') : [];
    if (ys.length > 0) sources.push({ xs, ys, rest: [...rows.subarray(at + 2, at + rowLength)] });
  }
  const repeated: number[] = [];
  for (const { xs, ys, rest } of sources.sort((a, b) => a.ys[0] - b.ys[0] || a.xs[0] - b.xs[0]))
    for (const y of ys) for (const x of xs) repeated.push(x, y, ...rest);
  return repeated;
}

/** Another layer's printed shapes, from a representative to its window (`way` 1) or from a window to its own (-1). */
export function repeatedShapes(
  rows: Float32Array,
  form: ShapeForm,
  size: WindowSize,
  { shift, period }: Representative,
  way: number,
): Float32Array {
  const area = growBox(windowExtent(size), -size.haloDbu / 2);
  const towards = { shift: { x: way * shift.x, y: way * shift.y }, period };
  return Float32Array.from(repeatedOver(area, rows, ROW_LENGTH[form], towards));
}

/** The window's own answer, or nothing if a place is so near its limit that the phase could matter. */
export function answerFrom(
  { faults, probed, weakFamilies, bounds, screening }: WindowAnswer,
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
      places: Float64Array.from(repeatedOver(core, family.places, 3, representative)),
    })),
    bounds,
    screening,
  };
}
