// Fixes of faults between layers, and of a deck's limits. A fresh scan and KLayout judge the copies.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { repairOf, setUpLayer } from '../../../../engine/workflows/index.js';
import { compareBlocks } from '../../../support/fixed-blocks.js';
import { fixedCopy } from '../../../support/fixed-copy.js';
import { cell, library, rectangle } from '../../../support/gds-bytes.js';
import { needs } from '../../../support/needs.js';

const top = (...shapes: Buffer[]) => library(cell('TOP', ...shapes));
const layer = (name: string, more = 'unrelated: rest') =>
  `{ layer: ${name}, min_width: 0.07, min_space: 0.07, ${more} }`;
const deckOf = (stack: string, ...layers: string[]) =>
  `{ technology: none, grid: 0.001, stack: ${stack}, layers: [${layers}] }`;
const kindsOf = ({ markers }) => markers.map(({ kind }) => kind).sort();

needs(test, 'klayout')(
  'metal is extended over a via and an end cap to the rule, but no connection is made',
  async () => {
    const [DIFF, POLY, MET1, VIA] = ['65/20', '66/20', '68/20', '68/44'];
    const { path, copy, layout, deck, report, rescan, markers } = await fixedCopy(
      top(
        ...[rectangle(DIFF, 600, 2000, 1600, 2600), rectangle(POLY, 1000, 1700, 1150, 2600)],
        ...[
          rectangle(MET1, 500, 445, 1550, 705),
          rectangle(VIA, 1500, 500, 1650, 650),
          rectangle(VIA, 3000, 500, 3150, 650),
        ],
      ),
      `{ technology: sky130, layers: [{ layer: ${POLY} }, { layer: ${MET1} }],
       stack: { vias: [{ layer: ${VIA}, below: ${MET1} }], gates: [{ layer: ${POLY}, active: ${DIFF} }] } }`,
    );
    assert.equal(kindsOf(report), ['end-cap', 'via-coverage', 'via-coverage']);
    const at = (x: number) => markers.find(({ x_um }) => Math.abs(x_um - x) < 0.1);
    assert.match(at(1.075).text, '130 nm up');
    assert.ok(at(1.075).before_nm < 0);
    assert.ok(at(1.575).before_percent < 50 && at(1.575).after_percent > 80, at(1.575).text);
    assert.match(at(3.075).text, 'No fix: the via lands on no shape');
    assert.equal(
      rescan.markers.map(({ x_um }) => x_um),
      [3.075],
    );
    const { otherNets, otherTransistors, newViolations } = compareBlocks('sky130', path, copy);
    assert.equal([otherNets, otherTransistors, newViolations], [0, 0, []]);

    // An editor has no report, and the stack comes from its deck. With none, the place must not be called passing.
    const cap = report.markers.find(({ kind }) => kind === 'end-cap');
    const hintWith = (choices) =>
      repairOf(layout, undefined, setUpLayer(layout, { ...choices, layer: POLY }, true), choices).hintFor(cap);
    assert.is(hintWith({ deck }).text, at(1.075).text);
    assert.match(
      hintWith({ technology: 'none', minWidthUm: 0.15, minSpaceUm: 0.21 }).text,
      /^No fix: it lies between two layers/,
    );
  },
);

test('two colours are moved apart, though joining them would also remove the marker', async () => {
  const { report, rescan, markers } = await fixedCopy(
    top(rectangle(1, 200, 200, 600, 320), rectangle(2, 200, 332, 600, 452)),
    deckOf('{ colours: [[1/0, 2/0]] }', layer('1/0', ''), layer('2/0', '')),
  );
  assert.equal([kindsOf(report), kindsOf(rescan)], [['bridge'], []], markers[0].text);
  assert.equal(
    markers[0].moves.map(({ action, direction }) => `${action} ${direction}`),
    ['cut up'],
  );
});

test('a fix of one layer makes no fault on a layer that is checked against it', async () => {
  // The neck can only widen upwards, towards the other colour.
  const shapes = top(
    ...[rectangle(1, 200, 300, 500, 370), rectangle(1, 500, 300, 720, 330), rectangle(1, 720, 300, 1020, 370)],
    ...[rectangle(1, 200, 160, 1020, 230), rectangle(3, 200, 160, 1020, 230), rectangle(2, 560, 375, 660, 700)],
  );
  const layers = [layer('1/0', 'vias: [3/0], unrelated: rest'), layer('2/0')];
  const alone = await fixedCopy(shapes, deckOf('none', layers[0]));
  assert.equal([kindsOf(alone.report), kindsOf(alone.rescan)], [['pinch'], []], alone.markers[0].text);
  const { report, markers } = await fixedCopy(shapes, deckOf('{ colours: [[1/0, 2/0]] }', ...layers));
  assert.equal(kindsOf(report), ['pinch']);
  assert.match(markers[0].text, /^No fix: .*add a fault nearby \(2\/0\)/);
});

test("a neck is widened until its image meets a deck's limit on NILS", async () => {
  const { report, rescan } = await fixedCopy(
    top(rectangle(1, 200, 200, 500, 300), rectangle(1, 500, 220, 800, 280), rectangle(1, 800, 200, 1100, 300)),
    deckOf('none', layer('1/0', 'thresholds: { nils: 1.6 }')),
  );
  assert.equal([new Set(kindsOf(report)), kindsOf(rescan)], [new Set(['nils']), []]);
});

test.run();
