import { MessageChannel, receiveMessageOnPort } from 'node:worker_threads';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { boxAround, growBox, overlap, type Box, type Point } from '../../../engine/base/geometry/box.js';
import { LayerView } from '../../../engine/layout/layer-view.js';
import { refuses, ringsOf, ringTexts, signedArea, viewOf } from '../../support/layout-checks.js';
import { boxOf, encodeHierarchy, flatten, hierarchies, type Hierarchy } from '../../support/random-hierarchy.js';
import * as gds from '../../support/gds-bytes.js';
import * as oasis from '../../support/oasis-bytes.js';

const RUNS = { seed: 1, numRuns: 150 };
const coordinate = fc.integer({ min: -1500, max: 1500 });
const side = fc.integer({ min: 1, max: 1500 });
const windows = fc
  .tuple(coordinate, coordinate, side, side)
  .map(([left, bottom, width, height]) => ({ left, bottom, right: left + width, top: bottom + height }));
const withArea = ({ ring }: { ring: number[] }) => signedArea(ring) !== 0;
const repeated = (repetition: oasis.Field) =>
  viewOf(oasis.file([oasis.cell('TOP', oasis.rectangle(1, 0, 0, 10, 10, repetition))]));

/** For convex rings. */
function distance(ring: number[], { x, y }: Point) {
  const sides = new Set<number>();
  let least = Infinity;
  for (let p = 0; p < ring.length; p += 2) {
    const [ax, ay, bx, by] = [0, 1, 2, 3].map((n) => ring[(p + n) % ring.length]);
    const share = ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2 || 1);
    const clamped = Math.min(1, Math.max(0, share));
    least = Math.min(least, Math.hypot(ax + clamped * (bx - ax) - x, ay + clamped * (by - ay) - y));
    sides.add(Math.sign((bx - ax) * (y - ay) - (by - ay) * (x - ax)));
  }
  return sides.has(1) && sides.has(-1) ? least : 0;
}

/** Whether no edge of a convex ring has the whole box outside it. */
function noEdgeSeparates(ring: number[], { left, bottom, right, top }: Box) {
  const sense = Math.sign(signedArea(ring));
  return Array.from({ length: ring.length / 2 }).every((_, p) => {
    const [ax, ay, bx, by] = [0, 1, 2, 3].map((n) => ring[(2 * p + n) % ring.length]);
    return [left, right].some((x) =>
      [bottom, top].some((y) => sense * ((bx - ax) * (y - ay) - (by - ay) * (x - ax)) > 0),
    );
  });
}

/** At odd angles, a shape that only its box brings near may be left out. */
const mustCount = (cells: Hierarchy, ring: number[], box: Box) =>
  cells.slice(0, 2).every(({ instances }) => instances.every(({ angle }) => angle % 90 === 0)) ||
  noEdgeSeparates(ring, box);

/** Counting repeats. */
function isAmong(some: string[], all: string[]) {
  const left = new Map<string, number>();
  for (const item of all) left.set(item, (left.get(item) ?? 0) + 1);
  for (const item of some) left.set(item, (left.get(item) ?? 0) - 1);
  return [...left.values()].every((count) => count >= 0);
}

test('a window holds the shapes that flattening puts there, counter-clockwise', async () => {
  let compared = 0;
  const property = fc.asyncProperty(hierarchies, fc.array(windows, { minLength: 4 }), async (cells, asked) => {
    const view = await viewOf(encodeHierarchy(cells));
    const flat = flatten(cells).map(({ ring }) => ring);
    assert.is(view.geometry.shapeCount, flat.length);
    assert.equal(view.geometry.bounds, boxOf(flat.flat()));
    for (const window of asked) {
      const shapes = view.shapesIn(window);
      const found = ringsOf(shapes, window.left, window.bottom);
      assert.ok(found.every((ring) => signedArea(ring) > 0));
      assert.not(shapes.xy.some((value) => Object.is(value, -0)));
      const boxed = flat.filter((ring) => overlap(boxOf(ring), window));
      assert.ok(isAmong(ringTexts(found), ringTexts(boxed)));
      assert.ok(isAmong(ringTexts(boxed.filter((ring) => mustCount(cells, ring, window))), ringTexts(found)));
      compared += found.length;
    }
  });
  await fc.assert(property, RUNS);
  assert.ok(compared > 1000);
});

test('the occupied tiles are those that the flattened shapes touch', () => {
  const steps = fc.integer({ min: 40, max: 2000 });
  const margins = fc.constantFrom(0, 0, 35.5);
  const property = fc.asyncProperty(
    hierarchies,
    steps,
    fc.option(windows),
    margins,
    async (cells, step, within, margin) => {
      const [allowed, needed] = [new Set<string>(), new Set<string>()];
      for (const { ring } of flatten(cells)) {
        const box = growBox(boxOf(ring), margin);
        for (let row = Math.floor(box.bottom / step); row * step <= box.top; row++) {
          for (let column = Math.floor(box.left / step); column * step <= box.right; column++) {
            const tile = boxAround({ x: (column + 0.5) * step, y: (row + 0.5) * step }, step / 2);
            if (within && !overlap(tile, within)) continue;
            allowed.add(`${column} ${row}`);
            if (withArea({ ring }) && (!within || mustCount(cells, ring, growBox(tile, margin))))
              needed.add(`${column} ${row}`);
          }
        }
      }
      const tiles = (await viewOf(encodeHierarchy(cells))).occupiedTiles(step, within ?? undefined, margin);
      const found = tiles.map(({ column, row }) => `${column} ${row}`);
      assert.ok(isAmong(found, [...allowed]));
      assert.ok(isAmong([...needed], found));
      assert.equal(
        tiles,
        tiles.toSorted((a, b) => a.row - b.row || a.column - b.column),
      );
    },
  );
  return fc.assert(property, RUNS);
});

