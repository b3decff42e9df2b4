import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { assertSameAsBatch, itemsOf } from '../support/editor-layouts.js';
import { editorTests, until, type Editor } from '../support/editor.js';
import { gdsOf, threeBars } from '../support/technologies.js';
import { fileOf } from '../support/wiring.js';

let editor: Editor;
const inKlayout = editorTests(test, (started) => (editor = started));

async function openBars() {
  const path = fileOf(gdsOf(threeBars()));
  await editor.open(path);
  return path;
}

async function answer(dialog: string, row: number) {
  await editor.run(`pick('${dialog}', 'technology', ${row})`, `widget('${dialog}', 'accept').click()`);
  return editor.settled();
}

const asSky130 = async (path: string) => assertSameAsBatch(await itemsOf(editor), path, '--technology', 'sky130');

inKlayout('a layout that shows too little is offered the maps that have its layers, once', async () => {
  const path = await openBars();
  assert.match((await editor.scan()).question, 'Which layers');
  assert.match((await answer('layers', 0)).status, /errors?, .* on layer 68\/20 \(sky130\) in TOP$/);
  await asSky130(path);
  assert.is((await editor.scan()).question, null);
  await editor.run(`click('show_why')`);
  await until(() => editor.run('overlay_centre()'));
  await editor.run(`click('show_why')`);
});

inKlayout('the plugin asks instead of guessing, and a guess that the user wants is called one', async () => {
  await openBars();
  await editor.run(`select_layer('68/20')`);
  assert.match((await editor.scan()).question, /Which technology.*sky130's met1 has at least 140/s);
  await editor.run(`widget('technology', 'cancel').click()`);
  assert.is((await editor.settled()).status, 'Hotspots: not checked');

  await editor.scan();
  const { status, summary } = await answer('technology', 1);
  assert.match(status, /^Hotspots: The process is a guess: name it in Settings\. No hotspots/);
  assert.match(summary, /^The process is a guess/);
  assert.is((await editor.scan()).question, null);

  const path = await openBars();
  await editor.run(`select_layer('68/20')`);
  await editor.scan();
  await answer('technology', 0);
  await asSky130(path);
});

inKlayout("the layout's technology in KLayout is a hint", async () => {
  const path = await openBars();
  await editor.run(`pya.Technology.create_technology('sky130A')`, `view().active_cellview().technology = 'sky130A'`);
  assert.is((await editor.scan()).question, null);
  await asSky130(path);
});

inKlayout('Settings names the technology', async () => {
  await editor.run(`click('settings')`, `pick('settings', 'technology', 1)`, `submit('settings')`);
  const path = await openBars();
  assert.is((await editor.scan()).question, null);
  await asSky130(path);
  assert.is(await editor.run(`click('settings')`, `widget('settings', 'technology').currentText`), 'sky130');
});

test.run();
