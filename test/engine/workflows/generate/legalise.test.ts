import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Random } from '../../../../engine/base/random.js';
import { legalised } from '../../../../engine/workflows/generate/legalise.js';
import { packedInRows } from '../../../../engine/workflows/generate/packing.js';
import { merged, type Squish } from '../../../../engine/workflows/generate/squish.js';
import { generatedFacts, saved } from '../../../support/generated-facts.js';
import { needs } from '../../../support/needs.js';

const RULES = { width: 10, space: 20 };

test('a pattern that keeps the rules is left as it is', () => {
  const pattern = { topology: ['01010', '01110'], widths: [1, 10, 20, 14, 3], heights: [4, 10] };
  assert.equal(legalised(pattern, RULES, 48), pattern);
});

test('a narrow wire and gap take their room from a wide wire, until there is none', () => {
  const pattern = { topology: ['101'], widths: [3, 4, 38], heights: [10] };
  assert.equal(legalised(pattern, RULES, 45)?.widths, [10, 20, 15]);
  assert.is(legalised(pattern, RULES, 39), undefined);
});

test('corners are moved apart along their diagonal, and refused if they touch', () => {
  const pattern = legalised({ topology: ['100', '000', '001'], widths: [10, 3, 10], heights: [10, 4, 10] }, RULES, 99);
  assert.equal([pattern?.widths[1], pattern?.heights[1]], [12, 16]);
  assert.is(legalised({ topology: ['10', '01'], widths: [30, 30], heights: [30, 30] }, RULES, 99), undefined);
});

needs(test, 'klayout')('random topologies break the rules in KLayout before they are legalised, and none after', () => {
  const cases = [
    [10, 10],
    [7, 31],
    [43, 6],
    [1, 2],
  ].flatMap(([width, space], seed) => {
    const random = new Random(seed);
    const six = <Item>(make: () => Item) => Array.from({ length: 6 }, make);
    const sizes = () => six(() => 1 + random.below(width + space));
    const noise = Array.from({ length: 1500 }, (): Squish => {
      const fill = random.next();
      return merged({
        topology: six(() => six(() => Number(random.next() < fill)).join('')),
        widths: sizes(),
        heights: sizes(),
      });
    });
    const legal = noise.flatMap((pattern) => legalised(pattern, { width, space }, 4 * (width + space)) ?? []);
    return [noise.slice(0, 30), legal].map((patterns) => ({
      path: saved({ dbuUm: 0.001, cell: 'TOP', layers: [{ layer: 1, datatype: 0, ...packedInRows(patterns, space) }] }),
      ...{ layer: '1/0', width: width / 1000, space: space / 1000 },
    }));
  });
  const facts = generatedFacts(cases);
  assert.is(facts.length, cases.length);
  facts.forEach(({ bent, width, space }, i) => {
    if (i % 2 === 0) return assert.ok(width > 0 && space > 0);
    assert.ok(bent > 100);
    assert.equal({ i, width, space }, { i, width: 0, space: 0 });
  });
});

test.run();
