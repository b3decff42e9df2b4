import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import type { Report } from '../../engine/report/report.js';
import { readReview } from '../../lyrdb-export/read-review.js';
import { readLyrdbLabels } from '../../lyrdb-export/read.js';
import { reportAsLyrdb } from '../../lyrdb-export/write.js';
import { needs } from '../support/needs.js';
import { klayout } from '../support/programs.js';
import {
  AWKWARD_NAMES,
  COMMON_WINDOW,
  sampleLayer,
  sampleMarker,
  sampleReport,
  sampleWeakSpot,
  UNMEASURED,
} from '../support/reports.js';
import { scratchFolder } from '../support/scratch.js';

const withKlayout = needs(test, 'klayout');

function written(report: Report) {
  const path = join(scratchFolder(), 'report.lyrdb');
  writeFileSync(path, [...reportAsLyrdb(report)].join(''));
  return path;
}

const loaded = (report: Report) => JSON.parse(klayout('read_lyrdb.py', { path: written(report) }));

withKlayout('KLayout reads the places, values and tags', () => {
  const far = [-12345.6785, 1e-7, 20000.0005, 1] as const;
  const { items, top_cell } = loaded(
    sampleReport([
      sampleMarker(),
      sampleMarker({ severity: 'warning', waived: true, tags: ['cell-edge'], box_um: far }),
      sampleMarker({ ...UNMEASURED, kind: 'learned', score: Infinity }),
    ]),
  );
  assert.equal([top_cell, items.length], ['TOP', 3]);
  assert.equal(items[0].category, ['11/0', 'bridge', 'c41f09']);
  assert.equal(items[0].values, {
    severity: 'error',
    ...{ rank: 1, layer_name: '11/0', kind: 'bridge', prints: '31 nm, drawn 65', in_cell: 'NAND2' },
    score: 1.35,
    printed_nm: 31,
    drawn_nm: 65,
    limit_nm: 42,
    corner: 'defocus, dose +3 %',
    x_um: 3.2,
    y_um: -7.9,
    cell: 'NAND2',
    cell_x_um: 0.25,
    cell_y_um: -0.5,
    instance_path: 'TOP/ALU/NAND2',
    detector: 'physics',
  });
  for (const [i, box] of [[3.1, -8, 3.3, -7.8], far].entries()) {
    for (const [side, um] of box.entries()) assert.ok(Math.abs(items[i].box[side] - um) < 1e-9, `${items[i].box}`);
  }
  assert.equal([items[0].tags, items[1].tags], [['red'], ['cell-edge', 'waived', 'yellow']]);
  assert.equal([items[2].values.score, items[2].values.printed_nm], ['Infinity', undefined]);
});

withKlayout('categories and items stay worst first, and a clean layer is listed', () => {
  const paths = ['9/0 pinch ff', '1/0 bridge 1e5', '9/0 bridge 007', '9/0 pinch 00', '9/0 pinch 00'];
  const markers = paths
    .map((path) => path.split(' '))
    .map(([layer, kind, id]) => sampleMarker({ layer, kind, class: id }));
  const layers = ['0/0', '1/0', '9/0'].map((layer) => sampleLayer({ layer }));
  const { items, categories } = loaded(sampleReport(markers, { layers }));
  assert.is(
    categories[0].categories[0].categories[1].description,
    'pinch on 9/0, worst of 2 places alike: line prints 31 nm, drawn 65, limit 42, at defocus, dose +3 %. ' +
      'Process arf-immersion (generic: a risk screen).',
  );
  const outline = (list) =>
    list.map(({ name, count, categories }) => `${name}=${count}(${outline(categories)})`).join();
  assert.is(outline(categories), '9/0=4(pinch=3(ff=1(),00=2()),bridge=1(007=1())),1/0=1(bridge=1(1e5=1())),0/0=0()');
  assert.equal(
    items.map(({ category }) => category.join(' ')),
    paths,
  );
});

