import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { mergeWithin } from '../../../engine/base/geometry/booleans.js';
import { coverageOf } from '../../../engine/base/geometry/coverage.js';
import { packRings, placePolygons } from '../../../engine/base/geometry/polygons.js';
import { violationsIn } from '../../../engine/base/geometry/rule-violations.js';
import { Density } from '../../../engine/litho/screen/density.js';
import { lessonOf, LESSONS_A_ROUND } from '../../../engine/litho/screen/lessons.js';
import { forEachMotif, isBelowRules, MOTIF_COUNT, nameOf } from '../../../engine/litho/screen/motifs.js';
import { clears } from '../../../engine/litho/screen/screen.js';
import { safeMotifs, teachScreen } from '../../../engine/litho/screen/teaching.js';
import { isInSample } from '../../../engine/scan/run/screening.js';

const RULES = { width: 100, space: 120 };
const WINDOW = { left: 0, bottom: 0, right: 12_800, top: 12_800 };
const ALL = Array.from({ length: MOTIF_COUNT }, (_, motif) => motif);
const motif = (name: string) => ALL.find((one) => nameOf(one) === name);

const drawn = (...boxes: number[][]) =>
  mergeWithin(placePolygons(packRings(boxes.map(([l, b, r, t]) => [l, b, r, b, r, t, l, t])), 1, 1000, 1000), WINDOW);

function motifsOf(outlines) {
  const found: number[] = [];
  forEachMotif(outlines, WINDOW, RULES, (one) => found.push(one));
  return found;
}
/** Kind and class of size. */
const namesIn = (...boxes: number[][]) =>
  [...new Set(motifsOf(drawn(...boxes)).map((one) => nameOf(one).split('.')[0]))].sort();

test('the motifs of figures drawn by hand', () => {
  assert.equal(namesIn([0, 0, 100, 100]), ['finger 1', 'island 1', 'line end 1']);
  assert.equal(namesIn([0, 0, 900, 900], [1020, 0, 1900, 900]), ['space 1']);
  assert.equal(namesIn([0, 0, 900, 900], [1019, 0, 1900, 900]), ['space 0']);
  assert.equal(namesIn([0, 0, 900, 900], [1000, 1000, 1900, 1900]), ['corner space 2']);
  assert.equal(namesIn([0, 0, 900, 900], [850, 850, 1900, 1900]), ['corner width 0']);
  assert.equal(namesIn([0, 0, 900, 900], [900, 900, 1900, 1900]), ['corner space 0']);
  assert.equal(namesIn([0, 0, 900, 900], [1020, 0, 1900, 900], [0, 0, 1900, 400]), ['slit 1', 'slit end 1']);
  assert.equal(namesIn([0, 0, 900, 900], [0, 0, 1900, 870]), ['step 1']);
  // What the window cuts off is no sliver.
  assert.equal(namesIn([-3000, 0, -970, 900]), []);
});

test('a motif is below the rules just where the check of width and space finds a violation', () => {
  const step = (most: number) => fc.integer({ min: 0, max: most }).map((steps) => 20 * steps);
  const box = fc.tuple(step(40), step(40), step(20), step(20)).map(([x, y, w, h]) => [x, y, x + 100 + w, y + 100 + h]);
  const outcomes = new Set();
  const agrees = (boxes: number[][]) => {
    const isViolated = violationsIn(drawn(...boxes), WINDOW, RULES).length > 0;
    outcomes.add(isViolated);
    return motifsOf(drawn(...boxes)).some(isBelowRules) === isViolated;
  };
  fc.assert(fc.property(fc.array(box, { minLength: 2, maxLength: 6 }), agrees), { seed: 1, numRuns: 1000 });
  assert.is(outcomes.size, 2);
});

test('the lessons keep the rules, differ, and are the same every time', () => {
  const window = { ...WINDOW, right: 4000, top: 4000 };
  const lessons = Array.from({ length: LESSONS_A_ROUND }, (_, number) => lessonOf(number, window, RULES));
  for (const lesson of lessons) assert.equal(violationsIn(lesson, window, RULES), []);
  assert.is(new Set(lessons.map(({ xy }) => xy.join())).size, LESSONS_A_ROUND);
  assert.equal(lessonOf(3, window, RULES), lessons[3]);
});

