// The signature of each fragment of the outlines among its neighbours (Ding, Torres and Pan, IEEE TCAD 2011). These
// fragments end where a width or space changes, and are unrelated to those of OPC.
import type { Box, Point } from '../../base/geometry/box.js';
import { edgesOfRing, type Edge } from '../../base/geometry/edges.js';
import { unpackRings } from '../../base/geometry/polygons.js';
import { RunSampler } from './candidates.js';
import { narrowerAt, type Strips, type Tiling } from './tiling.js';

/** A piece of an edge along which neither the space outside nor the width inside changes. */
interface SignatureFragment {
  readonly strips: Strips;
  /** In those strips the fragment is vertical, at x = `at`, and the outline runs along it from y = `from` to `to`. */
  readonly at: number;
  readonly from: number;
  to: number;
  /** 1 if the shape lies towards higher x, and −1 if towards lower. */
  readonly inwards: number;
  readonly space: number;
  readonly width: number;
  /** At its start: 1 for a convex corner, −1 for a concave one, and 0 if the edge goes on. */
  readonly corner: number;
  previous: number;
  next: number;
}

/** A point of a fragment. */
export interface FragmentSite extends Point {
  readonly fragment: number;
}

/** In pitches: the length at which measures saturate, and how far across and along the edges a signature reaches. */
const [MAX_LENGTH, ACROSS, ALONG] = [3, 4, 3];
export const SIGNATURE_REACH = MAX_LENGTH + ACROSS + ALONG;
/** In pitches: the distance between sites on a fragment, and how far from a given point its fragments may lie. */
const [STEP, SITE_REACH] = [1.5, 1];
const MEASURES = 5;
/** For this many fragments, a signature also says where they end. */
const PLACED = 5;

/** A signature covers the fragment and `depth` facing ones to each side, each with `depth` neighbours each way. */
export const signatureLength = (depth: number): number => PLACED + MEASURES * (2 * depth + 1) ** 2;

export class FragmentSignatures {
  private readonly fragments: SignatureFragment[] = [];
  /** For each set of strips, the fragment at each border between two runs of a slab. */
  private readonly owners: readonly Int32Array[];
  private mirrored = new Float32Array(0);

  constructor(
    private readonly tiling: Tiling,
    private readonly pitch: number,
  ) {
    const { fragments } = this;
    this.owners = tiling.map(({ slabs }) => new Int32Array(slabs.xs.length).fill(-1));
    for (const ring of unpackRings(tiling[0].outlines)) {
      const first = fragments.length;
      const edges = edgesOfRing(ring).filter(({ x0, y0, x1, y1 }) => x0 !== x1 || y0 !== y1);
      edges.forEach((edge, i) => {
        const { x0, y0, x1, y1 } = edges[(i || edges.length) - 1];
        this.cut(edge, Math.sign((x1 - x0) * (edge.y1 - edge.y0) - (y1 - y0) * (edge.x1 - edge.x0)));
      });
      for (let i = first; i < fragments.length; i++) {
        fragments[i].previous = (i === first ? fragments.length : i) - 1;
        fragments[i].next = i + 1 === fragments.length ? first : i + 1;
      }
    }
  }

  /** One site or more on every fragment in the area. */
  sitesIn(area: Box): FragmentSite[] {
    const samplers = this.tiling.map((strips) => new RunSampler(strips, this.pitch, STEP * this.pitch));
    const areas = this.tiling.map((strips) => strips.turnBox(area));
    return this.fragments.flatMap(({ strips, at, from, to }, fragment) =>
      samplers[+strips.isSwapped]
        .along(at, Math.min(from, to), Math.max(from, to), areas[+strips.isSwapped])
        .map((y) => (strips.isSwapped ? { x: y, y: at, fragment } : { x: at, y, fragment })),
    );
  }

  /** The sites on the two edges of the width or space that a point lies in, if they are near. */
  sitesBeside(point: Point): FragmentSite[] {
    const { strips } = narrowerAt(this.tiling, point);
    const { slabs } = strips;
    const { x, y } = strips.turn(point);
    const left = slabs.fragmentAt(slabs.slabAt(y), x);
    return [left, left + 1]
      .filter((border) => Math.abs(slabs.xs[border] - x) <= SITE_REACH * this.pitch)
      .map((border) => ({
        ...strips.turn({ x: slabs.xs[border], y }),
        fragment: this.owners[+strips.isSwapped][border],
      }))
      .filter(({ fragment }) => fragment >= 0);
  }

