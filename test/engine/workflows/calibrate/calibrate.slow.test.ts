import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadProcess } from '../../../../engine/index.js';
import { calibrateOnMeasurements } from '../../../../engine/workflows/calibrate/from-measurements.js';
import { simulate } from '../../../../engine/workflows/simulate/simulate.js';
import { printedWidth } from '../../../reference/resist.js';
import { cell, library } from '../../../support/gds-bytes.js';
import { grating, HIDDEN_FAB } from '../../../support/hidden-fab.js';
import { gratingsAsCsv, HIDDEN, noisyGratings, trueSize } from '../../../support/measurements.js';
import { engine } from '../../../support/programs.js';
import { refusal } from '../../../support/refusal.js';
import { scratchFolder } from '../../../support/scratch.js';
import { fileOf, LAYER, layoutOf } from '../../../support/wiring.js';

const NOISE_NM = 2;
const rows = noisyGratings(50, NOISE_NM, 1);
const near = (got: number, expected: number, within: number) =>
  assert.ok(Math.abs(got - expected) <= within, `${got} against ${expected}`);
const fit = (csv: string, options = {}) =>
  calibrateOnMeasurements({ path: fileOf(csv, 'cd.csv'), processes: [], tone: HIDDEN.tone, ...options });

const written = join(scratchFolder(), 'fab.yaml');

test('50 noisy measurements give a hidden process, to 1.5 times the noise on rows held out', () => {
  const run = engine('calibrate', '--measurements', fileOf(gratingsAsCsv(rows), 'cd.csv'), '-o', written, '--json');
  assert.is(run.status, 0, run.stderr);
  const figures = JSON.parse(run.stdout);
  assert.is(figures.optics, 'krf, clear-field');
  assert.ok(figures.held_out_rms_nm <= 1.5 * NOISE_NM && figures.held_out_rms_nm > figures.fitted_rms_nm, run.stdout);
  assert.ok(figures.uncalibrated_rms_nm > 2 * NOISE_NM, run.stdout);
  near(figures.threshold, HIDDEN.threshold, 0.02);
  near(figures.blur_nm, HIDDEN.blurNm, 6);
  near(figures.bias_nm, HIDDEN.biasNm, 6);
});

test('the written file prints gratings that it never saw at their true width', async () => {
  const process = await loadProcess(written);
  for (const [width, pitch] of [
    [152, 315],
    [176, 545],
    [230, 805],
  ]) {
    const layout = await layoutOf(library(cell('TOP', ...grating(0, width, pitch))));
    const { areas } = simulate(layout, { layer: LAYER, process, regionUm: [-pitch / 2000, 0, pitch / 2000, 1] });
    near(areas.printed_area_nm2 / 1000, trueSize('width', width, pitch), 1.5 * NOISE_NM);
  }
});

test('a report says whether its process was calibrated', () => {
  const [layout, report] = [fileOf(library(cell('TOP', ...grating(0, 160, 320)))), join(scratchFolder(), 'r.json')];
  const processOf = (name: string) => {
    const { stdout } = engine('batch', layout, '--layer', LAYER, '--process', name, '--jobs', '1', '-o', report);
    return {
      stdout: stdout.replace(/\s+/g, ' '),
      ...JSON.parse(readFileSync(report, 'utf8')).summary.layers[0].process,
    };
  };
  const [fitted, preset] = [processOf(written), processOf('krf')];
  assert.equal([fitted.calibrated, fitted.calibration.measurements, preset.calibrated], [true, 50, false]);
  assert.match(fitted.stdout, /calibrated on 50 measurements to [\d.]+ nm/);
  assert.match(preset.stdout, 'not calibrated');
});

