// One window stands in for the other phases of an array. An exhaustive scan, which computes each, is the judge.
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Workers } from '../../../engine/scan/run/workers.js';
import { scanWith } from '../../../engine/scan/scan.js';
import { aref, cell, library } from '../../support/gds-bytes.js';
import { box, LAYER, layoutOf, neck } from '../../support/wiring.js';

const workers = new Workers(2);
test.after(() => workers.close());

const BIT = [box(0, 0, 620, 70), box(100, 140, 700, 210), box(0, 280, 400, 350)];

async function scans(bit: Buffer[], [stepX, stepY]: number[], sideNm: number, ...others: Buffer[]) {
  const [columns, rows] = [stepX, stepY].map((step) => Math.floor(sideNm / step));
  const array = aref('BIT', columns, rows, [0, 0, columns * stepX, 0, 0, rows * stepY]);
  const layout = await layoutOf(library(cell('BIT', ...bit), cell('TOP', array, ...others)));
  const run = (isExhaustive: boolean) => scanWith(layout, { layers: [LAYER], workers, isExhaustive });
  const [quick, exhaustive] = [await run(false), await run(true)];
  assert.equal(quick.markers, exhaustive.markers);
  return { markers: quick.markers, quick: quick.summary.layers[0], exhaustive: exhaustive.summary.layers[0] };
}

test('a clean array costs a few windows, and has the margins of a scan of all', async () => {
  const { quick, exhaustive } = await scans(BIT, [890, 430], 50_000);
  assert.equal([quick.windows, exhaustive.distinct_windows], [81, 81]);
  assert.ok(quick.distinct_windows <= 25, `${quick.distinct_windows}`);
  for (const { kind, printed_nm } of exhaustive.margins) {
    assert.ok(Math.abs(quick.margins.find((margin) => margin.kind === kind).printed_nm - printed_nm) <= 0.5, kind);
  }
});

test('one fault anywhere in a clean array is found', async () => {
  const place = fc.record({ column: fc.integer({ min: 3, max: 22 }), row: fc.integer({ min: 3, max: 45 }) });
  const isFound = async ({ column, row }) => {
    const [x, y] = [890 * column, 430 * row];
    const { markers } = await scans(BIT, [890, 430], 24_000, box(x + 200, y + 70, x + 450, y + 115));
    assert.ok(markers.some(({ x_um, y_um }) => Math.hypot(1000 * x_um - x - 325, 1000 * y_um - y - 125) < 200));
  };
  await fc.assert(fc.asyncProperty(place, isFound), { seed: 1, numRuns: 3 });
});

test('a fault in the repeated cell is measured at each of its places', async () => {
  const { markers } = await scans([...neck(700, 0), box(0, 105, 1500, 175)], [1810, 1130], 22_000);
  assert.is(markers.filter(({ kind }) => kind === 'pinch').length, 12 * 19);
});

test.run();
