// What every detector that learns must do. A new one joins by being in the registry.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { listDetectors, loadModel, saveModel, train } from '../../../../engine/index.js';
import { Workers } from '../../../../engine/scan/run/workers.js';
import { scanWith } from '../../../../engine/scan/scan.js';
import { labelAt, labelledWiring } from '../../../support/labelled-wiring.js';
import { refusal } from '../../../support/refusal.js';
import { scratchFolder } from '../../../support/scratch.js';
import { LAYER, layoutOf } from '../../../support/wiring.js';

const workers = new Workers(1);
test.after(() => workers.close());

const { bytes, places } = labelledWiring(1, 9);
const layout = await layoutOf(bytes);
const labels = places.map((place) => labelAt(place, place.kind === 'neck'));
const scoresBy = async (model) =>
  (await scanWith(layout, { model, sites: labels, workers })).sites.map(({ score }) => score);

async function saved(model) {
  const path = join(scratchFolder(), 'm.hsmodel');
  await saveModel(model, path);
  return path;
}

for (const { name: detector } of listDetectors().filter(({ trainable }) => trainable)) {
  const options = { layer: LAYER, detector, effort: 0.01, seed: 3 };

  test(`${detector} gives the same file for a seed on one thread and on two, and the same scores once loaded`, async () => {
    const model = await train([{ layout, labels }], { ...options, jobs: 1 });
    const [path, again] = [await saved(model), await saved(await train([{ layout, labels }], { ...options, jobs: 2 }))];
    assert.ok(readFileSync(path).equals(readFileSync(again)));
    const scores = await scoresBy(model);
    assert.ok(new Set(scores).size > 1);
    assert.equal(await scoresBy(await loadModel(path)), scores);
  });

  test(`${detector} refuses labels of one class`, async () => {
    const [hot, clean] = [true, false].map((is) => [
      { layout, labels: labels.filter(({ isHotspot }) => isHotspot === is) },
    ]);
    assert.match(await refusal(() => train(clean, options)), 'no hotspot to learn from');
    assert.match(await refusal(() => train(hot, { ...options, unlabelled: 'ignore' })), 'no clean labels');
  });
}

test.run();
