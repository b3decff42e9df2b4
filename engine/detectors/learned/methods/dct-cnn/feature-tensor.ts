// The feature tensor of Yang et al. (IEEE TCAD 2019): the lowest DCT coefficients of each block of a clip.
//
// No raster is made. A coefficient is ∬ f(x) g(y) over the material, for two cosines that are constant on each pixel.
// By Green's theorem that is ∮ F(x) g(y) dy along the outlines, where F is the running sum of f.
import type { Box } from '../../../../base/geometry/box.js';
import type { Polygons } from '../../../../base/geometry/polygons.js';
import { FLIPS, type Flip } from '../../frameworks/clips/classifier.js';

export const BLOCKS = 12;
export const COEFFICIENTS = 32;
/** A tensor is ordered by block row from the bottom, block column from the left, then coefficient. */
const TENSOR_LENGTH = BLOCKS * BLOCKS * COEFFICIENTS;

const BLOCK_PIXELS = 100;
const CLIP_PIXELS = BLOCKS * BLOCK_PIXELS;
const FREQUENCIES = 8;

/** Frequencies along x and y, in JPEG's zig-zag order. */
const ZIG_ZAG = Array.from({ length: FREQUENCIES }, (_, sum) =>
  Array.from({ length: sum + 1 }, (_, step) => (sum % 2 ? [step, sum - step] : [sum - step, step])),
)
  .flat()
  .slice(0, COEFFICIENTS);
const X_FREQUENCY = Uint8Array.from(ZIG_ZAG, ([u]) => u);
const Y_FREQUENCY = Uint8Array.from(ZIG_ZAG, ([, v]) => v);
const SIGNS = FLIPS.map((flip) => Float32Array.from(ZIG_ZAG, ([u, v]) => (-1) ** ((flip & 1) * u + (flip >> 1) * v)));

/**
 * F, indexed by pixel border, then frequency. Orthonormal over 10 on each axis: coefficient 0 is the block's density.
 */
const RUNNING_SUMS = new Float64Array((BLOCK_PIXELS + 1) * FREQUENCIES);
for (let at = 0; at < BLOCK_PIXELS * FREQUENCIES; at++) {
  const [pixel, frequency] = [Math.floor(at / FREQUENCIES), at % FREQUENCIES];
  const cosine = Math.cos((Math.PI * (pixel + 0.5) * frequency) / BLOCK_PIXELS);
  RUNNING_SUMS[at + FREQUENCIES] = RUNNING_SUMS[at] + ((frequency ? Math.SQRT2 : 1) * cosine) / BLOCK_PIXELS;
}

// Scratch space, shared by all calls.
const sums = new Float64Array(TENSOR_LENGTH);
/** By row, column and y frequency: what the edges in a column add to every block on their left. */
const carries = new Float64Array(BLOCKS * (BLOCKS + 1) * FREQUENCIES);
const [atX, atBottom, alongY] = [0, 1, 2].map(() => new Float64Array(FREQUENCIES));

/** `outlines` are merged, and in the square clip's units. A pixel counts by the exact share of it that is covered. */
export function featureTensor({ xy, starts }: Polygons, clip: Box): Float32Array {
  const scale = CLIP_PIXELS / (clip.right - clip.left);
  sums.fill(0);
  carries.fill(0);
  for (let ring = 0; ring + 1 < starts.length; ring++) {
    const end = 2 * starts[ring + 1];
    for (let from = end - 2, to = 2 * starts[ring]; to < end; from = to, to += 2) {
      const y0 = (xy[from + 1] - clip.bottom) * scale;
      const y1 = (xy[to + 1] - clip.bottom) * scale;
      if (y0 !== y1) addEdge((xy[from] - clip.left) * scale, y0, (xy[to] - clip.left) * scale, y1);
    }
  }
  addCarries();
  return new Float32Array(sums);
}

