import { deflateRawSync } from 'node:zlib';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { layoutInfo } from '../../../engine/layout/layout-info.js';
import { parseLayout } from '../../../engine/layout/read-layout.js';
import { readsAsKlayout, refuses } from '../../support/layout-checks.js';
import { needs } from '../../support/needs.js';
import * as oasis from '../../support/oasis-bytes.js';
import { cell, element, type Field, file, rectangle, signed, step } from '../../support/oasis-bytes.js';

const withKlayout = needs(test, 'klayout');
const top = (...records: Field[]) => file([cell('TOP', ...records)]);
const read = (bytes: Uint8Array) => parseLayout(bytes, 'a.oas');
const square = rectangle(1, 0, 0, 10, 10);

const REPETITIONS: Field[] = [
  [1, 2, 3, 50, 70],
  [2, 9, 40],
  [3, 1, 60],
  [4, 2, 30, 0, 45],
  [5, 1, 7, 5, 9],
  [6, 1, 30, 45],
  [7, 2, 5, 8, 0, 11],
  [8, 3, 1, step(40, 5), step(-7, 60)],
  [9, 10, 16 * 30 + 2 * 6],
  [10, 2, step(40, -5), step(0, 0), 16 * 25 + 2 * 5],
  [11, 1, 3, step(-20, 9), step(4, 30)],
  [1, 2, 3, 0, 70],
  [8, 3, 1, step(40, 5), step(0, 0)],
  [2, 5, 0],
  [0],
];

withKlayout('every repetition, of shapes and of instances, lands as in KLayout', () =>
  readsAsKlayout(
    top(REPETITIONS.map((repetition, layer) => rectangle(layer, -5, 8, 10, 20, repetition))),
    file([
      cell('LEAF', square),
      cell('TOP', ...REPETITIONS.map((repetition, n) => oasis.placement('LEAF', 1000 * n, -3, repetition))),
    ]),
  ),
);

withKlayout('every point list, for polygons and for paths with each end scheme, is read as in KLayout', () => {
  const lists = [
    [0, 4, [200, 100, -80, 150].map(signed)],
    [1, 4, [200, 100, -80, 150].map(signed)],
    [2, 3, 4 * 200, 4 * 100 + 1, 4 * 200 + 2],
    [3, 4, 8 * 200, 8 * 100 + 4, 8 * 150 + 5, 8 * 150 + 2],
    [4, 3, step(200, 30), 16 * 90 + 2, step(-170, 44)],
    [5, 3, step(200, 0), step(-90, 120), step(-250, 10)],
  ];
  const schemes = [[5], [10], [15, signed(-4), signed(33)], [0], [7, signed(9)]];
  return readsAsKlayout(
    top(
      lists.map((list, layer) => element(21, 0x3b, layer, 0, list, signed(-50), signed(9))),
      element(21, 0x19, 9, signed(700), signed(700)),
      lists.map((list, layer) => schemes.map((ends, type) => element(22, 0xe3, layer, type + 1, 12, ends, list))),
      element(22, 0x11, 10, signed(-300)),
      element(22, 0x41, 11, 20),
    ),
  );
});

withKlayout('every trapezoid, compact trapezoid and circle is read as in KLayout', () => {
  const slants = [-20, 0, 30];
  const trapezoids = [0, 0x80].flatMap((upright) =>
    slants.flatMap((a) => [
      ...slants.map((b) => [23, upright, [signed(a), signed(b)]] as const),
      [24, upright, [signed(a)]] as const,
      [25, upright, [signed(a)]] as const,
    ]),
  );
  return readsAsKlayout(
    top(
      trapezoids.map(([type, upright, sides], layer) => element(type, 0x63 | upright, layer, 0, 100, 130, ...sides)),
      Array.from({ length: 26 }, (_, type) => [
        element(26, 0xe3, type, 1, type, type < 8 ? [250, 70] : [70, 250]),
        // A rectangle shows which size the trapezoid has left in the modal variables.
        element(20, 0x02, 2),
      ]),
      [0, 1, 7, 150, 100_000].map((radius, layer) => element(27, 0x23, layer, 3, radius)),
      element(27, 0x19, 9, signed(5), signed(-5)),
    ),
  );
});

withKlayout('modal variables, relative positions and scaled placements are read as in KLayout', () =>
  readsAsKlayout(
    file([
      cell(
        'LEAF',
        rectangle(1, 5, 0, 100, 30),
        16,
        element(20, 0xd8, 40, signed(200), signed(-9)),
        element(20, 0x08, 200),
      ),
      cell(
        'TOP',
        element(20, 0x63, 2, 0, 10, 10),
        [0, 1, 2, 3, 4, 5, 6, 7].map((turn) => element(17, 0xb0 | turn, 'LEAF', signed(900 * turn), 0)),
        16,
        element(19, 0x5f, 'pin', 7, 7, signed(444), signed(555), [2, 1, 50]),
        element(18, 0x37, [2, 2], [5, 61, 2], signed(50), signed(2000)),
        element(18, 0x16, oasis.single(1.5), oasis.double(100.25), signed(2000)),
        element(18, 0x12, [1, 90], signed(2000)),
        element(20, 0x14, signed(40), 0),
      ),
    ]),
  ),
);

