import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { layoutInfo } from '../../../engine/layout/layout-info.js';
import { parseLayout } from '../../../engine/layout/read-layout.js';
import * as gds from '../../support/gds-bytes.js';
import { readsAsKlayout, refuses } from '../../support/layout-checks.js';
import { needs } from '../../support/needs.js';

const withKlayout = needs(test, 'klayout');
const top = (...elements: Buffer[]) => gds.library(gds.cell('TOP', ...elements));
const read = (bytes: Uint8Array) => parseLayout(bytes, 'a.gds');
const square = gds.rectangle(1, 0, 0, 100, 100);
const leaf = gds.cell('LEAF', gds.boundary(1, [10, 0, 301, 0, 301, 55, 70, 55, 70, 203, 10, 203]));
const comb = (teeth: number) => [
  ...Array.from({ length: teeth }, (_, n) => [20 * n, 0, 20 * n, 50, 20 * n + 10, 50, 20 * n + 10, 0]).flat(),
  ...[20 * teeth, -30, 0, -30],
];

/** KLayout straightens a bend of less than half a unit, and the engine keeps it. */
function hasFaintBend(steps: number[][]) {
  const moves = steps.filter(([x, y]) => x !== 0 || y !== 0);
  return moves.slice(1).some(([x, y], before) => {
    const [x0, y0] = moves[before];
    const offLine = Math.abs(x0 * y - y0 * x) / Math.hypot(x0 + x, y0 + y);
    return offLine > 0 && offLine < 1;
  });
}

withKlayout('paths of every end style, width and bend have the corners that KLayout gives them', async () => {
  const length = fc.integer({ min: -300, max: 300 });
  const step = fc.oneof(
    fc.tuple(length, length),
    fc
      .tuple(length, fc.constantFrom([1, 0], [0, 1], [1, 1], [1, -1], [0, 0]))
      .map(([size, [x, y]]) => [size * x, size * y]),
  );
  const paths = fc.record({
    type: fc.constantFrom(0, 1, 2, 4),
    width: fc.integer({ min: 1, max: 120 }),
    steps: fc.array(step, { maxLength: 4 }).filter((steps) => !hasFaintBend(steps)),
    ends: fc.tuple(fc.integer({ min: -10, max: 60 }), fc.integer({ min: -10, max: 60 })),
  });
  const elements = fc.sample(paths, { seed: 1, numRuns: 1500 }).map(({ type, width, steps, ends }, layer) => {
    const points = [7, -3];
    for (const [x, y] of steps) points.push(points[points.length - 2] + x, points[points.length - 1] + y);
    // A round end of odd width has corners on halves, where floating-point noise decides.
    return gds.path(layer, type, type === 1 ? 2 * width : width, points, type === 4 ? ends : []);
  });
  await readsAsKlayout(top(...elements));
});

withKlayout('negative widths and unknown path types are read as KLayout reads them, with a warning', async () => {
  const line = [0, 0, 1000, 0, 1000, 700];
  const bytes = top(...[0, 1, 2, 4].map((type) => gds.path(type, type, -100, line)), gds.path(9, 3, 100, line));
  await readsAsKlayout(bytes);
  assert.match((await read(bytes)).warnings.join('\n'), /negative \(absolute\) width.*4 times.*\n.*unknown type/);
});

withKlayout('long records, split boundaries, BOX, NODE, texts and properties are read as in KLayout', () => {
  const long = comb(5000);
  const closed = [...long, long[0], long[1]];
  const parts = [0, 1, 2].map((part) => gds.xy(closed.slice(16_000 * part, 16_000 * (part + 1))));
  const corners = gds.xy([0, 0, 0, 50, 80, 50, 80, 0, 0, 0]);
  return readsAsKlayout(
    top(
      gds.boundary(1, comb(2000)),
      gds.element(8, gds.onLayer(2), ...parts),
      gds.element(45, gds.shorts(13, 3), gds.shorts(46, 5), corners),
      gds.element(21, gds.shorts(13, 4), gds.shorts(42, 0), corners),
      gds.element(12, gds.shorts(13, 5), gds.shorts(22, 0), gds.xy([1, 2]), gds.string(25, 'pin')),
      gds.element(8, gds.shorts(38, 1), gds.onLayer(40_000, 65_535), corners, gds.shorts(43, 1), gds.string(44, 'v')),
    ),
  );
});

withKlayout('instances at any angle, mirror and magnification, absolute ones too, land as in KLayout', () => {
  const turns = [0, 90, 180, -90, 450, 45, 33.3, -200.5].flatMap((angle) =>
    [1, 2, 0.5, 0.37].flatMap((magnification) => [true, false].map((mirrored) => ({ angle, magnification, mirrored }))),
  );
  const middle = gds.cell('MIDDLE', gds.sref('LEAF', 40, 9, { angle: 90, magnification: 3, flags: 6 }));
  const placed = turns.map((turn, index) => gds.sref('LEAF', 500 * index - 9001, 77, turn));
  const nested = gds.sref('MIDDLE', 5, 5, { angle: 20, magnification: 2 });
  return readsAsKlayout(gds.library(gds.cell('TOP', ...placed, nested), middle, leaf));
});

