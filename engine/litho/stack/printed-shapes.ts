// What one layer's print hands to the checks of another, so that no layer is imaged twice.
// Layers may have different processes and so different windows. Hence these are rows of numbers, in database units.
import { BoxIndex } from '../../base/geometry/box-index.js';
import { boxAround, holdsPoint, type Box, type Point } from '../../base/geometry/box.js';
import type { Exposure } from '../exposure.js';
import { MATERIAL } from '../measurement/gauge.js';
import { isSmallRing } from '../measurement/island-gauges.js';
import type { Print } from '../measurement/reading.js';
import { edgeAt, extremesOf } from '../measures/section.js';
import type { Ray } from '../optics/imager.js';
import type { Corner } from '../process/process.js';
import type { WindowPrinter } from '../window-printer.js';

export const VIA_DIRECTIONS = 8;

/**
 * Each row starts with x and y. A via goes on with its drawn half sides, and the radii of its smallest and its largest
 * print as multiples of the ellipse on those. An edge has its normal, and its least and its greatest EPE.
 */
export const ROW_LENGTH = { vias: 4 + 2 * VIA_DIRECTIONS, edges: 6 };
export type ShapeForm = keyof typeof ROW_LENGTH;
export type PrintedShapes = Partial<Record<ShapeForm, Float32Array>>;

/** In λ/NA. A larger shape is a bar or a ring, and counts as a row of vias. */
const MAX_VIA_SIZE = 2;
const MAX_VIA_ASPECT = 2;
/** As multiples of the drawn shape: how far a via's print is followed. */
const MAX_GROWTH = 1.6;
/** Such fractions of a database unit are exact in 32 bits, so every window puts a shape at the same place. */
const PLACE_STEPS = 16;

interface ViaSite extends Point {
  readonly halfX: number;
  readonly halfY: number;
  readonly growth: number;
}

function* sitesOfRing({ fragments, outline, rules }: Print, ring: number, unit: number): Iterable<ViaSite> {
  const { ringStarts, chords, x, y, nx, ny, width, length, straight, isCut } = fragments;
  const [first, end] = [ringStarts[ring], ringStarts[ring + 1]];
  if (isSmallRing(fragments, ring, MAX_VIA_SIZE * unit)) {
    if (outline.sideInside(ring) !== MATERIAL) return;
    let [left, bottom, right, top] = [Infinity, Infinity, -Infinity, -Infinity];
    for (let at = 4 * first; at < 4 * end; at += 4) {
      left = Math.min(left, chords[at]);
      right = Math.max(right, chords[at]);
      bottom = Math.min(bottom, chords[at + 1]);
      top = Math.max(top, chords[at + 1]);
    }
    const [halfX, halfY] = [(right - left) / 2, (top - bottom) / 2];
    const middle = { x: left + halfX, y: bottom + halfY };
    if (Math.max(halfX / halfY, halfY / halfX) <= MAX_VIA_ASPECT && outline.ringAround(middle) === ring)
      return yield { ...middle, halfX, halfY, growth: MAX_GROWTH };
  }
  for (let i = first, since = Infinity; i < end; since += length[i++]) {
    const half = Math.min(width[i], rules.reach) / 2;
    // Of a bar's two sides, one is enough.
    const isOtherSide = width[i] < Infinity && nx[i] + 1e-3 * ny[i] < 0;
    if (isCut[i] || isOtherSide || (straight[i] > 0 && straight[i] < half) || since < half) continue;
    since = 0;
    yield { x: x[i] - half * nx[i], y: y[i] - half * ny[i], halfX: half, halfY: half, growth: 1 };
  }
}

/** The corner that thins (`way` -1) or thickens (1) a shape most, judged at a few points of its edges. */
export function extremeCorner(exposure: Exposure, points: readonly Point[], way: number): Corner {
  let [extreme, most] = [exposure.nominal, -Infinity];
  for (const corner of way > 0 ? exposure.thickest : exposure.thinnest) {
    let excess = 0;
    for (const { x, y } of points) excess += way * exposure.excess(corner, x, y);
    if (excess > most) [extreme, most] = [corner, excess];
  }
  return extreme;
}

function pushRadii(rows: number[], exposure: Exposure, site: ViaSite, corner: Corner): void {
  const { x, y, halfX, halfY, growth } = site;
  const prints = exposure.excess(corner, x, y) > 0;
  for (let k = 0; k < VIA_DIRECTIONS; k++) {
    const angle = (2 * Math.PI * k) / VIA_DIRECTIONS;
    const [toX, toY] = [halfX * Math.cos(angle), halfY * Math.sin(angle)];
    const length = Math.sqrt(toX * toX + toY * toY);
    const most = growth * (k % 2 === 0 ? 1 : Math.SQRT2);
    const ray = { x: x + toX, y: y + toY, dx: toX / length, dy: toY / length };
    const offset = prints ? exposure.edgeOffset(corner, ray, length, Math.max(0, most - 1) * length) : -Infinity;
    rows.push(Math.max(0, Math.min(most, 1 + offset / length)));
  }
}

