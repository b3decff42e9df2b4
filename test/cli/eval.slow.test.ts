import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { readLyrdbLabels } from '../../lyrdb-export/read.js';
import { needs } from '../support/needs.js';
import { engine, klayout } from '../support/programs.js';
import { sampleMarker, sampleReport } from '../support/reports.js';
import { scratchFolder } from '../support/scratch.js';
import { fileOf } from '../support/wiring.js';

const CELL = `<b>&"it's"`;
const MARKERS = [sampleMarker(), sampleMarker({ x_um: 9, y_um: 9, box_um: [8, 8, 10, 10], score: 1.1 })];
const report = fileOf(JSON.stringify(sampleReport(MARKERS, { cell: CELL, region_um: [-20, -20, 20, 20] })), 'r.json');
const found = fileOf('x_um,y_um,label\n3.5,-7.9,hotspot', 'found.csv');
const missed = fileOf('x_um,y_um,w_um,h_um,label\n-5,5,1,2,hotspot', `<it's>.csv`);

const folder = scratchFolder();
const [json, svg, lyrdb] = ['figures.json', 'curve.svg', 'mistakes.lyrdb'].map((name) => join(folder, name));
const given = [report, '--labels', found, '--labels', missed, '--tolerance', '0.5'];
const run = engine('eval', ...given, '-o', json, '-o', svg, '-o', lyrdb);

test('the figures are printed, and --json prints what -o writes', () => {
  assert.is(run.status, 0, run.stderr);
  assert.match(run.stdout, /Recall +50 %\n +False alarms +1 \(816\.3 per mm²\)\n +Precision +50 %/);
  const figures = JSON.parse(engine('eval', ...given, '--json').stdout);
  assert.equal(figures, JSON.parse(readFileSync(json, 'utf8')));
  assert.equal(figures.curve.at(-1), { threshold: 1.1, hits: 1, false_alarms: 1 });
});

test('the plot keeps names as text, and its dot lies at the ticks of the figures', () => {
  const text = readFileSync(svg, 'utf8');
  assert.is(XMLValidator.validate(text), true);
  const plot = new XMLParser({ ignoreAttributes: false, attributeNamePrefix: '' }).parse(text).svg;
  const saying = (content: string | number) => plot.text.find((element) => element['#text'] === content);
  assert.ok(saying(`chip.oas, cell ${CELL}`) && saying('Recall (%)'));
  const { cx, cy } = plot.circle.at(-1);
  assert.is(cx, saying(1).x);
  assert.ok(Number(cy) < saying(40).y && Number(cy) > saying(60).y);
  assert.ok(plot.polyline.points.endsWith(`${cx},${cy}`));
});

needs(test, 'klayout')('KLayout loads the misses and the false alarms', () => {
  const { top_cell, items } = JSON.parse(klayout('read_lyrdb.py', { path: lyrdb }));
  assert.is(top_cell, CELL);
  assert.equal(
    items.map(({ category, box, tags, values }) => [category, box, tags, values]),
    [
      [['missed'], [-5.5, 4, -4.5, 6], [], { label: `${missed}, line 2` }],
      [['false_alarm'], [8, 8, 10, 10], ['clean'], { score: 1.1, kind: 'bridge' }],
    ],
  );
});

test('read back as labels, misses are hotspots and false alarms are clean', async () => {
  const { labels } = await readLyrdbLabels(lyrdb, { cell: CELL });
  assert.equal(
    labels.map(({ x_um, isHotspot }) => [x_um, isHotspot]),
    [
      [-5, true],
      [9, false],
    ],
  );
});

for (const [args, message] of [
  [[report, '--labels', fileOf('x_um,y_um,label\n50,50,clean', 'far.csv')], "No label lies in the report's region"],
  [[report, '--labels', lyrdb, '--category', 'pinch'], 'It has "missed", "false_alarm"'],
  [[report, '--labels', found, '--tolerance', '-1'], '--tolerance takes a length of 0 or more'],
  [[lyrdb, '--labels', found], 'it is not a JSON report'],
] as const) {
  test(`exit code 2 and no file: ${message}`, () => {
    const empty = scratchFolder();
    const { status, stdout, stderr } = engine('eval', ...args, '-o', join(empty, 'curve.svg'));
    assert.equal([status, stdout, readdirSync(empty)], [2, '', []]);
    assert.match(stderr, message);
  });
}

test.run();
