// One editor serves all of these, so they run in order.
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadPatterns, loadWaivers } from '../../engine/index.js';
import { batch } from '../support/benchmarks.js';
import { editorTests, type Editor } from '../support/editor.js';
import { engine } from '../support/programs.js';
import { fileOf, flat, narrowGap, neck } from '../support/wiring.js';

let editor: Editor;
const inKlayout = editorTests(test, (started) => (editor = started));
const path = fileOf(flat(neck(0, 0), neck(0, 3000), narrowGap(3000, 0)));
const [waivers, patterns, saved] = ['waivers.yaml', 'patterns.yaml', 'saved.lyrdb'].map((name) =>
  join(dirname(path), name),
);

async function submit(dialog: string, texts = {}) {
  const complaint = await editor.run(`submit('${dialog}', **${JSON.stringify(texts)})`);
  return complaint ?? editor.settled();
}
const waivedKinds = async () =>
  (
    await editor.run(
      `[(item.tags_str, databases()[-1].category_by_id(item.category_id()).path()) for item in databases()[-1].each_item()]`,
    )
  )
    .filter(([tags]) => tags.includes('waived'))
    .map(([, category]) => category.split('.')[1]);
const select = (kind: string) =>
  editor.run(`select_marker([${JSON.stringify(kind)} in text for text in listed(3)].index(True))`);

inKlayout('with no marker and no box, both actions say what to do', async () => {
  await editor.open(path);
  assert.match((await editor.scan('waive')).message, /nothing to waive.*Scan it/s);
  assert.match((await editor.scan('capture')).message, /nothing to add.*Ruler/s);
});

inKlayout(
  'a waived marker shows at once, in later scans and in the batch, until its waiver is taken away',
  async () => {
    await editor.run(`select_layer('1/0')`);
    await editor.scan();
    await select('weak spots');
    assert.match((await editor.scan('waive')).message, 'A weak spot passes');
    await select('pinch');
    await editor.run(`click('waive')`);
    assert.is(await submit('waive'), 'Give a reason.');
    assert.match(await submit('waive', { reason: 'Not on a signal', expires: '31.3.2999' }), 'year-month-day');
    assert.match(await submit('waive', { expires: '2020-03-31' }), 'is past');
    assert.is((await submit('waive', { author: 'Ada', expires: '2999-3-31' })).status, 'Hotspots: Waived 1 marker');
    const [{ author, expires }] = (await loadWaivers(waivers)).waivers;
    assert.equal([author, expires], ['Ada', '2999-03-31']);
    assert.equal(await waivedKinds(), ['pinch']);
    assert.is(batch(path, '--layer', '1/0', '--waivers', waivers).report.summary.waived, 1);

    await select('pinch');
    await editor.run(`click('waive')`, `pick('waive', 'scope', 1)`);
    await submit('waive', { reason: 'All alike' });
    assert.match((await editor.scan()).status, '1 error, 0 warnings (2 waived)');
    assert.equal(await waivedKinds(), ['pinch', 'pinch']);
    writeFileSync(waivers, 'waivers:\n');
    await editor.scan();
    assert.equal(await waivedKinds(), []);
  },
);

inKlayout("what is tagged with the browser's own button is imported, here and from a saved database", async () => {
  await select('bridge');
  await editor.run(
    `browser('waive_pb').click()`,
    `databases()[-1].save(${JSON.stringify(saved)})`,
    `click('waive')`,
    `pick('waive', 'scope', 2)`,
  );
  await submit('waive', { reason: 'Reviewed' });
  assert.equal(
    (await loadWaivers(waivers)).waivers.map(({ kind }) => kind),
    ['bridge'],
  );
  const imported = join(dirname(path), 'imported.yaml');
  assert.is(engine('waive', saved, '--tagged', '--reason', 'Reviewed', '-o', imported).status, 0);
  assert.match(readFileSync(waivers, 'utf8'), readFileSync(imported, 'utf8').split('waivers:')[1]);
});

inKlayout('a selected marker and a drawn box become patterns, which a scan then finds', async () => {
  await select('pinch');
  await editor.run(`click('capture')`);
  assert.match(
    (await submit('capture', { name: 'neck', size: '0,6', note: 'Widen it' })).message,
    /Added 1 pattern.*choose it in Settings/s,
  );
  await editor.run(
    `ruler = pya.Annotation()`,
    `ruler.p1, ruler.p2 = pya.DPoint(2.7, -0.2), pya.DPoint(3.3, 0.2)`,
    `view().insert_annotation(ruler)`,
    `click('capture')`,
    `pick('capture', 'source', 1)`,
  );
  await submit('capture', { name: 'gap', layers: '1/0' });
  const { entry } = (await loadPatterns(patterns)).patterns[1];
  assert.equal([entry.name, entry.window], ['gap', [-0.3, -0.2, 0.3, 0.2]]);

  await editor.run(`click('settings')`);
  await submit('settings', { patterns, waivers: '' });
  assert.match((await editor.scan()).status, /3 errors.*by patterns\.yaml/);
  assert.match((await editor.scan('fix')).message, 'The simulator did not find this marker');
  await editor.run(`click('settings')`, `widget('settings', 'also_simulate').click()`);
  await submit('settings');
  assert.match((await editor.scan()).status, /6 errors.*by patterns\.yaml and the simulator/);
});

inKlayout('every selected marker is offered for capture, whatever digits its place has', async () => {
  await editor.open(fileOf(flat(...Array.from({ length: 12 }, (_, i) => neck(11_611 + 1777 * i, 13_193 + 311 * i)))));
  await editor.run(`click('settings')`);
  await submit('settings', { patterns: '', layers: '1/0' });
  await editor.scan();
  await editor.run(`browser('markers_list').selectAll()`, `click('capture')`);
  assert.is(await editor.run(`widget('capture', 'source').currentText`), '12 selected markers on 1/0');
});

inKlayout('Select All in a list that the browser has cut short takes the listed markers', async () => {
  await editor.run(`widget('capture', 'cancel').click()`, `application.set_config('rdb-max-marker-count', '5')`);
  await editor.scan();
  assert.equal((await editor.run('listed(3)')).slice(5), ['...']);
  await editor.run(`browser('markers_list').selectAll()`, `click('waive')`);
  assert.is(await editor.run(`widget('waive', 'scope').currentText`), '5 selected markers');
});

test.run();
