// One editor and one model serve all of these, so they run in order.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { listDetectors } from '../../engine/index.js';
import { readLyrdbLabels } from '../../lyrdb-export/read.js';
import { assertSameAsBatch, itemsOf } from '../support/editor-layouts.js';
import { editorTests, until, type Editor } from '../support/editor.js';
import { cell, library, rectangle } from '../support/gds-bytes.js';
import { labelledWiring } from '../support/labelled-wiring.js';
import { klayout } from '../support/programs.js';
import { scratchFolder } from '../support/scratch.js';
import { box, fileOf } from '../support/wiring.js';

let editor: Editor;
const inKlayout = editorTests(test, (started) => (editor = started));

const { shapes, places } = labelledWiring(1, 12);
const path = fileOf(library(cell('TOP', ...shapes, rectangle(2, 0, 0, 500, 500))), 'wiring.gds');
const folder = scratchFolder();
const model = join(folder, 'nécks.hsmodel');
const quoted = JSON.stringify;
const submit = (dialog: string, texts = {}) => editor.run(`submit('${dialog}', **${quoted(texts)})`);
const set = (texts: object) => editor.run(`click('settings')`).then(() => submit('settings', texts));
const detectors = (items) => [...new Set(items.map(({ values }) => values.detector))].sort();
const LEARNERS = listDetectors().flatMap(({ name, trainable }) => (trainable ? [name] : []));
const offeredLearners = () =>
  editor.run(`choice = widget('train', 'detector')`, '[choice.itemText(row) for row in range(choice.count)]');

inKlayout('with no markers, training says where to get some', async () => {
  await editor.open(path);
  assert.match((await editor.scan('train')).message, /nothing to train on.*no markers.*DRC/s);
});

inKlayout('before the engine has run, the learners on offer are those that it listed at the install', async () => {
  const recordPath = join(editor.home, 'salt/klayout_hotspots/installation.json');
  const record = JSON.parse(readFileSync(recordPath, 'utf8'));
  // It stays in the record, where a later test shows that the running engine's list wins.
  record.choices.learners.push('toy');
  writeFileSync(recordPath, JSON.stringify(record));
  await editor.run(
    `drc = view().rdb(view().create_rdb('DRC'))`,
    `drc.create_item(drc.create_cell('TOP').rdb_id(), drc.create_category('width').rdb_id())`,
    `click('train')`,
  );
  const offered = await offeredLearners();
  assert.equal([offered[0], offered.toSorted()], ['dense', [...LEARNERS, 'toy'].sort()]);
  assert.equal(editor.engines(), []);
  await editor.run(`widget('train', 'cancel').click()`, 'view().remove_rdb(0)');
});

inKlayout("offers a scan's markers by kind on their own layer; Stop ends the training and writes nothing", async () => {
  await editor.run(`select_layer('1/0')`);
  await editor.scan();
  await editor.run(`select_layer('2/0')`, `click('train')`);
  const [layer, ticks] = await editor.run(`widget('train', 'layer').currentText, ticks('train', 'categories')`);
  assert.is(layer, '1/0');
  assert.equal([ticks['1/0 ▸ pinch   (4)'], ticks['1/0 ▸ bridge   (4)']], [true, true]);
  await editor.run(`pick('train', 'layer', 1)`);
  assert.match(await submit('train'), 'Tick at least one');
  await editor.run(`pick('train', 'layer', 0)`);
  assert.match(await submit('train', { label_error: '-1' }), 'not a length');
  assert.match(await submit('train', { label_error: '', output: join(folder, 'absent', 'a') }), 'no folder');
  assert.match(await submit('train', { output: fileOf('', 'old.hsmodel') }), 'old.hsmodel exists');

  assert.is(await submit('train', { output: model, effort: '0.1' }), null);
  await until(async () => /training: (?!reading)/.test((await editor.state()).status));
  assert.match(await editor.run(`click('scan')`, `dialog_text('message')`), 'A training is running');
  const { status, message } = await editor.scan('stop');
  assert.match(`${status} ${message}`, /no model trained.*was stopped/s);
  assert.equal([readdirSync(folder), readdirSync(editor.temporary)], [[], []]);
});

