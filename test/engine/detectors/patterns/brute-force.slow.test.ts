// The search against trying every placement and orientation on a bitmap.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Random } from '../../../../engine/base/random.js';
import {
  Bitmap,
  CELL_NM,
  cellsOf,
  gridLayout,
  inUm,
  matchesIn,
  randomRects,
  turn,
  WAYS,
  type Rect,
} from '../../../support/cell-grid.js';

type Point = [number, number];
/** A cell from the marker's middle, its layer, and whether it must be solid. */
type Demand = [x: number, y: number, layer: number, isSolid: boolean];

function placements(bitmaps: readonly Bitmap[], demands: readonly Demand[], marker: Point = [0, 0], reach = 64) {
  const found: Point[] = [];
  const solidFirst = demands.toSorted((a, b) => Number(b[3]) - Number(a[3]));
  for (const way of WAYS) {
    const turned = solidFirst.map(([x, y, ...rest]) => [...turn(way, x, y), ...rest] as Demand);
    const [mx, my] = turn(way, ...marker);
    for (let y = -reach; y <= reach; y++) {
      for (let x = -reach; x <= reach; x++) {
        if (turned.every((cell) => bitmaps[cell[2]].has(x + cell[0], y + cell[1]) === cell[3]))
          found.push([x + mx, y + my]);
      }
    }
  }
  return found;
}

const apart = (a: Point, b: Point) => Math.max(Math.abs(a[0] - b[0]), Math.abs(a[1] - b[1]));
const placeOf = ({ x_um, y_um }): Point => [x_um, y_um].map((um) => Math.round((1e6 * um) / CELL_NM) / 1000) as Point;

/** Every marker lies at a placement, and every cluster of placements has a marker. A cluster that is small has one. */
function assertSamePlaces(markers: Point[], expected: Point[], link: number, label: string) {
  for (const marker of markers) {
    assert.ok(
      expected.some((place) => apart(place, marker) < 1),
      `${label}: invented ${marker}`,
    );
  }
  for (const left = new Set(expected); left.size > 0;) {
    const cluster = [...left].slice(0, 1);
    for (const place of cluster)
      for (const other of left) if (apart(place, other) <= link && left.delete(other)) cluster.push(other);
    const count = markers.filter((marker) => cluster.some((place) => apart(place, marker) < 1)).length;
    assert.ok(count > 0, `${label}: missed ${cluster[0]}`);
    if (cluster.every((place) => apart(place, cluster[0]) === 0))
      assert.is(count, 1, `${label}: twice at ${cluster[0]}`);
  }
}

const nudged = (random: Random, rects: Rect[]) =>
  rects
    .map((rect) => rect.map((side) => side + (random.below(5) === 0 ? random.below(3) - 1 : 0)) as Rect)
    .filter(([l, b, r, t]) => l < r && b < t);
const AROUND = cellsOf([-1, -1, 2, 2]).map(([x, y]) => [x - 0.5, y - 0.5]);

/** A pattern cut from a motif, with the cells that it demands. */
function cutOut(random: Random, motif: Rect[][], name: string, tolerance: number) {
  const [halfX, halfY] = [3 + random.below(4) + tolerance, 3 + random.below(4) + tolerance];
  const [dx, dy] = [random.below(7) - 3, random.below(7) - 3];
  const layers = motif
    .slice(0, 1 + random.below(2))
    .map((rects) => rects.map(([l, b, r, t]): Rect => [l + dx, b + dy, r + dx, t + dy]));
  const hole: Rect[] = random.below(3) === 0 ? randomRects(random, 1, 8) : [];
  const ignored = new Bitmap(hole);
  const demands = layers.flatMap((rects, layer) => {
    const drawn = new Bitmap(rects);
    return cellsOf([tolerance - halfX, tolerance - halfY, halfX - tolerance, halfY - tolerance])
      .filter(([x, y]) => !ignored.has(x, y))
      .filter(([x, y]) => AROUND.every(([u, v]) => drawn.has(x + tolerance * u, y + tolerance * v) === drawn.has(x, y)))
      .map(([x, y]): Demand => [x, y, layer, drawn.has(x, y)]);
  });
  const shapes = layers.map((rects) => rects.map(inUm));
  const entry = {
    ...{ name, layer: '1/0', window: inUm([-halfX, -halfY, halfX, halfY]), shapes: shapes[0] },
    ...{ tolerance: inUm([tolerance])[0], dont_care: hole.map(inUm) },
    other_layers: shapes.slice(1).map((own) => ({ layer: '2/0', shapes: own })),
  };
  const firstLayer = demands.filter((demand) => demand[2] === 0);
  return {
    entry,
    demands,
    hasEdges: [true, false].every((state) => firstLayer.filter((demand) => demand[3] === state).length > 8),
  };
}

for (const [kind, tolerance] of [
  ['exact', 0],
  ['tolerant', 1],
] as const) {
  test(`${kind} patterns are found wherever they fit, and nowhere else`, async () => {
    let total = 0;
    for (let seed = 1; seed <= 4; seed++) {
      const random = new Random(seed, tolerance);
      const motif = [randomRects(random, 5, 20, 1 + 2 * tolerance), randomRects(random, 3, 20, 1 + 2 * tolerance)];
      const motifs = [motif, ...[0, 1].map(() => motif.map((rects) => nudged(random, rects)))];
      const { bitmaps, bytes } = gridLayout(random, motifs, 22);
      const cuts = Array.from({ length: 10 }, (_, i) => cutOut(random, motif, `p${i}`, tolerance)).filter(
        (cut) => cut.hasEdges,
      );
      if (cuts.length === 0) continue;
      const markers = await matchesIn(
        bytes,
        cuts.map(({ entry }) => entry),
      );
      for (const { entry, demands } of cuts) {
        const own = markers.filter(({ pattern }) => pattern === entry.name).map(placeOf);
        assertSamePlaces(own, placements(bitmaps, demands), Math.max(1, 2 * tolerance), `seed ${seed}, ${entry.name}`);
      }
      total += markers.length;
    }
    assert.ok(total > 100, `only ${total} matches`);
  });
}

