// `npm run bench:plugin`: from the click to the markers in a real KLayout, with a warm engine.
// Arguments choose cases by name: gcd, tinygpu, areas, array.
import assert from 'node:assert';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { buildImagingModel, KEPT_ENERGY } from '../../engine/litho/optics/imaging-model.js';
import { presetForPitch } from '../../engine/litho/process/presets.js';
import { windowSizeOf } from '../../engine/litho/window-printer.js';
import { batch, GCD, TINYGPU } from '../support/benchmarks.js';
import { startEditor } from '../support/editor.js';
import { faultyRowsFile } from '../support/faulty-rows.js';
import { aref, cell, library } from '../support/gds-bytes.js';
import { projectRoot } from '../support/needs.js';
import { fileOf, neck, wires } from '../support/wiring.js';

const STALL_BAR_S = 0.2;
const AREA_BAR_S = 0.5;
const PATIENCE_S = 600;
const editor = await startEditor({ seconds: 1800 });
await editor.run(`exec(open(${JSON.stringify(join(projectRoot, 'test/klayout/plugin_timing.py'))}).read())`);

const against = (seconds: number, bar: number) => `(bar ${bar.toFixed(2)} s: ${seconds <= bar ? 'met' : 'MISSED'})`;
const setLayers = (layers: string) => editor.run(`application.set_config('hotspots-layers', '${layers}')`);

async function open(path: string) {
  await editor.run('window.close_all()');
  await editor.open(path);
  // KLayout goes on drawing the layout and filling its panels, which is no part of a scan.
  await editor.run('view().get_screenshot_pixels()');
  await sleep(2000);
}

async function click(item: string) {
  await editor.run(`stopwatch.click(action('${item}'))`);
  const { busy, message, status } = await editor.settled(PATIENCE_S);
  if (busy || message) throw new Error(message ?? status);
  await sleep(500);
  return editor.run(`{**stopwatch.stop(), 'markers': marker_count(databases()[-1])}`);
}

async function measure(title: string, item: string, barS?: number) {
  const { total, stall, write, load, show, markers, sent } = await click(item);
  console.log(`${title}: ${markers} markers in ${total.toFixed(2)} s ${barS ? against(total, barS) : ''}`);
  console.log(`  longest stall ${stall.toFixed(3)} s ${against(stall, STALL_BAR_S)}`);
  console.log(`  ${(sent / 1000).toFixed(0)} kB of layout sent`);
  console.log(`  KLayout: write ${write.toFixed(2)} s, load ${load.toFixed(2)} s, show ${show.toFixed(2)} s`);
  return markers;
}

async function againstBatch(title: string, path: string, layer = '') {
  const began = performance.now();
  const { markers } = batch(path, ...(layer ? ['--layer', layer] : [])).report;
  const seconds = (performance.now() - began) / 1000;
  console.log(`${title}, engine batch: ${markers.length} markers in ${seconds.toFixed(2)} s`);
  await setLayers(layer);
  await open(path);
  if ((await measure(title, 'scan', 1.2 * seconds + 1)) !== markers.length) throw new Error('The markers differ.');
}

async function editAndRecheck(title: string, layer: string, x: number, y: number, barS?: number, above = 0) {
  const wire = [x, y + above, x + 1, y + above + 0.14];
  await editor.run(
    `layout().top_cell().shapes(layout().layer(${layer.replace('/', ', ')})).insert(pya.DBox(${wire}))`,
    // The window is not square, so its sides are chosen to show the same 100 µm².
    `half = 5 * (view().viewport_width() / view().viewport_height()) ** 0.5`,
    `view().zoom_box(pya.DBox(${x} - half, ${y} - 25 / half, ${x} + half, ${y} + 25 / half))`,
    'view().get_screenshot_pixels()',
  );
  await measure(title, 'scan_visible', barS);
}

async function recheckTinygpu() {
  await setLayers('');
  const [x, y] = await editor.run('centre = layout().top_cell().dbbox().center()', 'centre.x, centre.y');
  for (const step of [0, 1, 2])
    await editAndRecheck(`  new area ${step + 1}, default layers`, TINYGPU.layer, x + 20 * step, y, AREA_BAR_S);
  for (const step of [1, 2, 3])
    await editAndRecheck(`  the last area after edit ${step}`, TINYGPU.layer, x + 40, y, AREA_BAR_S, step);
}

const CASES = {
  gcd: () => againstBatch(GCD.file, GCD.path),

  async tinygpu() {
    await againstBatch(`${TINYGPU.file}, ${TINYGPU.layer}`, TINYGPU.path, TINYGPU.layer);
    await recheckTinygpu();
  },

  /** The same without the whole scan, so the first area sends the cell. */
  async areas() {
    await open(TINYGPU.path);
    await recheckTinygpu();
  },

  /** Sixteen faults in a cell whose step is one window, so that few windows differ. */
  async array() {
    const process = presetForPitch(140) ?? assert.fail('No preset prints the array.');
    const step = windowSizeOf(buildImagingModel(process, KEPT_ENERGY.draft), 1).coreDbu;
    const [columns, rows] = [125, 50];
    const faults = Array.from({ length: 16 }, (_, i) => [3200 * (i % 2), 800 * (i >> 1)]).flatMap(([x, y]) => [
      ...neck(x + 900, y + 200),
      ...wires(x + 200, y + 445, 3, 1600),
    ]);
    const lattice = aref('FAULTY', columns, rows, [0, 0, columns * step, 0, 0, rows * step]);
    await againstBatch('array', fileOf(library(cell('FAULTY', ...faults), cell('TOP', lattice))), '1/0');
    await editAndRecheck('  visible area', '1/0', 100, 100);
  },
};

await setLayers('1/0');
await open(faultyRowsFile());
await click('scan');
const wanted = process.argv.slice(2);
for (const [name, run] of Object.entries(CASES)) if (wanted.length === 0 || wanted.includes(name)) await run();
await editor.kill();
