import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { assertSameAsBatch, cleanFile, faultyFile, itemsOf, weakSpotsOf } from '../support/editor-layouts.js';
import { startEditor, until, type Editor } from '../support/editor.js';
import { faultyRowsFile } from '../support/faulty-rows.js';
import { cell, library, rectangle, sref } from '../support/gds-bytes.js';
import { needs } from '../support/needs.js';
import { scratchFolder } from '../support/scratch.js';
import { fileOf, narrowGap, neck, pitchSetter } from '../support/wiring.js';

let editor: Editor;
const inKlayout = (name: string, body: () => Promise<void>) =>
  needs(
    test,
    'klayout',
    'xvfb',
  )(name, async () => {
    editor ??= await startEditor();
    await editor.run('window.close_all()');
    await body();
  });
test.after(async () => void (await editor?.kill()));

async function scanned(path: string, mode = 1) {
  await editor.open(path, mode);
  await editor.run(`select_layer('1/0')`);
  return editor.scan();
}

const places = (items) => items.map(({ values }) => Math.round(values.x_um) + 0).sort((a, b) => a - b);
const zoomTo = (x: number, y: number) =>
  editor.run(`view().zoom_box(pya.DBox(${x - 2}, ${y - 2}, ${x + 2}, ${y + 2}))`);
const overlayAt = (x: number, y: number) =>
  until(async () => {
    const centre = await editor.run('overlay_centre()');
    return centre && Math.hypot(centre[0] - x, centre[1] - y) < 0.15;
  }, 15);

/** The cell PART, with faults at (0, 0) and (10, 0) µm, turned by 90° and placed at (50, 20) and (80, 20) µm. */
const nestedFile = (part = 'PART') =>
  fileOf(
    library(
      cell(part, ...pitchSetter(), ...neck(0, 0), ...narrowGap(10_000, 0)),
      cell('TOP', ...neck(0, 0), ...[50_000, 80_000].map((x) => sref(part, x, 20_000, { angle: 90 }))),
    ),
  );

inKlayout('asks for the layer once, and opens the browser on the worst of the markers that a batch finds', async () => {
  const path = faultyRowsFile();
  await editor.open(path);
  const before = await editor.run('layout_state()');
  await editor.run(`click('scan')`);
  await until(async () => (await editor.state()).question);
  await editor.run(`widget('layers', 'accept').click()`);
  const { status, browser, message } = await editor.settled();
  assert.equal([status, browser, message], ['Hotspots: 3 errors, 0 warnings on layer 1/0 in ROWS', true, null]);

  const items = await itemsOf(editor);
  assertSameAsBatch(items, path, '--layer', '1/0');
  assert.equal(
    (await editor.run(`[row[visible_list()[0].index('score')] for row in visible_list()[1:]]`)).map(Number),
    [...items, ...(await weakSpotsOf(editor))].map(({ values }) => values.score),
  );
  assert.match(await editor.run(`browser('info_text').toPlainText()`), items[0].category.split('.')[2]);
  assert.ok(await editor.run(`view().box().center().distance(pya.DBox(${items[0].box}).center()) < 0.05`));
  assert.equal(await editor.run('layout_state()'), before);

  const engines = editor.engines();
  assert.is((await editor.scan()).status, status);
  assert.equal([engines.length, editor.engines()], [1, engines]);
  assert.equal(readdirSync(editor.temporary), []);
});

inKlayout('replaces its own result for the cell and no other, however often', async () => {
  await editor.open(faultyFile());
  await editor.run(`select_layer('1/0')`, `view().create_rdb('Hotspots in TOP')`);
  // More often than a connection could hold the files, were they not released.
  for (let i = 0; i < 17; i++) assert.is((await editor.scan(i ? 'scan_visible' : 'scan')).message, null);
  await editor.run('view().reload_layout(0)', `select_layer('1/0')`);
  await editor.scan();
  assert.equal(await editor.run('len(databases()), databases()[0].num_items()'), [2, 0]);
  assert.is((await itemsOf(editor)).length, 3);
});

