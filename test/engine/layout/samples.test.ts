import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { growBox } from '../../../engine/base/geometry/box.js';
import { ringArea, ringCount } from '../../../engine/base/geometry/polygons.js';
import { layerGeometry } from '../../../engine/layout/layer-geometry.js';
import { LayerView } from '../../../engine/layout/layer-view.js';
import { layoutInfo } from '../../../engine/layout/layout-info.js';
import { readLayout } from '../../../engine/layout/read-layout.js';
import { layersIn, selectCell } from '../../../engine/layout/select.js';
import { klayoutJson, readsAsKlayout, refuses } from '../../support/layout-checks.js';
import { needs, shared } from '../../support/needs.js';
import { klayout } from '../../support/programs.js';
import { scratchFolder } from '../../support/scratch.js';

interface Figures {
  polygons: number;
  area: number;
  box: number[];
}
type Facts = Record<string, { dbuUm: number; cells: Record<string, (Figures & { layer: string; exact: boolean })[]> }>;

const filesIn = (folder: string) => readdirSync(folder).map((name) => join(folder, name));

function summed(view: LayerView): Figures {
  const window = growBox(view.geometry.bounds, 10);
  const shapes = view.shapesIn(window);
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (let p = 0; p < shapes.xy.length; p++) {
    const value = shapes.xy[p] + (p % 2 ? window.bottom : window.left);
    box[p % 2] = Math.min(box[p % 2], value);
    box[2 + (p % 2)] = Math.max(box[2 + (p % 2)], value);
  }
  let area = 0;
  for (let ring = 0; ring < ringCount(shapes); ring++) area += Math.floor(ringArea(shapes, ring));
  return { polygons: ringCount(shapes), area, box };
}

async function agreeWithKlayout(paths: string[]) {
  const facts: Facts = klayoutJson('layout_facts.py', { paths: JSON.stringify(paths) });
  assert.ok(paths.length > 0);
  for (const path of paths) {
    const layout = await readLayout(path);
    const { dbuUm, cells } = facts[path];
    assert.ok(Math.abs(layout.dbuUm / dbuUm - 1) < 1e-12, path);
    assert.is(layout.sha256, createHash('sha256').update(readFileSync(path)).digest('hex'));
    if (Object.keys(cells).length === 0) assert.equal(layoutInfo(layout).top_cells, []);

    for (const [name, rows] of Object.entries(cells)) {
      const info = layoutInfo(layout, name);
      const cell = selectCell(layout, name);
      const layers = rows.map((row) => row.layer).sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
      assert.equal(info.top_cells, Object.keys(cells).sort(), path);
      assert.equal(layersIn(layout, cell), layers, path);
      assert.equal(
        info.layers.map((row) => row.layer),
        layers,
      );
      for (const { layer, polygons, area_um2, bbox_um } of info.layers) {
        const expected = rows[rows.findIndex((row) => row.layer === layer)];
        const told = { polygons, area: area_um2 / dbuUm ** 2, box: bbox_um.map((um) => Math.round(um / dbuUm)) };
        for (const found of [told, summed(new LayerView(layerGeometry(layout, cell, layer)))]) {
          const where = `${path} ${name} ${layer}: ${JSON.stringify({ found, expected })}`;
          assert.is(found.polygons, expected.polygons, where);
          assert.equal(found.box, expected.box, where);
          assert.ok(Math.abs(found.area / expected.area - 1) < (expected.exact ? 1e-13 : 1e-3), where);
        }
      }
    }
  }
}

const withBoth = needs(test, 'klayout', 'data');

withBoth('the valid samples have the counts, areas and boxes that KLayout finds', () =>
  agreeWithKlayout(filesIn(shared('data/formats/valid'))),
);

withBoth('real chips have the counts, areas and boxes that KLayout finds', () =>
  agreeWithKlayout(filesIn(shared('data/layouts'))),
);

needs(test, 'klayout')('what KLayout writes is read alike under every setting of its writers', async () => {
  const folder = scratchFolder();
  klayout('layout_samples.py', { folder });
  assert.ok(readFileSync(join(folder, 'context.gds')).includes('$$$CONTEXT_INFO$$$'));
  await readsAsKlayout(...filesIn(folder).map((path) => readFileSync(path)));
});

needs(test, 'data')('samples that break the rules on names are refused with the cause', async () => {
  const causes = {
    't2.3.oas': /t2\.3\.oas: byte \d+.*CELLNAME records with and without reference numbers are mixed/,
    't2.5.oas': /byte \d+: CELLNAME number 2 is used but never defined/,
    't3.3.oas': /TEXTSTRING records with and without reference numbers are mixed/,
    't3.4.oas': /byte \d+: TEXTSTRING number 2 is used but never defined/,
  };
  const names = readdirSync(shared('data/formats/invalid'));
  assert.equal(names.sort(), Object.keys(causes));
  for (const name of names) {
    await refuses(() => readLayout(shared('data/formats/invalid', name)), causes[name]);
  }
});

needs(test, 'data')('doubtful samples are refused with the cause, or read with a warning', async () => {
  const paths = filesIn(shared('data/formats/either'));
  assert.ok(paths.length > 0);
  for (const path of paths) {
    const message = await readLayout(path).then(
      (layout) => layout.warnings.join(),
      (error) => `${error.name}: ${error.message}`,
    );
    assert.match(message, /^(InputError: )?\/.*(modal variable .* is used before it is set|cell name .* a space)/);
  }
});

test.run();
