// Rasterises the shapes around a pose. The image can be foveated: fine pixels in the middle, and coarse ones far out.
import { unpackRings, type Polygons } from '../../base/geometry/polygons.js';
import type { Pose } from './anchors.js';

/** Lengths are those of the outlines. */
export interface RasterSpec {
  /** The number of pixels along each side of the image. */
  readonly pixels: number;
  /** The size of the pixels in the middle. At most `2 · reach / pixels`, which makes them all equal. */
  readonly finest: number;
  /** The distance from the middle of the image to its sides. */
  readonly reach: number;
}

const TABLE_STEPS = 4096;
/** Positions are whole 256ths of a pixel. Sums are then exact, so equal shapes give equal bytes in any order. */
const SUBPIXEL_BITS = 8;
const SUBPIXELS = 1 << SUBPIXEL_BITS;

/** For each distance from −reach to reach, its place in the image. The border of pixel i lies at a·i + b·i³. */
function warpTable({ pixels, finest, reach }: RasterSpec): Int32Array {
  const half = pixels / 2;
  const cubic = (reach - half * finest) / half ** 3;
  let at = -half;
  return Int32Array.from({ length: TABLE_STEPS + 1 }, (_, step) => {
    const distance = ((2 * step) / TABLE_STEPS - 1) * reach;
    for (let i = 0; i < 3; i++) at -= (finest * at + cubic * at ** 3 - distance) / (finest + 3 * cubic * at ** 2);
    return Math.round((half + at) * SUBPIXELS);
  });
}

/** How far the middle of each column of pixels lies from the middle of the image. */
export function pixelDistances({ pixels, finest, reach }: RasterSpec): number[] {
  const half = pixels / 2;
  return Array.from({ length: pixels }, (_, i) => {
    const at = i + 0.5 - half;
    return finest * at + (reach - half * finest) * (at / half) ** 3;
  });
}

/** Draws images of one set of outlines after another. A pixel's byte is the share of it that shapes cover. */
export class ClipRasteriser {
  readonly imageLength: number;
  private readonly warp: Int32Array;
  private readonly perLength: number;
  /** The image's mixed second difference, with two spare rows and columns. */
  private readonly steps: Int32Array;
  private readonly row: Int32Array;
  private rings: Float64Array[] = [];
  private bounds = new Float64Array(0);

  constructor(private readonly spec: RasterSpec) {
    this.imageLength = spec.pixels ** 2;
    this.warp = warpTable(spec);
    this.perLength = TABLE_STEPS / (2 * spec.reach);
    this.steps = new Int32Array((spec.pixels + 2) ** 2);
    this.row = new Int32Array(spec.pixels);
  }

  /** The outlines must be merged, and extend √2 times the image's reach around each pose. */
  setOutlines(outlines: Polygons): void {
    this.rings = unpackRings(outlines);
    const bounds = (this.bounds = new Float64Array(4 * this.rings.length));
    this.rings.forEach((ring, i) => {
      bounds.fill(Infinity, 4 * i, 4 * i + 2).fill(-Infinity, 4 * i + 2, 4 * i + 4);
      for (let at = 0; at < ring.length; at++) {
        const low = 4 * i + (at & 1);
        bounds[low] = Math.min(bounds[low], ring[at]);
        bounds[low + 2] = Math.max(bounds[low + 2], ring[at]);
      }
    });
  }

  /** Rows follow one another along the pose's v axis, and a row runs along its u axis. */
  draw({ x, y, ux, uy, hand }: Pose, images: Uint8Array, offset = 0): void {
    const { rings, bounds } = this;
    const reach = this.spec.reach * (Math.abs(ux) + Math.abs(uy));
    const vx = -hand * uy;
    const vy = hand * ux;
    this.steps.fill(0);
    for (let i = 0; i < rings.length; i++) {
      if (bounds[4 * i] > x + reach || bounds[4 * i + 2] < x - reach) continue;
      if (bounds[4 * i + 1] > y + reach || bounds[4 * i + 3] < y - reach) continue;
      const ring = rings[i];
      let fromU = (ring[ring.length - 2] - x) * ux + (ring[ring.length - 1] - y) * uy;
      let fromV = (ring[ring.length - 2] - x) * vx + (ring[ring.length - 1] - y) * vy;
      for (let at = 0; at < ring.length; at += 2) {
        const toU = (ring[at] - x) * ux + (ring[at + 1] - y) * uy;
        const toV = (ring[at] - x) * vx + (ring[at + 1] - y) * vy;
        if (fromV !== toV) {
          if (fromU === toU) this.addVertical(toU, fromV, toV, hand);
          else if (fromV < toV) this.addSlanted(fromU, fromV, toU, toV, hand);
          else this.addSlanted(toU, toV, fromU, fromV, -hand);
        }
        fromU = toU;
        fromV = toV;
      }
    }
    this.integrate(images, offset);
  }