inKlayout('a fault edited away without saving goes, and the other markers stay with their marks', async () => {
  await scanned(faultyFile());
  const row = (await itemsOf(editor)).findIndex(({ category }) => category.includes('bridge'));
  await editor.run(`select_marker(${row})`, `browser('waive_pb').click()`, `browser('important_pb').click()`);
  const picture = () =>
    editor.run(`next(item.image_str for item in databases()[0].each_item() if 'waived' in item.tags_str)`);
  const enginePicture = await picture();
  await editor.run(`browser('photo_pb').click()`);
  const snapshot = await picture();
  assert.ok(snapshot && snapshot !== enginePicture);
  const stay = (await itemsOf(editor)).filter(({ values }) => values.x_um > 5);
  assert.equal(stay.map(({ tags }) => tags.includes('waived')).sort(), [false, true]);

  await editor.run(`layout().top_cell().shapes(layout().layer(1, 0)).insert(pya.Box(-200, -35, 200, 35))`);
  await zoomTo(0, 0);
  const before = await editor.run('layout_state(), view().box()');
  const { status } = await editor.scan('scan_visible');
  assert.match(status, '2 errors, 0 warnings, new and kept');
  assert.equal(await itemsOf(editor), stay);
  assert.ok((await picture()) === snapshot, "the user's snapshot stays");
  assert.equal(await editor.run('layout_state(), view().box()'), before);
  assert.is(before[0].modified, true);
});

inKlayout('a mark that is made while a scan runs is in its result', async () => {
  await scanned(faultyFile());
  await editor.run('earlier = databases()[0]', 'delay = list_markers_after(1000)');
  await editor.run('release = hold_answer_to("scan")', `click('scan')`);
  await until(() => editor.run('len(held_jobs)'));
  await editor.run('select_marker(2)', `browser('important_pb').click()`, 'release()', 'list_markers_after(delay)');
  assert.is((await editor.settled()).message, null);
  assert.equal(await editor.run('[database is earlier for database in databases()]'), [false]);
  assert.equal(
    (await itemsOf(editor)).map(({ tags }) => tags.includes('important')),
    [false, false, true],
  );
});

inKlayout('a running scan lists its markers as provisional, and marks made there outlive it', async () => {
  const tagsByPlace = async () =>
    (await itemsOf(editor)).toSorted((a, b) => a.box[0] - b.box[0]).map(({ tags }) => tags.split(',').sort().join());
  const markAt = (x: number, button: string) =>
    editor.run(
      `select_marker([round(item['box'][0] / 10) for item in items(databases()[-1])].index(${x / 10}))`,
      `browser('${button}').click()`,
    );
  async function startHeldScan() {
    await editor.run('held_jobs.clear()', 'release = hold_answer_to("scan")', `click('scan')`);
    await until(() => editor.run(`held_jobs and state()['browser'] and listed(5) == 3 * ['provisional'] or None`));
    assert.match(await editor.run(`browser('rdb_cb').currentText`), /^PROVISIONAL.* in TOP/);
  }
  await editor.open(faultyFile());
  await editor.run(`select_layer('1/0')`, 'delay = list_markers_after(0)');
  await startHeldScan();
  assert.ok(await editor.run('view().box().width() > 20'), 'the view goes to no marker');
  await markAt(0, 'waive_pb');
  await editor.run(`click('stop')`);
  const { status, browser } = await editor.settled();
  assert.equal([status, browser, await editor.run('len(databases())')], ['Hotspots: not checked', false, 0]);

  await editor.scan();
  const plain = (await tagsByPlace())[2];
  assert.equal(await tagsByPlace().then((tags) => tags.map((tag) => tag.includes('waived'))), [true, false, false]);
  await startHeldScan();
  await markAt(0, 'important_pb');
  await markAt(10, 'important_pb');
  await editor.run('release()', 'list_markers_after(delay)');
  assert.match((await editor.settled()).status, '3 errors');
  const [first, second, third] = await tagsByPlace();
  assert.ok(/important.*waived/.test(first) && /important/.test(second) && third === plain, `${[first, second]}`);
  assert.equal(await editor.run(`len(databases()), 'provisional' in listed(5)`), [1, false]);
});

