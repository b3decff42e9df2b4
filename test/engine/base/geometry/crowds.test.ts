// The short cuts for crowded windows, each against a twin that takes none.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { EdgeFinder } from '../../../../engine/base/geometry/edge-finder.js';
import { linkItems, Neighbourhood } from '../../../../engine/base/geometry/linking.js';
import { flattenPiles } from '../../../../engine/base/geometry/piles.js';
import { packRings, ringCount, unpackRings } from '../../../../engine/base/geometry/polygons.js';
import { SegmentGrid } from '../../../../engine/base/geometry/segment-grid.js';
import { Random } from '../../../../engine/base/random.js';
import { patternClass } from '../../../../engine/scan/markers/pattern-class.js';

const random = new Random(7);
const between = (low: number, high: number) => low + ((high - low) * random.below(1e9)) / 1e9;
const listOf = <T>(length: number, make: (i: number) => T) => Array.from({ length }, (_, i) => make(i));

function segment(longest: number) {
  const [x, y] = [between(-1, 17), between(-1, 17)];
  return [x, y, x + between(-longest, longest), y + between(-longest, longest)];
}

for (const [name, segments, isCrowded] of [
  ['a few long segments', listOf(30, () => segment(16)), false],
  ['a crowd', [...listOf(6000, () => segment(0.05)), ...listOf(10, () => segment(16))], true],
] as const) {
  test(`among ${name}, a ray meets the nearest that faces it, and a search misses none`, () => {
    const grid = new SegmentGrid(Float64Array.from(segments.flat()), 16, 2);
    assert.is(grid.isCrowded, isCrowded);
    for (let ray = 0; ray < 300; ray++) {
      const [x, y, angle, reach] = [between(0, 16), between(0, 16), between(0, 2 * Math.PI), between(0, 8)];
      const [dx, dy, side] = [Math.cos(angle), Math.sin(angle), ray % 2 ? 1 : -1];
      const distances = segments.map(([x0, y0, x1, y1]) => {
        const cross = dx * (y1 - y0) - dy * (x1 - x0);
        const far = ((x0 - x) * (y1 - y0) - (y0 - y) * (x1 - x0)) / cross;
        const along = ((x0 - x) * dy - (y0 - y) * dx) / cross;
        return side * cross < 0 && along >= 0 && along <= 1 && far > 0 && far < reach ? far : Infinity;
      });
      const [found, nearest] = [grid.cast(x, y, dx, dy, reach, side), Math.min(...distances)];
      assert.ok(found === nearest || Math.abs(found - nearest) < 1e-9, `${found} for ${nearest}`);
      const visited = new Set<number>();
      grid.forEachNear(x, y, reach, (i) => visited.add(i));
      assert.ok(distances.every((far, i) => far === Infinity || visited.has(i)));
    }
    assert.is(grid.uncrowdedShare(8, 8, 8) < 0.5, isCrowded);
  });
}

test('two clouds of points are linked exactly if their nearest points are near', () => {
  for (let round = 0; round < 60; round++) {
    const cloud = (left: number, bottom: number) =>
      listOf(150, () => ({ kind: 'a', x: left + between(0, 3), y: bottom + between(0, 3) }));
    const [angle, apart] = [between(0, 7), between(12.3, 14)];
    const [one, other] = [cloud(0, 0), cloud(apart * Math.cos(angle), apart * Math.sin(angle))];
    const isNear = (a) => other.some((b) => Math.hypot(a.x - b.x, a.y - b.y) <= 10);
    assert.is(linkItems([...one, ...other], (point) => [point], 10).length, one.some(isNear) ? 1 : 2);
    const neighbourhood = new Neighbourhood(10);
    for (const point of other) neighbourhood.add('a', point, point);
    for (const point of one) assert.is(neighbourhood.hasNear('a', point), isNear(point));
  }
});

test('the edges near a place are the same before and after they are indexed', () => {
  const triangles = listOf(200, () => [...segment(2), between(0, 16), between(0, 16)]);
  const edges = triangles.flatMap((t) => [0, 2, 4].map((i) => [t[i], t[i + 1], t[(i + 2) % 6], t[(i + 3) % 6]]));
  const finder = new EdgeFinder(packRings(triangles));
  for (let look = 0; look < 40; look++) {
    const [left, bottom, found] = [between(0, 15), between(0, 15), []];
    finder.collect({ left, bottom, right: left + 1, top: bottom + 1 }, found);
    const meets = (a: number, b: number, low: number) => Math.min(a, b) <= low + 1 && Math.max(a, b) >= low;
    const expected = edges.filter(([x0, y0, x1, y1]) => meets(x0, x1, left) && meets(y0, y1, bottom));
    assert.equal(
      listOf(found.length / 4, (i) => `${found.slice(4 * i, 4 * i + 4)}`).sort(),
      expected.map(String).sort(),
    );
  }
});

test('a flattened pile covers what its shapes do, and keeps the hole in its middle', () => {
  const onCircle = (angle: number) => [500 + 300 * Math.cos(angle), 500 + 300 * Math.sin(angle)].map(Math.round);
  const middles = [...listOf(1500, () => onCircle(between(0, 7))), [500, 500], [940, 940]];
  const diamonds = middles.map(([x, y]) => [x, y - 50, x + 50, y, x, y + 50, x - 50, y]);
  const flattened = flattenPiles(packRings(diamonds), { left: 0, bottom: 0, right: 1000, top: 1000 });
  assert.ok(ringCount(flattened) < 100);
  const rings = unpackRings(flattened);
  for (let probe = 0; probe < 2000; probe++) {
    const [x, y] = [between(0, 1000), between(0, 1000)];
    const depth = 50 - Math.min(...middles.map((middle) => Math.abs(x - middle[0]) + Math.abs(y - middle[1])));
    let winding = 0;
    for (const ring of rings) {
      for (let a = ring.length - 2, b = 0; b < ring.length; a = b, b += 2) {
        const [x0, y0, x1, y1] = [ring[a], ring[a + 1], ring[b], ring[b + 1]];
        if (y0 > y !== y1 > y && x < x0 + ((x1 - x0) * (y - y0)) / (y1 - y0)) winding += Math.sign(y1 - y0);
      }
    }
    if (Math.abs(depth) > 0.5) assert.is(winding !== 0, depth > 0, `${x},${y}`);
  }
});

test("a spot's class in a crowd survives a quarter turn, and tells another place from it", () => {
  const specks = listOf(3600, (i) => [10 * (i % 60) + random.below(4), 10 * Math.floor(i / 60) + random.below(4)]);
  const classAt = (x: number, y: number, turn = (x: number, y: number) => [x, y]) => {
    const square = ([x, y]: number[]) => [turn(x, y), turn(x + 5, y), turn(x + 5, y + 5), turn(x, y + 5)].flat();
    const [left, bottom] = turn(x, y);
    const box = { left, bottom, right: left, top: bottom };
    return patternClass(packRings(specks.map(square)), { kind: 'bridge', box }, 250, 1);
  };
  assert.is(
    classAt(300, 300),
    classAt(300, 300, (x, y) => [900 - y, x]),
  );
  assert.is.not(classAt(300, 300), classAt(320, 300));
});

test.run();