test('with doses and defocus, it finds the dose that prints dense lines to size', async () => {
  const conditions = (i: number) => ({ dose: [0.94, 1, 1.06][i % 3], defocusNm: i % 5 === 0 ? 100 : 0 });
  const matrix = noisyGratings(30, 0, 2, conditions);
  const lines = matrix.map(({ kind, drawn, pitch, measured }, i) =>
    [kind, drawn, pitch, measured, 25 * conditions(i).dose, -conditions(i).defocusNm].join(),
  );
  const csv = ['kind,drawn_nm,pitch_nm,measured_nm,dose,defocus_nm', ...lines].join('\n');
  const { figures } = await fit(csv);
  const pitch = Math.min(...matrix.map((row) => row.pitch));
  near(trueSize('width', pitch / 2, pitch, { dose: figures.dose / 25 }), pitch / 2, 1.5);
  assert.ok(figures.held_out_rms_nm < 1, `${figures.held_out_rms_nm} nm`);
  near((await fit(csv, { dose: 25 })).figures.threshold, HIDDEN.threshold, 0.01);
});

test('places in a layout fit as the same gratings do, also off their middles', async () => {
  const some = rows.slice(0, 12).map((row) => ({ ...row, drawn: 2 * Math.round(row.drawn / 2) }));
  const shapes = some.flatMap(({ kind, drawn, pitch }, i) =>
    kind === 'width' ? grating(20_000 * i, drawn, pitch) : grating(20_000 * i + pitch / 2, pitch - drawn, pitch),
  );
  const mask = { layout: await layoutOf(library(cell('TOP', ...shapes))), layer: LAYER };
  const csv = [
    'kind,x_um,y_um,measured_nm',
    ...some.map(({ kind, measured }, i) => `${kind},${20 * i + 0.03},0.1,${measured}`),
  ];
  const [placed, plain] = [
    await fit(csv.join('\n'), { mask, processes: [await loadProcess('krf')] }),
    await fit(gratingsAsCsv(some)),
  ];
  near(placed.figures.fitted_rms_nm, plain.figures.fitted_rms_nm, 0.2);
  const swapped = csv.join('\n').replace('width,0.03', 'space,0.03');
  assert.match(await refusal(() => fit(swapped, { mask })), 'line 2: it is a space, but (0.03, 0.1) lies on a shape');
});

test('the held-out error shows a wrong tone, and rows that make no sense give a warning', async () => {
  const { figures } = await fit(gratingsAsCsv(rows), { tone: 'dark-field' });
  assert.ok(figures.held_out_rms_nm > 1.5 * NOISE_NM, `${figures.held_out_rms_nm} nm`);
  const shuffled = rows.map((row, i) => ({ ...row, measured: rows[(i + 7) % rows.length].measured }));
  assert.match((await fit(gratingsAsCsv(shuffled))).warnings.join(), 'The fit is poor');
});

test('bad measurements are refused with their line, and nothing is written', async () => {
  const csv = gratingsAsCsv(rows);
  const withRow = (row: string) => refusal(() => fit(`${csv}${row}\n`));
  assert.match(await withRow('gap,150,300,140'), 'line 52: kind is "gap". Expected width or space');
  assert.match(await withRow('width,0.15,0.3,0.14'), 'line 52: measured_nm is 0.14. It is in nm');
  assert.match(await withRow('width,300,150,140'), 'line 52: pitch_nm must be above drawn_nm');
  assert.match(await withRow('width,9000,0,9000'), 'line 52: the width is wider than');
  const output = join(scratchFolder(), 'fab.yaml');
  const few = engine(
    'calibrate',
    '--measurements',
    fileOf(gratingsAsCsv(Array(20).fill(rows[0])), 'cd.csv'),
    '-o',
    output,
  );
  assert.equal([few.status, existsSync(output)], [2, false]);
  assert.match(few.stderr, 'it measures 1 different features, and a fit needs 10');
});

test('widths that no threshold explains get the terms of a compact model, and plain ones get none', async () => {
  const gratings = noisyGratings(40, 0, 3).map((row) => {
    const width = printedWidth(HIDDEN_FAB, row.pitch, row.kind === 'width' ? row.drawn : row.pitch - row.drawn);
    return { ...row, measured: row.kind === 'width' ? width : row.pitch - width };
  });
  const { process, figures } = await fit(gratingsAsCsv(gratings), { tone: HIDDEN_FAB.tone });
  assert.ok(figures.terms.length > 1 && figures.held_out_rms_nm < 1.5, JSON.stringify(figures));
  near(printedWidth(process, 515, 185), printedWidth(HIDDEN_FAB, 515, 185), 1.5);
  assert.is((await loadProcess(written)).resistTerms, undefined);
});

test.run();
