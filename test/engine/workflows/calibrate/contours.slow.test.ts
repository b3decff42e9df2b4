import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { packRings, placePolygons, type Polygons } from '../../../../engine/base/geometry/polygons.js';
import { Random } from '../../../../engine/base/random.js';
import { loadProcess } from '../../../../engine/index.js';
import { encodeLayout } from '../../../../engine/layout/write-layout.js';
import { contoursAsDrawing } from '../../../../engine/report/index.js';
import { calibrateOnContours, simulate } from '../../../../engine/workflows/index.js';
import { printedWidth } from '../../../reference/resist.js';
import { calibratedOnContours, clipVerdicts, contourError } from '../../../support/calibrations.js';
import { HIDDEN_FAB } from '../../../support/hidden-fab.js';
import { box } from '../../../support/imaging.js';
import { needs } from '../../../support/needs.js';
import { engine } from '../../../support/programs.js';
import { refusal } from '../../../support/refusal.js';
import { scratchFolder } from '../../../support/scratch.js';
import { fileOf, layoutOf } from '../../../support/wiring.js';

const random = new Random(1);
/** Six groups of three lines, each with its own width, pitch and lengths. */
const mask = packRings(
  Array.from({ length: 6 }, (_, group) => {
    const [width, space] = [180 + 20 * group, 160 + 50 * ((5 * group) % 6)];
    return [0, 1, 2].map((line) =>
      box(
        4000 * (group % 3) + line * (width + space),
        4000 * (group >> 2 || +(group === 3)),
        width,
        900 + random.below(900),
      ),
    );
  }).flat(),
);

const bytesOf = (...layers: Polygons[]) =>
  encodeLayout('OASIS', {
    cell: 'TOP',
    dbuUm: 0.001,
    layers: layers.map((polygons, i) => ({ layer: i + 1, datatype: 0, polygons })),
  });
const drawing = contoursAsDrawing(simulate(await layoutOf(bytesOf(mask)), { layer: '1/0', process: HIDDEN_FAB }));
const printed = placePolygons(drawing.layers.find(({ layer }) => layer === 2).polygons, 1000 * drawing.dbuUm, 0, 0);

const fit = async (contours: Polygons, more = {}) =>
  calibrateOnContours({
    ...{ mask: { layout: await layoutOf(bytesOf(mask, contours)), layer: '1/0' }, contourLayer: '2/0' },
    ...{ processes: [await loadProcess('krf')], tone: 'dark-field', ...more },
  });

test('contours give a process that prints other gratings as the hidden one does, and a page', async () => {
  const output = join(scratchFolder(), '<fab>.yaml');
  const flags = ['--layer', '1/0', '--contour-layer', '2/0', '--process', 'krf', '-o', output, '--json'];
  const run = engine('calibrate', fileOf(bytesOf(mask, printed), 'sem.oas'), ...flags);
  assert.is(run.status, 0, run.stderr);
  const { optics, patterns, plain, held_out } = JSON.parse(run.stdout);
  assert.equal([optics, patterns], ['krf, dark-field', 6]);
  assert.ok(held_out.mean_nm < 1.2 && held_out.mean_nm < plain.mean_nm / 2, run.stdout);
  const process = await loadProcess(output);
  for (const [pitch, width] of [
    [400, 200],
    [560, 250],
  ]) {
    const [got, expected] = [process, HIDDEN_FAB].map((one) => printedWidth(one, pitch, width));
    assert.ok(Math.abs(got - expected) < 4, `${got} against ${expected}`);
  }
  assert.is(readFileSync(output.replace('.yaml', '.fit.html'), 'utf8').match(/<figure/g).length >= 6, true);
});

test('contours that lie a little beside the mask give a warning with the shift', async () => {
  const { warnings } = await fit(placePolygons(printed, 1, 12, 0));
  const [, x, y] = /lie \((\S+), (\S+)\) nm beside/.exec(warnings.join()).map(Number);
  assert.ok(Math.abs(x - 12) < 3 && Math.abs(y) < 3, warnings.join());
});

test('contours that miss the mask, are absent or are too few are refused, and nothing is written', async () => {
  assert.match(await refusal(() => fit(placePolygons(printed, 1, 2000, 2000))), 'lie far from every edge of the mask');
  assert.match(await refusal(() => fit(placePolygons(printed, 1, 130, 130))), 'no resist prints these contours');
  assert.match(await refusal(() => fit(printed, { contourLayer: '1/0' })), 'both the mask and its contours');
  assert.match(await refusal(() => fit(printed, { regionUm: [0, 0, 0.3, 0.3] })), 'the contours are too few');
  const output = join(scratchFolder(), 'fab.yaml');
  const run = engine(
    'calibrate',
    fileOf(bytesOf(mask), 'sem.oas'),
    '--layer',
    '1/0',
    '--contour-layer',
    '2/0',
    '-o',
    output,
  );
  assert.equal([run.status, existsSync(output), existsSync(output.replace('.yaml', '.fit.html'))], [2, false, false]);
  assert.match(run.stderr, '2/0');
});

needs(
  test,
  'data',
  'klayout',
  'scipy',
)("a commercial simulator's contours are met on other clips, and its breaks are errors", () => {
  const { path } = calibratedOnContours('source09');
  const { median_nm, mean_nm } = contourError('source09', path);
  assert.ok(median_nm < 1.3 && mean_nm < 1.9, `${median_nm} and ${mean_nm} nm`);
  const clips = clipVerdicts('source09', path, '--mask-layer', '2/0');
  assert.equal(
    clips.filter(({ isBroken, hasError }) => isBroken && !hasError),
    [],
  );
  assert.ok(clips.filter(({ isBroken, hasBreak }) => hasBreak && !isBroken).length <= 1);
});

test.run();
