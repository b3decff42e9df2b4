import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadDeck, loadProcess, scan } from '../../../../engine/index.js';
import { openLayer } from '../../../../engine/layout/open-layer.js';
import { selectCell } from '../../../../engine/layout/select.js';
import { processOf } from '../../../../engine/litho/lithography.js';
import { reportAsHtml } from '../../../../engine/report/html.js';
import { summaryText } from '../../../../engine/report/summary-text.js';
import { chooseChecks, type Choices } from '../../../../engine/scan/plan/choose.js';
import { toCheck } from '../../../../engine/scan/plan/layer-to-check.js';
import { refusal } from '../../../support/refusal.js';
import { drawing, threeBars, wiresOn } from '../../../support/technologies.js';
import { fileOf } from '../../../support/wiring.js';

/** The pitch, the process, and why that is a guess. */
async function chosen(shapes: Buffer[], layer: string, choices: Choices = {}) {
  const layout = await drawing(shapes);
  const cell = selectCell(layout);
  const [check] = chooseChecks(layout, cell, { ...choices, layers: [layer] }).checks;
  const checked = toCheck(openLayer(layout, cell, check), check);
  return [checked.scale.pitchNm, processOf(checked).name, checked.guessReason] as const;
}

const rules = (minWidthUm?: number, minSpaceUm?: number) => ({ minWidthUm, minSpaceUm });

test('however many faults there are, and however fine, stated rules choose the process', async () => {
  const deck = await loadDeck(fileOf('layers: [{ layer: 68/20, min_width: 0.14, min_space: 0.14 }]', 'deck.yaml'));
  const size = fc.integer({ min: 5, max: 130 });
  const stated = fc.constantFrom<Choices>(rules(0.14, 0.14), { deck }, { technology: 'sky130' });
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 1, max: 90 }), size, size, stated, async (count, width, space, choices) => {
      const shapes = [...wiresOn('68/20', 10, 140), ...wiresOn('68/20', count, width, space, 4000)];
      assert.equal(await chosen(shapes, '68/20', choices), [280, 'krf', undefined]);
    }),
    { seed: 1, numRuns: 40 },
  );
});

test('one stated rule keeps faults of its kind from choosing the process', async () => {
  assert.is((await chosen(wiresOn('200/0', 40, 60, 220), '200/0', rules(0.14)))[1], 'krf');
  assert.is((await chosen(wiresOn('200/0', 40, 220, 60), '200/0', rules(undefined, 0.14)))[1], 'krf');
});

test("rules win over the map, but finer ones do not change its fab's scanner", async () => {
  const pitchWith = async (um: number) =>
    (await chosen(wiresOn('11/0', 3, 70), '11/0', { technology: 'nangate45', ...rules(um, um) }))[0];
  assert.equal([await pitchWith(0.1), await pitchWith(0.03)], [200, 130]);
});

test('a wire at the stated rule passes among far wider ones, and a note gives both pitches', async () => {
  const shapes = [...wiresOn('200/0', 60, 200), ...wiresOn('200/0', 1, 70, 0, -300)];
  const options = { layers: ['200/0'], ...rules(0.07, 0.07), jobs: 1 };
  const { markers, summary } = await scan(await drawing(shapes), options);
  assert.equal([summary.layers[0].pitch_nm, summary.layers[0].process.name, markers], [140, 'arf-immersion', []]);
  assert.match(summary.notes.join(), 'drawn at a pitch of 400 nm, but its rules allow 140');
  const process = await loadProcess('krf');
  assert.equal(await chosen(shapes, '200/0', { ...options, process }), [400, 'krf', undefined]);
});

test('a rule violation keeps its class, and so its waiver, whatever the other rule is', async () => {
  const layout = await drawing(wiresOn('11/0', 8, 70), wiresOn('11/0', 1, 40, 0, -200, 300));
  for (const technology of ['none', 'nangate45']) {
    const classesWith = async (minSpaceUm: number) => {
      const options = { technology, layers: ['11/0'], detector: 'rules', ...rules(0.07, minSpaceUm), jobs: 1 };
      return (await scan(layout, options)).markers.map((marker) => marker.class);
    };
    const [loose, tight] = [await classesWith(0.05), await classesWith(0.07)];
    assert.equal([loose.length, loose], [1, tight]);
  }
});

test('a measured pitch is a guess if it rests on few shapes, or if every map with that number forbids the sizes', async () => {
  const reasonFor = async (layer: string, count: number, width: number, space: number, choices?: Choices) =>
    (await chosen(wiresOn(layer, count, width, space), layer, choices))[2];
  assert.match(await reasonFor('200/0', 5, 70, 70), 'only 5 shapes');
  assert.match(await reasonFor('68/20', 60, 70, 210), "70 nm wide, where sky130's met1 has at least 140");
  assert.match(await reasonFor('8/0', 60, 200, 90), "spaces of 90 nm, where ihp-sg13g2's Metal1 has at least 180");
  assert.is(await reasonFor('200/0', 60, 70, 70), undefined);
  assert.is(await reasonFor('1/0', 60, 70, 70), undefined);
  assert.is(await reasonFor('68/20', 60, 140, 140), undefined);
  // ASAP7's M3 allows what gf180mcu's Poly2 does not.
  assert.is(await reasonFor('30/0', 60, 72, 72), undefined);
  assert.is(await reasonFor('68/20', 60, 70, 70, { technology: 'none' }), undefined);
});

test("the verdict's own line says that the process is a guess, until it is named", async () => {
  const layout = await drawing(threeBars());
  const run = (options = {}) => scan(layout, { layers: ['68/20'], jobs: 1, ...options });
  const guessed = await run();
  assert.equal([guessed.summary.errors, guessed.summary.layers[0].process.guessed], [0, true]);
  assert.match(summaryText(guessed), /^No errors and no warnings\. .*guess.*--technology/m);
  assert.match(
    [...reportAsHtml(guessed)].join(''),
    /<h1 class="warning">Passed: no errors[^\n]*guess[^\n]*--technology[^\n]*<\/h1>/,
  );

  for (const options of [{ technology: 'sky130' }, rules(0.14, 0.14)]) {
    const named = await run(options);
    assert.equal([named.summary.errors > 0, named.summary.layers[0].process.guessed], [true, false]);
    assert.not.match(summaryText(named), 'guess');
  }
  assert.is((await run({ process: await loadProcess('arf-immersion') })).summary.layers[0].process.guessed, false);
  const krf = await loadProcess('krf');
  assert.match(await refusal(() => run({ process: krf })), /cannot print.*may be a fault's.*--technology/);
});

test.run();