/** The middles of the fragments, and the convex corners with their bisectors. */
export function* edgeRays({ fragments }: Pick<Print, 'fragments'>): Iterable<Ray> {
  const { count, isCut, startsSide, previous, chords, x, y, nx, ny } = fragments;
  for (let i = 0; i < count; i++) {
    if (isCut[i]) continue;
    yield { x: x[i], y: y[i], dx: nx[i], dy: ny[i] };
    const before = previous[i];
    if (!startsSide[i] || isCut[before] || fragments.turnSine(before, i) <= 0) continue;
    const length = Math.hypot(nx[before] + nx[i], ny[before] + ny[i]);
    yield {
      x: chords[4 * i],
      y: chords[4 * i + 1],
      dx: (nx[before] + nx[i]) / length,
      dy: (ny[before] + ny[i]) / length,
    };
  }
}

/** The shapes in an area of the print's pixels. */
export function printedShapesOf(print: Print, printer: WindowPrinter, area: Box, form: ShapeForm): Float32Array {
  const { exposure, fragments, outline, rules } = print;
  const { pixelDbu, unit } = printer;
  const rows: number[] = [];
  const pushPlace = (point: Point): void => {
    const { x, y } = printer.toDbu(point);
    rows.push(Math.round(PLACE_STEPS * x) / PLACE_STEPS, Math.round(PLACE_STEPS * y) / PLACE_STEPS);
  };
  for (const ray of form === 'edges' ? edgeRays(print) : []) {
    if (!holdsPoint(area, ray)) continue;
    const edge = edgeAt(outline, ray, rules.reach);
    pushPlace(ray);
    rows.push(ray.dx, ray.dy);
    for (const { offset } of extremesOf(exposure, edge))
      rows.push(pixelDbu * Math.max(-edge.inwards, Math.min(edge.outwards, offset)));
  }
  for (let ring = 0; form === 'vias' && ring + 1 < fragments.ringStarts.length; ring++) {
    for (const site of sitesOfRing(print, ring, unit)) {
      if (!holdsPoint(area, site)) continue;
      pushPlace(site);
      rows.push(site.halfX * pixelDbu, site.halfY * pixelDbu);
      const rim = [
        { x: site.x + site.halfX, y: site.y },
        { x: site.x, y: site.y - site.halfY },
      ];
      for (const way of [-1, 1]) pushRadii(rows, exposure, site, extremeCorner(exposure, rim, way));
    }
  }
  return Float32Array.from(rows);
}

/** In the pixels of the window that reads it. */
export interface PrintedVia extends Point {
  readonly halfX: number;
  readonly halfY: number;
  readonly smallest: Float32Array;
  readonly largest: Float32Array;
}

export function* viasIn(rows: Float32Array, printer: WindowPrinter): Iterable<PrintedVia> {
  for (let at = 0; at < rows.length; at += ROW_LENGTH.vias) {
    yield {
      x: printer.toPixel(rows[at]),
      y: printer.toPixel(rows[at + 1]),
      halfX: rows[at + 2] / printer.pixelDbu,
      halfY: rows[at + 3] / printer.pixelDbu,
      smallest: rows.subarray(at + 4, at + 4 + VIA_DIRECTIONS),
      largest: rows.subarray(at + 4 + VIA_DIRECTIONS, at + ROW_LENGTH.vias),
    };
  }
}

export interface PrintedEdge extends Ray {
  readonly least: number;
  readonly most: number;
}

/** Another layer's edges, in the pixels of the window that reads them. */
export class PrintedEdges {
  readonly all: PrintedEdge[] = [];
  private readonly index: BoxIndex;

  constructor(rows: Float32Array, printer: WindowPrinter) {
    for (let at = 0; at < rows.length; at += ROW_LENGTH.edges) {
      this.all.push({
        x: printer.toPixel(rows[at]),
        y: printer.toPixel(rows[at + 1]),
        dx: rows[at + 2],
        dy: rows[at + 3],
        least: rows[at + 4] / printer.pixelDbu,
        most: rows[at + 5] / printer.pixelDbu,
      });
    }
    this.index = new BoxIndex(this.all.map((edge) => boxAround(edge, 0)));
  }

  /** The EPE at a point of a drawn edge, from the two nearest rows that face the same way. 0 if there is none. */
  at(ray: Ray, reach: number): Pick<PrintedEdge, 'least' | 'most'> {
    let [a, b]: (PrintedEdge | undefined)[] = [];
    let [toA, toB] = [Infinity, Infinity];
    for (const i of this.index.touching(boxAround(ray, reach))) {
      const edge = this.all[i];
      const distance = Math.sqrt((edge.x - ray.x) ** 2 + (edge.y - ray.y) ** 2);
      if (edge.dx * ray.dx + edge.dy * ray.dy <= 0.8 || distance >= toB) continue;
      if (distance < toA) [a, toA, b, toB] = [edge, distance, a, toA];
      else [b, toB] = [edge, distance];
    }
    if (!a || !b) return a ?? { least: 0, most: 0 };
    const share = toA / (toA + toB || 1);
    return { least: a.least + share * (b.least - a.least), most: a.most + share * (b.most - a.most) };
  }
}
