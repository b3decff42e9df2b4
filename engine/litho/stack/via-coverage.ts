// How much of a printed via the printed metal covers. Both are read along rays from the via's middle, in units of
// the via's drawn half sides, which leaves a ratio of areas as it is.
import type { Point } from '../../base/geometry/box.js';
import type { Exposure } from '../exposure.js';
import type { Corner } from '../process/process.js';
import { VIA_DIRECTIONS, type PrintedVia } from './printed-shapes.js';

/** An even fan of directions. */
export class Fan {
  readonly cosines: Float64Array;
  readonly sines: Float64Array;

  constructor(readonly count: number) {
    this.cosines = Float64Array.from({ length: count }, (_, k) => Math.cos((2 * Math.PI * k) / count));
    this.sines = Float64Array.from({ length: count }, (_, k) => Math.sin((2 * Math.PI * k) / count));
  }
}

const OVERLAYS = new Fan(VIA_DIRECTIONS);

/** A via's radius at a share of the full turn. */
export function radiusAt(radii: ArrayLike<number>, turn: number): number {
  const at = (turn - Math.floor(turn)) * VIA_DIRECTIONS;
  const k = Math.floor(at);
  return radii[k % VIA_DIRECTIONS] * (k + 1 - at) + radii[(k + 1) % VIA_DIRECTIONS] * (at - k);
}

/** Most vias are. The metal's edge cannot curve in between two of these points by much of the via's area. */
function isWellCovered(
  ...[exposure, corner, { x, y, halfX, halfY }, radii, , overlay]: Parameters<typeof metalAlong>
): boolean {
  for (let k = 0; k < VIA_DIRECTIONS; k++) {
    const toX = (radii[k] * halfX + overlay - exposure.edgeBias) * OVERLAYS.cosines[k];
    const toY = (radii[k] * halfY + overlay - exposure.edgeBias) * OVERLAYS.sines[k];
    if (exposure.excess(corner, x + toX, y + toY) <= 0) return false;
  }
  return true;
}

/**
 * Where each ray enters the metal and where it leaves it, in pairs. Nothing if all lie in it as far as the via can
 * reach. `isCoveredElsewhere` tells of another layer on which the via may land.
 */
function metalAlong(
  exposure: Exposure,
  corner: Corner,
  via: PrintedVia,
  radii: Float32Array,
  fan: Fan,
  overlay: number,
  isCoveredElsewhere?: (point: Point) => boolean,
): number[] | undefined {
  const { x, y, halfX, halfY } = via;
  const isOnMetal = exposure.excess(corner, x, y) > 0;
  const spans: number[] = [];
  let isWhole = true;
  for (let k = 0; k < fan.count; k++) {
    const toX = halfX * fan.cosines[k];
    const toY = halfY * fan.sines[k];
    const length = Math.sqrt(toX * toX + toY * toY);
    const dx = toX / length;
    const dy = toY / length;
    const reach = radiusAt(radii, k / fan.count) * length + overlay;
    const far = reach - exposure.edgeBias;
    const endsOnMetal = exposure.excess(corner, x + far * dx, y + far * dy) > 0;
    if ((isOnMetal && endsOnMetal) || isCoveredElsewhere?.({ x: x + 0.8 * toX, y: y + 0.8 * toY })) {
      spans.push(0, Infinity);
      continue;
    }
    isWhole = false;
    const enters = isOnMetal ? 0 : exposure.cutLine(corner, { x, y, dx, dy }, 1).distanceToPrint(reach);
    const back = { x: x + reach * dx, y: y + reach * dy, dx: -dx, dy: -dy };
    const leaves =
      enters === Infinity || endsOnMetal ? Infinity : reach - exposure.cutLine(corner, back, 1).distanceToPrint(reach);
    spans.push(enters / length, Math.max(enters, leaves) / length);
  }
  return isWhole ? undefined : spans;
}

function leastShare(via: PrintedVia, radii: Float32Array, spans: readonly number[], fan: Fan, overlay: number): number {
  let least = 1;
  for (let way = 0; way < (overlay > 0 ? OVERLAYS.count : 1); way++) {
    const shiftX = (overlay * OVERLAYS.cosines[way]) / via.halfX;
    const shiftY = (overlay * OVERLAYS.sines[way]) / via.halfY;
    let covered = 0;
    let whole = 0;
    for (let k = 0; k < fan.count; k++) {
      // Where the ray meets the shifted via, which is taken as a circle of its radius in that direction.
      const radius = radiusAt(radii, k / fan.count);
      const along = shiftX * fan.cosines[k] + shiftY * fan.sines[k];
      const chord = Math.sqrt(Math.max(0, radius * radius - shiftX * shiftX - shiftY * shiftY + along * along));
      const near = Math.max(0, along - chord);
      const far = Math.max(0, along + chord);
      const from = Math.min(far, Math.max(near, spans[2 * k]));
      const to = Math.min(far, Math.max(near, spans[2 * k + 1]));
      covered += to * to - from * from;
      whole += far * far - near * near;
    }
    if (whole > 0) least = Math.min(least, covered / whole);
  }
  return least;
}

/** The covered share of one print of a via, at one corner of the metal and the worst direction of the overlay error. */
export function coveredShare(...reading: Parameters<typeof metalAlong>): number {
  const [, , via, radii, fan, overlay] = reading;
  if (isWellCovered(...reading)) return 1;
  const spans = metalAlong(...reading);
  return spans ? leastShare(via, radii, spans, fan, overlay) : 1;
}
