// A user's own mask, imaged as it is and held against the target.
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadProcess, scan } from '../../../engine/index.js';
import { pixelNmOf, windowSizeOf } from '../../../engine/litho/index.js';
import { aref, cell, library } from '../../support/gds-bytes.js';
import { engine } from '../../support/programs.js';
import { refusal } from '../../support/refusal.js';
import { scratchFolder } from '../../support/scratch.js';
import { assertSameFindings, inShards } from '../../support/shards.js';
import { block, deckOf, on } from '../../support/stacks.js';
import { fileOf, layoutOf } from '../../support/wiring.js';

const [TARGET, MASK] = [1, 2];
const process = await loadProcess('krf');
const options = { layers: ['1/0'], maskLayer: '2/0', process, minWidthUm: 0.25, minSpaceUm: 0.25, jobs: 1 };

/** A wire of 400 nm that prints well from a mask with longer ends. */
const target = (y: number) => on(TARGET, [0, y, 3000, y + 400]);
const mask = (y: number) => on(MASK, [-30, y, 3030, y + 400]);
const wire = (y: number) => [...target(y), ...mask(y)];
const good = [0, 800, 1600].flatMap(wire);

const found = async (bytes: Buffer, more = {}) =>
  (await scan(await layoutOf(bytes), { ...options, ...more })).markers
    .map(({ severity, kind, y_um }) => `${severity} ${kind} ${Math.floor(y_um / 10)}`)
    .filter((line, i, all) => all.indexOf(line) === i)
    .sort();

test('a good mask passes, with an assist feature that does not print', async () => {
  assert.equal(await found(block(good, on(MASK, [0, 2350, 3000, 2410]))), []);
});

const FAULTY = block(
  good,
  [...target(11_000), ...on(MASK, [-30, 11_000, 1300, 11_400], [1700, 11_000, 3030, 11_400])],
  [...wire(21_000), ...wire(21_800), ...on(MASK, [1300, 21_400, 1700, 21_800])],
  [...wire(31_000), ...on(MASK, [0, 31_800, 3000, 32_050])],
  target(41_000),
  on(MASK, [50_000, 51_000, 53_000, 51_400]),
);

test('an open, a short, an assist feature that prints, and a shape on one layer alone are errors', async () => {
  const lines = await found(FAULTY);
  for (const line of ['error pinch 1', 'error bridge 2', 'error extra 3', 'error extra 5'])
    assert.ok(lines.includes(line), `${line}: ${lines}`);
  assert.match(lines.join(), /error (missing|pinch) 4/);
  assert.equal(await found(FAULTY, { maskLayer: undefined }), [], 'the target itself is good');
});

test('shards find what one scan does', async () => {
  const layout = await layoutOf(FAULTY);
  assertSameFindings(await inShards(3, (shard) => scan(layout, { ...options, ...shard })), await scan(layout, options));
});

test('copies of one target are checked each with its own mask', async () => {
  // The windows then hold equal targets.
  const stepNm = windowSizeOf({ pixelNm: pixelNmOf(process.optics) }, 1).coreDbu;
  const bytes = library(
    cell('WIRE', ...wire(0)),
    cell(
      'TOP',
      aref('WIRE', 1, 8, [0, 0, 1, 0, 0, 8 * stepNm]),
      ...on(MASK, [0, 5 * stepNm + 900, 3000, 5 * stepNm + 1200]),
    ),
  );
  assert.equal(await found(bytes), ['error extra 7']);
});

test('mask rules are errors if they are stated, and only the finest slivers warn if they are not', async () => {
  const bytes = block(
    good,
    [...wire(11_000), ...on(MASK, [0, 11_800, 3000, 11_840])],
    [...wire(21_000), ...on(MASK, [0, 21_900, 1000, 21_960], [1040, 21_900, 2000, 21_960])],
    [...wire(31_000), ...on(MASK, [0, 31_900, 70, 31_970])],
    [...wire(41_000), ...on(MASK, [0, 41_900, 3000, 41_910])],
  );
  const expected = ['error mask-area 3', 'error mask-space 2', 'error mask-width 1', 'error mask-width 4'];
  assert.equal(await found(bytes, { maskRules: [0.05, 0.05, 0.01] }), expected);
  const deck = await deckOf(
    'layers:\n  - layer: 1/0\n    mask_layer: 2/0\n    thresholds: { mask_width_nm: 50, mask_space_nm: 50, mask_area_nm2: 10000 }\n',
  );
  assert.equal(await found(bytes, { deck, maskLayer: undefined }), expected);
  assert.equal(await found(bytes), ['warning mask-width 4']);
});

test('a mask that is empty, or that would not be imaged is refused', async () => {
  const refused = (more: object) => refusal(() => found(block(good), more));
  assert.match(await refused({ maskLayer: '7/0' }), '7/0');
  assert.match(await refused({ maskLayer: undefined, maskRules: [0.05, 0.05, 0] }), '--mask-layer');
  assert.match(await refused({ detector: 'rules' }), 'only the detector physics');
});

test('the summary names the mask, and no fix is offered for it', () => {
  const [layout, output] = [fileOf(FAULTY), join(scratchFolder(), 'r.json')];
  const run = engine(
    'batch',
    layout,
    '--layer',
    '1/0',
    '--mask-layer',
    '2/0',
    '--process',
    'krf',
    '-o',
    output,
    '-o',
    `${output}.html`,
  );
  assert.is(run.status, 1, run.stderr);
  assert.match(run.stdout, 'finished mask 2/0');
  const fix = engine('fix', layout, '--report', output, '-o', join(scratchFolder(), 'fixed.gds'));
  assert.is(fix.status, 2);
  assert.match(fix.stderr, 'finished mask');
});

test.run();
