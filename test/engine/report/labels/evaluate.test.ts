import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { evaluate } from '../../../../engine/report/labels/evaluate.js';
import type { Label } from '../../../../engine/report/labels/label.js';
import type { Report } from '../../../../engine/report/report.js';
import { needs, shared } from '../../../support/needs.js';
import { output } from '../../../support/programs.js';
import { refusal } from '../../../support/refusal.js';
import { sampleMarker, sampleReport } from '../../../support/reports.js';
import { scratchFolder } from '../../../support/scratch.js';

const hot = (x_um: number, y_um = 0, side = 0): Label => ({ x_um, y_um, w_um: side, h_um: side, isHotspot: true });
const clean = (x_um: number, y_um = 0, side = 0): Label => ({ ...hot(x_um, y_um, side), isHotspot: false });
const at = (x_um: number, score = 1, y_um = 0) => sampleMarker({ x_um, y_um, score });
const curveOf = ({ curve }) => curve.map(({ threshold, hits, false_alarms }) => [threshold, hits, false_alarms]);

test('a scan, worked by hand', () => {
  const report = sampleReport([at(0, 9), at(0.1, 5), at(5, 7), at(10, 7), at(8, 2)], { area_checked_um2: 500 });
  const labels = [hot(0), hot(10), hot(20), clean(5), clean(30)];
  const { figures, misses, falseAlarms } = evaluate(report, labels);
  const { tolerance_um, hits, recall, false_alarms, false_alarms_per_mm2, precision, markers_per_hit, auc } = figures;
  assert.equal(
    [tolerance_um, hits, recall, false_alarms, false_alarms_per_mm2, precision, markers_per_hit],
    [0.13, 2, 2 / 3, 2, 4000, 0.5, 1.5],
  );
  // The hotspots score 9, 7 and nothing, against 7 and nothing.
  assert.is(auc, (2 + 1.5 + 0.5) / 6);
  assert.equal(curveOf(figures), [
    [9, 1, 0],
    [7, 2, 1],
    [2, 2, 2],
  ]);
  assert.equal([misses, falseAlarms], [[hot(20)], [at(5, 7), at(8, 2)]]);
});

test('the curve of a sites report goes on below the threshold', () => {
  const sites = [0.9, 0.8, 0.3, 0.1, 0.95].map((score, x_um) => ({ x_um, y_um: 0, score }));
  const report = { ...sampleReport([at(0, 0.9), at(1, 0.8), at(4, 0.95)]), sites };
  const { figures } = evaluate(report, [hot(0), clean(1), hot(2), clean(3), hot(9)]);
  assert.equal([figures.hotspots, figures.hits, figures.false_alarms, figures.auc], [3, 1, 1, 3 / 6]);
  assert.equal(curveOf(figures), [
    [0.9, 1, 0],
    [0.8, 1, 1],
    [0.3, 2, 1],
    [0.1, 2, 2],
  ]);
  assert.match(figures.notes.join(' '), /Labels with no site.*: 1\. Flagged sites with no label.*: 1\./);
});

test('with nothing to divide by, a ratio is null', () => {
  const { recall, precision, markers_per_hit, auc, curve } = evaluate(sampleReport([]), [clean(0)]).figures;
  assert.equal([recall, precision, markers_per_hit, auc, curve], [null, null, null, null, []]);
});

test('labels that all lie off the checked area are refused', async () => {
  const refused = (report: Report) => refusal(() => evaluate(report, [clean(3200, 7900), hot(4000, 7900)]));
  assert.match(await refused(sampleReport([], { region_um: [0, 0, 9, 9] })), "No label lies in the report's region");
  assert.match(await refused({ ...sampleReport([]), sites: [at(1)] }), "of one of the report's sites");
  assert.match(await refused(sampleReport([at(3.2)])), /lies far from.*\(3200, 7900\)/);
  assert.is(evaluate(sampleReport([at(3.2)]), [hot(38, 35)]).figures.recall, 0);
});

test('100,000 markers and labels take seconds at most', () => {
  const grid = Array.from({ length: 100_000 }, (_, i) => [i % 400, Math.floor(i / 400)]);
  const report = sampleReport(grid.map(([x, y], i) => at(x, i, y)));
  const labels = grid.map(([x, y]) => (x % 2 ? hot : clean)(x, y));
  const start = performance.now();
  const { hits, false_alarms, curve } = evaluate(report, labels).figures;
  assert.ok(performance.now() - start < 10_000);
  assert.equal([hits, false_alarms, curve.length], [50_000, 50_000, 100_000]);
});

function scored(rule: string, report: Report, truth: Label[], others: Label[]) {
  const folder = scratchFolder();
  const csv = (labels: Label[]) =>
    ['x_um,y_um,w_um,h_um,label']
      .concat(labels.map((l) => [l.x_um, l.y_um, l.w_um, l.h_um, l.isHotspot ? 'hotspot' : 'clean'].join()))
      .join('\n');
  const files = {
    'case.json': JSON.stringify({ rules: [rule], test: { truth: 'test.csv' }, train: { labels: 'train.csv' } }),
    'test.csv': csv(truth),
    'train.csv': csv(others),
    'report.json': JSON.stringify(report),
  };
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return JSON.parse(output(shared('tools/score'), folder, join(folder, 'report.json'), rule));
}

// On these grids many markers lie exactly at the tolerance, and many scores tie.
for (const [rule, toleranceUm, side, gridNm] of [
  ['scan', 0.6, 1.2, 600],
  ['cores', 0, 1.2, 200],
  ['points', 0.115, 0, 115],
] as const) {
  needs(test, 'data')(`the benchmarks' scorer agrees under its ${rule} rule`, () => {
    const um = fc.integer({ min: -25, max: 25 }).map((steps) => (steps * gridNm) / 1000);
    const places = fc.array(fc.tuple(um, um, fc.nat(20), fc.boolean()), { minLength: 120, maxLength: 120 });
    for (const [known, found] of fc.sample(fc.tuple(places, places), { seed: 1, numRuns: 4, unbiased: true })) {
      const labels = known.map(([x, y, , isHot]) => (isHot ? hot : clean)(x, y, side));
      const isInside = ({ x_um }) => rule !== 'points' || x_um >= 0;
      const sites = [...known.slice(10), ...found.slice(0, 20)].map(([x, y, score]) => at(x, score, y));
      const report: Report =
        rule === 'cores'
          ? { ...sampleReport(sites.filter(({ score }) => score > 16)), sites }
          : sampleReport(found.map(([x, y, score]) => at(x, score, y)).filter(isInside), {
              region_um: rule === 'points' ? [0, -9, 9, 9] : null,
            });
      const others = labels.filter((label) => !isInside(label));
      const expected = scored(rule, report, labels.filter(isInside), others);
      const { figures } = evaluate(report, labels, { toleranceUm });
      assert.ok(expected.hits > 0 && expected.recall < 1 && expected.false_alarms > 0);
      for (const name of ['hotspots', 'hits', 'false_alarms', 'markers'])
        assert.is(figures[name], expected[name], name);
      assert.ok(Math.abs(Number(figures.markers_per_hit) - expected.markers_per_hit) < 0.00501);
      if (rule === 'cores') assert.ok(Math.abs(Number(figures.auc) - expected.auc) < 0.0000501);
    }
  });
}

test.run();
