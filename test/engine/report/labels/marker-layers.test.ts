import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { selectCell } from '../../../../engine/layout/select.js';
import { labelsFromLayers, type MarkerLayers } from '../../../../engine/report/labels/marker-layers.js';
import { aref, cell, library, rectangle } from '../../../support/gds-bytes.js';
import { boxOf, encodeHierarchy, flatten, hierarchies } from '../../../support/random-hierarchy.js';
import { refusal } from '../../../support/refusal.js';
import { layoutOf } from '../../../support/wiring.js';

async function labelsOf(bytes: Buffer, layers: MarkerLayers) {
  const layout = await layoutOf(bytes);
  return labelsFromLayers(layout, selectCell(layout), layers);
}

const MARKED = library(
  cell('TOP', rectangle(21, 500, 0, 1700, 1200), rectangle(21, 0, 0, 1200, 1200), rectangle(23, -300, -100, 0, 0)),
);

test('overlapping markers stay apart', async () => {
  assert.equal(await labelsOf(MARKED, { hotspotLayer: '21', cleanLayer: '23/0' }), [
    { x_um: 0.6, y_um: 0.6, w_um: 1.2, h_um: 1.2, isHotspot: true, origin: 'test.gds, layer 21/0' },
    { x_um: 1.1, y_um: 0.6, w_um: 1.2, h_um: 1.2, isHotspot: true, origin: 'test.gds, layer 21/0' },
    { x_um: -0.15, y_um: -0.05, w_um: 0.3, h_um: 0.1, isHotspot: false, origin: 'test.gds, layer 23/0' },
  ]);
});

test('each shape of a random hierarchy gives the box of its brute-force flattening', async () => {
  await fc.assert(
    fc.asyncProperty(hierarchies, async (cells) => {
      const labels = await labelsOf(encodeHierarchy(cells), { hotspotLayer: '1/0' });
      const found = labels.map(({ x_um, y_um, w_um, h_um }) =>
        [2 * x_um, 2 * y_um, w_um, h_um].map((um) => Math.round(1000 * um)).join(),
      );
      const boxes = flatten(cells).map(({ ring }) => boxOf(ring));
      const expected = boxes.map((b) =>
        [b.left + b.right, b.bottom + b.top, b.right - b.left, b.top - b.bottom].join(),
      );
      assert.equal(found.sort(), expected.sort());
    }),
    { seed: 1, numRuns: 15 },
  );
});

test('an absent layer, one layer for both, and a flood of shapes are refused', async () => {
  const refused = (bytes: Buffer, layers: MarkerLayers) => refusal(() => labelsOf(bytes, layers));
  assert.match(await refused(MARKED, { hotspotLayer: '21/0', cleanLayer: '22/0' }), /22\/0 .* no shapes.*21\/0, 23\/0/);
  assert.match(await refused(MARKED, { hotspotLayer: '21/0', cleanLayer: '21' }), 'cannot mark both');
  const flood = library(
    cell('A', rectangle(21, 0, 0, 5, 5)),
    cell('TOP', aref('A', 30000, 30000, [0, 0, 300000, 0, 0, 300000])),
  );
  assert.match(await refused(flood, { hotspotLayer: '21/0' }), 'has 900,000,000 shapes, more than the limit');
});

test.run();
