// `npm run screenshot`: makes docs/images/klayout.png. Needs KLayout, Xvfb and ImageMagick.
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { startEditor, until } from '../test/support/editor.js';
import { projectRoot } from '../test/support/needs.js';

const [WIDTH, HEIGHT, BROWSER_WIDTH] = [1600, 800, 680];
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
  `node = view().begin_layers().current()`,
  `node.fill_color, node.frame_color, node.dither_pattern = 0xCFE0F5, 0x4070B0, 0`,
  `select_layer('1/0')`,
);
await editor.scan();
await editor.run(
  `top_level('MarkerBrowserDialog').setGeometry(${WIDTH - BROWSER_WIDTH}, 0, ${BROWSER_WIDTH}, ${HEIGHT})`,
  `browser('splitter_2').setSizes([255, 425])`,
  `browser('splitter').setSizes([200, 450])`,
  `click('show_why')`,
  `row = next(row for row, path in enumerate(listed(3)) if 'pinch' in path)`,
  `select_marker(row)`,
  `place = items(databases()[0])[row]['values']`,
  `view().zoom_box(pya.DBox(-0.3, -0.4, 0.3, 0.2).moved(place['x_um'], place['y_um']))`,
);
await until(() => editor.run('overlay_centre()'));
await editor.run(`window.message('', 1)`);
await sleep(500);
const { status, stderr, error } = editor.photograph(join(projectRoot, 'docs/images/klayout.png'));
await editor.kill();
if (status !== 0) throw new Error(`ImageMagick's import failed: ${error ?? stderr}`);
