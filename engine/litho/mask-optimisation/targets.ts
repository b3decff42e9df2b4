// What a mask should make of the drawn shapes.
import { grow, merged } from '../../base/geometry/booleans.js';
import { packRings, placePolygons, type Polygons } from '../../base/geometry/polygons.js';
import { drawnWindowOf } from '../measurement/drawn-outline.js';
import type { Gauge } from '../measurement/gauge.js';
import { forEachGauge } from '../measurement/gauges.js';
import type { Simulator } from '../simulator.js';

/** Outlines in pixels, as the resist should hold them before the etch bias. */
export interface MaskTargets {
  readonly target: Polygons;
  /** The middles of the lines that must print at every corner, and of the spaces that must print at none. */
  readonly mustPrint: Polygons;
  readonly mustClear: Polygons;
  /** Outside `nearTarget` and inside `deepInTarget` the image must keep clear of the threshold, or side lobes print. */
  readonly nearTarget: Polygons;
  readonly deepInTarget: Polygons;
}

/** In λ/NA. Nearer to an edge, the image is on its way through the threshold. */
const LOBE_DISTANCE = 0.3;
/** A little more than a warning asks for, as a share of the limit. */
const SPARE = 0.05;
/** In pixels. A gauge between two corners has no breadth of its own. */
const MIN_BREADTH = 0.3;

function stripAlong({ x, y, dx, dy, breadth }: Gauge, length: number): number[] {
  const across = Math.max(breadth / 2, MIN_BREADTH);
  return [
    [-1, -1],
    [1, -1],
    [1, 1],
    [-1, 1],
  ].flatMap(([u, v]) => [x + (u * length * dx - v * across * dy) / 2, y + (u * length * dy + v * across * dx) / 2]);
}

export function maskTargetsOf({ printer, rules, setup: { limits } }: Simulator, drawn: Polygons): MaskTargets {
  const { pixelDbu, unit, exposure } = printer;
  const target = grow(drawn, -exposure.edgeBias * pixelDbu);
  const grown = (sign: number): Polygons => printer.toPixels(grow(target, sign * LOBE_DISTANCE * unit * pixelDbu));
  const [lines, spaces]: number[][][] = [[], []];
  forEachGauge(drawnWindowOf(printer.printCorrected(drawn)), printer.core, rules, (gauge) => {
    if (gauge.kind === 'pullback') return;
    const isLine = gauge.kind === 'pinch' || gauge.kind === 'missing';
    const wanted = Math.min(gauge.drawn, (2 - limits.warningScore + SPARE) * (isLine ? limits.width : limits.space));
    (isLine ? lines : spaces).push(stripAlong(gauge, Math.max(0, wanted + (isLine ? -2 : 2) * exposure.edgeBias)));
  });
  const joined = (strips: number[][]): Polygons =>
    placePolygons(merged(placePolygons(packRings(strips), pixelDbu, 0, 0)), 1 / pixelDbu, 0, 0);
  return {
    target: printer.toPixels(target),
    mustPrint: joined(lines),
    mustClear: joined(spaces),
    nearTarget: grown(1),
    deepInTarget: grown(-1),
  };
}
