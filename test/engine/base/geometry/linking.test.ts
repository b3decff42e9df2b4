import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { BoxIndex } from '../../../../engine/base/geometry/box-index.js';
import { DisjointSets } from '../../../../engine/base/geometry/disjoint-sets.js';
import { groupAroundPeaks, linkItems } from '../../../../engine/base/geometry/linking.js';

const check = (property) => fc.assert(property, { seed: 1, numRuns: 200 });
const coordinate = fc.integer({ min: -20, max: 20 });
const point = fc.record({ x: coordinate, y: coordinate });
const distance = fc.integer({ min: 1, max: 13 });
const many = <T>(item: fc.Arbitrary<T>) => fc.array(item, { maxLength: 40, size: 'max' });
const areNear = (a, b, within: number) => (a.x - b.x) ** 2 + (a.y - b.y) ** 2 <= within ** 2;

/** For each item, the first one that it is connected to, by flooding. */
function components(count: number, areJoined: (a: number, b: number) => boolean) {
  const first = Array<number>(count).fill(-1);
  const flood = (item: number, label: number) => {
    if (first[item] >= 0) return;
    first[item] = label;
    for (let other = 0; other < count; other++)
      if (areJoined(item, other) || areJoined(other, item)) flood(other, label);
  };
  for (let item = 0; item < count; item++) flood(item, item);
  return first;
}

test('numbers have one leader exactly if joins connect them', () => {
  const joins = many(fc.tuple(fc.nat(29), fc.nat(29)));
  check(
    fc.property(joins, (pairs) => {
      const sets = new DisjointSets(30);
      for (const [a, b] of pairs) sets.join(a, b);
      const leaders = Array.from({ length: 30 }, (_, i) => sets.leaderOf(i));
      assert.equal(
        leaders.map((leader) => leaders.indexOf(leader)),
        components(30, (a, b) => pairs.some((pair) => pair[0] === a && pair[1] === b)),
      );
    }),
  );
});

test('linked items are those of one kind that a chain of near points connects', () => {
  const item = fc.record({ kind: fc.constantFrom('pinch', 'bridge'), points: fc.array(point, { maxLength: 2 }) });
  check(
    fc.property(many(item), distance, (items, within) => {
      const groups = linkItems(items, ({ points }) => points, within);
      const areJoined = (a: number, b: number) =>
        items[a].kind === items[b].kind &&
        items[a].points.some((p) => items[b].points.some((q) => areNear(p, q, within)));
      assert.equal(
        items.map((one) => items.indexOf(groups.find((group) => group.includes(one))[0])),
        components(items.length, areJoined),
      );
    }),
  );
});

test('each point joins the best peak near it, or is a peak', () => {
  check(
    fc.property(many(point), distance, (points, within) => {
      const expected = [];
      for (let rest = points; rest.length > 0;) {
        const [peak] = rest;
        expected.push(rest.filter((other) => areNear(peak, other, within)));
        rest = rest.filter((other) => !areNear(peak, other, within));
      }
      assert.equal(groupAroundPeaks(points, within), expected);
    }),
  );
});

test('an index finds the boxes that touch another, borders included', () => {
  const box = fc
    .tuple(point, fc.nat(9), fc.nat(9))
    .map(([{ x, y }, w, h]) => ({ left: x, bottom: y, right: x + w, top: y + h }));
  check(
    fc.property(many(box), box, (boxes, asked) => {
      const expected = boxes.flatMap(({ left, bottom, right, top }, i) =>
        left > asked.right || right < asked.left || bottom > asked.top || top < asked.bottom ? [] : [i],
      );
      const index = new BoxIndex(boxes);
      assert.equal(
        [index.touching(asked).sort((a, b) => a - b), index.touches(asked)],
        [expected, expected.length > 0],
      );
    }),
  );
});

test.run();
