// Active learning against random choice, for docs/results.md, with the training labels as the oracle. Needs the data.
// An argument names an SVG file for the plot.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { groupBy } from '../../engine/base/collections.js';
import { Random } from '../../engine/base/random.js';
import { batch, labelledCase, score, trainOn } from '../support/benchmarks.js';
import { projectRoot } from '../support/needs.js';
import { fileOf } from '../support/wiring.js';
import { plotRuns } from './active-plot.js';

const SEEDS = [1, 2, 3, 4, 5];
/** Of the labels. */
const SHARE = 0.25;
const FLAGS = ['--detector', 'gaussian-process', '--unlabelled', 'ignore'];

const labelled = labelledCase('iccad2012-b3');
const [layoutFlags, labels] = [labelled.trainFlags.slice(0, -2), labelled.trainFlags.at(-1)];
const [header, ...rows] = readFileSync(labels, 'utf8').trim().split('\n');
// The oracle writes beside its table.
const truth = fileOf([header, ...rows].join('\n'), 'truth.csv');
const oracle = `"${process.execPath}" "${join(projectRoot, 'test/support/oracle.mjs')}" "${truth}" sound`;

const runs = [];
function measure(choice: string, seed: number, ...flags: string[]) {
  const model = trainOn({ ...labelled, trainFlags: layoutFlags }, ...FLAGS, '--seed', `${seed}`, ...flags);
  const { recall, false_alarms, auc } = score(
    labelled.folder,
    batch(...labelled.testFlags('cores'), '--model', model).path,
    'cores',
  );
  runs.push({ choice, seed, recall, false_alarms, auc });
  console.error(JSON.stringify(runs.at(-1)));
}

const budget = Math.round(SHARE * rows.length);
for (const seed of SEEDS) {
  measure('all', seed, '--labels', labels);
  measure('active', seed, '--oracle', oracle, '--pool', labels, '--budget', `${budget}`);
  const drawn = new Random(seed).shuffled(rows).slice(0, budget);
  measure('random', seed, '--labels', fileOf([header, ...drawn].join('\n'), 'drawn.csv'));
}

const mean = (some, key: string) => Number((some.reduce((sum, run) => sum + run[key], 0) / some.length).toPrecision(4));
console.table(
  Array.from(
    groupBy(runs, ({ choice }) => choice),
    ([choice, own]) => ({
      choice,
      ...Object.fromEntries(['recall', 'false_alarms', 'auc'].map((key) => [key, mean(own, key)])),
    }),
  ),
);
if (process.argv[2]) writeFileSync(process.argv[2], plotRuns(runs));
