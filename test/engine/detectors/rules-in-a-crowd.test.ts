import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { packRings } from '../../../engine/base/geometry/polygons.js';
import { violationsIn } from '../../../engine/base/geometry/rule-violations.js';

const box = (x: number, y: number, side: number) => [x, y, x + side, y, x + side, y + side, x, y + side];

test('a crowd of specks hides no violation beside it, and each speck has its own', () => {
  const specks = Array.from({ length: 400 }, (_, i) => box(10 * (i % 20), 10 * Math.floor(i / 20), 5));
  const outlines = packRings([...specks, box(1000, 0, 500), box(1639, 0, 500)]);
  const found = violationsIn(outlines, { left: -99, bottom: -99, right: 3000, top: 3000 }, { width: 140, space: 140 });
  const [near, far] = [true, false].map((isNear) => found.filter(({ edges }) => edges[0].x0 < 500 === isNear));
  assert.equal(
    far.map(({ kind, distance }) => [kind, distance]),
    [['space', 139]],
  );
  const speckOf = ({ x0, y0 }) => `${Math.floor(x0 / 10)} ${Math.floor(y0 / 10)}`;
  assert.is(new Set(near.filter(({ kind }) => kind === 'width').map(({ edges }) => speckOf(edges[0]))).size, 400);
});

test.run();
