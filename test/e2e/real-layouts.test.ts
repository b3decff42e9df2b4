// The quicker cases. `npm run bench:accuracy` measures all of them.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import {
  batch,
  capturedFrom,
  GCD,
  labelledCase,
  ROUTER,
  score,
  scoreLabelled,
  scorePlanted,
} from '../support/benchmarks.js';
import { needs } from '../support/needs.js';

for (const real of [GCD, ROUTER]) {
  needs(
    test,
    'data',
    'klayout',
  )(`faults planted in ${real.file} are errors`, () => {
    const { recall, false_alarms, markers_per_hit } = scorePlanted(real);
    assert.ok(recall >= 0.95, `recall ${recall}`);
    assert.ok(
      false_alarms <= 5 && markers_per_hit < 1.1,
      `${false_alarms} false alarms, ${markers_per_hit} markers a hit`,
    );
  });
}

needs(test, 'data')(`${ROUTER.file}, untouched, is quiet`, () => {
  const { errors, warnings, layers } = batch(ROUTER.path, '--layer', ROUTER.layer).report.summary;
  assert.is(layers[0].process.name, 'euv');
  assert.ok(errors <= Math.max(5, layers[0].shapes / 10_000), `${errors} errors`);
  assert.ok(warnings <= layers[0].shapes / 100, `${warnings} warnings`);
});

needs(test, 'data')(`with no --layer, every mapped layer of ${GCD.file} is quiet`, () => {
  const { markers, summary } = batch(GCD.path).report;
  assert.is(summary.layers.length, 14);
  assert.is(summary.layers.find(({ layer }) => layer === GCD.layer).process.name, 'arf-immersion');
  for (const { layer, shapes } of summary.layers) {
    const count = (severity: string) =>
      markers.filter((marker) => marker.layer === layer && marker.severity === severity).length;
    // Active's least space is near the limit of dry ArF, which its pitch chooses.
    const mostWarnings = shapes / (layer === '1/0' ? 50 : 100);
    assert.ok(count('error') === 0 && count('warning') <= mostWarnings, layer);
  }
});

needs(test, 'data')('the labelled hotspots of iccad2012-b1 rank above its clean sites', () => {
  const { auc } = scoreLabelled('iccad2012-b1', 'cores');
  assert.ok(auc >= 0.82, `AUC ${auc}`);
});

needs(test, 'data')('the captured training hotspots of iccad2012-b1 find all their copies in the test half', () => {
  const labelled = labelledCase('iccad2012-b1');
  const { path } = batch(...labelled.testFlags('scan'), '--patterns', capturedFrom(labelled));
  const { seen_recall, false_alarms } = score(labelled.folder, path, 'scan');
  assert.equal([seen_recall, false_alarms], [1, 0]);
});

test.run();