inKlayout("trains on the unsaved cell from a DRC's markers, which stay as they are", async () => {
  const saved = join(scratchFolder(), 'drc.lyrdb');
  await editor.run(
    `drc = view().rdb(view().create_rdb('DRC <b>'))`,
    `top, rules = drc.create_cell('TOP'), {name: drc.create_category(name) for name in ('M1.w', 'M1.s')}`,
    `for place in ${quoted([...places, { x: 0, y: 6000, kind: 'neck' }])}:`,
    `    item = drc.create_item(top.rdb_id(), rules['M1.s' if place['kind'] == 'gap' else 'M1.w'].rdb_id())`,
    `    item.add_value(pya.DBox(-0.1, -0.1, 0.1, 0.1).moved(place['x'] / 1000, place['y'] / 1000))`,
    `    item.tags_str = 'waived' if place['kind'] == 'dent' else ''`,
    `drc.save(${quoted(saved)})`,
    `for box in [(-600, 5965, -100, 6035), (-100, 5987, 100, 6013), (100, 5965, 600, 6035)]:`,
    `    layout().top_cell().shapes(layout().layer(1, 0)).insert(pya.Box(*box))`,
    `click('train')`,
    `pick('train', 'database', 1)`,
    `pick('train', 'layer', 1)`,
  );
  await submit('train', { output: model });
  assert.match((await editor.settled()).message, /No model was trained.*2\/0 has no shape at .*\(DRC <b>, item \d+\)/s);

  await editor.run(
    `click('train')`,
    `pick('train', 'database', 1)`,
    `pick('train', 'layer', 0)`,
    `widget('train', 'categories').item(1).setCheckState(pya.Qt.Unchecked)`,
    `browse('train', 'output', ${quoted(join(folder, 'nécks'))})`,
  );
  const before = await editor.run('layout_state()');
  await submit('train', { label_error: '0,01', effort: '0.02' });
  const { trained, status } = await editor.settled(120);
  assert.match(trained, /from 5 hotspots.*and 4 clean labels.*recall.*false alarms.*Left out 4 items in other/s);
  assert.equal([status, readdirSync(folder)], ['Hotspots: trained nécks.hsmodel', ['nécks.hsmodel']]);
  assert.is(JSON.parse(readFileSync(model, 'utf8')).trained_on.label_error_um, 0.01);
  assert.equal(await editor.run('layout_state(), drc.filename()'), [before, saved]);
  assert.equal(readdirSync(editor.temporary), []);
});

inKlayout("once the model is used, the simulator's markers do not vanish as if they were mended", async () => {
  await editor.run(`widget('trained', 'accept').click()`, 'view().remove_rdb(1)');
  const simulated = await itemsOf(editor);
  await editor.run('view().zoom_box(pya.DBox(-2, -2, 8, 2))');
  const { summary } = await editor.scan('scan_visible');
  assert.match(summary, /by nécks.hsmodel.*has changed, so this check cannot clear/s);
  const mixed = await itemsOf(editor);
  assert.equal(detectors(mixed), ['dense', 'physics']);
  assert.is(mixed.filter(({ values }) => values.detector === 'physics').length, simulated.length);

  assert.match((await editor.scan()).summary, /physics did not run this time.*Hotspots\s+in\s+TOP/s);
  assert.equal([await itemsOf(editor, 'databases()[0]'), detectors(await itemsOf(editor))], [mixed, ['dense']]);
  assert.is(await editor.run('len({database.name() for database in databases()})'), 2);
});

inKlayout("Show why on a model's marker draws the simulator's contour, and says so", async () => {
  await editor.run(`widget('summary', 'accept').click()`, `click('show_why')`);
  const legend = await until(() => editor.run(`overlay_centre() and 'Red:' in status_message() and status_message()`));
  assert.match(legend, "not the model's reason");
  await editor.run(`click('show_why')`);
});

