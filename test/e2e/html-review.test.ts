// What a reviewer does with the page, in a real browser: verdicts, links, places, small windows and print-outs.
import { readFileSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { PNG } from 'pngjs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { browserTests, largePage, pageOf } from '../support/browser.js';
import { cell, library, sref } from '../support/gds-bytes.js';
import { projectRoot } from '../support/needs.js';
import { engine } from '../support/programs.js';
import { sampleLayer, sampleMarker, sampleReport, UNMEASURED } from '../support/reports.js';
import { scratchFolder } from '../support/scratch.js';
import { fileOf, flat, LAYER, narrowGap, neck, pitchSetter } from '../support/wiring.js';

const { inChromium, open, text } = browserTests(test);
const folder = scratchFolder();
const named = (name: string) => join(folder, name);
const RULES = ['--layer', LAYER, '--min-width', '0.07', '--min-space', '0.07', '--jobs', '1'];
const rowsOf = (page) => page.locator('.row').allInnerTexts();

inChromium('a clean run shows its weak spots and margins, with pictures and the process window', async (page) => {
  const clean = fileOf(flat());
  for (const flags of [[], ['--weak-spots', '0']]) {
    assert.is(engine('batch', clean, ...RULES, ...flags, '-o', named('clean.html')).status, 0);
    await open(named('clean.html'));
    assert.is(await text('h1'), 'Passed: no errors and no warnings');
    assert.match(await text('#detail h2'), /^passes/);
    assert.ok((await page.locator('#detail .picture .printed').boundingBox()).width > 50);
    assert.ok((await page.locator('.row svg').count()) > 1);
    assert.is(await page.locator('#margins').count(), flags.length > 0 ? 0 : 1);
    const [plot, ellipse, table] = await Promise.all(
      ['.plot', '.plot ellipse', '.window'].map((part) => page.locator(part).boundingBox()),
    );
    assert.ok(ellipse.width > 20 && ellipse.height > 20 && ellipse.width < plot.width && table);
  }
});

const marginal = fileOf(flat(neck(0, 0, 400, 50)));

inChromium('the page says whether the run passed, and by which rule', async (page) => {
  const seen = [];
  for (const rule of ['warning', 'never']) {
    const { status } = engine(
      'batch',
      fileOf(flat(neck(0, 0))),
      ...RULES,
      '--fail-on',
      rule,
      '--pictures',
      '0',
      '-o',
      named('r.html'),
    );
    await open(named('r.html'));
    seen.push([status, (await text('h1')).split(/[:,]/)[0], await page.locator('h1').getAttribute('class')]);
    assert.match(await text('#rule'), `--fail-on ${rule}`);
  }
  assert.equal(seen, [
    [1, 'Failed', 'error'],
    [0, 'Passed', 'warning'],
  ]);
  await open(await pageOf(sampleReport([], { region_um: [0, 0, 1, 1] })));
  assert.match(await text('h1'), 'in one region only');
  await open(await pageOf({ ...sampleReport([]), shard: { index: 1, count: 2 } }));
  assert.is(await text('h1'), 'Shard 1 of 2 only: no verdict on the whole cell');
});

inChromium('a comparison has a headline of its own, and shows the new, the worse and the fixed', async (page) => {
  const layouts = [
    fileOf(flat(neck(0, 0), narrowGap(3000, 0), neck(0, 3000, 220, 38)), 'old.gds'),
    fileOf(flat(neck(0, 0), neck(0, 3000, 220, 20), narrowGap(3000, 3000, 300)), 'new.gds'),
  ];
  const reports = layouts.map((layout) => join(dirname(layout), 'r.json'));
  layouts.forEach((layout, i) => engine('batch', layout, ...RULES, '--weak-spots', '0', '-o', reports[i]));
  assert.is(engine('diff', reports[0], reports[0], '-o', named('d.html')).status, 0);
  await open(named('d.html'));
  assert.is(await text('h1'), 'Comparison passed: 0 new, 0 worse, 0 fixed, 3 unchanged');
  assert.match(await text('#rule'), 'The later run has 3 errors');
  assert.is(await page.locator('h1').getAttribute('class'), 'warning');

  // One layout lies beside its report, and the other has to be named.
  renameSync(layouts[0], named('moved.gds'));
  assert.match(engine('diff', ...reports, '--pictures', '0', '-o', named('d.html')).stderr, /old\.gds.*give --layout/);
  assert.is(engine('diff', ...reports, '--layout', marginal, '-o', named('d.html')).status, 2);
  assert.is(engine('diff', ...reports, '--layout', named('moved.gds'), '-o', named('d.html')).status, 1);
  await open(named('d.html'));
  assert.is(await text('h1'), 'Comparison failed: 1 new, 1 worse, 1 fixed, 1 unchanged');
  assert.equal(
    (await rowsOf(page)).map((row) => /new|worse|fixed/.exec(row)[0]),
    ['new', 'worse', 'fixed'],
  );
  for (const key of ['Home', 'j', 'j']) {
    await page.keyboard.press(key);
    const drawn = await page
      .locator('#detail .picture .drawn')
      .evaluateAll((paths) => paths.map((one) => one.getAttribute('d')));
    assert.ok(drawn.length === 2 && drawn[0] !== drawn[1]);
  }
  assert.match(await text('#detail .figures'), /Before, at[^]*Now, at/);
});

const LAYERS = [sampleLayer({ layer: '13/0', name: 'metal2' }), sampleLayer({ name: 'metal1' })];
const twoLayers = pageOf(
  sampleReport(
    [
      { class: 'aa', layer: '13/0', x_um: 0, y_um: 0 },
      { class: 'bb', x_um: 100, y_um: 100 },
      { class: 'bb', x_um: 60, y_um: 10 },
      { class: 'bb', layer: '13/0', x_um: 20, y_um: 80, severity: 'warning' as const },
    ].map(sampleMarker),
    { layers: LAYERS },
  ),
  undefined,
  { stackOrder: ['11/0', '13/0'] },
);

inChromium('a link leads to its class, layer and place, or says that the report lacks it', async (page) => {
  await open(await twoLayers);
  const go = async (hash: string) => {
    await page.evaluate(
      (to) => new Promise((done) => (addEventListener('hashchange', done), (location.hash = to))),
      hash,
    );
    return text('#detail');
  };
  assert.match(await go('#bb'), /also has this class as bridge on 13\/0 \(metal2\)[^]*bridge on 11\/0 \(metal1\) bb/);
  await page.click('#notice a');
  await page.locator('#detail h2', { hasText: 'metal2' }).waitFor();
  assert.match(await go('#bb?layer=11/0&at=60,10'), /Place 2 of 2[^]*\(60, 10\)/);
  assert.match(await go('#bb?layer=11/0&at=5,5'), 'The place (5,5) is not in this report');
  for (const absent of ['#cc', '#aa?layer=11/0', '#%E0%A4%A']) {
    assert.match(await go(absent), 'is not in this report');
    assert.equal(
      [await page.locator('#detail h2').count(), await page.locator('[aria-selected=true]').count()],
      [0, 0],
    );
  }
  assert.match(await go('#aa?hide=error'), 'bridge on 13/0 (metal2) aa');
});

inChromium('a reload keeps the filters, the class and the place', async (page) => {
  await open(await twoLayers);
  await page.fill('#search', 'bb & =');
  await page.fill('#search', 'bb');
  await page.uncheck('#warning');
  await page.selectOption('#layer', '11/0');
  await page.click('#next-place');
  const state = async () => [
    await text('#shown'),
    await text('#place'),
    await page.inputValue('#search'),
    await page.inputValue('#layer'),
    await page.isChecked('#warning'),
  ];
  const before = await state();
  await page.reload();
  await page.locator('#place').waitFor();
  assert.equal(await state(), before);
  assert.match(before[1] as string, 'Place 2 of 2');
});

inChromium('layers go by their names, from the bottom up; Esc and / work from a dropdown', async (page) => {
  await open(await twoLayers);
  assert.equal(await page.locator('#layer option').allInnerTexts(), ['every layer', '11/0 (metal1)', '13/0 (metal2)']);
  assert.match(await text('#checked'), /metal1[^]*metal2/);
  await page.focus('#layer');
  await page.keyboard.press('/');
  await page.keyboard.type('metal1');
  assert.equal(
    (await rowsOf(page)).map((row) => row.includes('bridge on 11/0 (metal1)')),
    [true],
  );
  await page.focus('#kind');
  await page.keyboard.press('Escape');
  assert.is((await rowsOf(page)).length, 3);
});

inChromium('the map has axes and the colours of severity, and a drag chooses an area', async (page) => {
  await open(await twoLayers);
  const map = await page.locator('#map').boundingBox();
  const at = (x: number, y: number) =>
    [map.x + (map.width * (x + 2)) / 104, map.y + (map.height * (102 - y)) / 104] as const;
  for (const [axis, i] of [
    ['x', 0],
    ['y', 1],
  ] as const) {
    const { x, y, width, height } = await page.locator(`.tick.${axis}`, { hasText: /^50$/ }).boundingBox();
    assert.ok(Math.abs([x + width / 2, y + height / 2][i] - at(50, 50)[i]) < 2);
  }
  const { data, width } = PNG.sync.read(await page.screenshot());
  const colourAt = (x: number, y: number) => {
    const [column, row] = at(x, y).map(Math.round);
    return data.subarray(4 * (row * width + column), 4 * (row * width + column) + 3).toString('hex');
  };
  assert.equal([colourAt(59.1, 9.7), colourAt(20.1, 79.9)], ['c8102e', 'f0a800']);
  await page.mouse.move(...at(10, 90));
  await page.mouse.down();
  await page.mouse.move(...at(70, 5), { steps: 3 });
  await page.mouse.up();
  assert.is(await text('#shown'), '2 of 3 classes, 2 markers, in an area of the map');
  await page.reload();
  await page.locator('#shown', { hasText: 'in an area' }).waitFor();
});

inChromium("a class's second place has its own heading and fix, and all places can be copied", async (page) => {
  // The neck lies off the wire's middle line, so a turn shows in the fix.
  const top = cell('TOP', ...pitchSetter(), sref('=NECK', 0, 0), sref('=NECK', 5000, 3000, { angle: 90 }));
  const layout = fileOf(library(cell('=NECK', ...narrowGap(0, 0)), top));
  engine('batch', layout, ...RULES, '--weak-spots', '0', '-o', named('p.html'), '-o', named('p.json'));
  const { markers } = JSON.parse(readFileSync(named('p.json'), 'utf8'));
  await open(named('p.html'));
  const turnedFirst = markers[0].x_um > 4;
  const fixes = [await text('#hint')];
  await page.focus('#next-place');
  await page.keyboard.press('Enter');
  await page.keyboard.press('Enter');
  assert.is(await page.evaluate(() => document.activeElement.getAttribute('aria-label')), 'Next place');
  fixes.push(await text('#hint'));
  assert.is(await text('#detail figure h3'), `At (${markers[1].x_um}, ${markers[1].y_um})`);

  const movesOf = (fix: string) =>
    [...fix.matchAll(/\(([-\d.]+), ([-\d.]+)\) ([\d.]+) nm (\w+)/g)].map(
      ([, x, y, nm, way]) => [+x, +y, +nm, way] as const,
    );
  const [plain, turned] = (turnedFirst ? fixes.toReversed() : fixes).map(movesOf);
  const TURN = { up: 'left', down: 'right', left: 'down', right: 'up' };
  // The pattern has a mirror line, so either of two images is right.
  const images = [1, -1].flatMap((sx) =>
    [1, -1].map((sy) =>
      plain
        .map(([x, y, nm, way]) =>
          [
            +(5 - sy * y).toFixed(4),
            +(3 + sx * x).toFixed(4),
            nm,
            TURN[(/up|down/.test(way) ? sy : sx) > 0 ? way : TURN[TURN[way]]],
          ].join(),
        )
        .join(),
    ),
  );
  assert.ok(plain.length > 0 && images.includes(turned.join()), fixes.join('\n'));
  assert.match(fixes[0], /printed space \d+ → \d+ nm/);

  await page.evaluate(() =>
    addEventListener('copy', (event) => (document.body.dataset.copied = event.clipboardData.getData('text/plain'))),
  );
  await page.click('#copy');
  const lines = (await page.locator('body').getAttribute('data-copied'))
    .trim()
    .split('\n')
    .map((line) => line.split('\t'));
  assert.equal(
    lines.map(([x, y, , , , owner]) => [x, y, owner]),
    [['x_um', 'y_um', 'cell'], ...markers.map(({ x_um, y_um }) => [`${x_um}`, `${y_um}`, "'=NECK"])],
  );
});

inChromium('added and removed metal have the colours that they have in KLayout', async (page) => {
  const plugin = readFileSync(join(projectRoot, 'macros/python/klayout_hotspots/overlay.py'), 'utf8');
  const colourOf = (action: string) =>
    `rgb(${[...Buffer.from(new RegExp(`"${action}": 0x(\\w{6})`).exec(plugin)[1], 'hex')].join(', ')})`;
  const layout = fileOf(
    flat(...Array.from({ length: 5 }, (_, i) => narrowGap(3000 * i, 0, 200 + 30 * i)), neck(0, 3000, 220, 36)),
  );
  engine('batch', layout, ...RULES, '--weak-spots', '0', '--details', '2', '-o', named('s.html'));
  await open(named('s.html'));
  const strokeOf = (action: string) =>
    page
      .locator(`#detail .fix.${action}`)
      .first()
      .evaluate((one) => getComputedStyle(one).stroke);
  assert.is(await strokeOf('cut'), colourOf('cut'));
  // Five bridges are worse, and yet the one pinch gets one of the two fixes. The others say why they have none.
  await page.keyboard.press('End');
  assert.match(await text('#detail h2'), 'pinch');
  assert.is(await strokeOf('add'), colourOf('add'));
  await page.keyboard.press('k');
  assert.match(await text('#hint'), 'No fix was sought: --details');
  await open(await pageOf(sampleReport([sampleMarker({ ...UNMEASURED, kind: 'learned', detector: 'dense' })])));
  assert.match(await text('#hint'), 'No fix: it was found by dense');
});

const many = largePage(120);

inChromium('a print-out has the verdict, the record and the classes, whatever is selected', async (page) => {
  await open(await many);
  await page.fill('#search', 'block_7');
  await page.locator('#list').press('End');
  await page.emulateMedia({ media: 'print' });
  await page.locator('#print tbody tr').first().waitFor();
  const shown = await Promise.all(
    ['h1', '#record li', 'nav', '#detail'].map((part) => page.locator(part).first().isVisible()),
  );
  assert.equal([shown, await page.locator('#print tbody tr').count()], [[true, true, false, false], 120]);
  assert.is(
    await page
      .locator('.key')
      .first()
      .evaluate((one) => getComputedStyle(one).printColorAdjust),
    'exact',
  );
  const [last, whole] = [
    await page.locator('#print tr').last().boundingBox(),
    await page.locator('body').boundingBox(),
  ];
  assert.ok(whole.y + whole.height - (last.y + last.height) < 10, 'nothing blank follows');
  await page.emulateMedia({ media: null });
  const pages = (await page.pdf()).toString('latin1').match(/\/Type \/Page\b/g).length;
  assert.ok(pages >= 3 && pages <= 6, `${pages}`);
  assert.not(await page.locator('#record li').first().isVisible());
});

for (const width of [960, 390]) {
  inChromium(`at ${width} px the linked class is in view, and keys and swipes scroll`, async (page) => {
    await page.setViewportSize({ width, height: 700 });
    await open(await many);
    await page.locator('#list').press('End');
    const [link, heading] = [new URL(page.url()).hash, await text('#detail h2')];
    await open(await many, link);
    const isInView = async () => {
      const { y, height } = await page.locator('#detail h2').boundingBox();
      return y >= 0 && y + height < 350;
    };
    assert.ok(await isInView());
    assert.is(await page.evaluate(() => document.documentElement.scrollWidth), width);
    await page.keyboard.press('PageDown');
    await page.waitForFunction(() => scrollY > 100);
    assert.is(await text('#detail h2'), heading);

    await page.locator('#list').scrollIntoViewIfNeeded();
    await page.waitForTimeout(400);
    const [list, session] = [await page.locator('#list').boundingBox(), await page.context().newCDPSession(page)];
    const scrolled = () => page.locator('#list').evaluate((one) => one.scrollTop);
    const [from, x, y] = [await scrolled(), list.x + 100, Math.max(list.y, 0) + 40];
    await session.send('Input.dispatchTouchEvent', { type: 'touchStart', touchPoints: [{ x, y }] });
    for (let step = 1; step <= 10; step++)
      await session.send('Input.dispatchTouchEvent', { type: 'touchMove', touchPoints: [{ x, y: y + 20 * step }] });
    await session.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] });
    await page.waitForFunction((top) => document.getElementById('list').scrollTop < top - 100, from);
    assert.is(await text('#detail h2'), heading);
    await page.keyboard.press('k');
    assert.equal([await isInView(), (await text('#detail h2')) === heading], [true, false]);
  });
}

test.run();
