import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { InputError } from '../../engine/base/io/input-error.js';
import type { Label } from '../../engine/report/labels/label.js';
import { loadLabelFiles, loadLabels } from '../../lyrdb-export/labels-file.js';
import { readReview } from '../../lyrdb-export/read-review.js';
import { readLyrdbLabels, type LabelOptions } from '../../lyrdb-export/read.js';
import { reportAsLyrdb } from '../../lyrdb-export/write.js';
import { needs, projectRoot } from '../support/needs.js';
import { klayout, output } from '../support/programs.js';
import { refusal } from '../support/refusal.js';
import { sampleMarker, sampleReport } from '../support/reports.js';
import { scratchFolder } from '../support/scratch.js';
import { fileOf } from '../support/wiring.js';

const read = (content: string | Buffer, options: LabelOptions = {}) =>
  readLyrdbLabels(fileOf(content, 'drc.lyrdb'), options);

const item = ({ value = 'box: (0,0;2,4)', cell = 'TOP', category = 'w', tags = '' } = {}) =>
  `<item><tags>${tags}</tags><category>${category}</category><cell>${cell}</cell>` +
  `<values><value>${value}</value></values></item>`;
const cell = (name: string, ...references: string[][]) =>
  `<cell><name>${name}</name><references>` +
  references.map(([parent, trans = '0,0']) => `<ref><parent>${parent}</parent><trans>${trans}</trans></ref>`).join('') +
  '</references></cell>';
const database = (items: string[], cells: string[] = [], more = '') =>
  `<report-database>\n<top-cell>TOP</top-cell>${more}\n<cells>${cells.join('')}</cells>\n` +
  `<items>\n${items.join('\n')}\n</items>\n</report-database>\n`;

function assertBoxes(labels: Label[], boxes: number[][]) {
  assert.is(labels.length, boxes.length);
  labels.forEach(({ x_um, y_um, w_um, h_um }, i) => {
    const sides = [x_um - w_um / 2, y_um - h_um / 2, x_um + w_um / 2, y_um + h_um / 2];
    assert.ok(
      sides.every((um, side) => Math.abs(um - boxes[i][side]) < 1e-6),
      `${sides} is not ${boxes[i]}`,
    );
  });
}

needs(test, 'klayout')(
  'deep DRC runs, their cell variants, and every kind of shape in a hierarchy, land where KLayout puts them',
  async () => {
    const folder = scratchFolder();
    const expected = JSON.parse(klayout('lyrdb_samples.py', { folder }));
    const deep = await readLyrdbLabels(join(folder, 'deep.lyrdb'), { categories: ['w < 0.2'] });
    assert.is(expected.deep.length, 8);
    assertBoxes(
      deep.labels.sort((a, b) => a.x_um - b.x_um),
      expected.deep.sort((a, b) => a[0] - b[0]),
    );
    assert.match(deep.notes[1], 'records one placement each of "LEAF:');
    const variants = await readLyrdbLabels(join(folder, 'variants.lyrdb'));
    assert.match(variants.notes[1], /LEAF.*LEAF.*LEAF/);
    assertBoxes(
      variants.labels.sort((a, b) => a.x_um - b.x_um),
      expected.variants.sort((a, b) => a[0] - b[0]),
    );
    const shapes = await readLyrdbLabels(join(folder, 'shapes.lyrdb.gz'), { categories: ["a.b.it's < 1µm"] });
    assertBoxes(shapes.labels, expected.shapes);
  },
);

const OURS = [
  ...reportAsLyrdb(
    sampleReport([
      sampleMarker(),
      sampleMarker({ kind: 'pinch', waived: true, box_um: [1, 1, 2, 3] }),
      sampleMarker({ severity: 'warning', tags: ['weakest'] }),
    ]),
  ),
].join('');

test('of our own markers, waived ones are clean and the weakest are left out', async () => {
  const { labels, notes } = await read(OURS);
  assert.equal(
    labels.map(({ x_um, y_um, w_um, h_um, isHotspot }) => [x_um, y_um, w_um, h_um, isHotspot]),
    [
      [3.2, -7.9, 0.2, 0.2, true],
      [1.5, 2, 1, 2, false],
    ],
  );
  assert.match(notes.join('\n'), /Took 1 hotspot and 1 clean example\.\n.*Left out 1 item tagged weakest/);
});