test('the density is the weighted mean of the coverage around a place', () => {
  const outlines = lessonOf(0, WINDOW, RULES);
  const coverage = coverageOf(placePolygons(outlines, 1 / 100, 0, 0), 128, 128);
  const density = new Density(outlines, WINDOW);
  const near = [-2, -1, 0, 1, 2];
  for (let column = 3, row = 120; column < 125 && row > 3; column += 5, row -= 3) {
    const terms = near.flatMap((i) =>
      near.map((j) => (3 - Math.abs(i)) * (3 - Math.abs(j)) * coverage[128 * (row + j) + column + i]),
    );
    const expected = terms.reduce((a, b) => a + b) / 81;
    const [x, y] = [100 * column + 50, 100 * row + 50];
    assert.ok(Math.abs(density.greatestAlong(0, x, y, y, 1) - expected) < 0.02, `${column}, ${row}`);
    assert.ok(Math.abs(density.greatestAlong(1, y, x, x, -1) - (1 - expected)) < 0.02, `${column}, ${row}`);
  }
});

const OFTEN = new Uint32Array(MOTIF_COUNT).fill(100);
const risk = (name: string, isGrave = false) => ({ motifs: [motif(name)], isWarning: true, isGrave });

test('a risk condemns its motif and the tighter ones, and what is unknown or below the rules is never safe', () => {
  const isSafe = safeMotifs(OFTEN.with(motif('hole 2.3'), 9), [risk('space 2.5')]);
  const verdicts = (...names: string[]) => names.map((name) => isSafe[motif(name)]);
  assert.equal(verdicts('space 2.5', 'space 1.5', 'space 2.9', 'hole 2.3', 'width 0.0'), [0, 0, 0, 0, 0]);
  assert.equal(verdicts('space 3.5', 'space 2.4', 'width 2.5', 'hole 2.4'), [1, 1, 1, 1]);
  assert.not.ok(safeMotifs(OFTEN, [{ ...risk('space 2.5'), motifs: [] }]).includes(1));
});

test('one mild risk in very many goes uncharged, and a grave one never', () => {
  const many = Array.from({ length: 300 }, () => risk('hole 1.3'));
  assert.is(safeMotifs(OFTEN, [...many, risk('space 1.0')])[motif('space 1.0')], 1);
  assert.is(safeMotifs(OFTEN, [...many, risk('space 1.0', true)])[motif('space 1.0')], 0);
  assert.is(safeMotifs(OFTEN, [...many.slice(250), risk('space 1.0')])[motif('space 1.0')], 0);
});

test('a screen that every round surprises is given up', async () => {
  const teach = (nameIn: (round: number) => string) =>
    teachScreen(RULES, async (lessons) => [{ seen: OFTEN, risks: [risk(nameIn(lessons[0] / LESSONS_A_ROUND))] }]);
  assert.is(await teach((round) => `island ${round + 1}.3`), undefined);
  const { isSafe } = await teach((round) => `island ${Math.min(round + 1, 2)}.3`);
  assert.equal([isSafe[motif('island 2.3')], isSafe[motif('island 3.3')]], [0, 1]);
});

test('a slanted edge or an unsafe motif keeps a window from being cleared', () => {
  const screen = { rules: RULES, isSafe: safeMotifs(OFTEN, []) };
  assert.ok(clears(screen, drawn([0, 0, 900, 900], [1020, 0, 1900, 900]), WINDOW));
  assert.not.ok(clears(screen, drawn([0, 0, 900, 900], [1019, 0, 1900, 900]), WINDOW));
  assert.not.ok(clears(screen, packRings([[1000, 1000, 3000, 1000, 3000, 3000, 1001, 3000]]), WINDOW));
});

test('the sample has one window in each square of sixteen, on both sides of the origin', () => {
  const tiles = Array.from({ length: 1600 }, (_, i) => ({ column: (i % 40) - 20, row: Math.floor(i / 40) - 20 }));
  const sample = tiles.filter(isInSample);
  assert.is(sample.length, 100);
  assert.is(new Set(sample.map(({ column, row }) => `${column >> 2} ${row >> 2}`)).size, 100);
  assert.is(new Set(sample.map(({ column, row }) => `${column & 3} ${row & 3}`)).size, 16);
});

test.run();
