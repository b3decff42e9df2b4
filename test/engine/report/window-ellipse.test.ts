import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { largestEllipse, slicesOf } from '../../../engine/report/page/window-ellipse.js';

const focus_nm = [-100, -75, -50, -25, 0, 25, 50, 75, 100];
const dose_percent = [12.5, 10, 7.5, 5, 2.5, 0, -2.5, -5, -7.5, -10, -12.5];
const ellipseOf = (scoreAt: (nm: number, dose: number) => number) =>
  largestEllipse(
    slicesOf({ focus_nm, dose_percent, scores: dose_percent.map((dose) => focus_nm.map((nm) => scoreAt(nm, dose))) }),
  );

test('a window that is an ellipse is found again', () => {
  const { dose, nm, percent } = ellipseOf((at, off) => (at / 70) ** 2 + ((off - 2.5) / 7.5) ** 2);
  assert.ok(
    Math.abs(dose - 2.5) < 0.1 && Math.abs(nm - 70) < 3 && Math.abs(percent - 7.5) < 0.2,
    `${[dose, nm, percent]}`,
  );
});

test('a band of dose holds an ellipse as wide as the matrix, and a place that always fails has none', () => {
  const { dose, nm, percent } = ellipseOf((_, off) => Math.abs(off + 2.5) / 6);
  assert.equal([dose.toFixed(2), nm, percent.toFixed(2)], ['-2.50', 100, '6.00']);
  assert.is(
    ellipseOf(() => 1.2),
    undefined,
  );
});

test.run();
