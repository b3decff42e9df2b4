import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Random } from '../../../../engine/base/random.js';
import { generateMetal, generateVias } from '../../../../engine/workflows/generate/from-rules.js';
import type { RulesUm } from '../../../../engine/workflows/generate/track-rules.js';
import { pruneNeighbours, randomTracks } from '../../../../engine/workflows/generate/tracks.js';
import { generatedFacts, saved } from '../../../support/generated-facts.js';
import { needs } from '../../../support/needs.js';
import { refusal } from '../../../support/refusal.js';

const request = (rulesUm: RulesUm, seed = 1) => ({ rulesUm, layer: '1/0', seed });

test("the paper's first case has every length and gap that its rules allow, and no other", () => {
  const rules = { width: 16, space: 16, minLength: 44, maxLength: 100, minGap: 12, maxGap: 200, grid: 5, size: 3200 };
  const tracks = randomTracks(rules, new Random(1));
  const distinct = (values: number[]) => [...new Set(values)].sort((a, b) => a - b);
  const steps = (first: number, length: number) => Array.from({ length }, (_, i) => first + 5 * i);
  assert.is(tracks.length, 100);
  assert.ok(tracks.flat().every(([start, end]) => start >= 0 && end <= 3200));
  assert.equal(distinct(tracks.flat().map(([start, end]) => end - start)), steps(44, 12));
  assert.equal(
    distinct(tracks.flatMap((wires) => wires.slice(1).map(([start], i) => start - wires[i][1]))),
    steps(12, 38),
  );
});

test("pruning clears the second of two neighbours, as in the paper's example", () => {
  const pruned = (...rows: string[]) => {
    const vias = rows.map((row) => Uint8Array.from(row, Number));
    pruneNeighbours(vias);
    return vias.map((row) => row.join(''));
  };
  assert.equal(pruned('010', '010', '001'), ['010', '000', '001']);
  assert.equal(pruned('1111'), ['1010']);
});

test('wires as long as the layout are one pattern', () => {
  const { summary } = generateMetal(request({ width: 0.05, space: 0.05, minLength: 2, size: 2 }), false);
  assert.equal([summary.shapes, summary.patterns, summary.diversity_bits], [20, 1, 0]);
});

needs(test, 'klayout')("metal and vias pass KLayout's checks, for several seeds and odd rules", () => {
  const cases = [
    { width: 0.07, space: 0.07, enclosure: 0.02, size: 6 },
    { width: 0.013, space: 0.101, enclosure: 0.007, minLength: 0.013, grid: 0.007, size: 5.003 },
    { width: 0.1403, space: 0.0171, enclosure: 0.2, maxGap: 0.0171, size: 7 },
    { width: 0.01825, space: 0.018, enclosure: 0, minGap: 0.031, maxLength: 9, size: 2 },
  ].flatMap((rules) =>
    [1, 2, 3].flatMap((seed) => [
      { ...rules, layer: '1/0', path: saved(generateMetal(request(rules, seed), seed === 2).drawing) },
      {
        ...rules,
        layer: '1/0',
        wires: ['1/1', '1/2'],
        path: saved(generateVias(request(rules, seed), seed / 3).drawing),
      },
    ]),
  );
  const facts = generatedFacts(cases);
  assert.is(facts.length, cases.length);
  facts.forEach(({ polygons, ...violations }, i) => {
    assert.ok(polygons > 30);
    assert.equal({ i, ...violations }, { i, bent: 0, width: 0, space: 0, unenclosed: 0 });
  });
});

test('rules that cannot be drawn, or give too much, are refused by name', async () => {
  const refused = (more: Partial<RulesUm>) =>
    refusal(() => generateVias(request({ width: 0.05, space: 0.05, ...more }), 1e-9));
  assert.match(await refused({ minLength: 0.04 }), '--min-length is 0.04 µm, which is less than --width, 0.05 µm.');
  assert.match(await refused({ minLength: 0.4, maxLength: 0.3 }), /--max-length .* less than --min-length/);
  assert.match(await refused({ minGap: 0.2, maxGap: 0.1 }), /--max-gap .* less than --min-gap/);
  assert.match(await refused({ enclosure: 0.1, maxLength: 0.2 }), /a via with its enclosure, 0.25 µm/);
  assert.match(await refused({ minGap: 0.05001 }), /--min-gap 0.05001 is off the grid/);
  assert.match(await refused({ size: 1 }), /less than 12 pitches/);
  assert.match(await refused({ size: 201 }), /limit is 2,000 pitches, 200 µm/);
  assert.match(await refused({ size: 200, maxLength: 0.1, maxGap: 0.05 }), /about 2,666,667 wires/);
  assert.match(await refused({}), /No crossing got a via/);
});

test.run();
