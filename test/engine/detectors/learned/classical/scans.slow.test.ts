// The classical detectors at work: each is trained once, and meets variants that it has not seen.
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadModel, saveModel, train } from '../../../../../engine/index.js';
import { Workers } from '../../../../../engine/scan/run/workers.js';
import { scanWith } from '../../../../../engine/scan/scan.js';
import { cell, library, sref } from '../../../../support/gds-bytes.js';
import { labelAt, labelledWiring } from '../../../../support/labelled-wiring.js';
import { refusal } from '../../../../support/refusal.js';
import { scratchFolder } from '../../../../support/scratch.js';
import { byPlace, distanceTo, LAYER, layoutOf, wires } from '../../../../support/wiring.js';

const workers = new Workers(1);
test.after(() => workers.close());

const [known, unseen] = [labelledWiring(1, 36), labelledWiring(2, 12)];
const [knownLayout, layout] = await Promise.all([known, unseen].map(({ bytes }) => layoutOf(bytes)));
const sites = unseen.places.map((place) => labelAt(place));

function trained(name: string, options = {}, labels = known.hotspots.map((place) => labelAt(place)), on = knownLayout) {
  const [detector, method] = name.split(':');
  return train([{ layout: on, labels }], { layer: LAYER, detector, method, effort: 0.1, jobs: 1, ...options });
}

const run = (model, options = {}, on = layout) => scanWith(on, { model, workers, ...options });
const markersAt = ({ markers }, { x, y }) => markers.filter((marker) => distanceTo(marker, x, y) < 400);
const flagged = (report) => unseen.places.filter((place) => markersAt(report, place).length > 0);

const models = {};
for (const name of [
  'fuzzy',
  'topo-svm',
  'critical-ann',
  'fragment-cascade',
  'fragment-cascade:ann',
  'pca-svm',
  'bilinear',
  'litho-aware',
  'litho-aware:lines',
  'gaussian-process',
]) {
  test(`${name} finds unseen necks, also turned and mirrored, and none of the clean look-alikes`, async () => {
    const model = (models[name] = await trained(name, { recall: 0.99 }));
    assert.equal(flagged(await run(model)), unseen.hotspots);
    assert.equal(flagged(await run(model, { sites })), unseen.hotspots);

    // Mirrored in the x axis and then turned by 90°, which swaps x and y.
    const swapped = library(
      cell('PART', ...unseen.shapes),
      cell('TOP', sref('PART', 0, 0, { angle: 90, mirrored: true })),
    );
    const { markers } = await run(model, {}, await layoutOf(swapped));
    assert.equal(flagged({ markers: markers.map(({ x_um, y_um }) => ({ x_um: y_um, y_um: x_um })) }), unseen.hotspots);
  });

  test(`${name} refuses a file whose weights are absent or too short`, async () => {
    const path = join(scratchFolder(), 'm.hsmodel');
    for (const weights of [{}, { all: models[name].weights.all.subarray(1) }]) {
      await saveModel({ ...models[name], weights }, path);
      assert.match(await refusal(() => loadModel(path)), 'the model is damaged');
    }
  });
}

test("a region gives the whole scan's markers that reach into it", async () => {
  const options = { threshold: 0.01 };
  const { markers } = await run(models['fragment-cascade'], options);
  const inside = markers.filter(
    ({ box_um: [left, bottom, right, top] }) => right > 0 && left < 9 && top > 0 && bottom < 4,
  );
  assert.ok(inside.length > 4 && inside.length < markers.length);
  const part = await run(models['fragment-cascade'], { ...options, regionUm: [0, 0, 9, 4] });
  assert.equal(byPlace(part.markers), byPlace(inside));
});

test('gaussian-process leaves to the simulator what it is unsure of, and nothing else', async () => {
  const model = models['gaussian-process'];
  const simulated = await scanWith(layout, { layers: [LAYER], workers });
  assert.ok(flagged(simulated).some(({ kind }) => kind === 'gap'));
  const sure = await run(model, { threshold: 0.5 });
  assert.equal(
    [flagged(sure), new Set(sure.markers.map(({ detector }) => detector))],
    [unseen.hotspots, new Set(['gaussian-process'])],
  );
  // At 1 it is never sure.
  assert.equal((await run(model, { threshold: 1 })).markers, simulated.markers);
});

test('with labels that are off, it finds the fault near each, and scans the whole core of a site', async () => {
  const off = ({ x, y }, i) => labelAt({ x: x + (((i * 37) % 5) - 2) * 90, y: y + (((i * 11) % 3) - 1) * 170 });
  const model = await trained('litho-aware', { labelErrorUm: 0.2, recall: 0.99 }, known.hotspots.map(off));
  assert.equal(flagged(await run(model)), unseen.hotspots);
  const report = await run(model, { sites: unseen.places.map(off) });
  assert.equal(
    report.sites.map(({ score }) => score >= model.threshold),
    unseen.places.map(({ kind }) => kind === 'neck'),
  );
  assert.not.match(report.summary.notes.join(), 'at its own point');
  assert.match((await run(models['litho-aware'], { sites })).summary.notes.join(), 'at its own point');
});

test('many clean labels give given sites a classifier and a threshold of their own', async () => {
  const many = labelledWiring(3, 78);
  const labels = many.places.map((place) => labelAt(place, place.kind === 'neck'));
  const model = await trained('pca-svm', {}, labels, await layoutOf(many.bytes));
  assert.equal([model.at_sites.validation.clean_labels, 'sites' in model.settings], [52, true]);
  const thresholdIn = async (options) => (await run(model, options)).summary.layers[0].model.threshold;
  assert.is.not(model.threshold, model.at_sites.threshold);
  assert.equal([await thresholdIn({}), await thresholdIn({ sites })], [model.threshold, model.at_sites.threshold]);
  assert.equal(flagged(await run(model, { sites })), unseen.hotspots);
});

test('a layout that is all hotspot is refused', async () => {
  const small = await layoutOf(library(cell('TOP', ...wires(-100, -100, 2, 200))));
  const labels = [{ ...labelAt({ x: 0, y: 0 }), w_um: 2, h_um: 2 }];
  assert.match(await refusal(() => trained('fuzzy', {}, labels, small)), 'No clean shapes are left');
});

test.run();
