// The shapes around a measured feature.
import { boxAround, type Box } from '../../base/geometry/box.js';
import { edgesOf } from '../../base/geometry/edges.js';
import { packRings, placePolygons, type Polygons } from '../../base/geometry/polygons.js';
import { SWAP_AXES, transformPolygons } from '../../base/geometry/transform.js';
import { InputError } from '../../base/io/input-error.js';
import type { Site } from '../../base/units.js';
import type { OpenLayer } from '../../layout/index.js';
import type { Grating, Measurement } from './measurements.js';

/** In nanometres from the middle of the feature. */
export interface MeasuredClip {
  readonly shapes: Polygons;
  readonly direction: 'x' | 'y';
  readonly drawnNm: number;
}

export function gratingClip(
  { drawnNm, pitchNm }: Grating,
  { kind, direction = 'x' }: Pick<Measurement, 'kind' | 'direction'>,
  reachNm: number,
): MeasuredClip {
  const pitch = pitchNm === 0 ? 4 * reachNm : pitchNm;
  const each = Math.ceil(reachNm / pitch);
  const lines = Array.from({ length: 2 * each + 1 }, (_, i) => (i - each) * pitch)
    .map((middle) =>
      kind === 'width'
        ? [middle - drawnNm / 2, middle + drawnNm / 2]
        : [middle + drawnNm / 2, middle + pitch - drawnNm / 2],
    )
    .map(([left, right]) => [Math.max(left, -reachNm), Math.min(right, reachNm)])
    .filter(([left, right]) => left < right)
    .map(([left, right]) => [left, -reachNm, right, -reachNm, right, reachNm, left, reachNm]);
  const upright = packRings(lines);
  return { shapes: direction === 'x' ? upright : transformPolygons(SWAP_AXES, upright), direction, drawnNm };
}

/** The span from edge to edge along the x axis, around the origin. */
function spanOf(shapes: Polygons, { left, right }: Box): { from: number; to: number; isDrawn: boolean } {
  const xs = edgesOf(shapes)
    .filter(({ y0, y1 }) => y0 > 0 !== y1 > 0)
    .map(({ x0, y0, x1, y1 }) => x0 - (y0 * (x1 - x0)) / (y1 - y0));
  const before = xs.filter((x) => x <= 0);
  return {
    from: Math.max(left, ...before),
    to: Math.min(right, ...xs.filter((x) => x > 0)),
    isDrawn: before.length % 2 === 1,
  };
}

/** Without a direction, the feature is measured the shorter way. */
export function layoutClip(
  { view, geometry, layer }: OpenLayer,
  { x_um, y_um }: Site,
  measurement: Measurement,
  reachNm: number,
): MeasuredClip {
  const { origin, kind } = measurement;
  const dbuNm = 1000 * geometry.dbuUm;
  const reach = Math.floor(reachNm / dbuNm);
  const window = boxAround({ x: Math.round(x_um / geometry.dbuUm), y: Math.round(y_um / geometry.dbuUm) }, reach);
  const shapes = placePolygons(view.outlinesIn(window), dbuNm, -reach * dbuNm, -reach * dbuNm);
  const extent = boxAround({ x: 0, y: 0 }, reachNm);
  const spans = { x: spanOf(shapes, extent), y: spanOf(transformPolygons(SWAP_AXES, shapes), extent) };
  const direction = measurement.direction ?? (spans.x.to - spans.x.from <= spans.y.to - spans.y.from ? 'x' : 'y');
  const { from, to, isDrawn } = spans[direction];
  if (isDrawn !== (kind === 'width')) {
    throw new InputError(
      `${origin}: it is a ${kind}, but (${x_um}, ${y_um}) lies ${isDrawn ? 'on a shape' : 'on no shape'} of layer ${layer}.`,
    );
  }
  const middle = (from + to) / 2;
  return {
    shapes: placePolygons(shapes, 1, direction === 'x' ? -middle : 0, direction === 'y' ? -middle : 0),
    direction,
    drawnNm: to - from,
  };
}
