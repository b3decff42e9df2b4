// The comparison of methods in docs/results.md, by `engine compare`. Needs the data. Arguments name the detectors, in
// place of all: `npm run bench:comparison -- topo-svm litho-aware:lines`.
import { join } from 'node:path';
import { spawnSync } from 'node:child_process';
import { batch, labelledCase, score, trainOn } from '../support/benchmarks.js';
import { enginePath } from '../support/programs.js';

const ALL = [
  'fuzzy',
  'topo-svm',
  'critical-ann',
  'fragment-cascade',
  'pca-svm',
  'bilinear',
  'litho-aware',
  'gaussian-process',
  'boundary-resnet',
  'one-stage',
  'region-proposal',
  'dense',
];
/** The other cases hold only the middles of their clips. */
const SCANNED = ['b1', 'b5'];
const CASES = ['b1', 'b2', 'b3', 'b5'];
const detectors = process.argv.length > 2 ? process.argv.slice(2) : ALL;

function entriesOf(name: string) {
  const { folder, test, trainFlags } = labelledCase(`iccad2012-${name}`);
  const flags = [
    ...['--test', join(folder, test.layout), '--test-labels', join(folder, test.truth)],
    ...(SCANNED.includes(name) ? ['--tolerance', '0.6'] : ['--rule', 'sites']),
    ...detectors.flatMap((detector) => ['--detector', detector]),
  ];
  const run = spawnSync(process.execPath, [enginePath, 'compare', ...trainFlags, ...flags, '--json'], {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  return Object.fromEntries(JSON.parse(run.stdout).entries.map((entry) => [entry.detector, entry]));
}

const entries = Object.fromEntries(CASES.map((name) => [name, entriesOf(name)]));
const pair = ({ hits, false_alarms }) => `${hits} / ${false_alarms}`;
const pairs = (names: string[], detector: string, rule: string) =>
  Object.fromEntries(names.map((name) => [name, pair(entries[name][detector][rule])]));
const meanRecall = (outcomes) =>
  (outcomes.reduce((sum, { hits, hotspots }) => sum + (100 * hits) / hotspots, 0) / outcomes.length).toFixed(1);

console.log('Scans');
console.table(
  detectors.map((detector) => {
    const { train_seconds, scan } = entries.b5[detector];
    return { detector, ...pairs(SCANNED, detector, 'scan'), b5_train_s: train_seconds, b5_scan_s: scan.seconds };
  }),
);
console.log('Sites');
console.table(
  detectors.map((detector) => ({
    detector,
    ...pairs(CASES, detector, 'sites'),
    mean_recall: meanRecall(CASES.map((name) => entries[name][detector].sites)),
  })),
);

console.log('ICCAD 2016, case 3');
const case3 = labelledCase('iccad2016-case3');
for (const detector of ['one-stage', 'region-proposal'].filter((name) => detectors.includes(name))) {
  const started = performance.now();
  const model = trainOn(case3, '--detector', detector);
  const seconds = Math.round((performance.now() - started) / 1000);
  const { path } = batch(...case3.testFlags('points'), '--model', model);
  console.log(`${detector}: ${pair(score(case3.folder, path, 'points'))}, trained in ${seconds} s`);
}
