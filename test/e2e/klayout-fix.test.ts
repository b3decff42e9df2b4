// One editor serves all of these, so they run in order.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { itemsOf, weakSpotsOf } from '../support/editor-layouts.js';
import { editorTests, until, type Editor } from '../support/editor.js';
import { cell, label, library, rectangle, sref } from '../support/gds-bytes.js';
import { fileOf, narrowGap, neck, pitchSetter } from '../support/wiring.js';

let editor: Editor;
const inKlayout = editorTests(test, (started) => (editor = started));
const path = fileOf(
  library(
    cell('LEAF', ...neck(0, 0)),
    cell('TOP', ...pitchSetter(), sref('LEAF'), sref('LEAF', 0, 3000), ...narrowGap(3000, 0)),
  ),
);

const select = (kind: string) =>
  editor.run(`select_marker([${JSON.stringify(kind)} in text for text in listed(3)].index(True))`);
const content = async () => (await editor.run('layout_state()')).content;
const area = () =>
  editor.run(`pya.Region(layout().cell('TOP').begin_shapes_rec(layout().layer(1, 0))).merged().area()`);
const pixelsOf = (colour: string) =>
  editor.run(
    'image = view().get_screenshot_pixels()',
    `sum(image.pixel(x, y) & 0xFFFFFF == ${colour} for y in range(0, image.height(), 2) for x in range(0, image.width(), 2))`,
  );
const previewPixels = () => pixelsOf('0x00C060');

inKlayout('it asks for unknown rules, previews the fix, and warns of a cell that is placed twice', async () => {
  await editor.open(path);
  assert.match((await editor.scan('fix')).message, 'No marker is selected');
  await editor.run(`select_layer('1/0')`);
  await editor.scan();
  assert.equal(await editor.run('[item.has_image() for item in databases()[-1].each_item()][:3]'), [true, true, true]);
  await select('pinch');
  const before = await content();
  await editor.scan('fix');
  assert.is(await editor.run(`submit('rules', width='0.07')`), 'Give both lengths.');
  await editor.run(`submit('rules', space='0,07')`);
  await editor.settled();
  assert.match(await editor.run(`dialog_text('fix')`), /^Warning: LEAF is placed 2 times.*\nMove the edge at .* 20 nm/);
  assert.ok((await previewPixels()) > 20);
  await editor.run(`widget('fix', 'cancel').click()`);
  assert.equal([await previewPixels(), await content()], [0, before]);
});

inKlayout('applying it is one step for Undo, and a new scan finds the fault gone', async () => {
  const before = await area();
  await editor.scan('fix');
  await editor.run(`widget('fix', 'accept').click()`);
  assert.is(await area(), before + 2 * 220 * 40);
  await editor.run(`window.menu().action('edit_menu.undo').trigger()`);
  assert.equal([await area(), (await editor.run('layout_state()')).undo], [before, false]);
  await editor.run(`window.menu().action('edit_menu.redo').trigger()`);
  assert.match((await editor.scan()).status, '1 error, 0 warnings');
});

inKlayout('a fix is refused once the layout has changed under it, and a cut keeps the properties', async () => {
  await select('bridge');
  await editor.scan('fix');
  await editor.run(
    `for shape in list(layout().cell('TOP').shapes(layout().layer(1, 0)).each()): shape.set_property(1, 'net')`,
    `widget('fix', 'accept').click()`,
  );
  assert.match((await editor.state()).message, 'The layout has changed since the fix was found');
  await editor.scan('fix');
  await editor.run(`widget('fix', 'accept').click()`);
  assert.equal(
    await editor.run(`list({shape.property(1) for shape in layout().cell('TOP').shapes(layout().layer(1, 0)).each()})`),
    ['net'],
  );
  assert.match((await editor.scan()).summary, 'No errors and no warnings');
});

/** A sky130 wire that ends 60 nm from a wide one, which can give way by 80 nm. */
const tip = [rectangle('68/20', -2000, 0, 0, 140), rectangle('68/20', 60, -1000, 400, 1000)];
async function suggested(...cells: Buffer[]) {
  await editor.open(fileOf(library(...cells)));
  await editor.run(`view().active_cellview().cell = layout().cell('TIP')`);
  await editor.run(`click('settings')`, `pick('settings', 'technology', 1)`, `submit('settings')`);
  await editor.scan();
  await select('bridge');
  const { message } = await editor.scan('fix');
  return message ?? (await editor.run(`dialog_text('fix')`));
}

inKlayout(
  'a fix knows of a label, of a via in a cell above the scanned one, and of a layer with no number',
  async () => {
    const labelled = cell('TIP', ...tip, label('68/5', -20, 70));
    assert.match(await suggested(labelled), /\(0.06, 0.0\d+\) \d+ nm right/);
    const above = cell('TOP', sref('TIP'), rectangle('68/44', 115, 0, 265, 150));
    assert.match(await suggested(labelled, above), /No fix: .*label off its shape.*\(68\/5\).*harm another placement/);
    await editor.run(`layout().cell('TIP').shapes(layout().layer(pya.LayerInfo('VIA'))).insert(pya.Box(0, 0, 9, 9))`);
    assert.match((await editor.scan('fix')).message, 'these have no number: VIA');
  },
);

inKlayout('a via that hangs off its metal shows both prints and is mended, and so is a weak spot', async () => {
  const via = [rectangle('68/20', -2000, -60, 60, 210), rectangle('68/44', 0, 0, 150, 150)];
  const pair = [0, 280].map((y) => rectangle('68/20', -2000, 2000 + y, -1200, 2140 + y));
  await editor.open(fileOf(library(cell('TOP', ...via, rectangle('69/20', -60, -90, 210, 1000), ...pair))));
  await editor.scan();
  await select('via-coverage');
  await editor.run(`click('show_why')`);
  await until(async () => /Red: 68\/20 .* Violet: 68\/44/.test(await editor.run('status_message()')));
  await editor.run('view().zoom_box(pya.DBox(-0.2, -0.2, 0.3, 0.3))');
  assert.ok((await pixelsOf('0xA000FF')) > 50, "the via's contour");
  await editor.run(`click('show_why')`);
  await editor.scan('fix');
  await editor.run(`widget('fix', 'accept').click()`);
  await editor.scan();
  assert.equal(await itemsOf(editor), []);

  const spaceMargin = async () =>
    (await weakSpotsOf(editor)).find(({ category }) => category.includes('bridge'))?.values.widening ?? Infinity;
  const before = await spaceMargin();
  await select('bridge');
  await editor.scan('fix');
  await editor.run(`widget('fix', 'accept').click()`);
  await editor.scan();
  assert.ok((await spaceMargin()) > before);
});

test.run();
