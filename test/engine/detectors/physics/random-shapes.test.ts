// The quick run of `npm run bench:random`.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { packRings } from '../../../../engine/base/geometry/polygons.js';
import { runSheet, sheetsOf } from '../../../reference/random-trial.js';
import { changesOf, drawnParts } from '../../../reference/topology.js';

const SEED = 1000;

test('the flood fill names each change of connectivity, and none in a faithful print', () => {
  const rectangle = ([left, bottom, right, top]: number[]) => [left, bottom, right, bottom, right, top, left, top];
  const bars = [
    [4.5, 4.5, 35.5, 10.5],
    [4.5, 16.5, 35.5, 22.5],
  ];
  const parts = drawnParts(packRings(bars.map(rectangle)), 40);
  const changesIn = (printed: number[][], lost: number[][] = []) => {
    const covers = (boxes: number[][], x: number, y: number) =>
      boxes.some(([left, bottom, right, top]) => x > left && x < right && y > bottom && y < top);
    const field = Float32Array.from({ length: 1600 }, (_, i) =>
      covers(printed, i % 40, Math.floor(i / 40)) && !covers(lost, i % 40, Math.floor(i / 40)) ? 1 : -1,
    );
    return changesOf(parts, field).map(({ of, change }) => `${of} ${change}`);
  };
  assert.equal(changesIn(bars), []);
  assert.equal(changesIn([...bars, [18, 8, 22, 18]]), ['shape joins']);
  assert.equal(changesIn(bars, [[18, 0, 22, 12]]), ['shape splits']);
  assert.equal(changesIn([bars[0]]), ['shape vanishes']);
  assert.equal(changesIn([...bars, [10, 30, 14, 34]]), ['shape appears']);
  assert.equal(changesIn(bars, [[18, 6, 22, 9]]), ['space appears']);
});

for (const sheet of sheetsOf(SEED, 18)) {
  test(`${sheet.preset}, ${sheet.tone}: errors lie wherever the print is connected wrongly, and nowhere sound`, async () => {
    const { changes, missedChanges, missedNarrows, falseErrors } = await runSheet(sheet);
    assert.ok(changes > 0);
    assert.equal([missedChanges, missedNarrows, falseErrors], [[], [], []]);
  });
}

test('the trial fails a scan that finds nothing', async () => {
  const { changes, missedChanges } = await runSheet(sheetsOf(SEED, 18)[0], () => []);
  assert.is(missedChanges.length, changes);
});

test.run();
