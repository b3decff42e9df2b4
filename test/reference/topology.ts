// Where a print is connected otherwise than its drawing, by flood fill on a fine grid. It uses no gauge and no saddle.
// Lengths are cells, and the sample of cell (column, row) lies at that point.
import { DisjointSets } from '../../engine/base/geometry/disjoint-sets.js';
import { ringArea, unpackRings, type Polygons } from '../../engine/base/geometry/polygons.js';

export type Change = 'joins' | 'splits' | 'vanishes' | 'appears';

export interface Place {
  readonly change: Change;
  /** Whether that happens to a shape or to a space. */
  readonly of: 'shape' | 'space';
  readonly cells: number[];
}

/** A connected shape or space of the drawing. One that is thinner than a cell has only its outline. */
interface Part {
  readonly isShape: boolean;
  readonly cells: number[];
  readonly outline: [number, number][];
}

export interface DrawnParts {
  readonly side: number;
  readonly parts: Part[];
}

function crossings(ring: Float64Array, y: number) {
  const xs: number[] = [];
  for (let from = ring.length - 2, to = 0; to < ring.length; from = to, to += 2) {
    if (ring[from + 1] > y !== ring[to + 1] > y)
      xs.push(ring[from] + ((ring[to] - ring[from]) * (y - ring[from + 1])) / (ring[to + 1] - ring[from + 1]));
  }
  return xs.sort((a, b) => a - b);
}

/** The outlines are merged, and keep clear of the grid's border. */
export function drawnParts(outlines: Polygons, side: number): DrawnParts {
  const rings = unpackRings(outlines)
    .map((ring, i) => ({ ring, area: ringArea(outlines, i) }))
    .sort((a, b) => Math.abs(b.area) - Math.abs(a.area));
  const parts: Part[] = [{ isShape: false, cells: [], outline: [] }];
  const owners = new Int32Array(side * side);
  rings.forEach(({ ring, area }, i) => {
    // Just outside the middle of its first edge.
    const [dx, dy] = [ring[2] - ring[0], ring[3] - ring[1]];
    const step = (1e-4 * Math.sign(area)) / Math.hypot(dx, dy);
    const [x, y] = [ring[0] + dx / 2 + step * dy, ring[1] + dy / 2 - step * dx];
    const around = rings
      .slice(0, i)
      .findLastIndex((other) => crossings(other.ring, y).filter((at) => at < x).length % 2);
    const part: Part = { isShape: area > 0, cells: [], outline: [] };
    parts.push(part);
    for (let from = ring.length - 2, to = 0; to < ring.length; from = to, to += 2) {
      const [alongX, alongY] = [ring[to] - ring[from], ring[to + 1] - ring[from + 1]];
      const steps = Math.ceil(2 * Math.hypot(alongX, alongY));
      for (let k = 0; k < steps; k++) {
        const point: [number, number] = [ring[from] + (alongX * k) / steps, ring[from + 1] + (alongY * k) / steps];
        for (const one of [part, parts[around + 1]]) one.outline.push(point);
      }
    }
    for (let row = 0; row < side; row++) {
      const xs = crossings(ring, row);
      for (let k = 1; k < xs.length; k += 2)
        owners.fill(i + 1, row * side + Math.ceil(xs[k - 1]), row * side + Math.ceil(xs[k]));
    }
  });
  owners.forEach((owner, cell) => parts[owner].cells.push(cell));
  return { side, parts };
}

/** Corners count as touching, so that a thin slanted feature stays in one piece. */
const neighbours = (side: number) => [1, -1, side, -side, side + 1, side - 1, 1 - side, -1 - side];

