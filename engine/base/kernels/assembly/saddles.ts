// Where the image may have a narrow neck or gap. Each is a saddle: a low point of a ridge, or a high point of a valley.
import { ROW_BYTES, SIZE } from './grid';
import { sampleImage, TAPS } from './sample';

const blurredRow = memory.data(4 * SIZE, 64);

/** In pixels. A saddle lies no further than this from the pixel that shows it. */
const MAX_STEP: f64 = 0.7;
/** On the square of a width. */
const PARABOLA_MARGIN: f64 = 1.7;
// These are shares of the curvature across a crest: a pixel's slope, that along the crest, and the error in its height.
const MAX_CREST_DISTANCE: f32 = 0.75;
const STEEPEST_CREST: f32 = 0.3;
const CREST_ERROR: f32 = 0.1;

/** Four pixels of the filter at phase 0, along a line of the given stride. */
function filterAlong(at: usize, stride: i32, filter: usize): v128 {
  let sum = f32x4.splat(0);
  at -= (TAPS / 2 - 1) * stride;
  for (let tap = 0; tap < TAPS; tap += 4, at += 4 * stride, filter += 16) {
    const first = f32x4.add(
      f32x4.mul(v128.load32_splat(filter), v128.load(at)),
      f32x4.mul(v128.load32_splat(filter, 4), v128.load(at + stride)),
    );
    const second = f32x4.add(
      f32x4.mul(v128.load32_splat(filter, 8), v128.load(at + 2 * stride)),
      f32x4.mul(v128.load32_splat(filter, 12), v128.load(at + 3 * stride)),
    );
    sum = f32x4.add(sum, f32x4.add(first, second));
  }
  return sum;
}

/** What `sampleImage` gives at the pixels' centres, in a block of rows and columns that keeps 12 from the border. */
// prettier-ignore
export function blurImage(image: usize, filter: usize, left: i32, bottom: i32, right: i32, top: i32, blurred: usize): void {
  for (let row = bottom; row < top; row++) {
    for (let column = left - 8; column < right + 8; column += 4)
      v128.store(blurredRow + 4 * column, filterAlong(image + row * ROW_BYTES + 4 * column, ROW_BYTES, filter));
    for (let column = left; column < right; column += 4)
      v128.store(blurred + row * ROW_BYTES + 4 * column, filterAlong(blurredRow + 4 * column, 4, filter));
  }
}

/**
 * Lists, as row · 256 + column, the pixels around which the eight neighbours go above and below at least twice.
 * The level sets of the pixels change their connectivity nowhere else. Returns the count.
 */
export function findSaddles(blurred: usize, left: i32, bottom: i32, right: i32, top: i32, found: usize): i32 {
  let count = 0;
  for (let row = bottom; row < top; row++) {
    for (let column = left; column < right; column += 4) {
      const at = blurred + row * ROW_BYTES + 4 * column;
      const value = v128.load(at);
      // Of two equal pixels, the later counts as higher.
      const e = f32x4.ge(v128.load(at + 4), value);
      const ne = f32x4.ge(v128.load(at + ROW_BYTES + 4), value);
      const n = f32x4.ge(v128.load(at + ROW_BYTES), value);
      const nw = f32x4.ge(v128.load(at + ROW_BYTES - 4), value);
      const w = f32x4.gt(v128.load(at - 4), value);
      const sw = f32x4.gt(v128.load(at - ROW_BYTES - 4), value);
      const s = f32x4.gt(v128.load(at - ROW_BYTES), value);
      const se = f32x4.gt(v128.load(at - ROW_BYTES + 4), value);
      // A true lane is -1, so this is minus the number of runs of higher neighbours.
      const runs = i32x4.add(
        i32x4.add(i32x4.add(v128.andnot(e, ne), v128.andnot(ne, n)), i32x4.add(v128.andnot(n, nw), v128.andnot(nw, w))),
        i32x4.add(i32x4.add(v128.andnot(w, sw), v128.andnot(sw, s)), i32x4.add(v128.andnot(s, se), v128.andnot(se, e))),
      );
      for (let lanes = i32x4.bitmask(i32x4.lt_s(runs, i32x4.splat(-1))); lanes != 0; lanes &= lanes - 1) {
        if (column + ctz(lanes) < right) store<u16>(found + 2 * count++, row * SIZE + column + ctz(lanes));
      }
    }
  }
  return count;
}

