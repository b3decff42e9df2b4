import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parseReport, readLazyReport } from '../../../engine/report/read-report.js';
import { projectRoot } from '../../support/needs.js';
import { refusal } from '../../support/refusal.js';
import { sampleMarker, sampleReport } from '../../support/reports.js';
import { fileOf } from '../../support/wiring.js';

const textOf = (path: string) => readFileSync(join(projectRoot, path), 'utf8');

/** Reads a released report after an edit. */
function readEdited(edit: (report) => void) {
  const report = JSON.parse(textOf('test/fixtures/report-simulation-1.json'));
  edit(report);
  return { written: report, read: parseReport(Buffer.from(JSON.stringify(report)), 'a.json') };
}

test('unknown fields, and any value in a field that the engine does not rely on, are carried along', () => {
  const { written, read } = readEdited((report) => {
    const [layer] = report.summary.layers;
    for (const record of [report, report.summary, report.markers[0], layer, layer.process]) record.later = { a: [1] };
    layer.shapes = 'many';
    delete layer.process.generic;
    delete layer.process.sha256;
    delete report.summary.deck_sha256;
    delete report.summary.technology;
  });
  assert.equal(read, written);
});

test('absent notes and skipped layers are empty, and the counts are taken from the markers', () => {
  const { summary } = readEdited(({ summary }) => {
    for (const field of ['notes', 'skipped_layers', 'warnings']) Reflect.deleteProperty(summary, field);
    summary.errors = 0;
  }).read;
  assert.equal([summary.notes, summary.skipped_layers, summary.errors, summary.warnings], [[], [], 2, 0]);
});

test('a bad value in a field that the engine relies on is refused with its path', async () => {
  for (const [edit, path] of [
    [(report) => (report.markers[1].box_um = [0, 0, 1]), 'markers.1.box_um'],
    [(report) => (report.summary.notes = [1]), 'summary.notes.0'],
    [(report) => (report.summary.layers[0].process.sha256 = 1), 'summary.layers.0.process.sha256'],
    [(report) => delete report.summary.dbu_um, 'summary.dbu_um'],
  ] as const) {
    assert.match(await refusal(async () => readEdited(edit)), `a.json: it is not a report of format 1: ${path}: `);
  }
});

test('a long report is read from a file in any order of its keys, and a bad marker is found however late', async () => {
  const markers = Array.from({ length: 2500 }, (_, x_um) => sampleMarker({ x_um }));
  const { summary } = sampleReport(markers);
  const fileWith = (format = 1) => fileOf(`\ufeff${JSON.stringify({ markers, summary, format })}`, 'a.json');
  assert.equal([...(await readLazyReport(fileWith())).markers], JSON.parse(JSON.stringify(markers)));
  Object.assign(markers[2400], { severity: 'fine' });
  assert.match(await refusal(() => readLazyReport(fileWith())), /format 1: markers\.2400\.severity: .*\(line 1\)/);
  assert.match(await refusal(() => readLazyReport(fileWith(2))), 'format 1: format: ');
});

test('a second list of markers cannot hide the first', async () => {
  const text = textOf('test/fixtures/report-simulation-1.json').replace(/}\s*$/, ', "markers": []}');
  assert.match(await refusal(() => parseReport(Buffer.from(text), 'a.json')), /a\.json: .*line \d+.* "markers" twice/);
});

test("the schema's library is in the engine's bundle, and not in the HTML page's", () => {
  assert.match(textOf('dist/programs/LICENSES.txt'), /^zod /m);
  assert.not.match(textOf('dist/programs/report-page.js'), /zod/i);
});

test("the published types keep their fields' comments", () => {
  assert.match(textOf('dist/engine/report/report.d.ts'), /\/\*\* Higher is worse\. \*\/\s+score:/);
});

test.run();
