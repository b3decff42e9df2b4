// Mask rules (MRC) on a finished mask: its least width, space and area.
import { boxMiddle, growBox, holdsBox, holdsPoint, joinBoxes, type Box } from '../../base/geometry/box.js';
import { boxOfEdge } from '../../base/geometry/edges.js';
import { ringArea, unpackRings, type Polygons } from '../../base/geometry/polygons.js';
import { violationsIn } from '../../base/geometry/rule-violations.js';
import { boundsOf } from '../../base/geometry/simple-rings.js';
import { roundBox } from '../../base/geometry/transform.js';
import { ERROR_SCORE, type Thresholds } from '../measurement/limits.js';
import type { WindowPrinter } from '../window-printer.js';
import type { Verdict } from './verdict.js';

export interface MaskRules {
  readonly widthNm: number;
  readonly spaceNm: number;
  readonly areaNm2: number;
  /** No rule was stated, so what breaks these is only a warning. */
  readonly areAssumed: boolean;
}

/** In λ/NA: half of what the scan's own OPC keeps, and finer than mask shops write. */
const ASSUMED_SIZE = 0.07;
const ASSUMED_SCORE = 0.99;

export function maskRulesOf({ maskWidthNm, maskSpaceNm, maskAreaNm2 }: Thresholds, resolutionNm: number): MaskRules {
  const areAssumed = (maskWidthNm ?? maskSpaceNm ?? maskAreaNm2) === undefined;
  const unstated = areAssumed ? Math.round(ASSUMED_SIZE * resolutionNm) : 0;
  return { widthNm: maskWidthNm ?? unstated, spaceNm: maskSpaceNm ?? unstated, areaNm2: maskAreaNm2 ?? 0, areAssumed };
}

/** The mask is in the window's database units, and the area and the verdicts are in pixels. */
export function checkMaskRules(mask: Polygons, printer: WindowPrinter, area: Box, rules: MaskRules): Verdict[] {
  const { dbuNm, pixelDbu } = printer;
  const far = printer.toDbu({ x: printer.clip.right, y: printer.clip.top });
  const window = roundBox({ left: 0, bottom: 0, right: far.x, top: far.y });
  const limits = { width: rules.widthNm / dbuNm, space: rules.spaceNm / dbuNm, side: Math.sqrt(rules.areaNm2) / dbuNm };
  const verdict = (kind: string, place: Box, size: number, limit: number): Verdict => {
    const box = printer.boxToPixels(place);
    const score = rules.areAssumed ? ASSUMED_SCORE : ERROR_SCORE + 1 - size / limit;
    return {
      ...boxMiddle(box),
      kind,
      box,
      score,
      measurement: { drawn_nm: size / pixelDbu, limit_nm: limit / pixelDbu },
    };
  };
  const narrow = violationsIn(mask, window, limits).flatMap(({ kind, distance, edges }) => {
    const box = joinBoxes(boxOfEdge(edges[0]), boxOfEdge(edges[1]));
    // A long one is a row of spots, which the scan joins across windows.
    const [columns, rows] = [box.right - box.left, box.top - box.bottom].map((dbu) => Math.ceil(dbu / pixelDbu) || 1);
    const count = Math.max(columns, rows);
    const [{ x0, y0, x1, y1 }, other] = edges;
    return Array.from({ length: count }, (_, i) => {
      const along = (from: number, to: number): number[] => [i, i + 1].map((at) => from + ((to - from) * at) / count);
      const xs = [...along(x0, x1), ...along(other.x1, other.x0)];
      const ys = [...along(y0, y1), ...along(other.y1, other.y0)];
      const part = { left: Math.min(...xs), bottom: Math.min(...ys), right: Math.max(...xs), top: Math.max(...ys) };
      return verdict(`mask-${kind}`, part, distance, limits[kind]);
    });
  });
  // An area is given as the side of a square, since a marker's sizes are lengths.
  const small = unpackRings(mask).flatMap((ring, i) => {
    const side = Math.sqrt(Math.abs(ringArea(mask, i)));
    if (side >= limits.side - 1e-9) return [];
    const box = boundsOf(ring);
    return holdsBox(growBox(window, -0.5), box) ? verdict('mask-area', box, side, limits.side) : [];
  });
  return [...narrow, ...small].filter((one) => holdsPoint(area, one));
}