let shapeSign: f64, shapeLevel: f64, shapeLength: f64, spaceLevel: f64, spaceLength: f64;

/** A shape prints where `sign · image` is above `sign ·` its level, and a space where it is below its own. */
export function setSafeSizes(sign: f64, ofShape: f64, width: f64, ofSpace: f64, space: f64): void {
  shapeSign = sign;
  shapeLevel = ofShape;
  shapeLength = width;
  spaceLevel = ofSpace;
  spaceLength = space;
}

/**
 * Lists the pixels on a ridge or in a valley that is nearly level along its length, and may print below its safe size.
 * A saddle within a pixel of a peak shows in no other way. The image counts as a parabola. Returns the count.
 */
export function findThinCrests(blurred: usize, left: i32, bottom: i32, right: i32, top: i32, found: usize): i32 {
  const half = f32x4.splat(0.5);
  const sign = f32x4.splat(<f32>shapeSign);
  const band = f32x4.splat(<f32>abs(shapeLevel - spaceLevel));
  let count = 0;
  for (let row = bottom; row < top; row++) {
    for (let column = left; column < right; column += 4) {
      const at = blurred + row * ROW_BYTES + 4 * column;
      const middle = v128.load(at);
      const east = v128.load(at + 4);
      const west = v128.load(at - 4);
      const north = v128.load(at + ROW_BYTES);
      const south = v128.load(at - ROW_BYTES);
      const rising = f32x4.add(v128.load(at + ROW_BYTES + 4), v128.load(at - ROW_BYTES - 4));
      const falling = f32x4.add(v128.load(at + ROW_BYTES - 4), v128.load(at - ROW_BYTES + 4));
      const slopeX = f32x4.mul(half, f32x4.sub(east, west));
      const slopeY = f32x4.mul(half, f32x4.sub(north, south));
      const halfXX = f32x4.sub(f32x4.mul(half, f32x4.add(east, west)), middle);
      const halfYY = f32x4.sub(f32x4.mul(half, f32x4.add(north, south)), middle);
      const xy = f32x4.mul(f32x4.splat(0.25), f32x4.sub(rising, falling));
      const mean = f32x4.add(halfXX, halfYY);
      const skew = f32x4.sub(halfXX, halfYY);
      const spread = f32x4.sqrt(f32x4.add(f32x4.mul(skew, skew), f32x4.mul(xy, xy)));
      const curvature = f32x4.add(f32x4.abs(mean), spread);
      const slopeXX = f32x4.mul(slopeX, slopeX);
      const slopeYY = f32x4.mul(slopeY, slopeY);
      const steepness = f32x4.add(slopeXX, slopeYY);

      const isShape = f32x4.lt(f32x4.mul(sign, mean), f32x4.splat(0));
      const level = v128.bitselect(f32x4.splat(<f32>shapeLevel), f32x4.splat(<f32>spaceLevel), isShape);
      const sag = v128.bitselect(
        f32x4.splat(<f32>((shapeLength * shapeLength) / 8)),
        f32x4.splat(<f32>((spaceLength * spaceLength) / 8)),
        isShape,
      );
      // Flipping sign bits by the curvature's makes a valley a ridge.
      const flip = v128.and(mean, f32x4.splat(-0.0));
      // The crest's height past the level, times the curvature.
      const height = f32x4.add(
        f32x4.mul(curvature, v128.xor(f32x4.sub(level, middle), flip)),
        f32x4.mul(half, steepness),
      );
      const squared = f32x4.mul(curvature, curvature);
      const isThin = v128.and(
        f32x4.lt(height, f32x4.mul(sag, squared)),
        f32x4.lt(steepness, f32x4.mul(f32x4.splat(MAX_CREST_DISTANCE * MAX_CREST_DISTANCE), squared)),
      );
      if (!v128.any_true(isThin)) continue;

      const lowest = f32x4.neg(f32x4.add(f32x4.mul(band, curvature), f32x4.mul(f32x4.splat(CREST_ERROR), squared)));
      const turn = f32x4.add(
        f32x4.mul(skew, f32x4.sub(slopeXX, slopeYY)),
        f32x4.mul(f32x4.add(xy, xy), f32x4.mul(slopeX, slopeY)),
      );
      // The square of the slope along the crest, times twice the spread.
      const along = f32x4.sub(f32x4.mul(steepness, spread), v128.xor(turn, flip));
      const isLevel = f32x4.lt(
        along,
        f32x4.mul(f32x4.splat(2 * STEEPEST_CREST * STEEPEST_CREST), f32x4.mul(squared, spread)),
      );
      const isFound = v128.and(v128.and(isThin, isLevel), f32x4.gt(height, lowest));
      for (let lanes = i32x4.bitmask(isFound); lanes != 0; lanes &= lanes - 1) {
        if (column + ctz(lanes) < right) store<u16>(found + 2 * count++, row * SIZE + column + ctz(lanes));
      }
    }
  }
  return count;
}

