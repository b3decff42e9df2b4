import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { batch, GCD, RAM32, ROUTER, scoreLabelled, scorePlanted, TINYGPU } from '../support/benchmarks.js';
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
  [TINYGPU, 'krf'],
] as const) {
  needs(test, 'data')(`${real.file}, untouched, is quiet`, () => {
    const { errors, warnings, layers } = batch(real.path, '--layer', real.layer).report.summary;
    assert.is(layers[0].process.name, process);
    assert.ok(errors <= Math.max(5, layers[0].shapes / 10_000), `${errors} errors`);
    assert.ok(warnings <= layers[0].shapes / 100, `${warnings} warnings`);
  });
}

for (const [name, least] of [
  ['iccad2012-b1', 0.82],
  ['iccad2012-b5', 0.9],
] as const) {
  needs(test, 'data')(`the labelled hotspots of ${name} rank above its clean sites`, () => {
    const { auc } = scoreLabelled(name, 'cores');
    assert.ok(auc >= least, `AUC ${auc}`);
  });
}

test.run();
