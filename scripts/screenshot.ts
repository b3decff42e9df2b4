// `npm run screenshot`: makes the pictures of the editor and the page. Needs KLayout, Xvfb, ImageMagick and Chromium.
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { openPage } from '../test/support/browser.js';
import { startEditor, until } from '../test/support/editor.js';
import { projectRoot } from '../test/support/needs.js';
import { engine } from '../test/support/programs.js';
import { scratchFolder } from '../test/support/scratch.js';

const [WIDTH, HEIGHT, BROWSER_WIDTH] = [1600, 800, 840];
const editor = await startEditor({ screen: `${WIDTH}x${HEIGHT}`, seconds: 60 });
await editor.run(
  `for panel in ('hierarchy-panel', 'libraries-view', 'layer-panel', 'layer-toolbox', 'toolbar'):`,
  `    application.set_config(f'show-{panel}', 'false')`,
  `application.set_config('grid-visible', 'false')`,
  `application.set_config('rdb-marker-color', '#000000')`,
  `application.set_config('rdb-marker-halo', '0')`,
  `window.setGeometry(0, 0, ${WIDTH - BROWSER_WIDTH}, ${HEIGHT})`,
);
await editor.open(join(projectRoot, 'examples/example.gds'));
await editor.run(
  `shown = {'1/0': 0x7FC97F, '9/0': 0xE06060, '10/0': 0x505050, '11/0': 0x5080E0}`,
  `for node in view().each_layer():`,
  `    colour = shown.get(node.source.split('@')[0])`,
  `    node.visible, node.dither_pattern = colour is not None, 2`,
  `    node.fill_color = node.frame_color = colour or 0`,
  `application.set_config('hotspots-deck', ${JSON.stringify(join(projectRoot, 'examples/deck.yaml'))})`,
);
await editor.scan();
await editor.run(
  `top_level('MarkerBrowserDialog').setGeometry(${WIDTH - BROWSER_WIDTH}, 0, ${BROWSER_WIDTH}, ${HEIGHT})`,
  `browser('splitter_2').setSizes([190, 650])`,
  `browser('splitter').setSizes([330, 350])`,
  `click('show_why')`,
  `select_marker(0)`,
  `place = items(databases()[0])[0]['values']`,
  `view().zoom_box(pya.DBox(-0.45, -0.45, 0.45, 0.45).moved(place['x_um'], place['y_um']))`,
);
await until(() => editor.run(`'Red:' in status_message()`));
await editor.run(`window.message('', 1)`);
await sleep(500);
const { status, stderr, error } = editor.photograph(join(projectRoot, 'docs/images/klayout.png'));
await editor.kill();
if (status !== 0) throw new Error(`ImageMagick's import failed: ${error ?? stderr}`);

const report = join(scratchFolder(), 'example.html');
const [layout, deck] = ['example.gds', 'deck.yaml'].map((name) => join(projectRoot, 'examples', name));
engine('batch', layout, '--deck', deck, '-o', report);
const { page, close } = await openPage();
await page.setViewportSize({ width: 1440, height: 1060 });
await page.goto(`file://${report}`);
await page.locator('.row', { hasText: 'warning' }).click();
await page.screenshot({ path: join(projectRoot, 'docs/images/report.png') });
await close();
