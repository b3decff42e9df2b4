// The compact resist model, against the same terms worked out in real space.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { scan } from '../../../engine/index.js';
import { KEPT_ENERGY } from '../../../engine/litho/optics/imaging-model.js';
import { simulate } from '../../../engine/workflows/index.js';
import { gratingSignal, printedWidth } from '../../reference/resist.js';
import { cell, library } from '../../support/gds-bytes.js';
import { EVERY_TERM, grating, HIDDEN_FAB } from '../../support/hidden-fab.js';
import { assertWithinTolerance, engineCamera, fadingLines, shareOfPeak } from '../../support/imaging.js';
import { LAYER, layoutOf } from '../../support/wiring.js';

for (const tone of ['dark-field', 'clear-field'] as const) {
  test(`each term gives the signal of a ${tone} grating`, () => {
    const errors = EVERY_TERM.slice(1).map((term) => {
      const process = { ...HIDDEN_FAB, tone, resistTerms: [EVERY_TERM[0], { ...term, weight: 2 * term.weight }] };
      const camera = engineCamera(process, KEPT_ENERGY.reference);
      camera.expose(fadingLines(430, 0.45, camera.farthestNm));
      const expected = gratingSignal(process, 430, 0.45 * 430);
      const xs = Array.from({ length: 60 }, (_, i) => 17 * i - 500);
      return [term.of, shareOfPeak(xs.map((x) => [camera.intensity(0, x, 0), expected(x)]))];
    });
    assertWithinTolerance(tone, Object.fromEntries(errors));
  });
}

test('a picture shows the width that the model prints, and the OPC makes up for it', async () => {
  const layout = await layoutOf(library(cell('TOP', ...grating(0, 160, 560))));
  const widthOf = (corrected: boolean) =>
    simulate(layout, { layer: LAYER, process: HIDDEN_FAB, regionUm: [-0.28, 0, 0.28, 1], corrected }).areas
      .printed_area_nm2 / 1000;
  const expected = printedWidth(HIDDEN_FAB, 560, 160);
  assert.ok(
    Math.abs(expected - printedWidth({ ...HIDDEN_FAB, resistTerms: undefined }, 560, 160)) > 5,
    'the terms matter',
  );
  assert.ok(Math.abs(widthOf(false) - expected) < 2, `${widthOf(false)} against ${expected}`);
  assert.ok(Math.abs(widthOf(true) - 160) < 3, `${widthOf(true)} after OPC`);
});

test('a scan measures with the model, at the corner that prints narrowest', async () => {
  const layout = await layoutOf(
    library(cell('TOP', ...grating(0, 160, 400), ...grating(0, 140, 400, { layer: 2, reach: 6000 }))),
  );
  const { markers } = await scan(layout, {
    ...{ layers: [LAYER], maskLayer: '2/0', process: { ...HIDDEN_FAB, limits: { pinch_nm: 150 } } },
    ...{ regionUm: [-0.1, -0.1, 0.1, 0.1], jobs: 1 },
  });
  const expected = Math.min(...HIDDEN_FAB.corners.map((corner) => printedWidth(HIDDEN_FAB, 400, 140, corner)));
  const { printed_nm } = markers.find(({ kind }) => kind === 'pinch');
  assert.ok(Math.abs(printed_nm - expected) < 2, `${printed_nm} against ${expected}`);
});

test.run();
