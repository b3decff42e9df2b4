// The table of learned detectors in docs/results.md. Needs the data. Arguments keep only the rows that contain them:
// `npm run bench:learning -- dense b1`.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { batch, labelledCase, score, trainOn, type LabelledCase } from '../support/benchmarks.js';
import { klayout } from '../support/programs.js';
import { scratchFolder } from '../support/scratch.js';
import { median } from './median.js';

/** Each curve is read where it reaches these hits. */
const POINTS = [
  { name: 'iccad2012-b1', rule: 'scan', hits: 224 },
  { name: 'iccad2012-b5', rule: 'scan', hits: 40 },
  { name: 'iccad2016-case2', rule: 'points', hits: 40 },
  { name: 'iccad2016-case3', rule: 'points', hits: 1630 },
  { name: 'iccad2012-b2', rule: 'cores', hits: 489 },
  { name: 'iccad2012-b3', rule: 'cores', hits: 1772 },
  { name: 'iccad2019-variants', rule: 'cores', hits: 440 },
];
/** The reference takes several times as long. */
const SEEDS = { dense: [1, 2, 3], 'dct-cnn': [1] };
/** Low enough to show the whole curve. */
const LOW_THRESHOLD = '0.05';

/** The fewest false alarms with which a report, cut off at some score, has `hits`. Infinity if it never does. */
function falseAlarmsAt(hits: number, { folder }: LabelledCase, rule: string, reportPath: string) {
  const { markers } = JSON.parse(readFileSync(reportPath, 'utf8'));
  const scores = [...new Set<number>(markers.map((marker) => marker.score))].sort((a, b) => b - a);
  const cut = join(scratchFolder(), 'cut.json');
  let best = Infinity;
  for (let [low, high] = [0, scores.length - 1]; low <= high;) {
    const middle = (low + high) >> 1;
    writeFileSync(cut, JSON.stringify({ markers: markers.filter((marker) => marker.score >= scores[middle]) }));
    const scored = score(folder, cut, rule);
    if (scored.hits >= hits) [best, high] = [scored.false_alarms, middle - 1];
    else low = middle + 1;
  }
  return best;
}

/** Each move in KLayout's words, and what it and its inverse do to a point. */
const MOVES = [
  { move: 'r90 0,0', there: (x, y) => [-y, x], back: (x, y) => [y, -x] },
  { move: 'm90 0,0', there: (x, y) => [-x, y], back: (x, y) => [-x, y] },
  { move: 'r0 1.237,0.519', there: (x, y) => [x + 1.237, y + 0.519], back: (x, y) => [x - 1.237, y - 0.519] },
];

function scoreMoved({ folder, layer, test }: LabelledCase, rule: string, model: string, moved: (typeof MOVES)[number]) {
  const [target, restored] = ['moved.oas', 'restored.json'].map((name) => join(scratchFolder(), name));
  klayout('move_layout.py', { source: join(folder, test.layout), target, move: moved.move });
  const flags = [target, '--layer', layer, '--model', model];
  if (test.region) {
    const [[x1, y1], [x2, y2]] = [0, 2].map((i) => moved.there(test.region[i], test.region[i + 1]));
    flags.push(`--region=${[Math.min(x1, x2), Math.min(y1, y2), Math.max(x1, x2), Math.max(y1, y2)]}`);
  }
  const places = batch(...flags).report.markers.map(({ x_um, y_um }) => moved.back(x_um, y_um));
  writeFileSync(restored, JSON.stringify({ markers: places.map(([x_um, y_um]) => ({ x_um, y_um })) }));
  return score(folder, restored, rule);
}

function timed<T>(work: () => T): [T, number] {
  const started = performance.now();
  return [work(), Math.round((performance.now() - started) / 100) / 10];
}

const movedRows: object[] = [];

function measure(detector: string, { name, rule, hits }: (typeof POINTS)[number], seed: number) {
  const labelled = labelledCase(name);
  const [model, train_s] = timed(() => trainOn(labelled, '--detector', detector, '--seed', `${seed}`));
  const test = [...labelled.testFlags(rule), '--model', model];
  const [{ path }, check_s] = timed(() => batch(...test));
  const chosen = score(labelled.folder, path, rule);
  const curve = falseAlarmsAt(hits, labelled, rule, batch(...test, '--threshold', LOW_THRESHOLD).path);
  if (detector === 'dense' && seed === 1 && rule !== 'cores') {
    const pair = (scored) => `${scored.hits} / ${scored.false_alarms}`;
    const moves = MOVES.map((moved) => [moved.move, pair(scoreMoved(labelled, rule, model, moved))]);
    movedRows.push({ detector, case: name, unmoved: pair(chosen), ...Object.fromEntries(moves) });
  }
  const { false_alarms, markers_per_hit } = chosen;
  return { false_alarms_on_curve: curve, hits: chosen.hits, false_alarms, markers_per_hit, train_s, check_s };
}

const rows = Object.keys(SEEDS)
  .flatMap((detector) => POINTS.map((point) => ({ detector, point })))
  .filter(({ detector, point }) => process.argv.slice(2).every((word) => `${detector} ${point.name}`.includes(word)))
  .map(({ detector, point }) => {
    const runs = SEEDS[detector].map((seed) => {
      const run = measure(detector, point, seed);
      console.error(detector, point.name, `seed ${seed}`, JSON.stringify(run));
      return run;
    });
    const medians = Object.keys(runs[0]).map((key) => [key, median(runs.map((run) => run[key]))]);
    return { detector, case: point.name, rule: point.rule, hits_on_curve: point.hits, ...Object.fromEntries(medians) };
  });
console.table(rows);
console.table(movedRows);