function addEdge(x0: number, y0: number, x1: number, y1: number): void {
  const bottom = Math.max(Math.min(y0, y1), 0);
  const top = Math.min(Math.max(y0, y1), CLIP_PIXELS);
  if (bottom >= top || Math.max(x0, x1) <= 0) return;
  const sign = Math.sign(y1 - y0);
  if (x0 === x1 || Math.min(x0, x1) >= CLIP_PIXELS) return addVertical(x0, bottom, top, sign);

  // Within one pixel F is linear, so a slanted piece equals a vertical one through its middle.
  const slope = (x1 - x0) / (y1 - y0);
  for (let low = bottom; low < top; low = Math.floor(low) + 1) {
    const high = Math.min(Math.floor(low) + 1, top);
    const left = x0 + ((slope > 0 ? low : high) - y0) * slope;
    const right = x0 + ((slope > 0 ? high : low) - y0) * slope;
    if (left === right) addVertical(left, low, high, sign);
    for (let from = Math.max(left, 0); from < right;) {
      const to = from < CLIP_PIXELS ? Math.min(Math.floor(from) + 1, right) : right;
      addVertical((from + to) / 2, low, high, (sign * (to - from)) / (right - left));
      from = to;
    }
  }
}

function addVertical(x: number, bottom: number, top: number, weight: number): void {
  if (x <= 0) return;
  const column = Math.min(Math.floor(x / BLOCK_PIXELS), BLOCKS);
  if (column < BLOCKS) runningSumsAt(x - column * BLOCK_PIXELS, atX);
  for (let row = Math.floor(bottom / BLOCK_PIXELS); row * BLOCK_PIXELS < top; row++) {
    runningSumsAt(Math.max(bottom - row * BLOCK_PIXELS, 0), atBottom);
    runningSumsAt(Math.min(top - row * BLOCK_PIXELS, BLOCK_PIXELS), alongY);
    const carry = (row * (BLOCKS + 1) + column) * FREQUENCIES;
    for (let v = 0; v < FREQUENCIES; v++) {
      alongY[v] = weight * (alongY[v] - atBottom[v]);
      carries[carry + v] += alongY[v];
    }
    if (column === BLOCKS) continue;
    const block = (row * BLOCKS + column) * COEFFICIENTS;
    for (let k = 0; k < COEFFICIENTS; k++) sums[block + k] += atX[X_FREQUENCY[k]] * alongY[Y_FREQUENCY[k]];
  }
}

function runningSumsAt(position: number, into: Float64Array): void {
  const pixel = Math.min(position | 0, BLOCK_PIXELS - 1);
  for (let frequency = 0, at = pixel * FREQUENCIES; frequency < FREQUENCIES; frequency++, at++) {
    into[frequency] = RUNNING_SUMS[at] + (position - pixel) * (RUNNING_SUMS[at + FREQUENCIES] - RUNNING_SUMS[at]);
  }
}

/** Past a block's right side, F is 1 for frequency 0 and 0 for the others. */
function addCarries(): void {
  for (let k = 0; k < COEFFICIENTS; k++) {
    if (X_FREQUENCY[k] > 0) continue;
    for (let row = 0; row < BLOCKS; row++) {
      let carried = 0;
      for (let column = BLOCKS - 1; column >= 0; column--) {
        carried += carries[(row * (BLOCKS + 1) + column + 1) * FREQUENCIES + Y_FREQUENCY[k]];
        sums[(row * BLOCKS + column) * COEFFICIENTS + k] += carried;
      }
    }
  }
}

/** The tensor of the mirrored clip: blocks change places, and odd frequencies their sign. `into` is another array. */
export function flipTensor(
  tensor: ArrayLike<number>,
  flip: Flip,
  into: Float32Array = new Float32Array(TENSOR_LENGTH),
): Float32Array {
  const signs = SIGNS[flip];
  for (let row = 0; row < BLOCKS; row++) {
    for (let column = 0; column < BLOCKS; column++) {
      const from = (row * BLOCKS + column) * COEFFICIENTS;
      const to =
        ((flip & 2 ? BLOCKS - 1 - row : row) * BLOCKS + (flip & 1 ? BLOCKS - 1 - column : column)) * COEFFICIENTS;
      for (let k = 0; k < COEFFICIENTS; k++) into[to + k] = signs[k] * tensor[from + k];
    }
  }
  return into;
}
