import { test } from 'uvu';
import * as assert from 'uvu/assert';
import type { Point } from '../../../../engine/base/geometry/box.js';
import {
  compose,
  determinant,
  IDENTITY,
  invert,
  keepsAxes,
  keepsGrid,
  orientation,
  roundToGrid,
  transformBox,
  transformPoint,
} from '../../../../engine/base/geometry/transform.js';

const near = (found: Point, x: number, y: number) =>
  assert.ok(Math.hypot(found.x - x, found.y - y) < 1e-9, JSON.stringify(found));

test('an orientation mirrors first and turns last, exactly at right angles', () => {
  const point = { x: 3, y: 1 };
  assert.equal(transformPoint(orientation(false, 1, 90), point), { x: -1, y: 3 });
  assert.equal(transformPoint(orientation(true, 2, 90), point), { x: 2, y: 6 });
  assert.equal(transformPoint(orientation(false, 1, -450.00000000001), point), { x: 1, y: -3 });
  near(transformPoint(orientation(false, 2, 30), { x: 1, y: 0 }), Math.sqrt(3), 1);
  assert.is(determinant(orientation(true, 3, 180)), -9);
});

test('composing applies the inner transform first, and the inverse undoes both', () => {
  const outer = compose(IDENTITY, orientation(false, 1, 90), 100, 0);
  const both = compose(outer, orientation(true, 2, 0), 10, 20);
  assert.equal(transformPoint(both, { x: 3, y: 1 }), { x: 82, y: 16 });
  near(transformPoint(invert(both), { x: 82, y: 16 }), 3, 1);
});

test('the box around a turned box holds its four corners', () => {
  const box = transformBox(orientation(false, Math.SQRT2, 45), { left: 0, bottom: 0, right: 2, top: 1 });
  near({ x: box.left, y: box.bottom }, -1, 0);
  near({ x: box.right, y: box.top }, 2, 3);
});

test('only right angles keep the axes, and only whole factors keep the grid', () => {
  const cases = [orientation(true, 2, 270), orientation(false, 0.5, 90), orientation(false, 1, 45)];
  assert.equal(cases.map(keepsAxes), [true, true, false]);
  assert.equal(cases.map(keepsGrid), [true, false, false]);
});

test('halves round away from zero, and nothing rounds to −0', () => {
  assert.equal([2.5, -2.5, 2.49, -2.49].map(roundToGrid), [3, -3, 2, -2]);
  assert.ok([-0, -0.4].every((value) => Object.is(roundToGrid(value), 0)));
});

test.run();
