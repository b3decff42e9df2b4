// Gauges from corner to corner, and from a corner to a side that it points at. No side's normal finds these.
import { holdsPoint, type Box, type Point } from '../../base/geometry/box.js';
import type { Fragments } from '../opc/fragments.js';
import type { Ray } from '../optics/imager.js';
import type { DrawnWindow } from './drawn-outline.js';
import { FACING_COSINE, MATERIAL, SPACE, type Gauge } from './gauge.js';

/** A corner of the outline. Its direction is the bisector, the way it points. */
interface Vertex extends Ray {
  /** SPACE for a convex corner, which points into a space; MATERIAL for a concave one. */
  readonly side: number;
  /** The fragment that begins at it. */
  readonly after: number;
  readonly ring: number;
}

function findCorners(fragments: Fragments): Vertex[] {
  const { ringStarts, startsSide, isCut, previous, chords, nx, ny } = fragments;
  const corners: Vertex[] = [];
  for (let ring = 0; ring + 1 < ringStarts.length; ring++) {
    for (let after = ringStarts[ring]; after < ringStarts[ring + 1]; after++) {
      if (!startsSide[after]) continue;
      const before = previous[after];
      if (isCut[after] || isCut[before] || fragments.turnCosine(before, after) > FACING_COSINE) continue;
      const side = fragments.turnSine(before, after) > 0 ? SPACE : MATERIAL;
      const sumX = nx[before] + nx[after];
      const sumY = ny[before] + ny[after];
      const scale = side / Math.sqrt(sumX * sumX + sumY * sumY);
      corners.push({
        x: chords[4 * after],
        y: chords[4 * after + 1],
        dx: scale * sumX,
        dy: scale * sumY,
        side,
        after,
        ring,
      });
    }
  }
  return corners;
}

/** Whether a point lies off the corner's tip, and not across from one of its sides where a fragment measures. */
function looksAt({ nx, ny, length, previous }: Fragments, { x, y, after }: Vertex, point: Point): boolean {
  const before = previous[after];
  const dx = point.x - x;
  const dy = point.y - y;
  return (
    nx[before] * dy - ny[before] * dx > -0.6 * length[before] && nx[after] * dy - ny[after] * dx < 0.6 * length[after]
  );
}

function gaugeFrom({ x, y, side, ring }: Vertex, dx: number, dy: number, drawn: number): Gauge {
  const kind = side === SPACE ? 'bridge' : 'pinch';
  return { kind, x: x + (dx * drawn) / 2, y: y + (dy * drawn) / 2, dx, dy, drawn, breadth: 0, ring };
}

function gaugeBetween({ fragments, outline }: DrawnWindow, from: Vertex, to: Vertex, reach: number): Gauge | undefined {
  if (to.side !== from.side || to.dx * from.dx + to.dy * from.dy > -0.5) return undefined;
  const drawn = Math.sqrt((to.x - from.x) ** 2 + (to.y - from.y) ** 2);
  if (drawn > reach || !looksAt(fragments, from, to) || !looksAt(fragments, to, from)) return undefined;
  if (drawn < 1e-6) return gaugeFrom(from, from.dx, from.dy, 0);
  const [dx, dy] = [(to.x - from.x) / drawn, (to.y - from.y) / drawn];
  const isClear = outline.grid.cast(from.x, from.y, dx, dy, drawn - 1e-6, from.side) === Infinity;
  return isClear && dx * from.dx + dy * from.dy > 0 ? gaugeFrom(from, dx, dy, drawn) : undefined;
}

export function cornerGauges(drawing: DrawnWindow, area: Box, reach: number): Gauge[] {
  const { fragments, outline } = drawing;
  const { grid } = fragments;
  const corners = findCorners(fragments);
  const cornerAt = new Int32Array(fragments.count).fill(-1);
  corners.forEach(({ after }, i) => (cornerAt[after] = i));
  const gauges: Gauge[] = [];
  for (const corner of corners) {
    if (!holdsPoint(area, corner)) continue;
    const { x, y, dx, dy, side } = corner;
    const ahead = outline.grid.cast(x, y, dx, dy, reach, side);
    const met = ahead < Infinity && outline.normalOf(outline.grid.hit);
    if (met && side * (met.x * dx + met.y * dy) < -FACING_COSINE) gauges.push(gaugeFrom(corner, dx, dy, ahead));
    const radius = 0.6 * reach * grid.uncrowdedShare(x, y, reach);
    grid.forEachNear(x + radius * dx, y + radius * dy, radius, (i) => {
      const gauge = i > corner.after && cornerAt[i] >= 0 && gaugeBetween(drawing, corner, corners[cornerAt[i]], reach);
      if (gauge) gauges.push(gauge);
    });
  }
  return gauges;
}