const isWholeScan = async (path: string) => (await readReview(path)).isWholeScan;
/** A whole scan whose note reads like the description of a part, a region, and sites. */
const scopeFiles = () =>
  [
    sampleReport([sampleMarker()], { notes: ['The deck excludes RAM, region 2, but no cell of that name is used.'] }),
    sampleReport([sampleMarker()], { region_um: [0, 0, 5, 5] }),
    { ...sampleReport([sampleMarker()]), sites: [{ x_um: 3.2, y_um: -7.9, score: 1 }] },
  ].map((report) => fileOf([...reportAsLyrdb(report)].join(''), 'a.lyrdb'));

test('a database says whether it is of a whole scan, and a released one says so in its description', async () => {
  assert.equal(await Promise.all(scopeFiles().map(isWholeScan)), [true, false, false]);
  const released = readFileSync(join(projectRoot, 'test/fixtures/report-1.lyrdb'), 'utf8');
  const files = [released, released.replace('cell TOP.', 'cell TOP, region 0,0,5,5.')].map((xml) =>
    fileOf(xml, 'a.lyrdb'),
  );
  assert.equal(await Promise.all(files.map(isWholeScan)), [true, false]);
});

needs(test, 'klayout')('a database that KLayout has saved still says whether it is of a whole scan', async () => {
  const files = scopeFiles();
  const script = [
    'import pya',
    `for path in ${JSON.stringify(files)}:`,
    `    database = pya.ReportDatabase('')`,
    '    database.load(path)',
    `    database.save(path + '.lyrdb')`,
  ].join('\n');
  output('klayout', '-b', '-r', fileOf(script, 'save.py'));
  assert.equal(await Promise.all(files.map((path) => isWholeScan(`${path}.lyrdb`))), [true, false, false]);
});

test('a tag or a category at any depth makes an item clean', async () => {
  const kinds = [{ tags: "red,#'Clean'" }, { category: "'CLEAN'.w" }, { category: 'w.clean' }, { tags: "'a,clean'" }];
  const { labels } = await read(database(kinds.map(item)));
  assert.equal(
    labels.map(({ isHotspot }) => isHotspot),
    [false, false, false, true],
  );
});

test('categories are chosen by name or by path, and an unknown one lists those present', async () => {
  const count = async (...categories: string[]) => (await read(OURS, { categories })).labels.length;
  assert.equal([await count('pinch'), await count('11/0.bridge'), await count('11/0')], [1, 1, 2]);
  assert.match(await refusal(() => count('pinch', 'brigde')), 'no category "brigde". It has "11/0", "11/0.bridge"');
});

