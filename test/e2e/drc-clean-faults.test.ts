// Faults that DRC cannot see: the scan against the reference simulation of the corrected mask.
// HOTSPOTS_FAULT_SHEETS=4 makes a run four times as large. HOTSPOTS_FAULT_FOLDER keeps its layouts and reports.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { FAMILIES } from '../reference/fault-layouts.js';
import { type Kind, KINDS, limitsNm } from '../reference/judge.js';
import { runTrial, type Trial, type Verdict } from '../reference/trial.js';
import { klayoutJson } from '../support/layout-checks.js';
import { needs } from '../support/needs.js';
import { scratchFolder } from '../support/scratch.js';

/** As docs/results.md claims. The two simulators may disagree on a place that is this near its limit. */
const MAX_MISS_NM = 2.2;
const MIN_FOUND = 0.92;
const MIN_PLACES = 10;

const rules = (preset: string, widthNm: number, spaceNm: number) => ({ preset, widthNm, spaceNm });
const window = (defocusNm: number, dosePercent: number) => ({ changes: { defocusNm, dosePercent } });

const SIDE_LOBES = {
  source: { shape: 'conventional', sigmaInner: 0, sigmaOuter: 0.4, poleAngleDeg: 90 },
  absorberTransmission: 0.1,
  dosePercent: 10,
};

const TRIALS: Trial[] = [
  // With no flag but --layer.
  { ...rules('krf', 108, 150), families: FAMILIES },
  { ...rules('arf', 72, 100), families: FAMILIES },
  { ...rules('arf-immersion', 56, 40), families: FAMILIES },
  { ...rules('euv', 14, 14), families: FAMILIES },
  // Once corrected, too few places of any family fail in a preset's own window to judge by, so these have a wider one.
  { ...rules('krf', 108, 150), ...window(220, 10), families: ['corners', 'lone vias'] },
  { ...rules('arf', 72, 100), ...window(120, 10), families: ['facing line ends', 'corners'] },
  { ...rules('arf-immersion', 40, 56), ...window(45, 10), families: ['forbidden pitches', 'corners'] },
  { ...rules('arf-immersion', 56, 40), ...window(45, 10), families: ['facing line ends', 'forbidden pitches'] },
  { ...rules('euv', 14, 14), ...window(65, 10), families: ['forbidden pitches', 'lone vias'] },
  // Extra features need an attenuated mask and nearly coherent light, which no preset has.
  { ...rules('arf', 110, 110), changes: SIDE_LOBES, families: ['lone vias'] },
].map((trial, index) => ({ ...trial, seed: index + 1 }) as Trial);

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
