// How far a line's end falls short, and what is left of a shape that is all ends.
import type { Point } from '../../base/geometry/box.js';
import type { Corner } from '../process/process.js';
import type { Connectivity } from './connectivity.js';
import { pointOn } from './drawn-outline.js';
import { MATERIAL, SPACE, type Gauge } from './gauge.js';
import { isSmallRing, MAX_ISLAND_SIZE } from './island-gauges.js';
import { readSize, type Print, type Reading } from './reading.js';
import { peakNear } from './side-lobes.js';

/** A line end is measured along its axis, unless the print is nearer than this share of that in another direction. */
const ASIDE = 0.85;
const SIDEWAYS_ANGLES = [-5, -4, -3, -2, -1, 1, 2, 3, 4, 5].map((step) => (step * Math.PI) / 8);

/** How far a line end is from the print beside its axis. A burr that leans on a shape is not short of it at all. */
function sidewaysTo(
  { exposure, outline }: Print,
  { x, y, dx, dy, ring }: Gauge,
  corner: Corner,
  limit: number,
): number {
  const distances = SIDEWAYS_ANGLES.map((angle) => {
    const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
    const ray = { x, y, dx: cosine * dx - sine * dy, dy: sine * dx + cosine * dy };
    const distance = exposure.cutLine(corner, ray, 1).distanceToPrint(limit);
    const toShape = outline.grid.cast(x, y, ray.dx, ray.dy, 2 * limit, SPACE);
    if (distance === Infinity || toShape === Infinity || outline.ringOf(outline.grid.hit) === ring) return distance;
    // A neighbour's print does not make up for the end.
    return distance < toShape && outline.sideAt(pointOn(ray, distance)) === MATERIAL ? distance : Infinity;
  });
  return Math.min(...distances);
}

/** A gauge across the line, a little way back from its end. */
function lostLineGauge({ outline, rules }: Print, end: Gauge): Gauge {
  const { x, y, dx, dy, breadth, ring } = end;
  const back = Math.min(rules.endZone, outline.grid.cast(x, y, dx, dy, 2 * rules.endZone, MATERIAL) - breadth / 2);
  return { kind: 'missing', ...pointOn(end, back), dx: -dy, dy: dx, drawn: breadth, breadth: 2 * back, ring };
}

function brightestPoint({ exposure, fragments }: Print, ring: number): Point {
  const { ringStarts } = fragments;
  return Array.from({ length: ringStarts[ring + 1] - ringStarts[ring] }, (_, i) => ringStarts[ring] + i)
    .map((i) => peakNear(exposure, { x: fragments.x[i], y: fragments.y[i] }, exposure.nominal, SPACE))
    .reduce((a, b) => (b.peak > a.peak ? b : a));
}

export class LineEnds {
  /** Where each ring prints brightest. Cached, as a ragged shape has very many ends. */
  private readonly dots = new Map<number, Point>();

  constructor(
    private readonly print: Print,
    private readonly connectivity: Connectivity,
    /** Above this score, the print is also looked for beside the axis. */
    private readonly refineAbove: number,
  ) {}

  read(gauge: Gauge): Reading[] {
    const { print, connectivity, refineAbove } = this;
    const { exposure, fragments, rules } = print;
    const limit = print.limitsAt(gauge).pullback;
    let [worst, worstCorner] = [-1, exposure.nominal];
    for (const corner of exposure.thinnest) {
      const axial = exposure.cutLine(corner, gauge, 1).distanceToPrint(3 * rules.endZone);
      if (axial === Infinity && connectivity.hasVanished(gauge.ring, MATERIAL, corner))
        return [readSize(print, lostLineGauge(print, gauge))];
      const printed =
        axial < refineAbove * limit ? axial : Math.min(axial, sidewaysTo(print, gauge, corner, limit) / ASIDE);
      if (printed > worst) [worst, worstCorner] = [printed, corner];
    }
    // If the line prints only further on, the gauges across it report this end.
    const readings =
      worst < Infinity ? [{ gauge, printed: worst, limit, corner: worstCorner, score: worst / limit }] : [];
    if (!isSmallRing(fragments, gauge.ring, MAX_ISLAND_SIZE * rules.endZone)) return readings;
    const dot = readSize(print, this.dotGauge(gauge));
    return dot.score < refineAbove ? readings : [...readings, dot];
  }

  /** A small bent shape prints as a dot. It is measured there, as a via is at its middle. */
  private dotGauge({ dx, dy, breadth, ring }: Gauge): Gauge {
    const dot = this.dots.get(ring) ?? brightestPoint(this.print, ring);
    this.dots.set(ring, dot);
    return { kind: 'missing', x: dot.x, y: dot.y, dx: -dy, dy: dx, drawn: breadth, breadth, ring };
  }
}