/** Range patterns whose rectangles follow from a few lengths, with the ranges that say the same. */
const FAMILIES = [
  {
    name: 'line ends beside a line',
    open: ['left', 'right'],
    spans: [
      [1, 2],
      [1, 2],
      [1, 2],
      [2, 4],
      [-1, 1],
      [2, 3],
    ],
    rects: ([width, space, middle, reach, gap, rest]): Rect[] => [
      [0, 0, reach, width],
      [0, width + space, reach + gap + rest, width + space + middle],
      [reach + gap, width + space + middle + 1, reach + gap + rest, width + space + middle + 2],
    ],
    lengths: ['a.height', 'b.bottom - a.top', 'b.height', 'a.width', 'c.left - a.right', 'c.width'],
    fixed: { 'a.left - b.left': 0, 'c.right - b.right': 0, 'c.bottom - b.top': 1, 'c.height': 1 },
  },
  {
    name: 'an L and an island, with a sum of lengths',
    open: ['top'],
    spans: [
      [1, 3],
      [1, 2],
      [1, 3],
      [1, 2],
      [1, 2],
    ],
    rects: ([width, foot, space, island, above]): Rect[] => [
      [0, 0, width, foot + 2 + above],
      [0, 0, width + 3, foot],
      [width + space, foot + 1, width + space + island, foot + 2],
    ],
    lengths: ['a.width', 'b.height', 'c.left - a.right', 'c.width', 'a.top - c.top'],
    fixed: {
      'a.left - b.left': 0,
      'a.bottom - b.bottom': 0,
      'b.right - a.right': 3,
      'c.bottom - b.top': 1,
      'c.height': 1,
    },
    sum: { length: 'a.width + 2 * b.height', max: 5, holds: ([width, foot]) => width + 2 * foot <= 5 },
  },
];

/** The cells of an instance with a rim of empty ones on its closed sides, and the middle of the edges that show. */
function instanceOf(rects: Rect[], open: string[]) {
  const box = [0, 1, 2, 3].map((side) => (side < 2 ? Math.min : Math.max)(...rects.map((rect) => rect[side])));
  const window = box.map(
    (side, i) => side + (open.includes(['left', 'bottom', 'right', 'top'][i]) ? 0 : i < 2 ? -1 : 1),
  ) as Rect;
  const drawn = new Bitmap(rects);
  const cells = cellsOf(window);
  const middle = [0, 1].map((axis) => {
    const edges = cells.filter(
      ([x, y]) => [x, y][axis] + 1 < window[axis + 2] && drawn.has(x, y) !== drawn.has(x + 1 - axis, y + axis),
    );
    const places = edges.map((cell) => cell[axis] + 0.5);
    return (Math.min(...places) + Math.max(...places)) / 2;
  }) as Point;
  return { demands: cells.map(([x, y]): Demand => [x, y, 0, drawn.has(x, y)]), middle };
}

for (const { name, open, spans, rects, lengths, fixed, sum } of FAMILIES) {
  test(`a range pattern is found wherever one of its instances fits: ${name}`, async () => {
    const all = spans.reduce(
      (sets, [low, high]) => sets.flatMap((set) => Array.from({ length: high - low + 1 }, (_, i) => [...set, low + i])),
      [[]],
    );
    const ranges = [
      ...lengths.map((length, i) => ({ length, min: inUm(spans[i])[0], max: inUm(spans[i])[1] })),
      ...Object.entries(fixed).map(([length, is]) => ({ length, is: inUm([is])[0] })),
      ...(sum ? [{ length: sum.length, max: inUm([sum.max])[0] }] : []),
    ];
    let total = 0;
    for (let seed = 1; seed <= 2; seed++) {
      const random = new Random(seed);
      // Some lengths are one too long, and some instances have a stray shape.
      const motifs = Array.from({ length: 25 }, () => {
        const values = spans.map(([low, high]) =>
          random.below(12) === 0 ? high + 1 : low + random.below(high - low + 1),
        );
        const centred = rects(values).map((rect) => rect.map((side) => side - 4) as Rect);
        return [[...centred, ...randomRects(random, random.below(4) === 0 ? 1 : 0, 14)]];
      });
      const { bitmaps, bytes } = gridLayout(random, motifs, 12);
      const markers = (
        await matchesIn(bytes, [{ name: 'r', layer: '1/0', rectangles: ['a', 'b', 'c'], open, ranges }])
      ).map(placeOf);
      const expected = all
        .filter((values) => sum?.holds(values) ?? true)
        .map((values) => instanceOf(rects(values), open))
        .flatMap(({ demands, middle }) => placements(bitmaps, demands, middle, 36));
      assert.equal(markers.map(String).sort(), [...new Set(expected.map(String))].sort(), `seed ${seed}`);
      total += markers.length;
    }
    assert.ok(total > 10, `only ${total} matches`);
  });
}

test.run();
