// The page, in a real browser. One serves all of these.
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { browserTests, largePage, pageOf } from '../support/browser.js';
import { cell, library, sref } from '../support/gds-bytes.js';
import { engine } from '../support/programs.js';
import { COMMON_WINDOW, sampleLayer, sampleMarker, sampleReport, sampleWeakSpot } from '../support/reports.js';
import { scratchFolder } from '../support/scratch.js';
import { fileOf, LAYER, narrowGap, neck, pitchSetter } from '../support/wiring.js';

const { inChromium, open, text } = browserTests(test);

const HOSTILE = '</script><script>alert(1)</script>';
const folder = scratchFolder();
const [html, json, csv] = ['r.html', 'r.json', 'r.csv'].map((name) => join(folder, name));

inChromium("a scan's page has the record, the classes, a picture, the window and the fix", async (page) => {
  const top = cell('<b>TOP', ...pitchSetter(), sref(HOSTILE), sref(HOSTILE, 0, 3000), sref('=1+1', 4000, 0));
  const layout = fileOf(library(cell(HOSTILE, ...neck(0, 0)), cell('=1+1', ...narrowGap(0, 0)), top));
  const rules = ['--min-width', '0.07', '--min-space', '0.07'];
  assert.is(
    engine('batch', layout, '--layer', LAYER, ...rules, '--jobs', '1', '-o', html, '-o', json, '-o', csv).status,
    1,
  );
  const { markers, weak_spots } = JSON.parse(readFileSync(json, 'utf8'));
  await open(html);
  assert.is(await text('h1'), 'Failed: 3 errors and 0 warnings in 2 classes');
  assert.match(await text('#checked'), 'arf-immersion (generic, not calibrated');
  assert.equal(await page.locator('.row code').allInnerTexts(), [
    ...new Set([...markers, ...weak_spots].map((marker) => marker.class)),
  ]);
  for (const part of ['drawn', 'printed', 'band'])
    assert.ok((await page.locator(`#detail .picture .${part}`).boundingBox()).width > 50, part);
  assert.is(await page.locator('#detail .picture .fix').count(), 2);
  assert.match(await text('#hint'), /^Move the edge at .* nm (up|down).*→ \d+ nm\./);
  const corners = await page.locator('.window .top, .window .bottom').allInnerTexts();
  assert.ok(
    Math.abs(Math.max(...corners.map(Number)) - markers[0].score) < 0.02,
    `${corners} against ${markers[0].score}`,
  );
});

inChromium('names stay text', async (page) => {
  assert.is(await page.title(), 'Hotspots in <b>TOP');
  assert.match(await text('header p'), 'cell <b>TOP');
  const rows = (await page.locator('.row').allInnerTexts()).join();
  assert.ok(rows.includes(`in ${HOSTILE}`) && rows.includes('in =1+1'), rows);
  assert.equal([await page.locator('script').count(), await page.locator('b').count()], [2, 0]);
  assert.match(readFileSync(csv, 'utf8'), ",'=1+1,");
});

inChromium('the keys walk the classes and their places, and search', async (page) => {
  await page.keyboard.press('/');
  await page.keyboard.type('PINCH alert');
  assert.match(await text('#shown'), /^1 of 2 classes, 2 markers, \d of \d weak spots$/);
  await page.keyboard.press('Enter');
  await page.keyboard.press('ArrowRight');
  assert.match(await text('#place'), 'Place 2 of 2');
  assert.ok((await text('#hint')).includes(`This edits ${HOSTILE}, which is placed 2 times.`));
  await page.keyboard.press('Escape');
  const selected = [];
  for (const key of ['Home', 'j', 'ArrowDown', 'k'])
    selected.push(await page.keyboard.press(key).then(() => page.locator('[aria-selected=true]').getAttribute('id')));
  assert.equal(selected, ['class-0', 'class-1', 'class-2', 'class-1']);
});

inChromium('the filters and a click on the map narrow the list', async (page) => {
  const corner = { x_um: 100, y_um: 100, class: 'far', severity: 'warning' as const, kind: 'pinch' };
  const markers = [
    { x_um: 0, y_um: 0 },
    corner,
    { x_um: 50, y_um: 0, class: 'old', layer: '13/0', waived: true, reason: 'Dummy fill' },
  ];
  await open(await pageOf(sampleReport(markers.map(sampleMarker))));
  const listedAfter = async (act: () => Promise<unknown>) => {
    await act();
    const classes = await page.locator('.row code').allInnerTexts();
    await page.locator('#list').press('Escape');
    return classes;
  };
  assert.equal(await listedAfter(() => page.uncheck('#error')), ['far', 'old']);
  assert.equal(await listedAfter(() => page.uncheck('#waived')), ['c41f09', 'far']);
  assert.equal(await listedAfter(() => page.selectOption('#kind', 'pinch')), ['far']);
  assert.equal(await listedAfter(() => page.selectOption('#layer', '13/0')), ['old']);
  assert.equal(await listedAfter(() => page.fill('#search', 'dummy')), ['old']);
  const { width } = await page.locator('#map').boundingBox();
  assert.equal(
    await listedAfter(() => page.click('#map', { position: { x: (width * 102.5) / 104, y: (width * 1.5) / 104 } })),
    ['far'],
  );
});

inChromium('weak spots come after the markers, as passing, with their measures', async (page) => {
  const layers = [sampleLayer({ process_window: COMMON_WINDOW })];
  await open(await pageOf({ ...sampleReport([sampleMarker()], { layers }), weak_spots: [sampleWeakSpot()] }));
  assert.equal(await page.locator('.row .badge').allInnerTexts(), ['error', 'passes']);
  assert.is(await text('#shown'), '1 class, 1 marker, 1 weak spot');
  assert.match(await text('#margins'), /11\/0\s+1\.80\s+-12\.5 to \+9\.1 %\s+±230 nm/);
  await page.keyboard.press('End');
  assert.match(await text('#place'), '12 places alike');
  assert.match(await text('#detail dl'), 'EPE -12.1 nm, PV band 9.3 nm, NILS 1.42, MEEF 3.5, exposure latitude 11.5 %');
  await page.uncheck('#info');
  assert.is(await text('#shown'), '1 class, 1 marker, 0 of 1 weak spot');
});

inChromium('100,000 markers take under 20 MB, and only the rows in view exist', async (page) => {
  const path = await largePage(100_000);
  assert.ok(statSync(path).size < 20e6, `${statSync(path).size} bytes`);
  await open(path);
  await page.keyboard.press('End');
  assert.is(await page.locator('[aria-selected=true]').getAttribute('aria-posinset'), '100000');
  assert.ok((await page.locator('.row').count()) < 20);
  await page.fill('#search', 'block_7');
  assert.is(await text('#shown'), '10,000 of 100,000 classes, 10,000 markers');
});

inChromium('a clean report says what was checked, and one shard does not look clean', async (page) => {
  await open(await pageOf(sampleReport([])));
  assert.equal(
    [await page.locator('h1').getAttribute('class'), await text('#detail')],
    ['clean', 'There is no marker in what was checked.'],
  );
  await open(await pageOf({ ...sampleReport([]), shard: { index: 1, count: 2 } }));
  assert.is(await page.locator('h1').getAttribute('class'), 'warning');
});

test.run();
