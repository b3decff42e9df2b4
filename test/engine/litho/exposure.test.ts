import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { packRings } from '../../../engine/base/geometry/polygons.js';
import { setUpLithography } from '../../../engine/litho/lithography.js';
import { WindowPrinter } from '../../../engine/litho/window-printer.js';

const MIDDLE_NM = 8000;
const lithographyAt = (pitchNm: number) => setUpLithography({ label: 'test', scale: { pitchNm } }, 'scan');

/** One upright line through the middle of the window, and a way to cut across it. */
function printLine(widthNm: number) {
  const printer = new WindowPrinter(lithographyAt(400), 1);
  const [left, right] = [MIDDLE_NM - widthNm / 2, MIDDLE_NM + widthNm / 2];
  printer.printCorrected(packRings([[left, 2000, right, 2000, right, 14000, left, 14000]]));
  const { exposure, pixelDbu, reach } = printer;
  const ray = { x: printer.toPixel(MIDDLE_NM), y: printer.toPixel(MIDDLE_NM), dx: 1, dy: 0 };
  return () => {
    const line = exposure.cutLine(exposure.nominal, ray, 1);
    return () => pixelDbu * line.printedLength(widthNm / pixelDbu, reach);
  };
}

test('printing another layer with the same optics leaves the readings of the first as they were', () => {
  const cutNarrow = printLine(200);
  const before = cutNarrow()();
  assert.ok(Math.abs(before - 200) < 10, `${before} nm`);

  const heldLine = cutNarrow();
  const wide = printLine(300)()();
  assert.ok(Math.abs(wide - 300) < 10, `${wide} nm`);
  assert.is(heldLine(), before, 'a cut line that was open');
  assert.is(cutNarrow()(), before, 'a new cut line');
});

test('setting the dose for another pitch leaves them too', () => {
  const cut = printLine(200);
  const before = cut()();
  lithographyAt(460);
  assert.is(cut()(), before);
});

test.run();
