// Finding the printed edges along one line through an image. Distances are pixels.
import { sampleImage } from './sample';

/** The image turns over at most once in two pixels, so steps this long miss no edge. */
const STEP: f64 = 0.6;
const TOLERANCE: f64 = 0.004;

let lineImage: usize, lineFilter: usize;
let originX: f64, originY: f64, directionX: f64, directionY: f64, lineGain: f64, lineLevel: f64;

/** Something prints where `gain · image` is above `level`. */
export function setCutLine(image: usize, filter: usize, x: f64, y: f64, dx: f64, dy: f64, gain: f64, level: f64): void {
  lineImage = image;
  lineFilter = filter;
  originX = x;
  originY = y;
  directionX = dx;
  directionY = dy;
  lineGain = gain;
  lineLevel = level;
}

function excessAt(distance: f64): f64 {
  const x = originX + distance * directionX;
  const y = originY + distance * directionY;
  return lineGain * sampleImage(lineImage, lineFilter, x, y) - lineLevel;
}

/** The first change of sign on the way from `near`, or where the search gave up. */
function edgeFrom(near: f64, nearValue: f64, firstStep: f64, reach: f64): f64 {
  let far = near + firstStep;
  let farValue = excessAt(far);
  while (farValue * nearValue > 0) {
    if (abs(far) >= reach) return copysign(reach, far);
    near = far;
    nearValue = farValue;
    far += copysign(STEP, firstStep);
    farValue = excessAt(far);
  }
  // False position, with the Anderson-Björck weighting that keeps one end from sticking.
  for (let round = 0; round < 20; round++) {
    const next = far - (farValue * (far - near)) / (farValue - nearValue);
    if (round > 0 && abs(next - far) < TOLERANCE) return next;
    const value = excessAt(next);
    if (value == 0) return next;
    if (value * farValue < 0) {
      near = far;
      nearValue = farValue;
    } else {
      nearValue *= value / farValue < 1 ? 1 - value / farValue : 0.5;
    }
    far = next;
    farValue = value;
  }
  return far;
}

/**
 * The printed length of the feature that was drawn around the line's origin, up to `reach` each way.
 * Where none of it prints: zero less the intensity that it lacks.
 */
export function printedLength(drawn: f64, reach: f64): f64 {
  let start: f64 = 0;
  let highest = excessAt(0);
  if (highest <= 0) {
    for (let i = -6; i <= 6; i++) {
      const value = excessAt((drawn * i) / 12);
      if (value <= highest) continue;
      start = (drawn * i) / 12;
      highest = value;
    }
    if (highest <= 0) return highest;
  }
  const firstStep = max(drawn / 2, STEP / 2);
  return edgeFrom(start, highest, firstStep, reach) - edgeFrom(start, highest, -firstStep, reach);
}

/** How far along the line printing begins: 0 if it has at the origin, Infinity if not within `reach`. */
export function distanceToPrint(reach: f64): f64 {
  const value = excessAt(0);
  if (value >= 0) return 0;
  const edge = edgeFrom(0, value, STEP, reach);
  return edge < reach ? edge : Infinity;
}

/** Whether the two points half a length from the line's origin print. Past the drawn length, they may be neighbours'. */
export function printsOver(length: f64, drawn: f64): bool {
  return excessAt(length / 2) > 0 && excessAt(-length / 2) > 0 && (length <= drawn || excessAt(0) > 0);
}
