import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { mergeWithin } from '../../../../engine/base/geometry/booleans.js';
import { holdsPoint, type Box } from '../../../../engine/base/geometry/box.js';
import { diversityOf } from '../../../../engine/workflows/generate/diversity.js';
import { polygonsOf } from '../../../../engine/workflows/generate/generated.js';
import { knownBlockTest } from '../../../../engine/workflows/generate/new-patterns.js';
import { boxesOf, merged, mirrorImages, padded, squishOf } from '../../../../engine/workflows/generate/squish.js';

const SIDE = 20;
const clipOf = (boxes: Box[]) =>
  squishOf(mergeWithin(polygonsOf(boxes), { left: 0, bottom: 0, right: SIDE, top: SIDE }), SIDE);
const pixels = (boxes: Box[]) =>
  Array.from({ length: SIDE ** 2 }, (_, at) =>
    boxes.some((box) => holdsPoint(box, { x: (at % SIDE) + 0.5, y: Math.floor(at / SIDE) + 0.5 })),
  );

test('an L is cut along its edges and the border', () => {
  const boxes = [
    { left: 2, bottom: 0, right: 5, top: 9 },
    { left: 2, bottom: 0, right: 12, top: 4 },
  ];
  assert.equal(clipOf(boxes), { topology: ['0110', '0100', '0000'], widths: [2, 3, 7, 8], heights: [4, 5, 11] });
});

test('a squish pattern covers the pixels of its clip, also when padded, and merging undoes the padding', () => {
  const [place, size] = [fc.integer({ min: -3, max: SIDE }), fc.integer({ min: 1, max: 12 })];
  const box = fc
    .tuple(place, place, size, size)
    .map(([x, y, w, h]) => ({ left: x, bottom: y, right: x + w, top: y + h }));
  fc.assert(
    fc.property(fc.array(box, { maxLength: 7 }), (boxes) => {
      const clip = clipOf(boxes);
      const large = padded(clip, 16);
      assert.equal([large.topology.length, large.topology[0].length], [16, 16]);
      assert.equal(pixels(boxesOf(large)), pixels(boxes));
      assert.equal(merged(large), clip);
    }),
    { seed: 1, numRuns: 200 },
  );
});

test('mirror images take their sizes along', () => {
  assert.equal(mirrorImages({ topology: ['10', '00'], widths: [1, 2], heights: [3, 4] }).flatMap(boxesOf), [
    { left: 0, bottom: 0, right: 1, top: 3 },
    { left: 0, bottom: 4, right: 1, top: 7 },
    { left: 2, bottom: 0, right: 3, top: 3 },
    { left: 2, bottom: 4, right: 3, top: 7 },
  ]);
});

test('diversity is the entropy of complexity over distinct topologies', () => {
  assert.equal(diversityOf([['10'], ['10']]), { patterns: 1, diversity_bits: 0 });
  // Shares of 1/2, 1/4 and 1/4.
  assert.equal(diversityOf([['10'], ['01'], ['01'], ['1', '0'], ['101']]), { patterns: 4, diversity_bits: 1.5 });
});

test('a layer of straight wires allows other straight wires, but no shapes on adjacent tracks', () => {
  const hasKnownBlocks = knownBlockTest([['110', '000', '011', '000', '110', '000']]);
  assert.ok(hasKnownBlocks(['011', '000', '110', '000', '011']));
  assert.not(hasKnownBlocks(['110', '011', '000']));
});

test.run();