withKlayout('skewed, off-grid, stacked and empty arrays land as in KLayout', () => {
  const arrays = [
    gds.aref('LEAF', 5, 4, [10, 20, 2010, 270, -390, 2020], { angle: 90, mirrored: true }),
    gds.aref('LEAF', 7, 3, [0, 0, 3000, 0, 0, -1000]),
    gds.aref('LEAF', 6, 2, [5, 5, 5, 5, 5, 1005]),
    gds.aref('LEAF', 0, 3, [0, 0, 400, 0, 0, 900], { angle: 12 }),
  ];
  return readsAsKlayout(...arrays.map((array) => gds.library(leaf, gds.cell('TOP', array))));
});

test('names outside ASCII are read as UTF-8, or else as Latin-1', async () => {
  const bytes = gds.library(gds.cell('単位', square), gds.cell(Buffer.from('Zelle_ä', 'latin1'), square));
  assert.equal(layoutInfo(await read(bytes), '単位').top_cells, ['Zelle_ä', '単位']);
});

test('zeros after ENDLIB pass in silence, and other data with a warning', async () => {
  assert.equal((await read(Buffer.concat([top(square), Buffer.alloc(2047)]))).warnings, []);
  assert.match((await read(Buffer.concat([top(square), top(square)]))).warnings[0], /data after the ENDLIB/);
});

test('a file of many chunks reads alike plain, gzipped, in several gzip members and padded', async () => {
  const plain = top(Buffer.concat(Array.from({ length: 50_000 }, () => square)));
  const members = Buffer.concat([gzipSync(plain.subarray(0, 3)), gzipSync(plain.subarray(3))]);
  for (const bytes of [plain, gzipSync(plain), members, Buffer.concat([gzipSync(plain), Buffer.alloc(5 << 20)])]) {
    const layout = await read(bytes);
    const layers = [{ layer: '1/0', polygons: 50_000, area_um2: 500, bbox_um: [0, 0, 0.1, 0.1] }];
    assert.equal(layoutInfo(layout), { format: 'GDS2', dbu_um: 0.001, top_cells: ['TOP'], layers });
    assert.is(layout.sha256, createHash('sha256').update(bytes).digest('hex'));
  }
});

test('a rectangle may span the whole range of coordinates', async () => {
  const [layer] = layoutInfo(await read(top(gds.rectangle(1, -(2 ** 31), 0, 2 ** 31 - 1, 1000)))).layers;
  assert.equal(layer.bbox_um, [-2147483.648, 0, 2147483.647, 1]);
});

test('a polygon whose lobes cancel is not dropped in silence', async () => {
  const { warnings } = await read(top(square, gds.boundary(1, [0, 0, 10, 10, 10, 0, 0, 10])));
  assert.match(warnings[0], /^a\.gds: byte \d+.*cell "TOP": a polygon has no net area/);
});

test('damaged records are refused with the byte, the cell and the cause', async () => {
  const cases: [Buffer, RegExp][] = [
    [top(Buffer.from([0, 2, 8, 0])), /^a\.gds: byte 98, cell "TOP": a record cannot be 2 bytes long/],
    [top(gds.record(99)), /no record type 99/],
    [top(gds.element(8, gds.xy([0, 0, 1, 0, 1, 1]))), /BOUNDARY element .* has no LAYER record/],
    [top(gds.element(8, gds.onLayer(1))), /has no XY record/],
    [top(gds.element(8, gds.onLayer(1), gds.xy([1, 2, 3]))), /no whole number of points/],
    [top(gds.element(8, gds.longs(13, [70_000]))), /LAYER record.*declares 4-byte integers.*prescribes 2-byte/],
    [top(gds.element(8, gds.shorts(13, 1), gds.shorts(14, 1, 4464))), /DATATYPE record.*4 bytes of data where 2/],
    [top(gds.element(8, gds.onLayer(1), gds.shorts(16, 0, 0, 9, 0, 9, 9, 0, 0))), /XY record.*declares 2-byte/],
    [top(gds.element(9, gds.onLayer(1), gds.reals(15, 70))), /WIDTH record.*declares 8-byte reals/],
    [top(gds.element(8, gds.onLayer(1), gds.onLayer(2))), /LAYER record.*an earlier record .* gave this value/],
    [top(gds.record(8), square), /needs an ENDEL/],
    [top(gds.aref('A', 2, 2, [0, 0, 5, 0])), /AREF has 2 points, and needs 3/],
    [top(gds.sref('A', 0, 0, { magnification: 0 })), /magnification 0 is not between/],
    [gds.library(square), /BOUNDARY record: this record does not belong outside a cell/],
    [Buffer.concat([gds.libraryHead(0), gds.record(4)]), /database unit is 0/],
    [Buffer.concat([gds.shorts(0, 600), gds.record(4)]), /no UNITS record/],
  ];
  for (const [bytes, cause] of cases) await refuses(() => read(bytes), cause);
});

test.run();
