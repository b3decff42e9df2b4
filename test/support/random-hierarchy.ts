import fc from 'fast-check';
import * as gds from './gds-bytes.js';
import { signedArea } from './layout-checks.js';

const within = (most: number) => fc.integer({ min: -most, max: most });
const point = (most: number) => fc.tuple(within(most), within(most));

const ring = fc
  .oneof(
    fc.tuple(point(200), point(90)).map(([[x, y], [w, h]]) => [x, y, x + w, y, x + w, y + h, x, y + h]),
    fc.tuple(point(200), point(200), point(200)).map((corners) => corners.flat()),
  )
  .filter((points) => signedArea(points) !== 0);

// The odd angles and magnifications put no point on a half, where the order of the arithmetic would decide the rounding.
const instance = fc.record({
  at: point(600),
  mirrored: fc.boolean(),
  angle: fc.constantFrom(0, 0, 90, 180, 270, 17.3, -101.9),
  magnification: fc.constantFrom(1, 1, 1, 2, Math.PI / 10),
  columns: fc.constantFrom(1, 1, 3, 5),
  rows: fc.constantFrom(1, 1, 3),
  columnSpan: fc
    .oneof(
      point(1500),
      within(1500).map((x) => [x, 0]),
    )
    .filter(([x, y]) => x !== 0 || y !== 0),
  rowSpan: fc
    .oneof(
      point(1500),
      within(1500).map((y) => [0, y]),
    )
    .filter(([x, y]) => x !== 0 || y !== 0),
});

const cell = (fewestRings: number) =>
  fc.record({
    rings: fc.array(ring, { minLength: fewestRings, maxLength: 3 }),
    instances: fc.array(instance, { minLength: 1, maxLength: 2 }),
  });

/** Three cells on layer 1/0, each placing the next. */
export const hierarchies = fc.tuple(cell(0), cell(0), cell(1));
export type Hierarchy = typeof hierarchies extends fc.Arbitrary<infer T> ? T : never;

export function encodeHierarchy(cells: Hierarchy) {
  return gds.library(
    ...cells.map(({ rings, instances }, level) => {
      const placed = instances.map(({ at: [x, y], columns, rows, columnSpan: a, rowSpan: b, ...turn }) =>
        gds.aref(`C${level + 1}`, columns, rows, [x, y, x + a[0], y + a[1], x + b[0], y + b[1]], turn),
      );
      return gds.cell(`C${level}`, ...rings.map((points) => gds.boundary(1, points)), ...(level < 2 ? placed : []));
    }),
  );
}

export interface FlatShape {
  level: number;
  ring: number[];
  /** From the cell that draws it to the top cell. */
  place: (x: number, y: number) => number[];
}

const round = (value: number) => Math.sign(value) * Math.round(Math.abs(value)) + 0;

/** Every shape, point by point and member by member. */
export function flatten(cells: Hierarchy, level = 0, place = (x: number, y: number) => [x, y]): FlatShape[] {
  const shapes = cells[level].rings.map((points) => {
    return { level, place, ring: points.flatMap((x, p) => (p % 2 ? [] : place(x, points[p + 1]).map(round))) };
  });
  for (const { at, mirrored, angle, magnification, columns, rows, columnSpan, rowSpan } of cells[level].instances) {
    const [cos, sin] = [Math.cos, Math.sin].map((part) => magnification * part((angle * Math.PI) / 180));
    for (let member = 0; level < 2 && member < columns * rows; member++) {
      const [column, row] = [member % columns, Math.floor(member / columns)];
      const [dx, dy] = at.map((start, axis) => {
        return start + round((column * columnSpan[axis]) / columns + (row * rowSpan[axis]) / rows);
      });
      const flip = mirrored ? -1 : 1;
      shapes.push(
        ...flatten(cells, level + 1, (x, y) => place(dx + x * cos - flip * y * sin, dy + x * sin + flip * y * cos)),
      );
    }
  }
  return shapes;
}

export function boxOf(points: number[]) {
  const [xs, ys] = [0, 1].map((axis) => points.filter((_, p) => p % 2 === axis));
  return { left: Math.min(...xs), bottom: Math.min(...ys), right: Math.max(...xs), top: Math.max(...ys) };
}
