// A screened scan against one that simulates every window.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { verdictOf } from '../../../engine/report/verdict.js';
import { WarmAnswers } from '../../../engine/scan/run/answers.js';
import { Workers } from '../../../engine/scan/run/workers.js';
import { scanWith } from '../../../engine/scan/scan.js';
import { cell, library } from '../../support/gds-bytes.js';
import { refusal } from '../../support/refusal.js';
import { assertSameFindings, inShards, saved } from '../../support/shards.js';
import { readReport } from '../../../engine/report/read-report.js';
import { box, LAYER, layoutOf, narrowGap, neck, polygon, wires } from '../../support/wiring.js';

const workers = new Workers(2);
// It keeps the lessons too, so the screen is taught once.
const store = new WarmAnswers();
test.after(() => workers.close());

/** Good wires in each of 6 × 6 windows, no two alike. */
const WIRING = Array.from({ length: 36 }, (_, i) =>
  wires(6489 * (i % 6) + 1500, 6489 * Math.floor(i / 6) + 1500, 4, 900 + 13 * i),
).flat();
const at = (column: number, row: number) => [6489 * column + 4000, 6489 * row + 4000] as const;
/** It keeps the rules, and closes. */
const pinhole = (x: number, y: number) => [
  ...[-1, 1].map((way) => box(x + Math.min(25 * way, 400 * way), y - 400, x + Math.max(25 * way, 400 * way), y + 400)),
  ...[-1, 1].map((way) => box(x - 400, y + Math.min(25 * way, 400 * way), x + 400, y + Math.max(25 * way, 400 * way))),
];
const slantedNeck = (x: number, y: number) =>
  polygon([x - 600, y - 35, x, y - 10, x + 600, y - 35, x + 600, y + 35, x, y + 10, x - 600, y + 35]);
const FAULTY = [
  ...WIRING,
  ...neck(...at(1, 1)),
  ...narrowGap(...at(3, 4)),
  ...pinhole(...at(4, 0)),
  slantedNeck(...at(0, 5)),
];
const RULES = { minWidthUm: 0.07, minSpaceUm: 0.05 };

const run = async (shapes: Buffer[], request: object) =>
  scanWith(await layoutOf(library(cell('TOP', ...shapes))), {
    layers: [LAYER],
    ...RULES,
    weakSpots: 2,
    workers,
    store,
    ...request,
  });
const codesOf = ({ summary }) => summary.coded_notes.map(({ code }) => code);

test('the screen clears good wiring, and leaves what is below the rules, slanted or taught to fail to the simulator', async () => {
  const [screened, exact] = [await run(FAULTY, { screen: true }), await run(FAULTY, {})];
  assert.equal(screened.markers, exact.markers);
  assert.equal(exact.markers.map(({ kind }) => kind).sort(), ['bridge', 'extra', 'pinch', 'pinch']);
  const [{ screen, windows, process_window, area_checked_um2 }] = screened.summary.layers;
  assert.equal([screen.cleared + screen.sampled, screen.simulated, screen.disagreed, windows], [32, 4, 0, 36]);
  assert.ok(screen.sampled > 0 && screen.sampled <= 4, `${screen.sampled}`);
  assert.equal([process_window, area_checked_um2], [undefined, exact.summary.area_checked_um2]);
  assert.match(screened.summary.notes.at(-1), `the screen cleared ${screen.cleared} of 36 windows`);
  assert.equal((await readReport(saved(screened))).summary.layers[0].screen, screen);
  assert.is(exact.summary.layers[0].screen, undefined);
});

test('shards agree with one run on what is found and on what was screened', async () => {
  assertSameFindings(
    await inShards(3, (part) => run(FAULTY, { screen: true, ...part })),
    await run(FAULTY, { screen: true }),
  );
});

test('a sample that has a fault puts the verdict in doubt', async () => {
  // Lessons without their risks teach that everything prints.
  const misleading = {
    count: 2,
    run: async (batch, signal) =>
      (await workers.run(batch, signal)).map((reply) =>
        reply.answer?.study
          ? { ...reply, answer: { ...reply.answer, study: { ...reply.answer.study, risks: [] } } }
          : reply,
      ),
  };
  const holes = Array.from({ length: 16 }, (_, i) => pinhole(...at(i % 4, i >> 2))).flat();
  const report = await run([...WIRING, ...holes], { screen: true, workers: misleading, store: undefined });
  assert.equal([report.markers.length, report.summary.layers[0].screen.disagreed], [1, 1]);
  assert.ok(codesOf(report).includes('screen-disagrees'));
  assert.match(verdictOf(report, 'never').headline, 'the screen may have missed faults');
});

test('a detector that does not simulate is not screened, and a run that needs every score is refused', async () => {
  const report = await run(FAULTY, { screen: true, detector: 'rules' });
  assert.equal([codesOf(report).includes('not-screened'), report.summary.layers[0].screen], [true, undefined]);
  for (const other of [{ weakest: 1 }, { isExhaustive: true }, { sites: [{ x_um: 2, y_um: 2 }] }])
    assert.match(await refusal(() => run(FAULTY, { screen: true, ...other })), '--screen');
});

test.run();
