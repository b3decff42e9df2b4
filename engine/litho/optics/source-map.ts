// A source that is given as a square table of brightness. Its inscribed circle is σ = 1, and its first row is at +y.
type Table = readonly (readonly number[])[];

export interface SourcePoint {
  readonly x: number;
  readonly y: number;
  readonly weight: number;
}

/** Along each side of a cell. Even, so that no sample lies on an axis. */
const SAMPLES = 4;
/** The share of its light in which a map may differ from its mirror image, and still be taken as symmetric. */
const MIRROR_TOLERANCE = 0.01;
/** In squared pupil radii. A source that is lit over less has poles or a thin ring. */
const SMALL_AREA = 0.9;

const sumOf = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

/** Of a table that is the same when turned by 180°. */
export function isMirrored(table: Table): boolean {
  const differences = table.flatMap((row) =>
    row.map((value, column) => Math.abs(value - row[row.length - 1 - column])),
  );
  return sumOf(differences) <= 2 * MIRROR_TOLERANCE * sumOf(table.flat());
}

/** The light of the table, in pieces that are much finer than a cell. */
export function samplesOf(table: Table): SourcePoint[] {
  const side = SAMPLES * table.length;
  const samples: SourcePoint[] = [];
  for (let row = 0; row < side; row++) {
    for (let column = 0; column < side; column++) {
      const weight = table[Math.floor(row / SAMPLES)][Math.floor(column / SAMPLES)];
      if (weight > 0) samples.push({ x: (2 * column + 1 - side) / side, y: (side - 2 * row - 1) / side, weight });
    }
  }
  return samples;
}

/** The least and the greatest radius of the light inside the pupil. */
export function litRadii(samples: readonly SourcePoint[]): [number, number] {
  const radii = samples.map(({ x, y }) => Math.hypot(x, y)).filter((radius) => radius <= 1);
  return [radii.reduce((a, b) => Math.min(a, b), 1), radii.reduce((a, b) => Math.max(a, b), 0)];
}

/** The centres of light of the cells of a polar lattice, with weights that sum to 1. Folded, they are one quadrant's. */
export function pointsOfMap(table: Table, [wide, narrow]: readonly number[], isFolded: boolean): SourcePoint[] {
  const samples = samplesOf(table).filter(({ x, y }) => Math.hypot(x, y) <= 1);
  const [inner, outer] = litRadii(samples);
  const spacing = samples.length * (2 / SAMPLES / table.length) ** 2 < SMALL_AREA ? narrow : wide;
  const rings = Math.max(4, Math.ceil((outer - inner) / spacing));
  const width = (outer - inner) / rings + 1e-9;
  const cells = new Map<string, { x: number; y: number; weight: number }>();
  for (const sample of samples) {
    const [x, y] = isFolded ? [Math.abs(sample.x), Math.abs(sample.y)] : [sample.x, sample.y];
    const ring = Math.floor((Math.hypot(x, y) - inner) / width);
    // An odd count puts the diagonal in the middle of a cell, so that x and y are treated alike.
    const count = Math.max(3, Math.round((Math.PI / 2) * ((inner + (ring + 0.5) * width) / spacing)) | 1);
    const key = `${ring} ${Math.floor((count * Math.atan2(y, x)) / (Math.PI / 2))}`;
    const cell = cells.get(key) ?? { x: 0, y: 0, weight: 0 };
    cells.set(key, cell);
    cell.x += sample.weight * x;
    cell.y += sample.weight * y;
    cell.weight += sample.weight;
  }
  const total = sumOf(samples.map(({ weight }) => weight));
  return [...cells.values()].map(({ x, y, weight }) => ({ x: x / weight, y: y / weight, weight: weight / total }));
}
