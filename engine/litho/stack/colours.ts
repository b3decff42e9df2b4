// The space between two masks of one layer. They are exposed apart, so only their prints and the overlay bring them
// together. Where they touch or overlap as drawn, they are stitched.
import { holdsPoint, type Box } from '../../base/geometry/box.js';
import { pointOn, type DrawnOutline } from '../measurement/drawn-outline.js';
import { MATERIAL, SPACE, type Gauge } from '../measurement/gauge.js';
import type { Print } from '../measurement/reading.js';
import { edgeAt, offsetOf } from '../measures/section.js';
import { boxOn, type Verdict } from '../measures/verdict.js';
import type { Ray } from '../optics/imager.js';
import { wideningBetween } from '../risk/dose-margin.js';
import { edgeRays, type PrintedEdge, type PrintedEdges } from './printed-shapes.js';
import { edgeGauge, type StackRule } from './stack-setup.js';

/** In pixels. The other colour's places are rounded by less than this. */
const NUDGE = 0.004;

/** How far a ray from an edge of one colour goes to an edge of the other that faces it, with only space between. */
function spaceAhead(ray: Ray, own: DrawnOutline, other: DrawnOutline, reach: number): number | undefined {
  const { x, y } = pointOn(ray, NUDGE);
  const distance = other.grid.cast(x, y, ray.dx, ray.dy, reach, SPACE);
  if (distance === Infinity) return undefined;
  const isClear =
    other.grid.cast(x, y, ray.dx, ray.dy, distance, MATERIAL) === Infinity &&
    own.grid.cast(x, y, ray.dx, ray.dy, distance + 2 * NUDGE, SPACE) === Infinity;
  return isClear ? distance + NUDGE : undefined;
}

export function* readColourSpaces(
  print: Print,
  { overlay, limits, detail, otherMasks }: StackRule,
  other: DrawnOutline,
  otherEdges: PrintedEdges,
  area: Box,
): Iterable<Verdict> {
  const { exposure, outline, rules } = print;
  const reach = rules.reach + overlay;
  /** `ray` starts on this layer's edge. */
  function* read(ray: Ray, drawn: number, { least, most }: Pick<PrintedEdge, 'least' | 'most'>): Iterable<Verdict> {
    const { dx, dy } = ray;
    const middle: Gauge = { kind: 'bridge', ...pointOn(ray, drawn / 2), dx, dy, drawn, breadth: 0, ring: -1 };
    if (!holdsPoint(area, middle)) return;
    const edge = edgeAt(outline, ray, rules.reach);
    const [nominal, ...thickest] = [exposure.nominal, ...exposure.thickest].map((corner) =>
      Math.max(-edge.inwards, Math.min(edge.outwards, offsetOf(exposure, corner, edge))),
    );
    const own = Math.max(...thickest);
    const printed = drawn - own - most - overlay;
    const limit = limits.colourSpace;
    yield {
      x: middle.x,
      y: middle.y,
      kind: 'bridge',
      box: boxOn(middle, Math.max(drawn, limit) / 2, rules.reach / 6),
      score: Math.max(0, Math.min(3, 2 - printed / limit)),
      measurement: {
        printed_nm: Math.max(0, printed),
        drawn_nm: drawn,
        limit_nm: limit,
        corner: exposure.thickest[thickest.indexOf(own)].name,
      },
      widening: wideningBetween(drawn - nominal - (least + most) / 2, printed, limit),
      gauge: edgeGauge(ray, { x: dx, y: dy }),
      detail,
      otherMasks,
    };
  }

  // From both sides, since a narrow tip may lie between two places of the edge that it faces.
  for (const ray of edgeRays(print)) {
    const drawn = spaceAhead(ray, outline, other, reach);
    if (drawn !== undefined)
      yield* read(ray, drawn, otherEdges.at({ ...pointOn(ray, drawn), dx: -ray.dx, dy: -ray.dy }, rules.reach / 2));
  }
  for (const edge of otherEdges.all) {
    const drawn = spaceAhead(edge, other, outline, reach);
    if (drawn !== undefined) yield* read({ ...pointOn(edge, drawn), dx: -edge.dx, dy: -edge.dy }, drawn, edge);
  }
}