withKlayout('weak spots follow the markers in a category of their own, with their measures and no flag', () => {
  const weak_spots = [sampleWeakSpot({ layer: '13/0' }), sampleWeakSpot({ class: 'weak02', count: 1 })];
  const layers = [sampleLayer({ process_window: COMMON_WINDOW })];
  const { items, categories, description } = loaded({ ...sampleReport([sampleMarker()], { layers }), weak_spots });
  assert.equal(
    items.map(({ category, tags }) => `${category.join(' > ')} [${tags}]`),
    [
      '11/0 > bridge > c41f09 [red]',
      'weak spots > 13/0 > bridge > weak01 []',
      'weak spots > 11/0 > bridge > weak02 []',
    ],
  );
  const { severity, count, widening, epe_nm, pv_band_nm, nils, meef, dof_nm, exposure_latitude_percent } =
    items[1].values;
  assert.equal(
    [severity, count, widening, epe_nm, pv_band_nm, nils, meef, dof_nm, exposure_latitude_percent].map(
      (value) => value?.toFixed?.(2) ?? value,
    ),
    ['info', '12.00', '1.80', '-12.10', '9.30', '1.42', '3.50', undefined, '11.50'],
  );
  assert.equal(
    categories.map(({ name, count }) => `${name}=${count}`),
    ['11/0=1', 'weak spots=2'],
  );
  assert.match(
    categories[1].categories[0].categories[0].categories[0].description,
    /^This place passes.* 12 places alike.* NILS 1.42/,
  );
  assert.match(description, 'Common process window: dose -12.5 to +9.1 %, defocus ±230 nm');
});

test('a weak spot is read back neither as a label nor as a marker, even if it is tagged as waived', async () => {
  const weak_spots = [sampleWeakSpot(), sampleWeakSpot({ class: 'weak02', waived: true })];
  const path = written({ ...sampleReport([sampleMarker()]), weak_spots });
  const { labels, notes } = await readLyrdbLabels(path);
  assert.equal(
    labels.map(({ x_um }) => x_um.toFixed(1)),
    ['3.2'],
  );
  assert.match(notes[1], 'Left out 2 items listed as weak spots');
  assert.equal(
    (await readReview(path)).markers.map((marker) => marker.class),
    ['c41f09'],
  );
  const refusal = await readLyrdbLabels(written({ ...sampleReport([]), weak_spots })).catch(String);
  assert.match(refusal as string, 'it has no markers, so it gives no labels. Its weak spots pass');
});

withKlayout('awkward names stay text', () => {
  const cell = `a:b 'c'.\\<&>ü`;
  const markers = AWKWARD_NAMES.map((name) => sampleMarker({ cell: name, corner: name, layer: name, class: name }));
  const { items, top_cell } = loaded(sampleReport(markers, { cell, notes: AWKWARD_NAMES }));
  assert.equal(
    items.map(({ values }) => values.cell),
    AWKWARD_NAMES,
  );
  const inXml = [...AWKWARD_NAMES.slice(0, -2), 'two\\x0alines\\x0d\\x09', '\\x1b[2Jbell\\x07\\x7f\\x9b\\u202e'];
  assert.equal(
    items.map(({ category }) => category[0]),
    inXml,
  );
  assert.equal([top_cell, items[0].cell], [cell, cell]);
});

withKlayout('a checked cell with control characters in its name still loads', () => {
  assert.is(loaded(sampleReport([sampleMarker()], { cell: 'a\x01' })).items[0].cell, 'a\\x01');
});

withKlayout('a clean database carries the sign-off record', () => {
  const { items, description } = loaded(sampleReport([], { deck_sha256: 'cd'.repeat(32) }));
  assert.equal(items, []);
  const facts = [
    'No errors',
    'chip.oas',
    '1,225 µm²',
    'arf-immersion',
    'risk screen',
    'ab'.repeat(32),
    'cd'.repeat(32),
  ];
  for (const fact of facts) assert.match(description, fact);
});

test.run();
