import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { layerGeometry } from '../../../engine/layout/layer-geometry.js';
import { layoutInfo } from '../../../engine/layout/layout-info.js';
import { parseLayout } from '../../../engine/layout/read-layout.js';
import { cellName, layersIn, parseLayerName, selectCell } from '../../../engine/layout/select.js';
import { cell, library, path, rectangle, sref } from '../../support/gds-bytes.js';
import { refuses } from '../../support/layout-checks.js';

const read = (...cells: Buffer[]) => parseLayout(library(...cells), 'a.gds');
const on = (layer: number) => rectangle(layer, 0, 0, 10 * layer, 10);

test('the only top cell is chosen, or the named one', async () => {
  const layout = await read(cell('LEAF', on(1)), cell('TOP', sref('LEAF')));
  assert.is(cellName(layout, selectCell(layout)), 'TOP');
  assert.is(cellName(layout, selectCell(layout, 'LEAF')), 'LEAF');
});

test('several top cells are listed, and a long list is cut', async () => {
  const layout = await read(...Array.from({ length: 50 }, (_, n) => cell(`C${n + 10}`)));
  await refuses(() => selectCell(layout), /^a\.gds: there are 50 top cells: "C10", .*"C29" and 30 more\. .*--cell/);
  await refuses(() => layoutInfo(layout), /50 top cells/);
});

test('an unknown name is answered with the nearest ones', async () => {
  const layout = await read(cell('adder'), cell('ram_bank'), cell('rom'));
  await refuses(() => selectCell(layout, 'RAMbank'), /no cell named "RAMbank".*Nearest names: "ram_bank"/);
});

test('a file with no cell has an empty description and nothing to select', async () => {
  const layout = await read();
  assert.equal(layoutInfo(layout), { format: 'GDS2', dbu_um: 0.001, top_cells: [], layers: [] });
  await refuses(() => selectCell(layout), /has no cell/);
});

test('a missing cell stops the cells above it, and only those', async () => {
  const layout = await read(cell('GOOD', on(1)), cell('MID', sref('LOST')), cell('BAD', on(1), sref('MID')));
  const cause = /"BAD" is incomplete\. Placed but not defined: "LOST" \(in "MID"\)/;
  const bad = layout.cells.findIndex(({ name }) => name === 'BAD');
  assert.equal(layout.warnings, ['a.gds: placed but not defined: "LOST".']);
  assert.equal(layersIn(layout, selectCell(layout, 'GOOD')), ['1/0']);
  await refuses(() => selectCell(layout, 'BAD'), cause);
  await refuses(() => layoutInfo(layout, 'BAD'), cause);
  await refuses(() => layerGeometry(layout, bad, '1/0'), cause);
  await refuses(() => selectCell(layout, 'LOST'), /no cell named "LOST" is defined/);
});

test('layer names are normalised, and anything else is refused', async () => {
  assert.equal(['68/20', ' 68/20 ', '068 / 020', '68'].map(parseLayerName), ['68/20', '68/20', '68/20', '68/0']);
  for (const text of ['', 'met1', '68/', '/20', '-1/0', '1.5', '1/2/3', '1e3']) {
    await refuses(() => parseLayerName(text), /is not a layer/);
  }
});

test('a layer counts only where it has area under the cell', async () => {
  const line = path(5, 0, 0, [0, 0, 900, 0]);
  const layout = await read(cell('LEAF', on(10)), cell('TOP', on(9), line, sref('LEAF', 0, 50)), cell('OTHER', on(3)));
  const top = selectCell(layout, 'TOP');
  assert.equal(layersIn(layout, top), ['9/0', '10/0']);
  for (const layer of ['3/0', '5/0', '77/0']) {
    await refuses(() => layerGeometry(layout, top, layer), /"TOP" has no shapes\. Layers with shapes: 9\/0, 10\/0/);
  }
  const { bounds, cellBounds, shapeCount } = layerGeometry(layout, top, '9/0');
  assert.equal(bounds, { left: 0, bottom: 0, right: 90, top: 10 });
  assert.equal(cellBounds, { left: 0, bottom: 0, right: 100, top: 60 });
  assert.is(shapeCount, 1);
});

test.run();