  /** Walks the outlines both ways and keeps the lesser signature, so that a mirror image has the same. */
  signature(site: FragmentSite, depth: number, into: Float32Array): void {
    const length = signatureLength(depth);
    if (this.mirrored.length !== length) this.mirrored = new Float32Array(length);
    const { mirrored } = this;
    this.walk(site, depth, 1, into.fill(0, 0, length));
    this.walk(site, depth, -1, mirrored.fill(0));
    let at = 0;
    while (at < length && Math.abs(mirrored[at] - into[at]) < 1e-6) at++;
    if (mirrored[at] < into[at]) into.set(mirrored);
  }

  private cut({ x0, y0, x1, y1 }: Edge, corner: number): void {
    const strips = this.tiling[x0 === x1 ? 0 : 1];
    const { slabs } = strips;
    const [at, start, end] = x0 === x1 ? [x0, y0, y1] : [y0, x0, x1];
    const way = Math.sign(end - start);
    const inwards = strips.isSwapped ? way : -way;
    const max = MAX_LENGTH * this.pitch;
    let last: SignatureFragment | undefined;
    for (let from = start, slab = slabs.slabAt(start + way * 1e-6); way * (end - from) > 0; slab += way) {
      const to = way > 0 ? Math.min(end, slabs.ys[slab + 1]) : Math.max(end, slabs.ys[slab]);
      const border = slabs.fragmentAt(slab, at);
      const isBorder = slabs.xs[border] === at;
      const width = isBorder ? Math.min(max, Math.abs(slabs.xs[border + inwards] - at)) : 0;
      const space = isBorder ? Math.min(max, Math.abs(slabs.xs[border - inwards] - at)) : 0;
      if (last?.width === width && last.space === space) last.to = to;
      else {
        last = { strips, at, from, to, inwards, space, width, corner: last ? 0 : corner, previous: 0, next: 0 };
        this.fragments.push(last);
      }
      if (isBorder) this.owners[+strips.isSwapped][border] = this.fragments.length - 1;
      from = to;
    }
  }

  /** The site's own fragment, then by turns the next one outwards and inwards. `way` is 1 for towards higher y. */
  private walk(site: FragmentSite, depth: number, way: number, into: Float32Array): void {
    const { strips, at, inwards, from, to } = this.fragments[site.fragment];
    const { slabs } = strips;
    const y = strips.isSwapped ? site.x : site.y;
    const slab = slabs.slabAt(Math.min(y, Math.max(from, to) - 1e-6));
    const own = slabs.fragmentAt(slab, at);
    for (let i = 0; i <= 2 * depth; i++) {
      const border = own + (i % 2 === 1 ? -inwards : inwards) * Math.ceil(i / 2);
      if (border <= slabs.firsts[slab] || border >= slabs.ends[slab]) continue;
      const fragment = this.fragments[this.owners[+strips.isSwapped][border]] as SignatureFragment | undefined;
      if (!fragment || Math.abs(fragment.at - at) > ACROSS * this.pitch) continue;
      const isForwards = Math.sign(fragment.to - fragment.from) === way;
      const [behind, ahead] = isForwards ? [fragment.from, fragment.to] : [fragment.to, fragment.from];
      const offset = PLACED + MEASURES * ((2 * depth + 1) * i + depth);
      if (i < PLACED) into[i] = this.nearness(Math.abs(behind - y)) - this.nearness(Math.abs(ahead - y));
      this.measure(fragment, isForwards, into, offset);
      this.follow(fragment, isForwards, 1, Math.abs(ahead - y), depth, into, offset);
      this.follow(fragment, isForwards, -1, Math.abs(behind - y), depth, into, offset);
    }
  }

  private follow(
    start: SignatureFragment,
    isForwards: boolean,
    side: number,
    walked: number,
    depth: number,
    into: Float32Array,
    offset: number,
  ): void {
    for (let i = 1, fragment = start; i <= depth && walked < ALONG * this.pitch; i++) {
      fragment = this.fragments[isForwards === side > 0 ? fragment.next : fragment.previous];
      this.measure(fragment, isForwards, into, offset + side * i * MEASURES);
      walked += Math.abs(fragment.to - fragment.from);
    }
  }

  private measure(
    { space, width, from, to, corner, next }: SignatureFragment,
    isForwards: boolean,
    into: Float32Array,
    at: number,
  ): void {
    into[at] = this.nearness(space);
    into[at + 1] = this.nearness(width);
    into[at + 2] = this.nearness(Math.abs(to - from));
    into[at + (isForwards ? 3 : 4)] = corner / 2;
    into[at + (isForwards ? 4 : 3)] = this.fragments[next].corner / 2;
  }

  /** 1 for no distance, and 0 for the longest, as for a fragment that is missing. Short lengths differ the most. */
  private nearness(length: number): number {
    return 1 - Math.sqrt(Math.min(1, length / (MAX_LENGTH * this.pitch)));
  }
}
