// Marker databases of engine batch, opened in KLayout. One editor serves all of these, so they run in order.
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadWaivers } from '../../engine/index.js';
import { editorTests, until, type Editor } from '../support/editor.js';
import { projectRoot } from '../support/needs.js';
import { engine, klayout } from '../support/programs.js';
import { scratchFolder } from '../support/scratch.js';
import { fileOf, flat, narrowGap, neck } from '../support/wiring.js';

let editor: Editor;
const inKlayout = editorTests(test, (started) => (editor = started));
const folder = scratchFolder();
const [layout, database, waivers] = ['chip.gds', 'chip.lyrdb', 'waivers.yaml'].map((name) => join(folder, name));

async function openMarkers(path: string) {
  await editor.run(`open_markers(${JSON.stringify(path)})`);
  await until(() => editor.run('listed(3)[:1] or None'));
}
const fixText = () => until(() => editor.run(`dialog_text('fix') or dialog_text('message')`));

inKlayout("a batch's database opens as a list that reads, worst first", async () => {
  const deck = join(folder, 'deck.yaml');
  copyFileSync(join(projectRoot, 'examples/example.gds'), layout);
  copyFileSync(join(projectRoot, 'examples/deck.yaml'), deck);
  assert.is(engine('batch', layout, '--deck', deck, '--weak-spots', '0', '-o', database).status, 1);
  // What follows must come from the database alone.
  writeFileSync(deck, 'gone');
  await editor.open(layout);
  await openMarkers(database);
  const rows = await editor.run('visible_list()');
  assert.equal(
    rows.map((row) => row.slice(0, 6).join('|')),
    [
      'rank|layer_name|kind|prints|in_cell|severity',
      '1|active|via-coverage|69.2 % covered|TAP_TIGHT|error',
      '2|poly|end-cap|41.5 nm, drawn 55|INV_TIGHT|error',
      '3|active|bridge|70.3 nm, drawn 80|AOI21|warning',
    ],
  );
  assert.match(rows[1].at(-1), /^'1\/0'\.'via-coverage'\.'?[\da-f]{10}/);
});

inKlayout('Show why and Suggest fix work on it, with the deck that it records', async () => {
  await editor.run('select_marker(2)', 'view().zoom_box(pya.DBox(1.3, 1.7, 3.3, 3.7))', `click('show_why')`);
  const [x, y] = await until(() => editor.run(`'Red:' in status_message() and overlay_centre()`));
  assert.ok(Math.hypot(x - 2.305, y - 2.714) < 0.2, `${[x, y]}`);
  assert.is((await editor.state()).message, null);
  await editor.run(`click('show_why')`, `click('fix')`);
  // Under the default limits this place passes, and without the deck's wells its edges may not move.
  assert.match(await fixText(), /Move the edge.*printed space 70 → \d+ nm/s);
  assert.is(await editor.run(`widget('fix', 'warning')`), null);
});

inKlayout(
  'after an edit, each action says that the layout has changed, and a scan that its limits differ',
  async () => {
    await editor.run(`widget('fix', 'accept').click()`, 'select_marker(1)', `click('fix')`);
    await until(() => editor.run(`dialog_text('fix') and 'end cap' in dialog_text('fix')`));
    assert.match(
      await editor.run(`widget('fix', 'warning').text`),
      /changed since the scan of chip\.lyrdb: it has been edited/,
    );
    await editor.run(`widget('fix', 'cancel').click()`, `click('show_why')`);
    assert.match(await until(() => editor.run(`dialog_text('message')`)), 'The layout has changed');
    await editor.run(`click('show_why')`, `click('waive')`);
    assert.match(await editor.run(`widget('waive', 'warning').text`), 'The layout has changed');
    await editor.run(`widget('waive', 'cancel').click()`, 'view().zoom_box(pya.DBox(2, 2.4, 2.6, 3))');
    assert.match((await editor.scan('scan_visible')).summary, /limits\s+differ\s+from\s+those\s+of\s+chip\.lyrdb/);
    assert.is(await editor.run('databases()[0].filename()'), database);
  },
);

inKlayout('Waive writes what engine waive writes, keeps the pictures, and leaves the opened file alone', async () => {
  const bytes = readFileSync(database);
  await editor.run('window.close_all()');
  await editor.open(layout);
  await openMarkers(database);
  const before = await editor.run('items(databases()[0])');
  await editor.run('select_marker(0)', `click('waive')`, `submit('waive', reason='A well tap')`);
  assert.is((await editor.settled()).status, 'Hotspots: Waived 1 marker');
  const expected = join(folder, 'expected.yaml');
  engine('waive', database, '--at', '3.2475,3.1125', '--reason', 'A well tap', '-o', expected);
  assert.equal((await loadWaivers(waivers)).waivers, (await loadWaivers(expected)).waivers);

  const after = await editor.run('items(databases()[0])');
  const plain = ({ category, box, values: { rank: _, reason: __, ...values } }) => ({ category, box, values });
  assert.equal(after.map(plain), [before[1], before[2], before[0]].map(plain));
  assert.equal(
    after.map(({ tags }) => tags.includes('waived')),
    [false, false, true],
  );
  assert.equal(await editor.run('[item.has_image() for item in databases()[0].each_item()]'), [true, true, true]);
  assert.ok(readFileSync(database).equals(bytes));
});

inKlayout('a database of the first release is live too, and one of another layout says so', async () => {
  const old = join(scratchFolder(), 'neck-and-gap.gds');
  copyFileSync(join(projectRoot, 'test/fixtures/neck-and-gap.gds'), old);
  await editor.run('window.close_all()');
  await editor.open(old);
  await openMarkers(join(projectRoot, 'test/fixtures/report-1.lyrdb'));
  await editor.run('select_marker(0)', `click('show_why')`);
  await until(() => editor.run('overlay_centre()'));
  const file = join(dirname(old), 'waivers.yaml');
  await editor.run(
    `click('show_why')`,
    `click('waive')`,
    `submit('waive', reason='Known', waivers=${JSON.stringify(file)})`,
  );
  assert.equal([(await editor.settled()).message, (await loadWaivers(file)).waivers[0].class], [null, '15370346e2']);

  await openMarkers(database);
  assert.match((await editor.scan('fix')).message, /are of the cell ADDER, and neck-and-gap\.gds has no such cell/);
});

inKlayout("a scan's database has a file for Save, and what was saved there comes back with the next scan", async () => {
  const path = fileOf(flat(neck(0, 0), narrowGap(3000, 0)));
  const scanAnew = async () => {
    await editor.run('window.close_all()', `application.set_config('hotspots-waivers', '')`);
    await editor.open(path);
    await editor.run(`select_layer('1/0')`);
    await editor.scan();
    return (await editor.run('items(databases()[0])')).slice(0, 2).map(({ tags }) => tags.includes('waived'));
  };
  assert.equal(await scanAnew(), [false, false]);
  const file = await editor.run('databases()[0].filename()');
  assert.ok(file.startsWith(editor.home) && file.endsWith('Hotspots in TOP.lyrdb'), file);
  // KLayout 0.28.5 has Reload, but no Save. This is what that of later versions does.
  await editor.run('select_marker(1)', `browser('waive_pb').click()`, 'databases()[0].save(databases()[0].filename())');
  await editor.run(`browser_action('Reload').trigger()`);
  assert.match((await editor.run('items(databases()[0])'))[1].tags, 'waived');
  assert.ok(JSON.parse(klayout('read_lyrdb.py', { path: file })).items[1].tags.includes('waived'));
  assert.equal(await scanAnew(), [false, true]);

  await editor.run(
    'select_marker(0)',
    `browser('waive_pb').click()`,
    `databases()[0].save(${JSON.stringify(`${file}.w`)})`,
  );
  assert.equal(await scanAnew(), [true, true]);
});

test.run();