test('the owner of a point draws a nearest shape, and the point is given in its frame', () => {
  const points = fc.array(fc.record({ x: coordinate, y: coordinate }), { minLength: 4 });
  const property = fc.asyncProperty(hierarchies, points, fc.nat(900), async (cells, asked, whole) => {
    const view = await viewOf(encodeHierarchy(cells));
    const flat = flatten(cells).filter(withArea);
    const reach = whole + 0.123;
    for (const point of asked) {
      const least = Math.min(...flat.map(({ ring }) => distance(ring, point)));
      const owner = view.ownerAt(point, reach);
      assert.is(owner !== undefined, least <= reach);
      if (!owner) continue;
      const drawn = flat.filter(({ ring, level, place }) => {
        const [x, y] = place(owner.at.x, owner.at.y);
        const there = owner.cell === `C${level}` && Math.hypot(x - point.x, y - point.y) < 1e-6;
        return there && distance(ring, point) < least + 1e-6;
      });
      assert.ok(drawn.length > 0);
      assert.equal(owner.path, ['C0', 'C1', 'C2'].slice(0, drawn[0].level + 1));
    }
  });
  return fc.assert(property, RUNS);
});

test('the notch of a shape is not inside it, and ties do not depend on the order in the file', async () => {
  const bent = gds.cell('BENT', gds.boundary(1, [0, 0, 100, 0, 100, 10, 10, 10, 10, 100, 0, 100]));
  const dot = gds.cell('DOT', gds.rectangle(1, 0, 0, 10, 10));
  const placed = [gds.sref('BENT'), gds.sref('DOT', 70, 50)];
  for (const instances of [placed, placed.toReversed()]) {
    const view = await viewOf(gds.library(bent, dot, gds.cell('TOP', ...instances)));
    assert.equal(view.ownerAt({ x: 60, y: 55 }, 99), { cell: 'DOT', path: ['TOP', 'DOT'], at: { x: -10, y: 5 } });
    assert.is(view.ownerAt({ x: 40, y: 55 }, 30)?.cell, 'BENT');
  }
});

test('a skewed array of a trillion members is entered without visiting them', async () => {
  const view = await repeated([8, 999_998, 999_998, oasis.step(100, 30), oasis.step(-40, 100)]);
  const [x, y] = [100 * 700_000 - 40 * 123_456, 30 * 700_000 + 100 * 123_456];
  assert.equal(ringsOf(view.shapesIn({ left: x, bottom: y, right: x + 20, top: y + 20 })), [
    [0, 0, 10, 0, 10, 10, 0, 10],
  ]);
  assert.is(view.occupiedTiles(1000, boxAround({ x: 60e6, y: 30e6 }, 5000)).length, 100);
});

test('tiles cost by their number, not by the members or the empty area', async () => {
  assert.is((await repeated([1, 999_998, 999_998, 20, 20])).occupiedTiles(200_000).length, 100 * 100);
  assert.equal((await repeated([9, 0, oasis.step(2e9, 2e9)])).occupiedTiles(20), [
    { column: 0, row: 0 },
    { column: 1e8, row: 1e8 },
  ]);
});

test('too many tiles are refused at once, and a part of them can still be had', async () => {
  const sheet = await viewOf(gds.library(gds.cell('TOP', gds.rectangle(1, 0, 0, 1e9, 1e9))));
  for (const view of [sheet, await repeated([1, 999_998, 999_998, 500, 500])]) {
    await refuses(() => view.occupiedTiles(1000), /more tiles of 1 µm than the limit of 25,000,000/);
    assert.is(view.occupiedTiles(1000, { left: 0, bottom: 0, right: 3000, top: 2000 }).length, 6);
  }
});

test('posting a geometry copies none of its arrays', async () => {
  const { geometry } = await repeated([2, 20, 30]);
  const { port1, port2 } = new MessageChannel();
  port1.postMessage(geometry);
  const posted = receiveMessageOnPort(port2)?.message;
  port1.close();
  const arrays = [posted, posted.outlines, posted.repetitions].flatMap(Object.values).filter(ArrayBuffer.isView);
  assert.ok(arrays.length > 0 && arrays.every((array) => array.buffer instanceof SharedArrayBuffer));
  assert.equal(ringsOf(new LayerView(posted).shapesIn({ left: 55, bottom: 0, right: 90, top: 5 })), [
    [5, 0, 15, 0, 15, 10, 5, 10],
  ]);
});

test.run();
