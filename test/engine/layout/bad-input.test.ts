import { truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { boxAround } from '../../../engine/base/geometry/box.js';
import { InputError } from '../../../engine/base/io/input-error.js';
import { layerGeometry } from '../../../engine/layout/layer-geometry.js';
import { LayerView } from '../../../engine/layout/layer-view.js';
import { layoutInfo } from '../../../engine/layout/layout-info.js';
import { parseLayout, readLayout } from '../../../engine/layout/read-layout.js';
import { layersIn, selectCell } from '../../../engine/layout/select.js';
import { refuses, viewOf } from '../../support/layout-checks.js';
import { scratchFolder } from '../../support/scratch.js';
import * as gds from '../../support/gds-bytes.js';
import * as oasis from '../../support/oasis-bytes.js';

const read = (bytes: Uint8Array) => parseLayout(bytes, 'bad');
const square = gds.rectangle(1, 0, 0, 100, 100);

const GDS = gds.library(
  gds.cell('A', square, gds.path(1, 1, 20, [0, 0, 90, 0, 200, 70]), gds.boundary(2, [0, 0, 50, 9, 20, 70])),
  gds.cell('TOP', gds.sref('A', 5, 5, { angle: 30 }), gds.aref('A', 4, 3, [0, 0, 2000, 40, 0, 1500])),
);
const OASIS = oasis.file([
  oasis.cell('A', oasis.rectangle(1, 0, 0, 9, 9, [1, 2, 3, 20, 20]), oasis.element(27, 0x24, 30, [4, 1, 70, 90])),
  oasis.element(22, 0xe0, 5, 10, [4, 2, oasis.step(90, 0), oasis.step(40, 40)]),
  oasis.element(26, 0xe0, 4, 90, 20),
  oasis.element(28, 0x14, 'key', 10, 'value'),
  [13, 0, oasis.element(18, 0x8e, 'A', [0, 2], [0, 30], [8, 2, 1, oasis.step(500, 9), oasis.step(3, 400)])],
  oasis.block(oasis.placement('A', 7, 7), 3, 'TOP'),
]);

/** `levels` cells, each placing the next in the given ways. */
function chain(levels: number, place: (name: string) => Buffer[], leaf = [square]) {
  const cells = Array.from({ length: levels - 1 }, (_, level) => gds.cell(`C${level}`, ...place(`C${level + 1}`)));
  return gds.library(...cells, gds.cell(`C${levels - 1}`, ...leaf));
}

test('an unreadable path is refused with the cause', async () => {
  const folder = scratchFolder();
  await refuses(() => readLayout(join(folder, 'none.gds')), /none\.gds: cannot read it: no such file/);
  await refuses(() => readLayout(folder), /cannot read it: it is a folder/);
});

test('empty and foreign files are refused', async () => {
  await refuses(() => read(Buffer.alloc(0)), /^bad: the file is empty/);
  await refuses(() => read(gzipSync('')), /the content of the gzip file is empty/);
  await refuses(() => read(Buffer.from('VERSION 5.8 ;')), /neither GDSII nor OASIS: it starts with "VERSION 5.8 ;"/);
  await refuses(() => read(Buffer.from([0x89, 0x50, 0x4e, 0x47])), /starts with the bytes 0x89504e47/);
  await refuses(() => read(Buffer.from('version https://git-lfs.github.com/spec/v1\n')), /Git LFS pointer/);
});

test('a file cut at any length is refused', async () => {
  for (const bytes of [GDS, OASIS, gzipSync(GDS), gzipSync(OASIS)]) {
    assert.equal(layoutInfo(await read(bytes)).top_cells, ['TOP']);
    for (let length = 1; length < bytes.length; length++) {
      await refuses(() => read(bytes.subarray(0, length)), length < 13 ? /^bad: / : /^bad: .*byte \d+.*truncated/);
    }
  }
});

test('gzip data with a wrong checksum is refused, though the layout in it is whole', async () => {
  const bytes = gzipSync(GDS);
  bytes[bytes.length - 6] ^= 1;
  await refuses(() => read(bytes), /gzip data is damaged/);
});

test('a file with changed bytes gives a refusal or whole coordinates, and nothing else', async () => {
  const changes = fc.array(fc.tuple(fc.nat(9999), fc.nat(255)), { minLength: 1, maxLength: 3 });
  const outcomes = { read: 0, refused: 0 };
  const property = fc.asyncProperty(fc.constantFrom(GDS, OASIS), changes, async (original, changed) => {
    const bytes = Buffer.from(original);
    for (const [at, value] of changed) bytes[at % (bytes.length - (original === OASIS ? 250 : 0))] = value;
    try {
      const layout = await read(bytes);
      for (const { bbox_um, area_um2 } of layoutInfo(layout).layers) {
        assert.ok([...bbox_um, area_um2].every(Number.isFinite));
      }
      for (const layer of layersIn(layout, selectCell(layout))) {
        const view = new LayerView(layerGeometry(layout, selectCell(layout), layer));
        const window = boxAround({ x: 0, y: 0 }, 600);
        assert.ok(view.shapesIn(window).xy.every(Number.isInteger));
        view.occupiedTiles(100, window);
        view.ownerAt({ x: 0, y: 0 }, 500);
      }
      outcomes.read++;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      outcomes.refused++;
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 4000 });
  assert.ok(outcomes.read > 200 && outcomes.refused > 200, JSON.stringify(outcomes));
});

test('a cycle and a cell defined twice are refused by name', async () => {
  const cycle = gds.library(gds.cell('T', gds.sref('A')), gds.cell('A', gds.sref('B')), gds.cell('B', gds.sref('A')));
  await refuses(() => read(cycle), /cycle: "A" → "B" → "A"/);
  await refuses(() => read(gds.library(gds.cell('A', gds.sref('A')))), /cycle: "A" → "A"/);
  await refuses(() => read(gds.library(gds.cell('A'), gds.cell('A'))), /"A" is defined twice, at byte \d+ and at byte/);
});

test('nesting works up to its limit, and is refused past it', async () => {
  const view = await viewOf(chain(500, (name) => [gds.sref(name, 1, 0, { angle: 0.001 })]));
  assert.is(view.ownerAt({ x: 550, y: 50 }, 10)?.path.length, 500);
  assert.equal(
    view.occupiedTiles(550),
    [0, 1].map((column) => ({ column, row: 0 })),
  );
  await refuses(() => read(chain(501, (name) => [gds.sref(name)])), /deeper than the limit of 500 levels/);
  await refuses(() => read(chain(20_000, (name) => [gds.sref(name)])), /deeper than the limit of 500 levels/);
});

test('a hierarchy that doubles at every level is summed at once, or refused', async () => {
  const turned = (name: string) => [gds.sref(name, 9, 0, { angle: 7 }), gds.sref(name, 0, 5, { angle: -40.3 })];
  assert.is(layoutInfo(await read(chain(41, turned))).layers[0].polygons, 2 ** 40);
  const stacked = await read(chain(80, (name) => [gds.sref(name), gds.sref(name)]));
  await refuses(() => layoutInfo(stacked), /flattens to more shapes than the limit of 1,000,000,000,000,000/);
});

test('a window with more in it than the limit is refused', async () => {
  const apart = [square, gds.rectangle(1, 900, 900, 1000, 1000)];
  const view = await viewOf(chain(3, (name) => [gds.aref(name, 100, 100, [0, 0, 100, 0, 0, 100])], apart));
  await refuses(() => view.shapesIn(boxAround({ x: 500, y: 500 }, 10)), /0.49,0.49,0.51,0.51 µm than the limit of 2,/);
});

test('a layer that reaches past the range of coordinates is refused', async () => {
  const bytes = chain(3, (name) => [gds.sref(name, 2e9, 0)]);
  await refuses(() => viewOf(bytes), /layer 1\/0 of the cell "C0".*past the limit of ±2,147,483,647/);
});

test('an OASIS file past the limit is refused before it is read', async () => {
  const path = join(scratchFolder(), 'huge.oas');
  writeFileSync(path, OASIS);
  truncateSync(path, 2 ** 31 + 1);
  await refuses(() => readLayout(path), /more bytes of OASIS than the limit of 2,147,483,648/);
});

test.run();