/** Numbers the connected regions of either sign, by joining the runs of each row to those of the row below. */
function label(field: Float32Array, side: number) {
  const starts = [0];
  for (let cell = 1; cell < field.length; cell++)
    if (field[cell] > 0 !== field[cell - 1] > 0 || cell % side === 0) starts.push(cell);
  const count = starts.length;
  starts.push(field.length);
  const sets = new DisjointSets(count);
  for (let run = 0, first = 0; run < count; run++) {
    const rowStart = starts[run] - (starts[run] % side);
    const [from, to] = [
      Math.max(rowStart, starts[run] - 1) - side,
      Math.min(rowStart + side, starts[run + 1] + 1) - side,
    ];
    while (starts[first + 1] <= from) first++;
    for (let below = first; starts[below] < to; below++)
      if (field[starts[below]] > 0 === field[starts[run]] > 0) sets.join(below, run);
  }
  const labels = new Int32Array(field.length);
  const regions = new Set<number>();
  for (let run = 0; run < count; run++) {
    labels.fill(starts[sets.leaderOf(run)], starts[run], starts[run + 1]);
    regions.add(labels[starts[run]]);
  }
  return { labels, regions };
}

/** Floods a region from its seeds. For each pair of sources, gives the cells where their floods meet. */
function meetings(region: number[], seeds: number[][], side: number) {
  const [OUTSIDE, FREE] = [-2, -1];
  const sources = new Int32Array(side * side).fill(OUTSIDE);
  for (const cell of region) sources[cell] = FREE;
  const met = new Map<number, number[]>();
  const queue: number[] = [];
  const enter = (cell: number, source: number) => {
    const known = cell >= 0 && cell < sources.length ? sources[cell] : OUTSIDE;
    if (known === FREE) {
      sources[cell] = source;
      queue.push(cell);
    } else if (known !== OUTSIDE && known !== source) {
      const key = Math.min(known, source) * seeds.length + Math.max(known, source);
      if (met.has(key)) met.get(key).push(cell);
      else met.set(key, [cell]);
    }
  };
  seeds.forEach((cells, source) => cells.forEach((cell) => enter(cell, source)));
  const steps = neighbours(side);
  for (let i = 0; i < queue.length; i++)
    for (let k = 0; k < steps.length; k++) enter(queue[i] + steps[k], sources[queue[i]]);
  return [...met].map(([key, cells]) => ({ pair: [Math.floor(key / seeds.length), key % seeds.length], cells }));
}

/** Where a part is cut. The cells along its outline carry a hairline, but also leap a slit, so they are the last resort. */
function cutsIn(part: Part, seeds: number[][], side: number) {
  const pieces = new DisjointSets(seeds.length);
  const inside = meetings(part.cells, seeds, side);
  for (const { pair } of inside) pieces.join(pair[0], pair[1]);
  const isStillApart = ({ pair }) => pieces.leaderOf(pair[0]) !== pieces.leaderOf(pair[1]);
  return [...inside, ...meetings(withOutline(part, side), seeds, side).filter(isStillApart)].map(({ cells }) => cells);
}

const cellsAround = ([x, y]: [number, number], side: number) =>
  [0, 1, side, side + 1].map((step) => Math.floor(y) * side + Math.floor(x) + step);

const withOutline = (part: Part, side: number) =>
  part.cells.concat(part.outline.flatMap((point) => cellsAround(point, side)));

/** Visits the cells at which a drawn part comes out as drawn, also those beside a point of its outline that does. */
function forEachKept(
  { isShape, cells, outline }: Part,
  field: Float32Array,
  side: number,
  visit: (cell: number) => void,
) {
  for (const cell of cells) if (field[cell] > 0 === isShape) visit(cell);
  for (const point of outline) {
    const [u, v, at] = [point[0] % 1, point[1] % 1, Math.floor(point[1]) * side + Math.floor(point[0])];
    const below = (1 - u) * field[at] + u * field[at + 1];
    const above = (1 - u) * field[at + side] + u * field[at + side + 1];
    if ((1 - v) * below + v * above > 0 !== isShape) continue;
    for (const step of [0, 1, side, side + 1]) if (field[at + step] > 0 === isShape) visit(at + step);
  }
}

/**
 * Each drawn shape or space should overlap just one printed one, and have it to itself. The field is positive where it
 * prints.
 */
