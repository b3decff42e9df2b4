// The quicker cases. `npm run bench:accuracy` measures all of them.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import {
  batch,
  capturedFrom,
  GCD,
  labelledCase,
  RAM32,
  ROUTER,
  score,
  scoreLabelled,
  scorePlanted,
} from '../support/benchmarks.js';
import { needs } from '../support/needs.js';

for (const real of [GCD, ROUTER, RAM32]) {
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

for (const [real, process] of [
  [GCD, 'arf-immersion'],
  [ROUTER, 'euv'],
  [RAM32, 'krf'],
] as const) {
  needs(test, 'data')(`${real.file}, untouched, is quiet`, () => {
    const { errors, warnings, layers } = batch(real.path, '--layer', real.layer).report.summary;
    assert.is(layers[0].process.name, process);
    assert.ok(errors <= Math.max(5, layers[0].shapes / 10_000), `${errors} errors`);
    assert.ok(warnings <= layers[0].shapes / 100, `${warnings} warnings`);
  });
}

for (const real of [GCD]) {
  needs(test, 'data')(`with no --layer, every mapped layer of ${real.file} is quiet`, () => {
    const { markers, summary } = batch(real.path).report;
    assert.is(summary.layers.length, 7);
    for (const { layer, shapes } of summary.layers) {
      const count = (severity: string) =>
        markers.filter((marker) => marker.layer === layer && marker.severity === severity).length;
      assert.ok(count('error') <= Math.max(5, shapes / 10_000) && count('warning') <= shapes / 100, layer);
    }
  });
}

for (const [name, least] of [['iccad2012-b1', 0.82]] as const) {
  needs(test, 'data')(`the labelled hotspots of ${name} rank above its clean sites`, () => {
    const { auc } = scoreLabelled(name, 'cores');
    assert.ok(auc >= least, `AUC ${auc}`);
  });
}

needs(test, 'data')('the captured training hotspots of iccad2012-b1 find all their copies in the test half', () => {
  const labelled = labelledCase('iccad2012-b1');
  const { path } = batch(...labelled.testFlags('scan'), '--patterns', capturedFrom(labelled));
  const { seen_recall, false_alarms } = score(labelled.folder, path, 'scan');
  assert.equal([seen_recall, false_alarms], [1, 0]);
});

test.run();