function stepTo(slope: f64, curvature: f64): f64 {
  return curvature == 0 ? 0 : max(-MAX_STEP, min(MAX_STEP, -slope / curvature));
}

/** Whether what is drawn at a saddle, shape or space, prints there at its safe size. */
function isSafe(image: usize, filter: usize, blurred: usize, drawn: usize, column: i32, row: i32): bool {
  const offset = row * ROW_BYTES + 4 * column;
  const isShape = load<f32>(drawn + offset) > 0.5;
  const sign = isShape ? shapeSign : -shapeSign;
  const level = isShape ? shapeLevel : spaceLevel;
  const at = blurred + offset;
  const middle: f64 = load<f32>(at);
  if (sign * (middle - level) <= 0) return false;

  const east: f64 = load<f32>(at + 4);
  const west: f64 = load<f32>(at - 4);
  const north: f64 = load<f32>(at + ROW_BYTES);
  const south: f64 = load<f32>(at - ROW_BYTES);
  const rising: f64 = load<f32>(at + ROW_BYTES + 4) + load<f32>(at - ROW_BYTES - 4);
  const falling: f64 = load<f32>(at + ROW_BYTES - 4) + load<f32>(at - ROW_BYTES + 4);
  const slopeX = (sign * (east - west)) / 2;
  const slopeY = (sign * (north - south)) / 2;
  const xx = sign * (east + west - 2 * middle);
  const yy = sign * (north + south - 2 * middle);
  const xy = (sign * (rising - falling)) / 4;
  // The feature is narrowest along the Hessian's lower eigenvector.
  const spread = sqrt(((xx - yy) * (xx - yy)) / 4 + xy * xy);
  const lower = (xx + yy) / 2 - spread;
  let dx = xx < yy ? lower - yy : xy;
  let dy = xx < yy ? xy : lower - xx;
  const norm = sqrt(dx * dx + dy * dy);
  if (norm == 0) return true;
  dx /= norm;
  dy /= norm;
  const across = stepTo(slopeX * dx + slopeY * dy, -abs(lower));
  const along = stepTo(slopeY * dx - slopeX * dy, abs(lower + 2 * spread));
  const x = column + 0.5 + across * dx - along * dy;
  const y = row + 0.5 + across * dy + along * dx;
  const half = (isShape ? shapeLength : spaceLength) / 2;
  // A parabola through the pixels settles the wide ones.
  const crest = sign * (middle - level) + across * (slopeX * dx + slopeY * dy) + (lower * across * across) / 2;
  const sag = along * (slopeY * dx - slopeX * dy);
  if (2 * (crest + sag) > abs(lower) * half * half * PARABOLA_MARGIN) return true;
  return (
    sign * (sampleImage(image, filter, x + half * dx, y + half * dy) - level) > 0 &&
    sign * (sampleImage(image, filter, x - half * dx, y - half * dy) - level) > 0
  );
}

/** Takes the safe saddles out of a list of pixels. Returns how many are left. */
export function dropSafeSaddles(
  image: usize,
  filter: usize,
  blurred: usize,
  drawn: usize,
  list: usize,
  count: i32,
): i32 {
  let kept = 0;
  for (let i = 0; i < count; i++) {
    const pixel: i32 = load<u16>(list + 2 * i);
    if (!isSafe(image, filter, blurred, drawn, pixel % SIZE, pixel / SIZE)) store<u16>(list + 2 * kept++, pixel);
  }
  return kept;
}
