import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadDeck, scan } from '../../../../engine/index.js';
import { selectCell } from '../../../../engine/layout/select.js';
import { recogniseTechnology } from '../../../../engine/scan/plan/recognise.js';
import { cell, element, library, onLayer, xy } from '../../../support/gds-bytes.js';
import { refusal } from '../../../support/refusal.js';
import { fileOf, layoutOf } from '../../../support/wiring.js';

/** Three layers of each technology, as layer, datatype and minimum width from its design rules. */
const SAMPLES = {
  sky130: [
    [67, 44, 170],
    [68, 20, 140],
    [68, 44, 150],
  ],
  gf180mcu: [
    [33, 0, 220],
    [34, 0, 230],
    [35, 0, 260],
  ],
  'ihp-sg13g2': [
    [6, 0, 160],
    [8, 0, 160],
    [19, 0, 190],
  ],
  nangate45: [
    [10, 0, 65],
    [11, 0, 70],
    [13, 0, 70],
  ],
  asap7: [
    [18, 0, 18],
    [19, 0, 18],
    [21, 0, 18],
  ],
};

const MAPPED_LAYERS = { sky130: 12, gf180mcu: 13, 'ihp-sg13g2': 12, nangate45: 15, asap7: 18 };

/** On each layer, a few bars of the given width; the last layer's lie far to the right. */
function drawn(layers: number[][], scale = 1) {
  const bars = layers.flatMap(([layer, datatype, width], i) =>
    [0, 1, 2].map((row) => {
      const [left, bottom, size] = [i === 2 ? 50_000 : 0, 3 * row * width * scale, width * scale];
      const [right, top] = [left + 8 * size, bottom + size];
      return element(
        8,
        onLayer(layer, datatype),
        xy([left, bottom, right, bottom, right, top, left, top, left, bottom]),
      );
    }),
  );
  return layoutOf(library(cell('TOP', ...bars)));
}

const recognised = (layout) => recogniseTechnology(layout, selectCell(layout))?.name;

for (const [name, layers] of Object.entries(SAMPLES)) {
  test(`${name} is recognised by its layers and sizes, and its smallest lines print`, async () => {
    const { summary, markers } = await scan(await drawn(layers), { jobs: 1 });
    // The bars of the last layer are vias on no metal.
    const ofOneLayer = markers.filter(({ other_layer }) => other_layer === undefined);
    assert.equal([summary.technology, summary.skipped_layers.length, ofOneLayer], [name, MAPPED_LAYERS[name] - 3, []]);
    assert.equal(
      summary.layers.map(({ layer }) => layer),
      layers.map(([layer, datatype]) => `${layer}/${datatype}`),
    );
    assert.match(summary.notes.join(), `${name} technology map`);
    assert.is(recognised(await drawn(layers, 4)), undefined);
    assert.is(recognised(await drawn(layers.slice(0, 2))), undefined);
  });
}

test('a mapped layer with nothing in the region is skipped; if all are, or it was named, the run is refused', async () => {
  const layout = await drawn(SAMPLES.sky130);
  const regionUm = [-1, -1, 5, 5];
  assert.ok((await scan(layout, { regionUm, jobs: 1 })).summary.skipped_layers.includes('68/44'));
  assert.match(
    await refusal(() => scan(layout, { regionUm: [20, 0, 30, 5] })),
    /nothing in the region 20,0,30,5 on 65\/20/,
  );
  assert.match(
    await refusal(() => scan(layout, { regionUm, layers: ['met1', 'via'] })),
    '68/44 has nothing in the region',
  );
});

test("a named layer gets the map's rules and tone, unless the deck turns the map off", async () => {
  const layout = await drawn(SAMPLES.sky130);
  const [mapped] = (await scan(layout, { layers: ['68/20'], jobs: 1 })).summary.layers;
  assert.equal([mapped.name, mapped.pitch_nm, mapped.process.description.endsWith('clear-field')], ['met1', 280, true]);
  const deck = await loadDeck(fileOf('technology: none', 'deck.yaml'));
  assert.is((await scan(layout, { layers: ['68/20'], deck, jobs: 1 })).summary.technology, null);
  assert.match(await refusal(() => scan(layout, { deck })), '67/44, 68/20, 68/44');
});

test.run();