test('names may hold entities, CDATA, a declared code page and unquoted dots', async () => {
  const declared = '<categories><category><name>M1.2 &lt; 1&#181;m &amp;lt;</name></category></categories>';
  const text = database([item({ category: '<![CDATA[M1.2 < 1µm &lt;]]>' })], [], declared);
  const bytes = Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?>${text}`, 'latin1');
  assert.is((await read(bytes, { categories: ['M1.2 < 1µm &lt;'] })).labels.length, 1);
});

test('what cannot be placed is told', async () => {
  const text = database([item(), item({ cell: 'LOST' }), item({ value: 'text: hello' }), item({ value: 'box: ()' })]);
  const { labels, notes } = await read(text);
  assert.is(labels.length, 1);
  assert.match(notes[1], 'Left out 2 items with no shape (item 3, 4)');
  assert.match(notes[2], 'Left out 1 item in cells that the database does not place in "TOP": "LOST"');
});

test('for a sub-cell, labels are in its coordinates', async () => {
  const cells = [cell('A', ['TOP', 'r90 50,50']), cell('B', ['A', '10,0'])];
  const { labels, notes } = await read(database([item(), item({ cell: 'B' })], cells), { cell: 'A' });
  assertBoxes(labels, [[10, 0, 12, 4]]);
  assert.match(notes[1], 'does not place in "A": "TOP"');
});

test('variants that have a layout name, as from KLayout 0.29.1 on, lie where their references say', async () => {
  const variant = (name: string, trans: string) =>
    cell('A', ['TOP', trans]).replace('</name>', `</name><variant>${name}</variant><layout-name>A$1</layout-name>`);
  const commented = item({ cell: 'A:r90' }).replace('<values>', '<comment>box: (9,9;9,9)</comment><image/><values>');
  const text = database(
    [item({ cell: 'A:r0' }), commented],
    [variant('r0', 'r0 *1 5,0'), variant('r90', 'r90 *1 0,7')],
  );
  assertBoxes((await read(text)).labels, [
    [5, 0, 7, 4],
    [-4, 7, 0, 9],
  ]);
  assertBoxes((await read(text, { cell: 'A' })).labels, [
    [0, 0, 2, 4],
    [0, 0, 2, 4],
  ]);
});

const chain = (length: number, copies: number) =>
  Array.from({ length }, (_, i) => cell(`C${i}`, ...Array(copies).fill([i + 1 < length ? `C${i + 1}` : 'TOP'])));
const IN_C0 = [item({ cell: 'C0' })];

for (const [content, message, options] of [
  ['', 'the file is empty'],
  ['TOP 1000\nM1.2\n', 'it is not a KLayout marker database'],
  [database([]), 'it has no markers'],
  [database([item({ cell: 'LOST' })]), 'it gives no labels. Left out 1 item in cells'],
  [database([item()]), 'its markers are for the cell "TOP", not for "CHIP"', { cell: 'CHIP' }],
  [database([item()]).slice(0, -40), 'line 5: it ends before </report-database>'],
  [database([item(), '<item></cell>']), 'line 6, column 7: the XML is damaged'],
  [`<!DOCTYPE a [\n<!ENTITY e "x">]>${database([item()])}`, 'line 2: it declares an XML entity'],
  [database([item()], [], '<a>'.repeat(200) + '</a>'.repeat(200)), 'cannot read the XML: elements nest deeper'],
  [database([], [], '<a/>'.repeat(4e6)), 'line 2: it passes the limit of 4,000,000 XML elements'],
  [database([item({ tags: 'a'.repeat(16e6) })]), 'line 5: a text passes the limit'],
  [gzipSync(OURS).subarray(0, 200), 'the gzip file is damaged or cut short'],
  [Buffer.concat(Array(129).fill(gzipSync(Buffer.alloc(2 ** 20)))), 'it holds more than the limit of 128 MB'],
  [database([item(), item({ value: 'box: (0,0;1,x)' })]), 'item 2: "box: (0,0;1,x)" is not a shape'],
  [database([item({ value: 'edge: (0,0;1e999,0)' })]), 'item 1: it lies beyond any layout'],
  [database(IN_C0, [cell('C0', ['TOP', 'q90 1,2'])]), 'cell "C0": "q90 1,2" is not a transformation'],
  [database(IN_C0, [cell('C0', ['B']), cell('B', ['C0'])]), 'the references of the cell "C0" form a loop'],
  [database(IN_C0, chain(600, 1)), 'its cells nest deeper than the limit'],
  [database(IN_C0, chain(4, 200)), 'its cells have more than the limit of 2,000,000 placements'],
  [database(Array(60).fill(IN_C0[0]), chain(2, 200)), 'it gives more than the limit of 2,000,000 labels'],
] as [string | Buffer, string, LabelOptions?][]) {
  test(`refused: ${message}`, async () =>
    assert.match(await refusal(() => read(content, options)), `drc.lyrdb: ${message}`));
}

test('a damaged database gives finite labels or an InputError', async () => {
  const values = ['path: (0,0;1,0) w=0.2 bx=0 ex=0 r=true', "label: ('a',r0 1,2)", 'edge-pair: (0,0;0,1)|(1,1;1,0)'];
  const text = database(
    values.map((value) => item({ value, cell: 'A' })),
    [cell('A', ['TOP', 'm45 *2 1,2'])],
  );
  const scraps = fc.constantFrom('', '<', '>', '&', "'", '(', ';', '1e999', '<a/>', '<__proto__/>', '<!--', '\\');
  await fc.assert(
    fc.asyncProperty(fc.nat(text.length), fc.nat(12), scraps, async (at, cut, scrap) => {
      const result = await read(text.slice(0, at) + scrap + text.slice(at + cut)).catch((error) => error);
      assert.ok(
        result instanceof InputError || result.labels.every((l) => Number.isFinite(l.x_um + l.y_um + l.w_um + l.h_um)),
      );
    }),
    { seed: 1, numRuns: 150, unbiased: true },
  );
});

test('a file of labels is told by its content where its name says nothing', async () => {
  const csv = 'x_um,y_um,label\n3.2,-7.9,hotspot\n1.5,2,clean';
  for (const content of [OURS, gzipSync(OURS), Buffer.from(`\ufeff${OURS}`, 'utf16le'), csv]) {
    const { labels, notes } = await loadLabels(fileOf(content, 'labels'));
    assert.equal([labels[0].x_um, labels[1].y_um], [3.2, 2]);
    assert.match(notes[0], 'Took 1 hotspot and 1 clean example');
  }
  const [table, ours] = [fileOf(csv, 'known.csv'), fileOf(OURS, 'ours.lyrdb')];
  assert.is((await loadLabelFiles([table, ours], { categories: ['pinch'] })).labels.length, 3);
  assert.match(await refusal(() => loadLabels(table, { categories: ['pinch'] })), 'a CSV file has no categories');
  assert.match(await refusal(() => loadLabelFiles([table, table])), 'given twice');
});

test.run();
