// The drawn edges at which a place is measured, and the measures that the corners' images give there.
import { pointOn, type DrawnOutline } from '../measurement/drawn-outline.js';
import { isOfOneEdge, MATERIAL, sideOf, SPACE, type Gauge } from '../measurement/gauge.js';
import type { Print } from '../measurement/reading.js';
import type { Exposure } from '../exposure.js';
import type { Ray } from '../optics/imager.js';
import type { Corner } from '../process/process.js';

/** A point of a drawn edge, with the normal out of the material. The print is looked for up to the next drawn edges. */
export interface Edge extends Ray {
  readonly inwards: number;
  readonly outwards: number;
}

/** Two edges and the drawn CD between them, or one edge and the width of its line. In pixels. */
export interface Section {
  readonly edges: readonly Edge[];
  readonly cd: number;
}

/** Depth of focus and exposure latitude allow the CD to change by this share of the drawn one. */
export const CD_TOLERANCE = 0.1;
/** In pixels: half the step over which the image's slope is taken. */
const SLOPE_STEP = 1 / 16;
/** In pixels. A hairline's print is wider than it is drawn, or not there. */
const MIN_SEARCH = 1;

export function edgeAt(outline: DrawnOutline, { x, y, dx, dy }: Ray, reach: number): Edge {
  const within = (distance: number): number => Math.max(MIN_SEARCH, Math.min(reach, distance));
  const inwards = within(outline.grid.cast(x, y, -dx, -dy, reach, MATERIAL));
  return { x, y, dx, dy, inwards, outwards: within(outline.grid.cast(x, y, dx, dy, reach, SPACE)) };
}

/** Nothing for a side lobe or a gap among side lobes, where no edge is drawn. */
export function sectionOf({ outline, rules, maxLimits }: Print, gauge: Gauge): Section | undefined {
  const { x, y, dx, dy, drawn, breadth, ring } = gauge;
  if (isOfOneEdge(gauge)) {
    const edges = [edgeAt(outline, { x, y, dx: -dx, dy: -dy }, rules.reach)];
    return { edges, cd: gauge.kind === 'pullback' ? breadth : maxLimits.reference };
  }
  const side = sideOf(gauge);
  // A saddle need not lie in the middle of what is drawn.
  const cut =
    ring < 0
      ? outline.cutThrough(gauge, side, rules.reach)
      : { ...gauge, ...pointOn(gauge, -drawn / 2), length: drawn };
  if (drawn === 0 || !cut) return undefined;
  const edges = [0, cut.length].map((along, end) => {
    const way = end === 0 ? side : -side;
    return edgeAt(outline, { ...pointOn(cut, along), dx: way * dx, dy: way * dy }, rules.reach);
  });
  return { edges, cd: cut.length };
}

export const offsetOf = (exposure: Exposure, corner: Corner, edge: Edge): number =>
  exposure.edgeOffset(corner, edge, edge.inwards, edge.outwards);

/** The least and the greatest offset of a printed edge over the corners, each with its corner. */
export function extremesOf(exposure: Exposure, edge: Edge): { offset: number; corner: Corner }[] {
  const extreme = (corners: readonly Corner[], way: number): { offset: number; corner: Corner } => {
    let corner = corners[0];
    let offset = offsetOf(exposure, corner, edge);
    for (let i = 1; i < corners.length; i++) {
      const other = offsetOf(exposure, corners[i], edge);
      if (way > 0 ? other > offset : other <= offset) [offset, corner] = [other, corners[i]];
    }
    return { offset, corner };
  };
  return [extreme(exposure.thinnest, -1), extreme(exposure.thickest, 1)];
}

/** The nominal edges in the resist, before any bias. Nothing if one does not print. */
export function resistEdges(exposure: Exposure, { edges }: Section): Ray[] | undefined {
  const offsets = edges.map((edge) => offsetOf(exposure, exposure.nominal, edge) - exposure.edgeBias);
  if (!offsets.every(Number.isFinite)) return undefined;
  return edges.map((edge, i) => ({ ...pointOn(edge, offsets[i]), dx: edge.dx, dy: edge.dy }));
}

function logIntensity({ imager, nominal, threshold }: Exposure, ray: Ray, distance: number): number {
  const { x, y } = pointOn(ray, distance);
  return Math.log((nominal.dose * imager.intensity(nominal.focus, x, y)) / threshold);
}

/** The drawn CD times the log slope at the softer of the printed edges. */
export function nilsOf(exposure: Exposure, section: Section): number | undefined {
  const slopes = resistEdges(exposure, section)?.map((edge) =>
    Math.abs(logIntensity(exposure, edge, SLOPE_STEP) - logIntensity(exposure, edge, -SLOPE_STEP)),
  );
  return slopes && (section.cd * Math.min(...slopes)) / (2 * SLOPE_STEP);
}

/** The whole range of dose, as a share of the nominal one, in which the CD stays within the tolerance. */
export function exposureLatitudeOf(exposure: Exposure, section: Section): number | undefined {
  const edges = resistEdges(exposure, section);
  if (!edges) return undefined;
  const [more, less] = [1, -1].map((way) => {
    const steps = edges.map((edge) => -logIntensity(exposure, edge, (way * CD_TOLERANCE * section.cd) / 2));
    if (steps.some((step) => !(way * exposure.polarity * step > 0))) return 1;
    // Each edge takes a share of the change that is the larger, the softer it is.
    return Math.exp(steps.length / steps.reduce((sum, step) => sum + 1 / step, 0));
  });
  return Math.abs(more - less);
}
