import { MATERIAL, SPACE, type Gauge } from './gauge.js';

const KINDS = ['pinch', 'missing', 'bridge', 'extra', 'pullback', 'epe'] as const;
export const [PINCH, BRIDGE, PULLBACK, EPE] = [0, 2, 4, 5];
const COLUMNS = 6;

/** A window has thousands of gauges, and nearly all just pass. They stay rows of these columns until one is needed. */
export class GaugeTable {
  count = 0;
  x!: Float64Array;
  y!: Float64Array;
  dx!: Float64Array;
  dy!: Float64Array;
  drawn!: Float64Array;
  breadth!: Float64Array;
  private rings = new Int32Array(0);
  /** Indices into `KINDS`. */
  private kinds = new Uint8Array(0);

  constructor(capacity: number) {
    this.reserve(Math.max(1, capacity));
  }

  static of(gauges: readonly Gauge[]): GaugeTable {
    const table = new GaugeTable(gauges.length);
    for (const gauge of gauges) table.add(gauge);
    return table;
  }

  add({ kind, x, y, dx, dy, drawn, breadth, ring }: Gauge): void {
    this.addRow(KINDS.indexOf(kind), x, y, dx, dy, drawn, breadth, ring);
  }

  addRow(
    kind: number,
    x: number,
    y: number,
    dx: number,
    dy: number,
    drawn: number,
    breadth: number,
    ring: number,
  ): void {
    if (this.count === this.kinds.length) this.reserve(2 * this.count);
    const i = this.count++;
    this.kinds[i] = kind;
    this.x[i] = x;
    this.y[i] = y;
    this.dx[i] = dx;
    this.dy[i] = dy;
    this.drawn[i] = drawn;
    this.breadth[i] = breadth;
    this.rings[i] = ring;
  }

  at(i: number): Gauge {
    const { x, y, dx, dy, drawn, breadth, rings } = this;
    return {
      kind: this.kindOf(i),
      x: x[i],
      y: y[i],
      dx: dx[i],
      dy: dy[i],
      drawn: drawn[i],
      breadth: breadth[i],
      ring: rings[i],
    };
  }

  all(): Gauge[] {
    return Array.from({ length: this.count }, (_, i) => this.at(i));
  }

  kindOf(i: number): Gauge['kind'] {
    return KINDS[this.kinds[i]];
  }

  sideOf(i: number): number {
    return this.kinds[i] >= BRIDGE && this.kinds[i] < PULLBACK ? SPACE : MATERIAL;
  }

  isOfOneEdge(i: number): boolean {
    return this.kinds[i] >= PULLBACK;
  }

  private reserve(capacity: number): void {
    const buffer = new ArrayBuffer((8 * COLUMNS + 4 + 1) * capacity);
    const reals = (column: number): Float64Array => new Float64Array(buffer, 8 * column * capacity, capacity);
    const keep = <Column extends Float64Array | Int32Array | Uint8Array>(old: Column, column: Column): Column => {
      if (this.count > 0) column.set(old);
      return column;
    };
    this.x = keep(this.x, reals(0));
    this.y = keep(this.y, reals(1));
    this.dx = keep(this.dx, reals(2));
    this.dy = keep(this.dy, reals(3));
    this.drawn = keep(this.drawn, reals(4));
    this.breadth = keep(this.breadth, reals(5));
    this.rings = keep(this.rings, new Int32Array(buffer, 8 * COLUMNS * capacity, capacity));
    this.kinds = keep(this.kinds, new Uint8Array(buffer, (8 * COLUMNS + 4) * capacity, capacity));
  }
}
