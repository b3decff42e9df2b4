// Side lobes: material where none is drawn, and voids inside wide shapes.
import { holdsPoint, type Box, type Point } from '../../base/geometry/box.js';
import type { Exposure } from '../exposure.js';
import type { Fragments } from '../opc/fragments.js';
import type { Corner } from '../process/process.js';
import { MATERIAL, SPACE, type Gauge } from './gauge.js';
import { ERROR_SCORE } from './limits.js';
import { worstCorners, type Print, type Reading } from './reading.js';

/** A stray peak is reported once it is this share of the way to printing. */
const MIN_LOBE_SCORE = 0.6;
/** In pixels, from the middle of the nearest fragment. */
const MIN_LOBE_DISTANCE = 1.2;

/** A peak on a hairline, or in a slit, is that feature itself. */
function isBesideEdge({ grid, x, y }: Fragments, peak: Point): boolean {
  let isBeside = false;
  grid.forEachNear(
    peak.x,
    peak.y,
    MIN_LOBE_DISTANCE,
    (i) => (isBeside ||= Math.hypot(x[i] - peak.x, y[i] - peak.y) < MIN_LOBE_DISTANCE),
  );
  return isBeside;
}

/** The brightest point of the print (SPACE), or of a void in it (MATERIAL), within a pixel. */
export function peakNear(exposure: Exposure, start: Point, corner: Corner, side: number): Point & { peak: number } {
  let [x, y, peak] = [start.x, start.y, -Infinity];
  for (let step = 0.4; step > 0.02; step /= 2) {
    for (const [nearX, nearY] of [-step, 0, step].flatMap((dx) => [-step, 0, step].map((dy) => [x + dx, y + dy]))) {
      const value = side * exposure.excess(corner, nearX, nearY);
      if (value > peak) [x, y, peak] = [nearX, nearY, value];
    }
  }
  return { x, y, peak };
}

function readPeak({ exposure, rules }: Print, start: Point, corner: Corner, side: number): Reading {
  const { x, y, peak } = peakNear(exposure, start, corner, side);
  const sizeAlong = (dx: number, dy: number): number =>
    Math.max(0, exposure.cutLine(corner, { x, y, dx, dy }, side).printedLength(0, rules.reach));
  const printed = Math.min(sizeAlong(1, 0), sizeAlong(0, 1));
  const kind = side === SPACE ? 'extra' : 'missing';
  const gauge: Gauge = { kind, x, y, dx: 1, dy: 0, drawn: 0, breadth: printed, ring: -1 };
  return { gauge, printed, limit: 0, corner, score: ERROR_SCORE + peak / exposure.threshold };
}

export function readSideLobes(print: Print, area: Box): Reading[] {
  const { exposure, fragments } = print;
  const { imager, threshold, polarity } = exposure;
  return [MATERIAL, SPACE].flatMap((side) =>
    worstCorners(side, exposure).flatMap((corner) => {
      const bright = side * polarity;
      const level = (threshold * (1 - bright * (1 - MIN_LOBE_SCORE))) / corner.dose;
      return imager
        .sideLobePixels(corner.focus, bright, level, side === MATERIAL)
        .map((peak) => readPeak(print, peak, corner, side))
        .filter(
          ({ score, gauge }) => score >= MIN_LOBE_SCORE && holdsPoint(area, gauge) && !isBesideEdge(fragments, gauge),
        );
    }),
  );
}
