import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Random } from '../../../engine/base/random.js';
import { scan } from '../../../engine/index.js';
import { GCD } from '../../support/benchmarks.js';
import { needs, shared } from '../../support/needs.js';
import { output } from '../../support/programs.js';
import { refusal } from '../../support/refusal.js';
import { compareRules } from '../../support/rule-agreement.js';
import { scratchFolder } from '../../support/scratch.js';
import { box, fileOf, flat, layoutOf, neck, polygon } from '../../support/wiring.js';

const RULES = { layers: ['1/0'], detector: 'rules', minWidthUm: 0.07, minSpaceUm: 0.065 };
const check = async (shapes: Buffer[], options = {}) =>
  (await scan(await layoutOf(flat(shapes)), { ...RULES, ...options })).markers;

test('a gap of exactly the rule passes, and 1 nm less fails, also from corner to corner', async () => {
  const pair = (x: number, dx: number, dy: number) => [box(x - 200, -200, x, 0), box(x + dx, dy, x + 300, 300)];
  // 39, 52 and 65 are the sides of a right triangle.
  const markers = await check([pair(0, 65, -200), pair(1000, 64, -200), pair(2000, 39, 52), pair(3000, 39, 51)].flat());
  const found = markers.map(({ kind, x_um, drawn_nm, limit_nm }) => [kind, Math.round(x_um), drawn_nm, limit_nm]);
  assert.equal(found, [
    ['space', 1, 64, 65],
    ['space', 3, 64.2, 65],
  ]);
});

test('a long violation is one marker across windows, and a short one is marked in its middle', async () => {
  const markers = await check([box(-30_000, 1000, 30_000, 1060), ...neck(500, 3000)]);
  assert.equal([markers.length, markers[0].x_um, markers[0].y_um, markers[0].drawn_nm], [2, 0.5, 3, 30]);
  assert.equal(markers[1].box_um, [-30.0005, 0.9995, 30.0005, 1.0605]);
});

test('beside the simulator, it tags the hotspots that break a rule', async () => {
  const markers = await check([...neck(0, 0, 220, 24), ...neck(0, 3000, 220, 32)], {
    detector: ['physics', 'rules'],
    minWidthUm: 0.03,
  });
  const found = markers.map(({ kind, y_um, tags }) => [kind, Math.round(y_um) + 0, tags.includes('drc')]).sort();
  assert.equal(found, [
    ['pinch', 0, true],
    ['pinch', 3, false],
    ['width', 0, false],
  ]);
});

test('with no rules it refuses to look clean', async () => {
  assert.match(await refusal(() => check([], { minWidthUm: undefined, minSpaceUm: undefined })), 'no design rules');
});

needs(test, 'klayout')('agrees with KLayout on random boxes and slanted shapes', () => {
  const random = new Random(1);
  const shapes = Array.from({ length: 1500 }, (_, i) => {
    const [x, y] = [0, 1].map(() => 10 * random.below(1600) - 8000);
    const [w, h] = [0, 1].map(() => 50 + 10 * random.below(40));
    return i % 8 === 0 ? polygon([x, y, x + w, y, x + w + h, y + h, x + h, y + h]) : box(x, y, x + w, y + h);
  });
  const { pairs, missed, invented } = compareRules(fileOf(flat(shapes)), '1/0', ['0.07', '0.065']);
  assert.ok(pairs > 1000);
  assert.equal({ missed, invented }, { missed: [], invented: [] });
});

for (const { file, path, layer, rules } of [GCD]) {
  needs(
    test,
    'klayout',
    'data',
  )(`agrees with KLayout on the faults planted in ${file}`, () => {
    const folder = scratchFolder();
    output(shared('tools/plant'), path, layer, ...rules, folder);
    const { markers, missed, invented } = compareRules(join(folder, 'layout.oas'), layer, rules);
    assert.ok(markers >= 100);
    assert.equal({ missed, invented }, { missed: [], invented: [] });
  });
}

test.run();
