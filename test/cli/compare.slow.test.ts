import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { batch } from '../support/benchmarks.js';
import { csvOf, labelledWiring } from '../support/labelled-wiring.js';
import { engine } from '../support/programs.js';
import { scratchFolder } from '../support/scratch.js';
import { distanceTo, fileOf, LAYER } from '../support/wiring.js';

const [known, unseen] = [labelledWiring(1, 24), labelledWiring(2, 12)];
const [layout, other] = [fileOf(known.bytes, 'a.gds'), fileOf(unseen.bytes, 'b.gds')];
const [labels, otherLabels] = [fileOf(csvOf(known.places), 'a.csv'), fileOf(csvOf(unseen.places), 'b.csv')];
const TRAINING = [layout, '--layer', LAYER, '--labels', labels, '--effort', '0.05', '--jobs', '1'];
const TEST = ['--test', other, '--test-labels', otherLabels];
const detectors = (...names: string[]) => names.flatMap((name) => ['--detector', name]);

function compared(...flags: string[]) {
  const [json, table] = ['c.json', 'c.md'].map((name) => join(scratchFolder(), name));
  const run = engine('compare', ...TRAINING, ...flags, '-o', json, '-o', table);
  assert.is(run.status, 0, run.stderr);
  return { ...run, ...JSON.parse(readFileSync(json, 'utf8')), table: readFileSync(table, 'utf8') };
}

test('its figures are those of engine train and engine batch, and the lowest cost is recommended', () => {
  const { entries, recommended, stdout, table } = compared(
    ...TEST,
    ...detectors('physics', 'topo-svm'),
    '--tolerance',
    '0.4',
  );
  const model = join(scratchFolder(), 'm.hsmodel');
  engine('train', ...TRAINING, ...detectors('topo-svm'), '-o', model);
  const { markers } = batch(other, '--model', model).report;
  const isAt = (marker, { x, y }) => distanceTo(marker, x, y) < 400;
  const [learned, simulated] = entries;
  assert.equal(
    [learned.detector, learned.scan.hits, learned.scan.false_alarms],
    [
      'topo-svm',
      unseen.hotspots.filter((place) => markers.some((marker) => isAt(marker, place))).length,
      markers.filter((marker) => !unseen.hotspots.some((place) => isAt(marker, place))).length,
    ],
  );
  assert.ok(learned.scan.hits > 0);
  // The simulator also flags the four narrow gaps, which are labelled clean.
  assert.equal([simulated.sites.hits, simulated.sites.false_alarms, simulated.sites.clean], [4, 4, 8]);
  assert.is(recommended, 'topo-svm');
  assert.match(stdout, /Recommended: topo-svm\..*4 hotspots to test on.*engine train --detector topo-svm/s);
  assert.match(table, /^\| Detector .*\n\| -+ .*\n\| topo-svm .*\n\| physics .*\n$/);
});

test('with no test layout, it tests on a part that it does not train on', () => {
  const { trained_on, tested_on, entries, stdout } = compared(...detectors('fragment-cascade:ann'));
  const holds = ({ region_um: [left, bottom, right, top] }, { x, y }) =>
    x >= 1000 * left && x <= 1000 * right && y >= 1000 * bottom && y <= 1000 * top;
  const [training, testing] = [trained_on[0], tested_on[0]];
  assert.ok(known.places.every((place) => holds(training, place) !== holds(testing, place)));
  assert.equal(
    [training.hotspots, testing.hotspots, entries[0].scan.hotspots],
    [training, testing, testing].map((part) => known.hotspots.filter((place) => holds(part, place)).length),
  );
  assert.ok(training.hotspots > testing.hotspots && testing.hotspots > 0);
  assert.match(stdout, '--detector fragment-cascade --method ann');
});

test('a detector that cannot run is listed with its reason, and sites alone get a warning', () => {
  const { entries, rules, stdout } = compared(...TEST, ...detectors('rules', 'fuzzy'), '--unlabelled', 'ignore');
  assert.equal([rules, entries.map(({ detector }) => detector)], [['sites'], ['fuzzy', 'rules']]);
  assert.match(stdout, /Did not run: rules: .*width.*no scan was scored/s);
});

for (const [what, flags, message] of [
  ['an unknown detector', detectors('fuzzy', 'svm'), /svm/],
  ['an unknown method', detectors('fuzzy:ann'), /fuzzy has no method/],
  ['only detectors that cannot run', detectors('rules'), /width/],
  ['a test layout with no labels', ['--test', other], /needs --test-labels/],
  ['test labels with no layout', ['--test-labels', otherLabels], /need --test/],
  ['a test with no hotspot', [...TEST, '--test-region', '2,-1,7,1'], /b\.gds: no hotspot.*nothing to test/],
  ['too few hotspots to split', ['--region=-1,-1,10,1'], /2 hotspots.*cannot be split/],
  ['a scan of what is ignored', ['--rule', 'scan', '--unlabelled', 'ignore'], /cannot be scored/],
] as const) {
  test(`refuses ${what}, and writes nothing`, () => {
    const path = join(scratchFolder(), 'c.json');
    const { status, stderr } = engine('compare', ...TRAINING, ...flags, '-o', path);
    assert.equal([status, existsSync(path)], [2, false]);
    assert.match(stderr, message);
  });
}

test.run();
