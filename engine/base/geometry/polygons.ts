/**
 * Closed rings, packed. Ring `i` has the points `starts[i]` to `starts[i + 1] - 1`, and point `p` lies at
 * `xy[2p], xy[2p + 1]`. Material is on the left of every edge: outlines run counter-clockwise, holes clockwise.
 */
export interface Polygons {
  readonly xy: Float64Array;
  readonly starts: Uint32Array;
}

export function ringCount(polygons: Polygons): number {
  return polygons.starts.length - 1;
}

/** Negative for a hole. */
export function ringArea({ xy, starts }: Polygons, ring: number): number {
  const first = 2 * starts[ring];
  const end = 2 * starts[ring + 1];
  let twice = 0;
  // Measured from the first point, so that far-off rings lose no digits.
  for (let p = first + 2; p + 2 < end; p += 2) {
    twice += (xy[p] - xy[first]) * (xy[p + 3] - xy[first + 1]) - (xy[p + 2] - xy[first]) * (xy[p + 1] - xy[first + 1]);
  }
  return twice / 2;
}

/** Each ring as `[x0, y0, x1, y1, …]`. */
export function unpackRings({ xy, starts }: Polygons): Float64Array[] {
  return Array.from({ length: starts.length - 1 }, (_, ring) => xy.subarray(2 * starts[ring], 2 * starts[ring + 1]));
}

export function totalArea(polygons: Polygons): number {
  let area = 0;
  for (let ring = 0; ring < ringCount(polygons); ring++) area += ringArea(polygons, ring);
  return area;
}

/** Scales about the origin, then shifts. */
export function placePolygons({ xy, starts }: Polygons, scale: number, dx: number, dy: number): Polygons {
  const placed = new Float64Array(xy.length);
  for (let p = 0; p < xy.length; p += 2) {
    placed[p] = xy[p] * scale + dx;
    placed[p + 1] = xy[p + 1] * scale + dy;
  }
  return { xy: placed, starts };
}

/** Scales about the origin, and rounds. */
export function scaleToWhole({ xy, starts }: Polygons, scale: number): Polygons {
  const scaled = new Float64Array(xy.length);
  for (let i = 0; i < xy.length; i++) scaled[i] = Math.round(xy[i] * scale);
  return { xy: scaled, starts };
}

/** Collects rings point by point. */
export class PolygonsBuilder {
  private xy = new Float64Array(1024);
  private length = 0;
  private readonly starts = [0];

  addPoint(x: number, y: number): void {
    if (this.length === this.xy.length) {
      const grown = new Float64Array(2 * this.length);
      grown.set(this.xy);
      this.xy = grown;
    }
    this.xy[this.length++] = x;
    this.xy[this.length++] = y;
  }

  closeRing(): void {
    this.starts.push(this.length / 2);
  }

  finish(): Polygons {
    return { xy: this.xy.subarray(0, this.length), starts: Uint32Array.from(this.starts) };
  }
}

/** Packs rings given as `[x0, y0, x1, y1, …]`. */
export function packRings(rings: Iterable<ArrayLike<number>>): Polygons {
  const builder = new PolygonsBuilder();
  for (const ring of rings) {
    for (let i = 0; i < ring.length; i += 2) builder.addPoint(ring[i], ring[i + 1]);
    builder.closeRing();
  }
  return builder.finish();
}

/** The rings of both, in order. */
export function joinPolygons(first: Polygons, second: Polygons): Polygons {
  if (second.xy.length === 0) return first;
  const xy = new Float64Array(first.xy.length + second.xy.length);
  xy.set(first.xy);
  xy.set(second.xy, first.xy.length);
  const later = second.starts.subarray(1).map((start) => start + first.xy.length / 2);
  return { xy, starts: Uint32Array.from([...first.starts, ...later]) };
}
