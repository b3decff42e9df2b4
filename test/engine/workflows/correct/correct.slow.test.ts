import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { boxPolygon, merged } from '../../../../engine/base/geometry/booleans.js';
import { growBox } from '../../../../engine/base/geometry/box.js';
import { packRings, ringCount, unpackRings } from '../../../../engine/base/geometry/polygons.js';
import { isRectilinear } from '../../../../engine/base/geometry/rectilinear-union.js';
import { violationsIn } from '../../../../engine/base/geometry/rule-violations.js';
import { signedDistance } from '../../../../engine/base/geometry/signed-distance.js';
import { Random } from '../../../../engine/base/random.js';
import { layoutInfo, loadProcess, readLayout } from '../../../../engine/index.js';
import { MaskProblem } from '../../../../engine/litho/mask-optimisation/problem.js';
import { maskTargetsOf } from '../../../../engine/litho/mask-optimisation/targets.js';
import { prepareSimulator } from '../../../../engine/litho/simulator-setup.js';
import { Simulator } from '../../../../engine/litho/simulator.js';
import { correct } from '../../../../engine/workflows/correct/correct.js';
import { CLIPS, correctionOf, scoreMask } from '../../../support/contest-clips.js';
import { needs, shared } from '../../../support/needs.js';
import { engine } from '../../../support/programs.js';
import { refusal } from '../../../support/refusal.js';
import { EVERY_TERM } from '../../../support/hidden-fab.js';
import { box, flat, LAYER, layoutOf, neck, wires } from '../../../support/wiring.js';

for (const [name, changes] of Object.entries({
  'on a dark-field mask': { tone: 'dark-field' },
  'on a clear-field mask': { tone: 'clear-field' },
  'through a compact resist': { threshold: 0.29, resistTerms: EVERY_TERM, flare: 0.03 },
} as const)) {
  test(`the analytic gradient agrees with finite differences, ${name}`, async () => {
    const process = { ...(await loadProcess('krf')), ...changes, absorberTransmission: 0.06 };
    const scale = { pitchNm: 300, widthNm: 150, spaceNm: 150 };
    const simulator = new Simulator(prepareSimulator({ label: '', dbuNm: 1, scale, thresholds: {}, process }).setup);
    const clip = { left: 8000, bottom: 8200, right: 9200, top: 9100 };
    const drawn = packRings(
      [8300, 8650].map((left) => boxPolygon({ left, bottom: 8400, right: left + 170, top: 8900 }).xy),
    );
    const targets = maskTargetsOf(simulator, drawn);
    const mask = new MaskProblem(simulator.printer, drawn, clip, drawn, targets, () => undefined).greyMask(1 / 2);
    const cells = mask.distance.map((pixels) => (pixels < 0 ? 0.9 : 0.1));
    const { gradient } = mask.evaluate(cells, 10);
    const random = new Random(1);
    for (let trial = 0; trial < 4; trial++) {
      const direction = cells.map(() => 0.01 * random.normal());
      const [more, less] = [1, -1].map(
        (sign) =>
          mask.evaluate(
            cells.map((cell, i) => cell + sign * direction[i]),
            10,
          ).loss,
      );
      const expected = direction.reduce((sum, step, i) => sum + step * gradient[i], 0);
      assert.ok(
        Math.abs((more - less) / 2 - expected) < 0.02 * Math.abs(expected) + 1e-4,
        `${(more - less) / 2} against ${expected}`,
      );
    }
  });
}

test("a circle's level set becomes its signed distance", () => {
  const exact = Float32Array.from(
    { length: 1600 },
    (_, at) => Math.hypot((at % 40) - 19.3, Math.floor(at / 40) - 20.1) - 11,
  );
  const distance = signedDistance(
    exact.map((cells) => 7 * cells),
    { left: 0, bottom: 0, step: 1, columns: 40, rows: 40 },
  );
  assert.ok(distance.every((cells, at) => Math.abs(cells - exact[at]) < 0.08 + 0.08 * Math.abs(exact[at])));
});

const regionUm = [-0.4, -0.35, 0.4, 0.35] as const;

test('a mild neck is rescued, and edge correction adds assist features of a size that can be written', async () => {
  const layout = await layoutOf(flat(neck(0, 0, 220, 52)));
  for (const method of ['opc', 'level-set'] as const) {
    const { record, drawing } = correct(layout, { layer: LAYER, regionUm, method });
    assert.equal([record.rescued.length, record.remaining, record.introduced], [1, [], []], method);
    assert.ok(record.l2_nm2 + record.pv_band_nm2 < record.quick.l2_nm2 + record.quick.pv_band_nm2, method);
    const { polygons } = drawing.layers[0];
    assert.ok(unpackRings(polygons).every((ring) => ring.every((nm, i) => Math.abs(nm) <= (i % 2 ? 350 : 400))));
    if (method !== 'opc') continue;
    assert.ok(isRectilinear(polygons) && ringCount(polygons) > 2);
    const inside = growBox({ left: -400, bottom: -350, right: 400, top: 350 }, -30);
    const narrow = violationsIn(merged(polygons), inside, { width: 17, space: 17 });
    assert.equal(
      narrow.filter(({ edges: [{ x0, y0 }] }) => Math.abs(x0) < 370 && Math.abs(y0) < 320),
      [],
    );
  }
});

test('lines far below the pitch of the optics are left, and too large an area is refused', async () => {
  const fine = Array.from({ length: 5 }, (_, i) => box(-250, 56 * i - 126, 250, 56 * i - 98));
  const layout = await layoutOf(flat(fine, wires(-5000, 2000, 40, 4000)));
  const process = await loadProcess('arf-immersion');
  assert.ok(
    correct(layout, { layer: LAYER, regionUm, process, method: 'opc' }).record.remaining.some(
      ({ severity }) => severity === 'error',
    ),
  );
  assert.match(
    await refusal(() => correct(layout, { layer: LAYER, process, regionUm: [-9, -9, 1, 1], method: 'ilt' })),
    /a clip is 0.15 to [\d.]+ µm on each side/,
  );
});

needs(test, 'data')(
  "on a contest clip, the written mask beats Zhu's published figures when the reference images it",
  async () => {
    // The reference first: it must give the published areas of the drawn clip.
    const row = readFileSync(shared('data/README.md'), 'utf8')
      .split('\n')
      .find((line) => line.startsWith('| M1_test1 |'));
    const [l2, band] = row.split('|').slice(4, 6).map(Number);
    const drawn = await scoreMask(CLIPS, 'M1_test1');
    assert.ok(
      Math.abs(drawn.l2 - l2) < 0.003 * l2 && Math.abs(drawn.band - band) < 0.003 * band,
      JSON.stringify(drawn),
    );

    const { mask, args } = correctionOf('M1_test1', 'ilt');
    const run = engine(...args);
    assert.is(run.status, 0, run.stderr);
    const [own, areas] = [JSON.parse(run.stdout), await scoreMask(mask, 'M1_test1')];
    assert.ok(areas.l2 < 39_742 && areas.band < 50_432, JSON.stringify(areas));
    assert.ok(Math.abs(own.l2_nm2 - areas.l2) < 0.05 * areas.l2, `${own.l2_nm2} against ${areas.l2}`);
    const { top_cells, layers } = layoutInfo(await readLayout(mask));
    assert.equal([top_cells, layers.map(({ layer }) => layer)], [['M1_test1'], ['1/0']]);
  },
);

test.run();