withKlayout('name tables before or after the cells, in blocks or not, give the same layout as in KLayout', () => {
  const cells = [13, 1, element(17, 0xf0, 0, signed(50), signed(60)), element(19, 0x63, 0, 1, 1), 13, 0, square];
  const counted = [3, 'LEAF', 3, 'TOP', 5, 'pin', 7, 'key', 9, 'value', 11, 'M1', 3, 1, 4, 0, 5];
  const numbered = [4, 'TOP', 1, 4, 'LEAF', 0, 6, 'pin', 0, 8, 'key', 0, 10, 'value', 0, 30, 1, 'x'];
  const property = element(28, 0x46, 0, 13, 0, oasis.double(0.5), 8, 2 ** 60, 10, 'text');
  return readsAsKlayout(
    file([counted, cells, property, 29, 0, 32, 1, 'private']),
    file([cells, property, numbered], { offsetsAtEnd: true, unit: [4, 10_000, 3] }),
    file([oasis.block(cells), oasis.block(counted)], { unit: oasis.double(2500.5) }),
    file([13, 0, oasis.block(square), rectangle(2, 0, 0, 5, 5), 3, 'TOP'], { unit: [2, 4] }),
  );
});

test('a signature is checked, with or without the magic bytes under it', async () => {
  for (const validation of [1, 2] as const) {
    for (const signedFrom of [0, 13]) {
      const bytes = file([cell('TOP', rectangle(1, 0, 0, 99, 10))], { validation, signedFrom });
      assert.is(layoutInfo(await read(bytes)).layers[0].area_um2, 0.00099);
      bytes[bytes.indexOf(99)] = 98;
      await refuses(() => read(bytes), /END record: the (CRC32|checksum) signature does not match/);
    }
  }
});

test('a repetition of a trillion shapes stays one record', async () => {
  const { layers } = layoutInfo(await read(top(rectangle(1, 0, 0, 10, 10, [1, 999_998, 999_998, 20, 20]))));
  assert.equal(layers, [{ layer: '1/0', polygons: 1e12, area_um2: 1e8, bbox_um: [0, 0, 19999.99, 19999.99] }]);
});

test('damaged records and sizes past the limits are refused with the place and the cause', async () => {
  const zeros = deflateRawSync(Buffer.alloc(1 << 20));
  const cases: [Buffer, RegExp][] = [
    [top(element(20, 0x60, 5, 5)), /^a\.oas: byte 39, RECTANGLE record, cell "TOP": the modal variable layer is used/],
    [file([cell('A', square), cell('B', element(20, 0x03, 1, 0))]), /cell "B": the modal variable geometry-w/],
    [top(oasis.block(square, 77)), /byte 8 of the CBLOCK at byte 39, cell "TOP": OASIS has no record type 77/],
    [top(oasis.block(square.subarray(0, 5))), /CBLOCK ends in the middle of a record/],
    [top(oasis.block(oasis.block(square))), /CBLOCK record, cell "TOP": this record does not belong here/],
    [top(34, 0, 100, zeros.length, zeros), /does not unpack to the 100 bytes it declares/],
    [top(34, 0, 2 ** 40, zeros.length, zeros), /more bytes in one CBLOCK than the limit of 1,073,741,824/],
    [top(34, 0, 100, 3, Buffer.from([255, 255, 255])), /compressed data is damaged/],
    [top(rectangle(1, 2 ** 31, 0, 1, 1)), /coordinate 2147483648 is past the limit of ±2,147,483,647/],
    [top(rectangle(1, 0, 0, 2 ** 32 + 5, 1)), /coordinate 4294967301 is past the limit/],
    [top(rectangle(2 ** 60, 0, 0, 1, 1)), /past the limit of 53 bits/],
    [top(rectangle(1, 0, 0, 1, 1, [2, 2 ** 40, 5])), /more rows or columns in an array than the limit/],
    [top(rectangle(1, 0, 0, 1, 1, [4, 2 ** 40, 5])), /ends early/],
    [top(rectangle(1, 0, 0, 1, 1, [12])), /no repetition of type 12/],
    [top(element(21, 0x23, 1, 0, 4, 2 ** 40)), /ends early/],
    [top(element(26, 0xe3, 1, 0, 26, 5, 5)), /no CTRAPEZOID of type 26/],
    [top(element(18, 0x82, 'A', oasis.double(NaN))), /angle is NaN/],
    [file([square]), /does not belong outside a cell/],
    [file([4, 'A', 1, 4, 'B', 1]), /CELLNAME number 1 is given to two names/],
    [file([13, 0, cell('A'), 3, 'A']), /the cell "A" is defined twice, at byte 34 and at byte 36/],
    [file([], { unit: [0, 0] }), /database unit is Infinity/],
    [Buffer.concat([top(square), top(square)]), /more data follows the END record/],
  ];
  for (const [bytes, cause] of cases) await refuses(() => read(bytes), cause);
});

test.run();
