import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadDeck, scan } from '../../../engine/index.js';
import { layerGeometry } from '../../../engine/layout/layer-geometry.js';
import { LayerTree } from '../../../engine/layout/layer-tree.js';
import { maskGeometry, MaskView, parseMask } from '../../../engine/layout/mask.js';
import { selectCell } from '../../../engine/layout/select.js';
import { WindowLoad } from '../../../engine/layout/window-load.js';
import { aref, cell, library, sref } from '../../support/gds-bytes.js';
import { box, fileOf, LAYER, layoutOf, wires } from '../../support/wiring.js';

const DECK = `format: 1\nlayers: [{ layer: ${LAYER}, pitch: 0.14, min_width: 0.07, min_space: 0.07 }]`;
const square = (side: number) => ({ left: 0, bottom: 0, right: side, top: side });
const array = (name: string, side: number, pitch: number) =>
  aref(name, side, side, [0, 0, side * pitch, 0, 0, side * pitch]);
/** 4,000 × 4,000 specks, 2 nm apart, in tiles of 40 × 40. */
const SPECKS = [
  cell('DOT', box(0, 0, 1, 1)),
  cell('TILE', array('DOT', 40, 2)),
  cell('SPECKS', array('TILE', 100, 80)),
];

async function windowLoadOf(bytes: Buffer) {
  const layout = await layoutOf(bytes);
  return new WindowLoad(new LayerTree(layerGeometry(layout, selectCell(layout), LAYER)));
}

test('a window is refused only once its shapes and instances are past the limit', async () => {
  const windowLoad = await windowLoadOf(library(...SPECKS));
  // Each speck is an instance and a shape: 2 × 990² is below 2 million, and 2 × 1,010² is above.
  windowLoad.checkLimits(square(2 * 990));
  assert.throws(() => windowLoad.checkLimits(square(2 * 1010)), /shapes and instances in the window 0,0,2.02,2.02 µm/);
});

test('the densest place is traced through the hierarchy, and a large array of ordinary shapes has none', async () => {
  const plain = [cell('VIA', box(0, 0, 170, 170)), cell('VIAS', array('VIA', 20_000, 400))];
  const top = cell('TOP', sref('VIAS'), sref('SPECKS', -50_000, 20_000, { angle: 90 }));
  const { x, y } = (await windowLoadOf(library(...SPECKS, ...plain, top))).densestPlace(17_000);
  assert.ok(Math.hypot(x + 54_000, y - 24_000) < 2, `${x},${y}`);
  assert.is((await windowLoadOf(library(...plain))).densestPlace(17_000), undefined);
});

test('a last window past the limit is refused before the first is scanned, unless the region leaves it out', async () => {
  const rows = Array.from({ length: 40 }, (_, i) => wires(0, 20_000 * i, 20, 3000));
  const layout = await layoutOf(library(...SPECKS, cell('TOP', ...rows.flat(), sref('SPECKS', 0, 1e6))));
  const options = { layers: [LAYER], jobs: 1, deck: await loadDeck(fileOf(DECK, 'deck.yaml')) };
  let reports = 0;
  const refusal = await scan(layout, { ...options, onProgress: () => reports++ }).catch((error) => error);
  assert.match(refusal.message, /than the limit of 2,000,000/);
  assert.is(reports, 0);
  await scan(layout, { ...options, regionUm: [0, 0, 3, 3], onProgress: () => reports++ });
  assert.ok(reports > 0);
});

test('a few lines that cross into too many holes are refused', async () => {
  const lines = Array.from({ length: 1700 }, (_, i) => [
    box(4 * i, 0, 4 * i + 2, 6800),
    box(0, 4 * i, 6800, 4 * i + 2),
  ]);
  const layout = await layoutOf(library(cell('TOP', ...lines.flat())));
  const view = new MaskView(maskGeometry(layout, selectCell(layout), parseMask(LAYER)));
  assert.throws(() => view.outlinesIn(square(6800)), /layer 1\/0 has more points of merged outlines .* 10,000,000/);
});

test.run();
