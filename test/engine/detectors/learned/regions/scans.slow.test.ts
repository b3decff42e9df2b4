// The region networks at work: each is trained once, and meets variants that it has not seen.
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadModel, saveModel, train } from '../../../../../engine/index.js';
import { Workers } from '../../../../../engine/scan/run/workers.js';
import { scanWith } from '../../../../../engine/scan/scan.js';
import { cell, library } from '../../../../support/gds-bytes.js';
import { labelAt, labelledWiring } from '../../../../support/labelled-wiring.js';
import { refusal } from '../../../../support/refusal.js';
import { scratchFolder } from '../../../../support/scratch.js';
import { byPlace, distanceTo, LAYER, layoutOf, wires } from '../../../../support/wiring.js';

const workers = new Workers(1);
test.after(() => workers.close());

const [known, unseen, necks] = [labelledWiring(1, 18, 'pad'), labelledWiring(2, 9, 'pad'), labelledWiring(2, 6)];
const [knownLayout, unseenLayout, necksLayout] = await Promise.all(
  [known, unseen, necks].map(({ bytes }) => layoutOf(bytes)),
);
const stored = (detector: string) =>
  loadModel(fileURLToPath(new URL(`../../../../fixtures/${detector}-1.hsmodel`, import.meta.url)));

function assertFinds({ markers }, hotspots) {
  const isAt = (marker, { x, y }) => distanceTo(marker, x, y) < 500;
  assert.ok(hotspots.every((place) => markers.some((marker) => isAt(marker, place))));
  assert.ok(markers.every((marker) => hotspots.some((place) => isAt(marker, place))));
}

for (const detector of ['one-stage', 'region-proposal']) {
  test(`${detector} learns to find unseen pads, and nothing else`, async () => {
    const labels = known.hotspots.map((place) => labelAt(place));
    const model = await train([{ layout: knownLayout, labels }], { layer: LAYER, detector, effort: 0.1, jobs: 1 });
    assertFinds(await scanWith(unseenLayout, { model, workers }), unseen.hotspots);
  });

  test(`a stored ${detector} model finds unseen necks, in a region too`, async () => {
    const model = await stored(detector);
    const whole = await scanWith(necksLayout, { model, workers });
    assertFinds(whole, necks.hotspots);
    const part = await scanWith(necksLayout, { model, workers, regionUm: [7, -1, 10, 1] });
    assert.equal(byPlace(part.markers), byPlace(whole.markers.filter(({ x_um }) => x_um > 7)));
  });

  test(`${detector} refuses a file whose weights are too short`, async () => {
    const [model, path] = [await stored(detector), join(scratchFolder(), 'm.hsmodel')];
    await saveModel({ ...model, weights: { ...model.weights, stem_bias: new Float32Array(1) } }, path);
    assert.match(await refusal(() => loadModel(path)), 'stem_bias does not fit the network');
  });
}

test('a layout that is all hotspot is refused', async () => {
  const layout = await layoutOf(library(cell('TOP', ...wires(-100, -100, 2, 200))));
  const labels = [labelAt({ x: 0, y: 0 }, true, 2)];
  const options = { layer: LAYER, detector: 'one-stage', jobs: 1 };
  assert.match(await refusal(() => train([{ layout, labels }], options)), 'No clean shapes are left');
});

test.run();
