// Faults that DRC cannot see: the scan against the reference simulation of the corrected mask.
// HOTSPOTS_FAULT_SHEETS=4 makes a run four times as large. HOTSPOTS_FAULT_FOLDER keeps its layouts and reports.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { FAMILIES } from '../reference/fault-layouts.js';
import { TRIALS } from '../reference/fault-trials.js';
import { type Kind, KINDS, limitsNm } from '../reference/judge.js';
import { runTrial, type Trial, type Verdict } from '../reference/trial.js';
import { klayoutJson } from '../support/layout-checks.js';
import { needs } from '../support/needs.js';
import { scratchFolder } from '../support/scratch.js';

/** As docs/results.md claims. The two simulators may disagree on a place that is this near its limit. */
const MAX_MISS_NM = 2.2;
const MIN_FOUND = 0.92;
const MIN_PLACES = 10;

const runs: (Awaited<ReturnType<typeof runTrial>> & { trial: Trial; name: string })[] = [];

test.before(async () => {
  const root = process.env.HOTSPOTS_FAULT_FOLDER ?? scratchFolder();
  for (const trial of TRIALS) {
    const name = `${trial.seed}-${trial.preset}`;
    mkdirSync(join(root, name), { recursive: true });
    runs.push({
      trial,
      name,
      ...(await runTrial(trial, Number(process.env.HOTSPOTS_FAULT_SHEETS ?? 1), join(root, name))),
    });
  }
});

needs(test, 'klayout')('the layouts pass the width and space checks of KLayout', () => {
  for (const { trial, name, layoutPath: path, wireCount } of runs) {
    const found = klayoutJson('width_and_space.py', { path, width: `${trial.widthNm}`, space: `${trial.spaceNm}` });
    assert.equal(found, { polygons: wireCount, width: 0, space: 0 }, name);
  }
});

test('the scan chooses the preset for the rule pitch, and the limits that follow from the rules', () => {
  for (const { trial, name, report } of runs) {
    const [{ process, margins }] = report.summary.layers;
    if (!trial.changes) assert.is(process?.name, trial.preset, name);
    assert.ok(margins.length > 0, name);
    for (const { kind, limit_nm = NaN } of margins) {
      assert.ok(Math.abs(limit_nm - limitsNm(trial)[kind as Kind]) < 0.06, `${name}: the ${kind} limit is ${limit_nm}`);
    }
  }
});

function assertFound(group: string, belongs: (verdict: Verdict) => boolean) {
  const places = runs.flatMap(({ name, verdicts }) =>
    verdicts.filter(belongs).map((verdict) => ({ ...verdict, name })),
  );
  const failing = places.filter(({ marginNm }) => marginNm < 0);
  const missed = failing.filter(({ errors }) => errors.length === 0);
  const figures = [
    `${group}: ${places.length} places, ${failing.length} fail, ${failing.length - missed.length} found`,
    ...missed.map(
      ({ name, kind, atUm, marginNm }) =>
        `  missed in ${name}: ${kind} at ${atUm}, ${(-marginNm).toFixed(1)} nm past the limit`,
    ),
  ].join('\n');
  console.log(figures);
  assert.ok(failing.length >= MIN_PLACES, `too few places fail to judge by. ${figures}`);
  assert.ok(failing.length - missed.length >= MIN_FOUND * failing.length, figures);
  assert.ok(
    missed.every(({ marginNm }) => +(-marginNm).toFixed(1) <= MAX_MISS_NM),
    figures,
  );
  return places.length - failing.length;
}

for (const family of FAMILIES) {
  test(`${family}: the places that fail are errors, but for a few at their limit`, () => {
    const passing = assertFound(family, (verdict) => verdict.family === family);
    assert.ok(passing >= MIN_PLACES, `only ${passing} places pass`);
  });
}

for (const kind of KINDS) {
  test(`${kind}: the places that fail so are errors, but for a few at their limit`, () => {
    assertFound(kind, (verdict) => verdict.kind === kind);
  });
}

test('no error lies where the reference passes with a clear margin', () => {
  const errors = runs.flatMap((run) => run.errors);
  const wrong = runs.flatMap(({ name, falseErrors }) =>
    falseErrors.map(({ marker, marginNm }) => {
      const place = `${marker.kind} at ${marker.x_um},${marker.y_um}`;
      return `  in ${name}: ${place}, ${marker.printed_nm} nm against ${marker.limit_nm}, passes by ${marginNm.toFixed(1)} nm`;
    }),
  );
  const figures = [`${wrong.length} false of ${errors.length} errors`, ...wrong].join('\n');
  console.log(figures);
  assert.ok(errors.length > 0 && wrong.length === 0, figures);
});

test.run();
