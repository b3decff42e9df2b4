import fc from 'fast-check';
import { readdirSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { readLayout } from '../../../../engine/index.js';
import { topCells } from '../../../../engine/layout/hierarchy.js';
import { layersIn, selectCell } from '../../../../engine/layout/select.js';
import { recogniseTechnology } from '../../../../engine/scan/plan/recognise.js';
import { TECHNOLOGIES, technologyNamed } from '../../../../engine/scan/plan/technologies.js';
import { cell, library, sref } from '../../../support/gds-bytes.js';
import { needs, shared } from '../../../support/needs.js';
import { drawing, ringOn, viasOn, wiresOn } from '../../../support/technologies.js';
import { layoutOf } from '../../../support/wiring.js';

const recognised = (layout, hint?: string) =>
  recogniseTechnology(layout, selectCell(layout), hint === undefined ? undefined : technologyNamed(hint))?.name;

/** From each PDK's rules: its gate, its contact with the size, and its first metal. */
const DEVICES = [
  ['sky130', '66/20', '66/44', 170, '67/20'],
  ['gf180mcu', '30/0', '33/0', 220, '34/0'],
  ['ihp-sg13g2', '5/0', '6/0', 160, '8/0'],
  ['nangate45', '9/0', '10/0', 65, '11/0'],
  ['asap7', '7/0', '18/0', 18, '19/0'],
] as const;

test('contacts of the right size tell the technology, however wide the wires are, and at no other scale', async () => {
  const widths = fc.tuple(fc.integer({ min: 2, max: 12 }), fc.integer({ min: 2, max: 12 }));
  const scales = fc.constantFrom(0.5, 0.8, 0.9, 1.1, 1.25, 2, 4);
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...DEVICES), widths, scales, async (device, [gateWidth, metalWidth], scale) => {
      const [name, gate, contact, side, metal] = device;
      const at = (factor: number) =>
        drawing(
          wiresOn(gate, 3, gateWidth * side * factor, 5000, 0, 20_000),
          viasOn(contact, 8, side * factor),
          wiresOn(metal, 3, metalWidth * side * factor, 5000, 0, 20_000),
        );
      assert.equal([recognised(await at(1)), recognised(await at(scale))], [name, undefined]);
    }),
    { seed: 1, numRuns: 100 },
  );
});

test('a bent wire counts with its width, and not with its box', async () => {
  const bent = (layer: string, w: number) => ringOn(layer, [0, 0, 3000, 0, 3000, w, w, w, w, 3000, 0, 3000]);
  assert.is(recognised(await drawing(bent('30/0', 180), bent('34/0', 230), bent('36/0', 900))), 'gf180mcu');
  assert.is(recognised(await drawing(bent('30/0', 400), bent('34/0', 500), bent('36/0', 900))), undefined);
});

test('a few faulty vias do not hide the technology', async () => {
  const wires = [wiresOn('68/20', 4, 140), wiresOn('69/20', 4, 140)];
  assert.is(recognised(await drawing(...wires, viasOn('68/44', 2, 40))), 'sky130');
});

test('a magnified instance counts at the size that it is placed at', async () => {
  const block = cell('BLOCK', ...viasOn('18/0', 8, 18), ...wiresOn('19/0', 4, 18), ...wiresOn('20/0', 4, 18));
  const placed = (magnification: number) =>
    layoutOf(library(block, cell('TOP', sref('BLOCK', 0, 0, { magnification }))));
  assert.equal([recognised(await placed(1)), recognised(await placed(4))], ['asap7', undefined]);
});

test('a hint counts only where the shapes neither tell nor contradict it', async () => {
  const bars = await drawing(wiresOn('68/20', 3, 300));
  assert.equal(
    [recognised(bars), recognised(bars, 'sky130A'), recognised(bars, 'sg13g2')],
    [undefined, 'sky130', undefined],
  );
  const enlarged = await drawing(viasOn('18/0', 8, 72), wiresOn('19/0', 4, 72), viasOn('21/0', 8, 72));
  assert.is(recognised(enlarged, 'asap7'), undefined);
  const ihp = await drawing(wiresOn('5/0', 3, 500), viasOn('6/0', 8, 160), wiresOn('10/0', 3, 500));
  assert.is(recognised(ihp, 'nangate45'), 'ihp-sg13g2');
});

const PREFIXES = {
  sky130: 'sky130',
  gf180: 'gf180mcu',
  ihp130: 'ihp-sg13g2',
  sg13g2: 'ihp-sg13g2',
  nangate45: 'nangate45',
  asap7: 'asap7',
};

for (const folder of ['libraries', 'layouts', 'more-layouts']) {
  needs(test, 'data')(
    `every cell of ${folder} with three mapped layers is recognised, at its own size only`,
    async () => {
      for (const file of readdirSync(shared('data', folder))) {
        const expected = Object.entries(PREFIXES).find(([prefix]) => file.startsWith(prefix))?.[1];
        const layout = await readLayout(shared('data', folder, file));
        const mapped = TECHNOLOGIES.find(({ name }) => name === expected)?.layers.map(({ layer }) => layer) ?? [];
        const cells = folder === 'libraries' ? [...layout.cells.keys()] : topCells(layout);
        const copies = [0.5, 0.9, 1.1, 2, 4].map((scale) => ({ ...layout, dbuUm: scale * layout.dbuUm }));
        for (const one of cells) {
          const hasThree = layersIn(layout, one).filter((layer) => mapped.includes(layer)).length >= 3;
          const label = `${file} ${layout.cells[one].name}`;
          assert.is(recogniseTechnology(layout, one)?.name, hasThree ? expected : undefined, label);
          for (const copy of copies) assert.is(recogniseTechnology(copy, one), undefined, `${label} ${copy.dbuUm}`);
        }
      }
    },
  );
}

needs(test, 'data')('no benchmark is taken for a PDK', async () => {
  const names = readdirSync(shared('data/benchmarks'), { recursive: true, encoding: 'utf8' });
  const files = names.filter((name) => name.endsWith('.oas'));
  assert.ok(files.length > 0);
  for (const file of files) assert.is(recognised(await readLayout(shared('data/benchmarks', file))), undefined, file);
});

test.run();