inKlayout('of a large cell, Scan visible area sends only a part, and finds what a batch finds there', async () => {
  const path = join(scratchFolder(), 'large.oas');
  await editor.open(nestedFile());
  await editor.run(
    `shapes = layout().top_cell().shapes(layout().layer(1, 0))`,
    `for i in range(40_000): shapes.insert(pya.Box(0, 0, 900, 70).moved(1000 * (i % 200) - 400_000, 140 * (i // 200)))`,
    `shapes.insert(pya.Box(300_000, 300_000, 301_000, 300_070))`,
    `shapes.insert(pya.Box(-300_000, -300_000, -301_000, -300_070))`,
    // It starts beside the second PART, and ends far outside the first clip.
    `shapes.insert(pya.Box(81_000, 21_000, 111_000, 21_030))`,
    `for i in range(60): shapes.insert(pya.Box(84_000, 10_000, 114_000, 10_070).moved(0, 140 * i))`,
    `select_layer('1/0')`,
    'sizes = record_uploads()',
  );
  const sent = () => editor.run('last, sizes[:] = sizes[:], []', 'last');
  await zoomTo(50, 20);
  await editor.scan('scan_visible');
  const [whole] = await sent();

  await editor.run(`shapes.insert(pya.Box(78_500, 19_000, 78_530, 19_600))`, `layout().write(${JSON.stringify(path)})`);
  await zoomTo(80, 20);
  assert.match((await editor.scan('scan_visible')).status, '4 errors, 0 warnings, new and kept');
  const sizes = await sent();
  assert.ok(sizes.length > 1 && sizes.every((size) => size < whole / 100), `${sizes} of ${whole}`);
  assertSameAsBatch(await itemsOf(editor), path, '--layer', '1/0', '--region', '48,18,82,22');

  // Opened again, the database of a clip still tells whether the layout is the one that was scanned.
  await editor.run('view().remove_rdb(0)');
  await editor.scan('scan_visible');
  assert.ok((await sent())[0] < whole / 100);
  await editor.run('file = databases()[0].filename()', 'view().remove_rdb(0)', 'open_markers(file)');
  await until(() => editor.run('listed(3)[:1] or None'));
  const warning = () =>
    editor.run(
      'select_marker(0)',
      `click('waive')`,
      `text = widget('waive', 'warning') and widget('waive', 'warning').text`,
      `widget('waive', 'cancel').click()`,
      'text',
    );
  assert.is(await warning(), null);
  await editor.run(`shapes.insert(pya.Box(81_000, 21_000, 82_000, 21_070))`);
  assert.match(await warning(), 'The layout has changed');

  // A layer that reaches further moves the cell's edge.
  await editor.run(`shapes.insert(pya.Box(400_000, 0, 401_000, 70))`);
  await editor.scan('scan_visible');
  assert.ok((await sent())[0] > whole / 2);
});

inKlayout('a clean result says what was checked, opens on its weak spots, and replaces the markers', async () => {
  const { summary, browser } = await scanned(cleanFile());
  assert.match(
    summary,
    /^No hotspots on layer 1\/0 in TOP. The browser lists \d+ weak spots?\nChecked .* of clean.gds, cell TOP.\n +Layer 1\/0: pitch 140/,
  );
  const [{ box, values }] = await weakSpotsOf(editor);
  assert.equal([browser, values.severity, await itemsOf(editor)], [true, 'info', []]);
  assert.ok(await editor.run(`view().box().center().distance(pya.DBox(${box}).center()) < 0.05`));
  await editor.run(`click('show_why')`);
  await until(() => editor.run('overlay_centre()'));
  await editor.run(`click('show_why')`);
  assert.match((await editor.scan('waive')).message, /nothing to waive.*A weak spot passes/s);
  assert.match((await editor.scan('train')).message, 'This view has no markers');
  await editor.run(`browser('important_pb').click()`);
  assert.is((await editor.scan()).summary, null);
  assert.match((await weakSpotsOf(editor))[0].tags, 'important');

  await scanned(faultyFile());
  await editor.run(`layout().top_cell().shapes(layout().layer(1, 0)).insert(pya.Box(-2000, -500, 22000, 500))`);
  assert.match((await editor.scan()).summary, 'No hotspots');
  assert.equal(await itemsOf(editor), []);
});

