// The accuracy figures of docs/results.md. Needs KLayout and the data.
import {
  batch,
  GCD,
  RAM32,
  ROUTER,
  scoreLabelled,
  scorePlanted,
  scoreRanked,
  SRAMBANK,
  TINYGPU,
} from '../support/benchmarks.js';
import { BLOCKS, scanMisaligned } from '../support/misaligned.js';

console.log('Planted faults, seeds 1 to 3');
console.table(
  [GCD, ROUTER, RAM32].flatMap((real) =>
    [1, 2, 3].map((seed) => {
      const { hotspots, hits, false_alarms, markers_per_hit } = scorePlanted(real, seed);
      return { layout: real.file, seed, hotspots, hits, false_alarms, markers_per_hit };
    }),
  ),
);

console.log('Moved vias and gate ends');
console.table(
  BLOCKS.map((block) => {
    const { vias, gates, endCaps, missed, elsewhere } = scanMisaligned(block, 100);
    return { layout: block.file, vias, gates, endCaps, missed: missed.length, 'other errors': elsewhere.length };
  }),
);

console.log('Untouched layouts, every mapped layer');
console.table(
  [GCD, ROUTER, RAM32, TINYGPU, SRAMBANK].flatMap(({ file, path }) => {
    const { markers, summary } = batch(path).report;
    return summary.layers.map(({ layer, process, shapes }) => {
      const count = (severity: string) =>
        markers.filter((marker) => marker.layer === layer && marker.severity === severity).length;
      return { layout: file, layer, process: process.name, shapes, errors: count('error'), warnings: count('warning') };
    });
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

console.log('The same, ranked down to 500 false alarms');
console.table(['iccad2012-b1', 'iccad2012-b5'].map((name) => scoreRanked(name, 500)));