  private place(distance: number): number {
    const step = distance * this.perLength + (TABLE_STEPS + 1) / 2;
    return this.warp[step <= 0 ? 0 : step >= TABLE_STEPS ? TABLE_STEPS : step | 0];
  }

  private addVertical(u: number, fromV: number, toV: number, sign: number): void {
    const from = this.place(fromV);
    const to = this.place(toV);
    if (from === to) return;
    const column = this.place(u);
    this.addCorner(column, to, sign);
    this.addCorner(column, from, -sign);
  }

  /** Adds a slanted edge as a staircase whose steps are half of the finest pixel. */
  private addSlanted(lowU: number, lowV: number, highU: number, highV: number, sign: number): void {
    const { reach, finest } = this.spec;
    const [bottom, top] = [Math.max(lowV, -reach), Math.min(highV, reach)];
    if (bottom >= top) return;
    const slope = (highU - lowU) / (highV - lowV);
    const isBeside = Math.min(lowU, highU) >= reach || Math.max(lowU, highU) <= -reach;
    const stairs = isBeside ? 1 : Math.ceil((2 * (top - bottom) * Math.min(1, Math.abs(slope))) / finest);
    const rise = (top - bottom) / stairs;
    for (let i = 0; i < stairs; i++) {
      const u = lowU + slope * (bottom + (i + 0.5) * rise - lowV);
      this.addVertical(u, bottom + i * rise, i + 1 === stairs ? top : bottom + (i + 1) * rise, sign);
    }
  }

  /** Adds the quarter plane above and to the right of a point. */
  private addCorner(column: number, row: number, sign: number): void {
    const { steps } = this;
    const stride = this.spec.pixels + 2;
    const at = (row >> SUBPIXEL_BITS) * stride + (column >> SUBPIXEL_BITS);
    const right = column & (SUBPIXELS - 1);
    const above = sign * (row & (SUBPIXELS - 1));
    const here = sign * SUBPIXELS - above;
    steps[at] += (SUBPIXELS - right) * here;
    steps[at + 1] += right * here;
    steps[at + stride] += (SUBPIXELS - right) * above;
    steps[at + stride + 1] += right * above;
  }

  private integrate(images: Uint8Array, offset: number): void {
    const { steps, row } = this;
    const { pixels } = this.spec;
    row.fill(0);
    for (let v = 0; v < pixels; v++) {
      for (let u = 0, sum = 0, at = v * (pixels + 2); u < pixels; u++) {
        sum += steps[at++];
        const covered = (row[u] += sum);
        images[offset++] = covered < 0 ? 0 : covered >= SUBPIXELS ** 2 ? 255 : covered >> SUBPIXEL_BITS;
      }
    }
  }
}

/** A 52-bit hash. The image's offset and length must be multiples of 4 bytes. */
export function imageHash(image: Uint8Array): number {
  let [high, low] = [0x243f6a88, 0x13198a2e];
  const words = new Int32Array(image.buffer, image.byteOffset, image.length / 4);
  for (let i = 0; i < words.length; i++) {
    high = Math.imul(high ^ words[i], 0x85ebca6b);
    high ^= high >>> 15;
    low = Math.imul(low + words[i], 0xc2b2ae35);
    low ^= low >>> 13;
  }
  return (high >>> 12) * 2 ** 32 + (low >>> 0);
}

/** Images of one size that lie one after another, and are named by their index. */
export interface ImageStack {
  readonly bytes: Uint8Array;
  readonly imageLength: number;
}

export function imageAt({ bytes, imageLength }: ImageStack, index: number): Uint8Array {
  return bytes.subarray(index * imageLength, (index + 1) * imageLength);
}
