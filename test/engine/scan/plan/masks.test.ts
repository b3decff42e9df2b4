import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadDeck, loadPatterns, scan } from '../../../../engine/index.js';
import { selectCell } from '../../../../engine/layout/select.js';
import { reportAsHtml } from '../../../../engine/report/html.js';
import { reportAsJson } from '../../../../engine/report/json.js';
import { parseReport } from '../../../../engine/report/read-report.js';
import { summaryText } from '../../../../engine/report/summary-text.js';
import { chooseChecks } from '../../../../engine/scan/plan/choose.js';
import { reopen } from '../../../../engine/workflows/simulate/reopen.js';
import { engine } from '../../../support/programs.js';
import { refusal } from '../../../support/refusal.js';
import { boxOn, drawing, gdsOf, viasOn, wiresOn } from '../../../support/technologies.js';
import { fileOf } from '../../../support/wiring.js';

const found = ({ markers }) => [...new Set(markers.map(({ layer, kind, severity }) => `${layer} ${kind} ${severity}`))];
const deckOf = (text: string) => loadDeck(fileOf(text, 'deck.yaml'));

/** A wire, and a plate of fill 40 nm from it. */
const besideFill = (layer: string, fill: string) => [boxOn(layer, 0, 0, 2000, 400), boxOn(fill, 0, 440, 2000, 1500)];

for (const [technology, layer, fill] of [
  ['ihp-sg13g2', '50/0', '50/22'],
  ['gf180mcu', '34/0', '34/4'],
  ['sky130', '68/20', '36/28'],
  ['sky130', '65/20', '65/44'],
]) {
  test(`${fill} is part of the mask of ${technology}'s ${layer}, whose number its markers keep`, async () => {
    const report = await scan(await drawing(besideFill(layer, fill)), { technology, jobs: 1 });
    assert.equal([found(report), report.summary.unchecked_layers], [[`${layer} bridge error`], []]);
    assert.is(report.summary.layers[0].simulation.mask, `${layer} OR ${fill}`);
    assert.not.match(report.summary.notes.join(), 'Named in a mask');
  });
}

test('a layer that a flag or a deck names has its fill too, unless its mask is spelt out', async () => {
  const layout = await drawing(besideFill('8/0', '8/22'), boxOn('8/24', 5000, 0, 5100, 100));
  const run = (options) => scan(layout, { technology: 'ihp-sg13g2', jobs: 1, ...options });
  const deck = await deckOf('layers: [{ layer: 8/0, min_width: 0.17 }]');
  for (const options of [{ layers: ['8/0'] }, { layers: ['metal1'] }, { deck }])
    assert.equal(found(await run(options)), ['8/0 bridge error']);
  const spelt = await run({ layers: ['8/0 NOT 8/24'] });
  assert.equal([found(spelt), spelt.summary.unchecked_layers], [[], ['8/22']]);

  // A fix asks by the mask that the report gives.
  const choices = { technology: 'ihp-sg13g2', deck, layers: ['8/0 OR 8/22'] };
  const [check] = chooseChecks(layout, selectCell(layout), choices).checks;
  assert.equal([check.layer, check.scale.widthNm], ['8/0', 170]);
});

test('a pattern that was captured beside fill still matches there', async () => {
  const shapes = [boxOn('8/0', 0, 0, 300, 400), boxOn('8/0', 500, 0, 900, 200), boxOn('8/22', 0, 600, 2000, 1500)];
  const [labels, library] = [fileOf('x_um,y_um,label\n0.4,0.3,hotspot\n', 'labels.csv'), fileOf('', 'x') + '.yaml'];
  const flags = ['--layer', '8/0', '--labels', labels, '--size', '1.2', '-o', library];
  assert.is(engine('patterns', 'capture', fileOf(gdsOf(shapes)), ...flags).status, 0);
  const options = { technology: 'ihp-sg13g2', patterns: await loadPatterns(library), jobs: 1 };
  assert.equal(found(await scan(await drawing(shapes), options)), ['8/0 pattern error']);
});

test('a memory core is held to its own rules, which its report keeps', async () => {
  const wires = wiresOn('67/20', 8, 140);
  const run = async (...marker: Buffer[]) => {
    const layout = await drawing(wires, marker);
    return { layout, report: await scan(layout, { technology: 'sky130', jobs: 1 }) };
  };
  const periphery = (await run()).report;
  assert.ok(periphery.markers.length > 0);
  assert.is(periphery.summary.layers[0].simulation.memory_core, undefined);
  assert.is((await run(boxOn('81/2', 9000, 0, 9900, 900))).report.markers.length, periphery.markers.length);

  const { layout, report } = await run(boxOn('81/2', -500, -500, 2500, 2700));
  assert.equal(report.markers, []);
  const { summary } = parseReport(Buffer.from([...reportAsJson(report)].join('')), 'report.json');
  const { memoryCore } = reopen(layout, summary, summary.layers[0], {}).toCheck;
  assert.equal(memoryCore, { marker: '81/2', widthNm: 140, spaceNm: 140 });
});

test('the result says where one exposure stands in for several', async () => {
  const layout = await drawing(wiresOn('7/0', 4, 20, 34, 0, 300), wiresOn('19/0', 4, 18, 18, 0, 300));
  const { summary } = await scan(layout, { technology: 'asap7', jobs: 1 });
  assert.equal(
    summary.layers.map((layer) => [layer.layer, layer.multi_patterned]),
    [
      ['7/0', true],
      ['19/0', undefined],
    ],
  );
  assert.match(summary.notes.join('\n'), /^One exposure stands in .*: 7\/0 \(GATE\)\.$/m);
});

test('every result lists the drawn layers that it did not check', async () => {
  const shapes = [
    wiresOn('68/20', 3, 140),
    viasOn('68/44', 3, 150),
    wiresOn('69/20', 3, 140),
    wiresOn('72/20', 1, 1600),
  ];
  const layout = await drawing(...shapes);
  assert.equal((await scan(layout, { jobs: 1 })).summary.unchecked_layers, ['72/20']);
  const report = await scan(layout, { layers: ['68/20'], jobs: 1 });
  assert.equal(report.summary.unchecked_layers, ['68/44', '69/20', '72/20']);
  for (const text of [summaryText(report), [...reportAsHtml(report)].join('')])
    assert.match(text, 'not checked: 68/44, 69/20, 72/20.');
});

test('a named technology wins over the deck and the shapes, and the report says if those disagree', async () => {
  const layout = await drawing(wiresOn('5/0', 2, 500), viasOn('6/0', 4, 160), wiresOn('30/0', 2, 500));
  const deck = await deckOf('technology: none');
  const { summary } = await scan(layout, { deck, technology: 'gf180mcuD', jobs: 1 });
  assert.equal([summary.technology, summary.layers[0].name], ['gf180mcu', 'Poly2']);
  assert.match(summary.notes.join(), 'sizes of ihp-sg13g2, not of gf180mcu');
  assert.match(await refusal(() => scan(layout, { technology: 'sky130' })), 'nothing in this cell on 65/20');
  assert.match(await refusal(() => scan(layout, { technology: 'tsmc28' })), /"tsmc28".*sky130, gf180mcu/);
});

test.run();