inKlayout('checks the active layout, and puts the result in the view that asked', async () => {
  const path = faultyFile();
  await editor.open(cleanFile());
  await editor.open(path, 2);
  await editor.run(
    'asked = view()',
    'view().set_active_cellview_index(1)',
    `view().current_layer = view().begin_layers().next()`,
  );
  await editor.run(`click('scan')`, 'window.create_layout(1)');
  assert.is((await editor.settled()).browser, false);
  assert.equal(await editor.run('view().num_rdbs(), asked.num_rdbs()'), [0, 1]);
  assertSameAsBatch(await itemsOf(editor, 'asked.rdb(0)'), path, '--layer', '1/0');

  await editor.run('window.select_view(0)');
  await until(async () => (await editor.state()).browser);
  assert.match(await editor.run(`browser('layout_cb').currentText`), 'faulty.gds');
});

inKlayout(
  'checks a sub-cell that is shown as the top, whatever its name, and keeps a result for each cell',
  async () => {
    const name = '<b>Zäh 1</b>';
    const path = nestedFile(name);
    await scanned(path);
    await editor.run(`top_level('MarkerBrowserDialog').close()`, `view().active_cellview().cell_name = '${name}'`);
    assert.match((await editor.scan()).status, `in ${name}`);
    assertSameAsBatch(await itemsOf(editor, 'databases()[0]'), path, '--layer', '1/0');
    assertSameAsBatch(await itemsOf(editor, 'databases()[1]'), path, '--layer', '1/0', '--cell', name);
  },
);

inKlayout('finds the visible area through a descended context, a shifted layout and a turned view', async () => {
  await editor.open(nestedFile());
  await editor.run(
    `node = view().begin_layers().current()`,
    `node.source = '1/0@1 (r0 100,0)'`,
    `view().current_layer = view().begin_layers()`,
    `view().set_config('global-trans', 'm45')`,
    `view().descend([pya.InstElement(max(layout().top_cell().each_inst(), key=lambda i: i.trans.disp.x))], 0)`,
  );
  await zoomTo(180, 30);
  assert.match(
    (await editor.scan('scan_visible')).status,
    '1 error, 0 warnings on layer 1/0 in the visible area of PART',
  );
  assert.equal(places(await itemsOf(editor)), [10]);
  await editor.run(`click('show_why')`);
  await overlayAt(110, 0);

  // Set to stay in a parent cell, the browser goes to an instance of its own choice.
  await editor.run(
    `view().set_config('rdb-context-mode', 'current-cell')`,
    `view().active_cellview().cell_name = 'TOP'`,
  );
  const [x, y] = await editor.run('select_marker(0)', 'centre = view().box().center()', 'centre.x, centre.y');
  assert.is(Math.round(y), 30);
  await overlayAt(x, y);
  await editor.run(`click('show_why')`);
});

inKlayout('PCells and library cells are checked as they would be saved', async () => {
  const saved = join(scratchFolder(), 'saved.gds');
  await editor.open(cleanFile());
  await editor.run(
    `parts = pya.Library()`,
    `parts.layout().read(${JSON.stringify(faultyFile())})`,
    `parts.layout().top_cell().name = 'PART'`,
    `parts.register('Parts')`,
    `top = layout().top_cell()`,
    `dot = layout().create_cell('CIRCLE', 'Basic', {'layer': pya.LayerInfo(1, 0), 'actual_radius': 0.015, 'npoints': 8})`,
    `top.insert(pya.CellInstArray(dot.cell_index(), pya.Trans(3000, 3000)))`,
    `top.insert(pya.CellInstArray(layout().create_cell('PART', 'Parts').cell_index(), pya.Trans(0, 20000)))`,
    `select_layer('1/0')`,
  );
  const before = await editor.run('layout_state()');
  await editor.scan();
  assert.equal(await editor.run('layout_state()'), before);
  const items = await itemsOf(editor);
  assert.equal([...new Set(items.map(({ values }) => values.cell))].sort(), ['CIRCLE', 'PART']);
  await editor.run(`layout().write(${JSON.stringify(saved)})`);
  assertSameAsBatch(items, saved, '--layer', '1/0');
});

