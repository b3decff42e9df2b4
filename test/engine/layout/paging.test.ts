import { readFileSync, utimesSync } from 'node:fs';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import {
  layerGeometry,
  layoutInfo,
  readForIndex,
  readIndexedLayout,
  readLayout,
  selectCell,
} from '../../../engine/layout/index.js';
import { LayerView } from '../../../engine/layout/layer-view.js';
import { aref, boundary, cell, library, rectangle, sref } from '../../support/gds-bytes.js';
import { refusal } from '../../support/refusal.js';
import { fileOf } from '../../support/wiring.js';

const SIDE = 200_000;
const at = fc.integer({ min: 0, max: SIDE });
/** Rectangles of a few sizes, and triangles that are each their own outline, in no order. */
const shapes = (count: number, seed: number) =>
  fc
    .sample(fc.tuple(at, at), { numRuns: count, seed, unbiased: true })
    .map(([x, y], i) =>
      i % 3
        ? rectangle(1, x, y, x + 70 * (1 + (i % 5)), y + 900)
        : boundary(1, [x, y, x + 800, y + (i % 90), x, y + 500]),
    );

const gds = library(
  cell('VIA', rectangle(1, 0, 0, 50, 50), rectangle(2, 0, 0, 90, 90)),
  cell('BLOCK', ...shapes(3000, 1), aref('VIA', 30, 20, [0, 0, 90_000, 0, 0, 80_000])),
  cell(
    'TOP',
    // More than a flatbush numbers in 16 bits.
    ...shapes(17_000, 2),
    sref('BLOCK', 50_000, 0, { angle: 30 }),
    ...[1, 2, 3].map((i) => aref('VIA', 9, i, [0, 40_000 * i, 9000 * i, 40_000 * i, 0, 50_000 * i])),
  ),
);
const path = fileOf(gds);
const viewOf = (layout, layer = '1/0') => new LayerView(layerGeometry(layout, selectCell(layout), layer));
const made = await readForIndex(path);
viewOf(made.layout);
const bytes = Buffer.concat([...made.index()]);
const [index, plain] = [fileOf(bytes, 'a.index'), await readLayout(path)];
const EVERYTHING = { left: -2 * SIDE, bottom: -2 * SIDE, right: 2 * SIDE, top: 2 * SIDE };

test('a freshly opened index gives the shapes, tiles and owners of the layout, in the same order', async () => {
  const answers = (view: LayerView, x: number, y: number, side: number) => {
    const box = { left: x, bottom: y, right: x + side, top: y + side };
    return [view.ownerAt({ x, y }, 3000), view.shapesIn(box), view.occupiedTiles(2000, box, 300)];
  };
  const whole = viewOf(plain);
  const agrees = async (...place: [number, number, number]) =>
    assert.equal(answers(viewOf(await readIndexedLayout(path, index)), ...place), answers(whole, ...place));
  await fc.assert(fc.asyncProperty(at, at, fc.constantFrom(10, 4000, 30_000), agrees), {
    seed: 3,
    numRuns: 40,
    unbiased: true,
  });
  assert.equal(viewOf(await readIndexedLayout(path, index)).shapesIn(EVERYTHING), whole.shapesIn(EVERYTHING));
});

test('a small window loads few of the pages', async () => {
  const view = viewOf(await readIndexedLayout(path, index));
  assert.ok(view.shapesIn({ left: 190_000, bottom: 10_000, right: 196_000, top: 16_000 }).xy.length > 0);
  const { isLoaded } = view.geometry.pages;
  assert.ok(isLoaded.filter(Boolean).length < isLoaded.length / 3);
});

test('what the index was not made for is answered from all the shapes', async () => {
  const indexed = await readIndexedLayout(path, index);
  assert.equal(viewOf(indexed, '2/0').shapesIn(EVERYTHING), viewOf(plain, '2/0').shapesIn(EVERYTHING));
  assert.equal(layoutInfo(indexed), layoutInfo(plain));
});

test('a flipped bit or a cut anywhere in an index is refused', async () => {
  const use = async (content: Buffer) => {
    const layout = await readIndexedLayout(path, fileOf(content, 'bad.index'));
    viewOf(layout).shapesIn(EVERYTHING);
    return [layoutInfo(layout), layout.instances];
  };
  const spread = Array.from({ length: 16 }, (_, i) => Math.floor((i * bytes.length) / 16));
  for (const place of [...spread, 40, ...[1, 9, 17, 100].map((back) => bytes.length - back)]) {
    const flipped = Buffer.from(bytes);
    flipped[place] ^= 16;
    for (const content of [flipped, bytes.subarray(0, place)])
      assert.match(await refusal(() => use(content)), /bad\.index: .*with engine index\.$/, `byte ${place}`);
  }
});

test('an index serves a copy of its layout, and not an edit that keeps the size and the time', async () => {
  assert.is((await readIndexedLayout(fileOf(readFileSync(path)), index)).sha256, plain.sha256);
  const edited = Buffer.from(gds);
  edited[edited.length >> 1] ^= 1;
  const other = fileOf(edited);
  for (const file of [path, other]) utimesSync(file, 1e9, 1e9);
  assert.match(await refusal(() => readIndexedLayout(other, index)), /a\.index: .* has changed since/);
  assert.match(await refusal(() => readIndexedLayout(path, path)), 'it is not an index');
});

test.run();
