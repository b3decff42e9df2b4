import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { combine } from '../../../../engine/base/geometry/booleans.js';
import { packRings, totalArea } from '../../../../engine/base/geometry/polygons.js';
import { loadModel, loadProcess, saveModel, scan, train } from '../../../../engine/index.js';
import { explain } from '../../../../engine/workflows/explain/explain.js';
import { needs } from '../../../support/needs.js';
import { engine, klayout } from '../../../support/programs.js';
import { scratchFolder } from '../../../support/scratch.js';
import { box, fileOf, flat, LAYER, layoutOf, narrowGap, neck } from '../../../support/wiring.js';

const ALL = { pictures: 9, details: 9, isForPage: true };
const only = ({ classes }) => (assert.is(classes.size, 1), [...classes.values()][0]);

test('a line narrows with each step of dose and of defocus', async () => {
  const layout = await layoutOf(flat(neck(0, 0, 220, 44)));
  const report = await scan(layout, { layers: [LAYER], weakSpots: 0, jobs: 1 });
  const explanations = await explain(layout, report, ALL);
  const { scores, dose_percent, focus } = only(explanations).window;
  assert.equal([dose_percent[0], focus[0], focus[4], focus[6]], [12.5, '−50 nm', '0 nm', '+25 nm']);
  // The mask is clear-field, so more light leaves less of the line.
  assert.ok(
    scores.every((row, i) => i === 0 || row[4] < scores[i - 1][4]),
    JSON.stringify(scores),
  );
  assert.ok(scores[3][8] > scores[3][6] && scores[3][6] > scores[3][4]);
  assert.match(only(explanations).hint.text, "No fix: the layer's rules are not known");
});

test('the correction makes up for a bias, so a good line still prints to size', async () => {
  const layout = await layoutOf(flat());
  const widthWith = async (biasNm: number) => {
    const process = { ...(await loadProcess('arf-immersion')), biasNm };
    const { summary } = await scan(layout, { layers: [LAYER], process, regionUm: [-4, -4, -3, -3.5], jobs: 1 });
    return summary.layers[0].margins.find(({ kind }) => kind === 'pinch').printed_nm;
  };
  const [plain, etched] = [await widthWith(0), await widthWith(-10)];
  assert.ok(Math.abs(etched - plain) < 3 && etched !== plain, `${etched} against ${plain}`);
});

test('a learned marker shows the shapes that decide, and the training hotspot that it is a turned copy of', async () => {
  const places = Array.from({ length: 12 }, (_, i) => [3000 * (i % 4), 3000 * Math.floor(i / 4)]);
  const shapes = places.flatMap(([x, y], i) => [
    ...(i < 6 ? neck(x, y, 200 + 20 * i) : narrowGap(x, y, 80 + 20 * i)),
    box(x + 250, y + 300, x + 320 + 30 * i, y + 370),
  ]);
  const labels = places.map(([x, y]) => ({ x_um: x / 1000, y_um: y / 1000, w_um: 0, h_um: 0, isHotspot: true }));
  const path = join(scratchFolder(), 'm.hsmodel');
  await saveModel(
    await train([{ layout: await layoutOf(flat(shapes)), labels }], {
      layer: LAYER,
      effort: 0.05,
      jobs: 1,
      backend: 'wasm',
    }),
    path,
  );
  const model = await loadModel(path);

  // The third hotspot, with x and y swapped.
  const layout = await layoutOf(
    flat([box(-35, -620, 35, -120), box(-15, -120, 15, 120), box(-35, 120, 35, 820), box(300, 250, 370, 380)]),
  );
  const report = await scan(layout, {
    model,
    sites: [{ x_um: 0, y_um: 0 }],
    threshold: 0.01,
    jobs: 1,
    backend: 'wasm',
  });
  const { nearest, attention, picture, illustrated_by } = only(await explain(layout, report, { ...ALL, model }));
  assert.equal([nearest.x_um, nearest.y_um, nearest.agreement, illustrated_by], [6, 0, 1, 'arf-immersion']);
  assert.ok(totalArea(combine(packRings(picture.drawn), 'xor', packRings(nearest.picture.drawn))) < 2000);
  assert.is(Math.max(...attention.slice(2, 6).flatMap((row) => row.slice(3, 5))), 1);
  assert.ok(attention.every((row) => row[0] === 0));
  assert.match((await explain(layout, report, ALL)).notes.join(), 'give it with --model');
});

needs(test, 'klayout')('KLayout reads a picture from each item, and the fix from the worst', () => {
  const path = join(scratchFolder(), 'r.lyrdb');
  const flags = ['--min-width', '0.07', '--min-space', '0.07', '--details', '1', '--jobs', '1'];
  assert.is(engine('batch', fileOf(flat(neck(0, 0), neck(0, 3000))), '--layer', LAYER, ...flags, '-o', path).status, 1);
  const { items } = JSON.parse(klayout('read_lyrdb.py', { path }));
  assert.equal(
    items.map(({ values }) => /^Move the edge/.test(values.fix ?? '')),
    [true, false],
  );
  for (const { image } of items) {
    const { width, data } = PNG.sync.read(Buffer.from(image, 'base64'));
    const colourAt = (x: number, y: number) => [...data.subarray(4 * (y * width + x), 4 * (y * width + x) + 3)];
    assert.equal(
      [colourAt(20, width >> 1), colourAt(20, 20)],
      [
        [190, 208, 232],
        [255, 255, 255],
      ],
    );
  }
  const prefix = /_ENGINE_PICTURE = "(.*)"/.exec(
    readFileSync('macros/python/klayout_hotspots/review_marks.py', 'utf8'),
  )[1];
  assert.ok(items[0].image.startsWith(prefix));
});

test.run();
