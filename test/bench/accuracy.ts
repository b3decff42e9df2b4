// The accuracy figures of docs/results.md. Needs KLayout and the data.
import { batch, GCD, RAM32, ROUTER, scoreLabelled, scorePlanted, SRAMBANK, TINYGPU } from '../support/benchmarks.js';

console.log('Planted faults, seeds 1 to 3');
console.table(
  [GCD, ROUTER, RAM32].flatMap((real) =>
    [1, 2, 3].map((seed) => {
      const { hotspots, hits, false_alarms, markers_per_hit } = scorePlanted(real, seed);
      return { layout: real.file, seed, hotspots, hits, false_alarms, markers_per_hit };
    }),
  ),
);

console.log('Untouched layers');
console.table(
  [GCD, ROUTER, RAM32, TINYGPU, SRAMBANK].map(({ file, path, layer }) => {
    const { errors, warnings, classes, layers } = batch(path, '--layer', layer).report.summary;
    return { layout: file, process: layers[0].process.name, shapes: layers[0].shapes, errors, warnings, classes };
  }),
);

console.log('Labelled hotspots');
console.table(
  ['iccad2012-b1', 'iccad2012-b5'].flatMap((name) =>
    (['cores', 'scan'] as const).map((rule) => {
      const { hotspots, hits, false_alarms, auc } = scoreLabelled(name, rule);
      return { name, rule, hotspots, hits, false_alarms, auc };
    }),
  ),
);
