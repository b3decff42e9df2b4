import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { packRings } from '../../../engine/base/geometry/polygons.js';
import type { Drawing } from '../../../engine/layout/drawing.js';
import { parseLayout } from '../../../engine/layout/read-layout.js';
import { cellName, selectCell } from '../../../engine/layout/select.js';
import { encodeLayout } from '../../../engine/layout/write-layout.js';
import { flatRings, readWithKlayout, refuses, ringsOf, ringTexts, signedArea } from '../../support/layout-checks.js';
import { needs } from '../../support/needs.js';

const FORMATS = ['GDS2', 'OASIS'] as const;
const coordinate = fc.integer({ min: -1e7, max: 1e7 });
const triangle = fc.array(coordinate, { minLength: 6, maxLength: 6 }).filter((ring) => signedArea(ring) !== 0);
const layer = fc.record({
  layer: fc.nat(65_535),
  datatype: fc.nat(65_535),
  name: fc.constantFrom(undefined, 'bridge', 'pinch.error'),
  polygons: fc.array(triangle, { minLength: 1, maxLength: 5 }).map(packRings),
  texts: fc.array(fc.record({ x: coordinate, y: coordinate, text: fc.constantFrom('a', 'ab', '12 nm', '5 µm') })),
});
const drawings = fc.record({
  dbuUm: fc.constantFrom(0.001, 0.00025, 0.0001, 0.003, 1, 1 / 16, 2.5),
  cell: fc.constantFrom('TOP', 'AB', 'Zelle_ä'),
  layers: fc.uniqueArray(layer, { minLength: 1, maxLength: 3, selector: (drawn) => drawn.layer }),
});

const drawingOf = (rings: number[][], more = {}): Drawing => ({
  dbuUm: 0.001,
  cell: 'TOP',
  layers: [{ layer: 1, datatype: 0, polygons: packRings(rings), ...more }],
});
const saw = (points: number) => [...Array.from({ length: points - 1 }, (_, n) => [n, 9 + (n % 2)]).flat(), 0, 0];

test('what is written is read back', () => {
  const property = fc.asyncProperty(fc.constantFrom(...FORMATS), drawings, async (format, drawing) => {
    const layout = await parseLayout(encodeLayout(format, drawing), 'written');
    assert.equal([layout.format, layout.dbuUm, layout.warnings], [format, drawing.dbuUm, []]);
    assert.is(cellName(layout, selectCell(layout)), drawing.cell);
    for (const { layer, datatype, polygons } of drawing.layers) {
      assert.equal(ringTexts(flatRings(layout, `${layer}/${datatype}`)), ringTexts(ringsOf(polygons)));
    }
  });
  return fc.assert(property, { seed: 1, numRuns: 200 });
});

needs(test, 'klayout')('KLayout reads what is written: unit, cell, polygons, texts and layer names', () => {
  const samples: Drawing[] = [...fc.sample(drawings, { seed: 2, numRuns: 40 }), drawingOf([saw(8000)])];
  for (const format of FORMATS) {
    for (const [index, found] of readWithKlayout(samples.map((drawing) => encodeLayout(format, drawing))).entries()) {
      const { dbuUm, cell, layers } = samples[index];
      assert.ok(Math.abs(found.dbuUm / dbuUm - 1) < 1e-12);
      assert.equal([found.cell, Object.keys(found.layers).length], [cell, layers.length]);
      for (const { layer, datatype, name = '', polygons, texts = [] } of layers) {
        const read = found.layers[`${layer}/${datatype}`];
        assert.is(read.name, format === 'OASIS' ? name : '');
        assert.equal(ringTexts(read.rings), ringTexts(ringsOf(polygons)));
        assert.equal(read.texts.sort(), texts.map(({ x, y, text }) => [x, y, text]).sort());
      }
    }
  }
});

test('points are rounded, and a ring that rounds to nothing is left out', async () => {
  for (const format of FORMATS) {
    const rings = [
      [-0.6, 0.4, 9.5, 0, 9.7, 0.2, 10, 7.49],
      [0, 0, 0.2, 0, 0, 0.2],
    ];
    const layout = await parseLayout(encodeLayout(format, drawingOf(rings)), 'written');
    assert.equal([flatRings(layout, '1/0'), layout.warnings], [[[-1, 0, 10, 0, 10, 7]], []]);
  }
});

test('GDSII carries a fixed date, not the clock', () => {
  const bytes = Buffer.from(encodeLayout('GDS2', drawingOf([])));
  assert.is(bytes.toString('hex', 10, 22), '07d000010001000000000000');
});

test('what a format cannot hold is refused', async () => {
  const ring = [0, 0, 9, 0, 0, 9];
  await refuses(() => encodeLayout('GDS2', drawingOf([ring], { layer: 65_536 })), /^Cannot write GDSII: .*0 to 65535/);
  await refuses(() => encodeLayout('GDS2', drawingOf([saw(8191)])), /polygon on 1\/0 than the limit of 8,190/);
  for (const format of FORMATS) {
    const text = (text: string) => drawingOf([], { texts: [{ x: 0, y: 0, text }] });
    await refuses(() => encodeLayout(format, drawingOf([[0, 0, 3e9, 0, 0, 9]])), /coordinate 3000000000 is past/);
    await refuses(() => encodeLayout(format, drawingOf([[0, 0, NaN, 0, 0, 9]])), /coordinate NaN/);
    await refuses(() => encodeLayout(format, drawingOf([ring], { datatype: -1 })), /layer 1\/-1 needs whole numbers/);
    await refuses(() => encodeLayout(format, { ...drawingOf([ring]), dbuUm: 0 }), /database unit is 0/);
    await refuses(() => encodeLayout(format, { ...drawingOf([ring]), cell: '' }), /no name/);
    await refuses(() => encodeLayout(format, text('x'.repeat(70_000))), /bytes in a name or text/);
    await refuses(() => encodeLayout(format, text('a\0b')), /zero byte/);
  }
});

test.run();