export function changesOf(
  { side, parts }: DrawnParts,
  field: Float32Array,
  wanted?: Pick<Place, 'of' | 'change'>,
): Place[] {
  const { labels, regions } = label(field, side);
  const printedAs = parts.map((part) => {
    const own = new Set<number>();
    let last = -1;
    forEachKept(part, field, side, (cell) => labels[cell] !== last && own.add((last = labels[cell])));
    return [...own];
  });
  const shared = (part: Part, region: number) => {
    const cells: number[] = [];
    forEachKept(part, field, side, (cell) => labels[cell] === region && cells.push(cell));
    return cells;
  };
  const places: Place[] = [];
  const add = (isShape: boolean, change: Change, find: () => number[][]) => {
    const of = isShape ? 'shape' : 'space';
    if (!wanted || (wanted.of === of && wanted.change === change))
      for (const cells of find()) places.push({ change, of, cells });
  };
  parts.forEach((part, id) => {
    const seeds = () => printedAs[id].map((region) => shared(part, region));
    if (printedAs[id].length === 0) add(part.isShape, 'vanishes', () => [withOutline(part, side)]);
    if (printedAs[id].length > 1) add(part.isShape, 'splits', () => cutsIn(part, seeds(), side));
  });
  for (const region of regions) {
    const drawn = parts.filter((_, id) => printedAs[id].includes(region));
    const whole = () => {
      const cells: number[] = [];
      for (let cell = 0; cell < labels.length; cell++) if (labels[cell] === region) cells.push(cell);
      return cells;
    };
    const seeds = () => drawn.map((part) => shared(part, region));
    if (drawn.length === 0) add(field[region] > 0, 'appears', () => [whole()]);
    if (drawn.length > 1)
      add(field[region] > 0, 'joins', () => meetings(whole(), seeds(), side).map(({ cells }) => cells));
  }
  return places;
}

/** The print with its contour moved outwards by `distance`, or inwards if that is negative. Necks or gaps under twice that close. */
export function offsetPrint(field: Float32Array, side: number, distance: number): Float32Array {
  const reach = Math.ceil(Math.abs(distance)) + 2;
  const squares = new Float32Array(field.length).fill(reach ** 2);
  const stamp = (x: number, y: number) => {
    for (let row = Math.max(0, Math.ceil(y - reach)); row < Math.min(side, y + reach); row++) {
      for (let column = Math.max(0, Math.ceil(x - reach)); column < Math.min(side, x + reach); column++)
        squares[row * side + column] = Math.min(
          squares[row * side + column],
          (column - x) * (column - x) + (row - y) * (row - y),
        );
    }
  };
  for (let cell = 0; cell + side < field.length; cell++) {
    const [here, right, above] = [field[cell], field[cell + 1], field[cell + side]];
    if (here > 0 !== right > 0) stamp((cell % side) + here / (here - right), Math.floor(cell / side));
    if (here > 0 !== above > 0) stamp(cell % side, Math.floor(cell / side) + here / (here - above));
  }
  for (let cell = 0; cell < field.length; cell++)
    squares[cell] = (field[cell] > 0 ? 1 : -1) * Math.sqrt(squares[cell]) + distance;
  return squares;
}

/** Whether a shape or a space is narrower than `size` at a point, and goes on for that far both ways: a neck, not an end. */
export function isNeck(field: Float32Array, side: number, [x, y]: number[], of: Place['of'], size: number) {
  const STEP = 0.1;
  const reach = (angle: number) => {
    const holds = (distance: number) =>
      field[Math.round(y + distance * Math.sin(angle)) * side + Math.round(x + distance * Math.cos(angle))] > 0 ===
      (of === 'shape');
    let distance = 0;
    while (distance < size && holds(distance)) distance += STEP;
    return distance;
  };
  return Array.from({ length: 16 }, (_, i) => (i * Math.PI) / 16).some(
    (angle) =>
      reach(angle) + reach(angle + Math.PI) < size &&
      Math.min(reach(angle + Math.PI / 2), reach(angle - Math.PI / 2)) >= size,
  );
}