inKlayout('Settings shows the model and takes a recall, and a scan finds what the batch does', async () => {
  await editor.run('window.close_all()', `click('settings')`);
  assert.equal(await editor.run(`widget('settings', 'model').text, widget('settings', 'detector').text`), [
    model,
    'Scans run the model instead of the simulator.',
  ]);
  assert.match(await submit('settings', { recall: '98' }), 'not a recall');
  await submit('settings', { recall: '0.8' });
  await editor.open(path);
  await editor.run(`select_layer('2/0')`);
  const { status, summary } = await editor.scan();
  assert.match(status, /on layer 1\/0 in TOP, by nécks.hsmodel$/);
  assert.is(summary, null);
  assertSameAsBatch(await itemsOf(editor), path, '--model', model, '--recall', '0.8');

  await editor.run(`click('train')`);
  await set({ recall: '' });
  assert.match((await editor.scan()).summary, 'The model or its recall has changed');
  assert.match(await submit('train'), 'unloaded or replaced');
  await editor.run(`widget('train', 'cancel').click()`);
});

inKlayout('a model warns of another pitch, fails without its layer or if damaged, and can be cleared', async () => {
  const coarse = Array.from({ length: 20 }, (_, i) => box(0, 600 * i, 5000, 600 * i + 300));
  await editor.open(fileOf(library(cell('TOP', ...coarse))));
  assert.match((await editor.scan()).summary, /pitch of 6\d\d nm.*trained on\s+140/s);
  assert.match((await editor.scan()).status, 'Hotspots: Wrong pitch for the model.');

  await editor.run('layout().set_info(0, pya.LayerInfo(7, 0))');
  assert.match((await editor.scan()).message, /not checked.*1\/0.*Settings has a model/s);

  const damaged = fileOf(readFileSync(model).subarray(0, 500), 'cut.hsmodel');
  await editor.run(`click('settings')`, `browse('settings', 'model', ${quoted(damaged)})`, `submit('settings')`);
  assert.match((await editor.scan()).message, /not checked.*cut.hsmodel: the model is damaged/s);

  await set({ model: '', layers: '7/0' });
  assert.match((await editor.scan()).summary, /pitch 6\d\d nm, process/);
});

inKlayout("offers each of the engine's learners, and trains the chosen one", async () => {
  await set({ layers: '' });
  await editor.open(path);
  await editor.run(`select_layer('1/0')`);
  await editor.scan();
  await editor.run(`click('train')`);
  const offered = await offeredLearners();
  assert.equal(offered.toSorted(), LEARNERS.toSorted());
  const output = join(scratchFolder(), 'quick.hsmodel');
  await editor.run(`pick('train', 'detector', ${offered.indexOf('fragment-cascade')})`);
  await submit('train', { output, effort: '0.02' });
  await editor.settled(120);
  assert.is(JSON.parse(readFileSync(output, 'utf8')).detector, 'fragment-cascade');
});

inKlayout('the markers that are sent give the labels that their saved file gives', async () => {
  const samples = scratchFolder();
  klayout('lyrdb_samples.py', { folder: samples });
  for (const name of ['deep.lyrdb', 'shapes.lyrdb.gz']) {
    const [saved, sent] = [join(samples, name), join(samples, `sent-${name}.lyrdb`)];
    await editor.run(
      'from klayout_hotspots.marker_file import write_markers',
      'from klayout_hotspots.tasks import Task',
      `database, sink = pya.ReportDatabase(''), open(${quoted(sent)}, 'wb', 0)`,
      `database.load(${quoted(saved)})`,
      'task = Task(write_markers(database, sink))',
    );
    await until(() => editor.run('task.done'));
    const labelsOf = async (file: string) =>
      (await readLyrdbLabels(file)).labels.map((label) => ({ ...label, origin: undefined }));
    assert.equal(await labelsOf(sent), await labelsOf(saved));
  }
});

test.run();