inKlayout('a layer with only a name is given no number, and is reported as not checked', async () => {
  await editor.open(faultyFile());
  await editor.run(
    `layout().top_cell().shapes(layout().layer('METAL')).insert(pya.Box(0, 0, 900, 30))`,
    `click('scan')`,
  );
  await until(async () => (await editor.state()).question);
  assert.is(await editor.run(`widget('layers', 'layers').count`), 1);
  await editor.run(`widget('layers', 'accept').click()`);
  const { summary, status } = await editor.settled();
  assert.match(summary, 'Not checked, since they have a name and no number: METAL.');
  assert.match(status, /3 errors.*\(1 note\)/);
});

inKlayout('Show why follows the selection, survives a scan, can be cleared, and leaves the layout alone', async () => {
  await scanned(faultyFile());
  const before = await editor.run('layout_state()');
  const items = await itemsOf(editor);
  await editor.run(`click('show_why')`);
  for (const [row, { values }] of items.entries()) {
    await editor.run(`select_marker(${row})`);
    await overlayAt(values.x_um, values.y_um);
  }
  assert.is((await editor.scan()).message, null);
  await overlayAt(items[0].values.x_um, 0);
  assert.is((await editor.scan('scan_visible')).message, null);
  await overlayAt(items[0].values.x_um, 0);
  await editor.run(`click('show_why')`);
  assert.equal(await editor.run(`overlay_centre(), action('show_why').checked`), [null, false]);

  await editor.run(`top_level('MarkerBrowserDialog').close()`);
  await zoomTo(10.5, 0);
  await editor.run(`click('show_why')`);
  await overlayAt(items.find(({ category }) => category.includes('bridge')).values.x_um, 0);
  assert.equal(await editor.run('layout_state()'), before);

  await editor.run('window.close_all()');
  await until(() => editor.run(`not action('show_why').checked`));
  assert.is((await editor.state()).message, null);
});

inKlayout('Show print needs no scan, takes the visible layers, and goes when cleared or with its cell', async () => {
  const far = rectangle(1, 40_000, 40_000, 41_000, 40_070);
  const top = cell('TOP', ...pitchSetter(), ...neck(0, 0), far, rectangle(2, -500, 900, 500, 970), sref('EMPTY'));
  await editor.open(fileOf(library(cell('EMPTY'), top)));
  await editor.run(`for node in view().each_layer(): node.visible = node.source_layer == 1`);
  assert.match((await editor.scan('show_print')).message, /is too large. Zoom in/);
  await zoomTo(20, 20);
  assert.match((await editor.scan('show_print')).message, 'The area has no shapes on 1/0.');

  await zoomTo(0.5, 0.5);
  const before = await editor.run('layout_state()');
  assert.match((await editor.scan('show_print')).status, 'Red: 1/0 as printed');
  await overlayAt(0, 0);
  await editor.run(`click('clear_print')`);
  assert.equal(await editor.run(`overlay_centre(), action('clear_print').enabled, layout_state()`), [
    null,
    false,
    before,
  ]);

  await editor.run(`for node in view().each_layer(): node.visible = True`);
  assert.match((await editor.scan('show_print')).status, '2 layers as printed');
  await editor.run(`view().active_cellview().cell_name = 'EMPTY'`);
  await until(() => editor.run(`not action('clear_print').enabled`));
});

inKlayout('a known technology needs no choice, and no summary gets in front of its markers', async () => {
  const bars = [50, 65, 65, 65, 70, 70, 70].map((width, i) => rectangle(9 + i, 0, 0, 900, width));
  const path = fileOf(library(cell('TOP', ...bars, rectangle(11, 0, 1000, 900, 1020))));
  await editor.open(path);
  const { status, browser } = await editor.scan();
  assert.match(status, /1 error, 0 warnings on 7 layers \(nangate45\) in TOP$/);
  assertSameAsBatch(await itemsOf(editor), path);
  assert.equal([browser, (await editor.settled()).summary], [true, null]);
});

test.run();
