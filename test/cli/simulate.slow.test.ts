// The aerial image and the Bossung curves of engine simulate, against the closed form of a grating.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { presetRecipe } from '../../engine/litho/process/presets.js';
import { processFromRecipe } from '../../engine/litho/process/process.js';
import { partlyCoherentGrating } from '../reference/grating.js';
import { printedWidth } from '../reference/resist.js';
import { cell, library } from '../support/gds-bytes.js';
import { grating } from '../support/hidden-fab.js';
import { engine } from '../support/programs.js';
import { scratchFolder } from '../support/scratch.js';
import { fileOf, LAYER } from '../support/wiring.js';

const folder = scratchFolder();
const processFile = fileOf(
  'wavelength_nm: 248\nna: 0.75\nsource: { shape: annular, sigma_inner: 0.5, sigma_outer: 0.8 }\n' +
    'defocus_nm: 150\ndose_percent: 5\nblur_nm: 20\nthreshold: 0.3\n',
  'krf.yaml',
);
const layout = fileOf(library(cell('TOP', ...grating(0, 200, 460))));
const simulate = (...flags: string[]) =>
  engine('simulate', layout, '--layer', LAYER, '--process', processFile, '--region', '-0.5,0,0.7,0.1', ...flags);
const rowsOf = (name: string) =>
  readFileSync(join(folder, name), 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(',').map(Number));
const krf = (changes: object) => processFromRecipe({ ...presetRecipe('krf'), threshold: 0.3, ...changes });

test('the aerial image is the one before the resist, as a table and as a picture', () => {
  const run = simulate('--aerial', join(folder, 'a.csv'), '--aerial', join(folder, 'a.png'));
  assert.is(run.status, 0, run.stderr);
  const expected = partlyCoherentGrating(krf({ blurNm: 0 }), 0, 460, 200 / 460);
  const rows = rowsOf('a.csv');
  const { width, height, data } = PNG.sync.read(readFileSync(join(folder, 'a.png')));
  assert.is(width * height, rows.length);
  rows.slice(0, width).forEach(([x, , intensity], i) => {
    assert.ok(Math.abs(intensity - expected(1000 * x)) < 0.006, `${intensity} at ${x}`);
    assert.ok(Math.abs((1.5 * data[4 * i]) / 255 - intensity) < 0.01, `pixel ${i}`);
  });
});

test('Bossung curves give the width through focus and dose', () => {
  const run = simulate(
    '--cut',
    '-0.2,0,0.25,0',
    '--bossung',
    join(folder, 'b.csv'),
    '--bossung',
    join(folder, 'b.svg'),
  );
  assert.is(run.status, 0, run.stderr);
  const rows = rowsOf('b.csv');
  assert.is(rows.length, 45);
  for (const [defocus, dose, cd] of rows.filter((_, i) => i % 4 === 0)) {
    const expected = printedWidth(krf({ defocusNm: Math.abs(defocus) }), 460, 200, {
      focus: +(defocus !== 0),
      dose: 1 + dose / 100,
    });
    assert.ok(Math.abs(cd - expected) < 3, `${cd} against ${expected} at ${defocus} nm and ${dose} %`);
  }
  assert.match(readFileSync(join(folder, 'b.svg'), 'utf8'), 'A width drawn 200 nm');
});

test('a cut line that crosses nothing is refused, and nothing is written', () => {
  const run = simulate('--cut', '0,0,0,0.3', '--aerial', join(folder, 'none.png'));
  assert.equal([run.status, existsSync(join(folder, 'none.png'))], [2, false]);
  assert.match(run.stderr, 'does not cross both of its edges');
});

test.run();
