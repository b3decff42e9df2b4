import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as assert from 'uvu/assert';
import { growBox } from '../../engine/base/geometry/box.js';
import { ringCount, type Polygons } from '../../engine/base/geometry/polygons.js';
import { InputError } from '../../engine/base/io/input-error.js';
import { layerGeometry } from '../../engine/layout/layer-geometry.js';
import { LayerView } from '../../engine/layout/layer-view.js';
import type { Layout } from '../../engine/layout/layout.js';
import { parseLayout } from '../../engine/layout/read-layout.js';
import { layersIn, selectCell } from '../../engine/layout/select.js';
import { klayout } from './programs.js';
import { scratchFolder } from './scratch.js';

/** KLayout prints its warnings first. */
export const klayoutJson = (script: string, variables: Record<string, string>) =>
  JSON.parse(klayout(script, variables).trim().split('\n').at(-1) ?? '');

export async function viewOf(bytes: Uint8Array, layer = '1/0') {
  const layout = await parseLayout(bytes, 'test');
  return new LayerView(layerGeometry(layout, selectCell(layout), layer));
}

export async function refuses(action: () => unknown, message: RegExp) {
  const error = await Promise.resolve()
    .then(action)
    .then(
      () => 'nothing',
      (thrown) => thrown,
    );
  assert.instance(error, InputError, `expected a refusal matching ${message}, got ${error}`);
  assert.match(error.message, message);
}

export function ringsOf(polygons: Polygons, dx = 0, dy = 0) {
  return Array.from({ length: ringCount(polygons) }, (_, ring) =>
    Array.from(polygons.xy.subarray(2 * polygons.starts[ring], 2 * polygons.starts[ring + 1]), (value, index) => {
      return value + (index % 2 ? dy : dx);
    }),
  );
}

export function signedArea(ring: number[]) {
  let twice = 0;
  for (let p = 0; p < ring.length; p += 2) {
    twice += ring[p] * ring[(p + 3) % ring.length] - ring[(p + 2) % ring.length] * ring[p + 1];
  }
  return twice / 2;
}

/** The same text for the same ring, whatever its first point, its sense and its points that are no corners. */
export function ringText(ring: number[]) {
  const points = Array.from({ length: ring.length / 2 }, (_, p) => [ring[2 * p], ring[2 * p + 1]]);
  for (let p = 0, settled = 0; settled < points.length && points.length > 2; p %= points.length) {
    const [a, b, c] = [points.at(p - 1) ?? [], points[p], points[(p + 1) % points.length]];
    const straight = (b[0] - a[0]) * (c[1] - b[1]) === (b[1] - a[1]) * (c[0] - b[0]);
    if (straight) points.splice(p, 1);
    else p++;
    settled = straight ? 0 : settled + 1;
  }
  const edges = points.map((point, p) => [point.join(), points[(p + 1) % points.length].join()].sort().join('~'));
  return edges.sort().join(' ');
}

export const ringTexts = (rings: number[][]) =>
  rings
    .filter((ring) => signedArea(ring) !== 0)
    .map(ringText)
    .sort();

export function flatRings(layout: Layout, layer: string, cell = selectCell(layout)) {
  const geometry = layerGeometry(layout, cell, layer);
  const window = growBox(geometry.bounds, 1);
  return ringsOf(new LayerView(geometry).shapesIn(window), window.left, window.bottom);
}

export interface KlayoutContent {
  dbuUm: number;
  cell: string;
  layers: Record<string, { name: string; rings: number[][]; texts: [number, number, string][] }>;
}

/** The flattened top cell of each file. */
export function readWithKlayout(files: Uint8Array[]): KlayoutContent[] {
  const folder = scratchFolder();
  files.forEach((bytes, index) => writeFileSync(join(folder, `${index}.layout`), bytes));
  return klayoutJson('layout_content.py', { folder, count: String(files.length) });
}

/** Every polygon must have the very corners that KLayout gives it. */
export async function readsAsKlayout(...files: Uint8Array[]) {
  for (const [index, expected] of readWithKlayout(files).entries()) {
    const layout = await parseLayout(files[index], `file ${index}`);
    const layers = Object.keys(expected.layers).filter((name) => ringTexts(expected.layers[name].rings).length > 0);
    assert.ok(layers.length > 0, `file ${index} has shapes`);
    assert.ok(Math.abs(layout.dbuUm / expected.dbuUm - 1) < 1e-12, `the unit of file ${index}`);
    assert.equal(layersIn(layout, selectCell(layout)).sort(), layers.sort());
    for (const layer of layers) {
      const rings = flatRings(layout, layer);
      assert.ok(rings.every((ring) => signedArea(ring) > 0));
      assert.equal(ringTexts(rings), ringTexts(expected.layers[layer].rings), `file ${index}, layer ${layer}`);
    }
  }
}
