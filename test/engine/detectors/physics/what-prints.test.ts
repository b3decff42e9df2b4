// Faults that lie between no two facing edges. In nanometres.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadDeck, scan } from '../../../../engine/index.js';
import { cell, library, sref } from '../../../support/gds-bytes.js';
import { box, distanceTo, fileOf, LAYER, layoutOf, polygon } from '../../../support/wiring.js';

const ANGLES = [0, 90, 45, 17];
const STEP = 8000;

/** The kinds of error at each copy's origin, one copy for each angle, and all markers. */
async function scanTurned(shapes: Buffer[], width: number) {
  const rules = `pitch: ${width / 500}, min_width: ${width / 1000}, min_space: ${width / 1000}`;
  const deck = await loadDeck(fileOf(`layers:\n  - { layer: ${LAYER}, ${rules} }`, 'deck.yaml'));
  const top = cell('TOP', ...ANGLES.map((angle, i) => sref('CASE', STEP * i, 0, { angle })));
  const { markers } = await scan(await layoutOf(library(cell('CASE', ...shapes), top)), { deck, jobs: 1 });
  const errors = markers.filter(({ severity }) => severity === 'error');
  const kinds = ANGLES.map((_, i) =>
    errors.filter((marker) => distanceTo(marker, STEP * i, 0) < width).map(({ kind }) => kind),
  );
  return { kinds, markers };
}

const curve = (count: number, pointAt: (share: number) => number[]) =>
  Array.from({ length: count }, (_, i) => pointAt(i / count));
const disc = (x: number, radiusAt: (angle: number) => number, count = 96) =>
  polygon(
    curve(count, (share) => {
      const angle = 2 * Math.PI * share;
      return [x + radiusAt(angle) * Math.cos(angle), radiusAt(angle) * Math.sin(angle)];
    }).flat(),
  );
const waistEdge = (way: number) =>
  curve(160, (share) => [3200 * (share - 0.5), way * (120 - 108 * Math.exp(-(((share - 0.5) / 0.1) ** 2)))]);

for (const [name, kind, width, shapes] of [
  ['line ends that pass each other', 'bridge', 40, [box(-900, 10, 5, 50), box(-5, -50, 900, -10)]],
  ['corners that barely overlap', 'bridge', 140, [box(-2000, 6, 25, 156), box(-25, -156, 2000, -6)]],
  ['two dots', 'bridge', 140, [disc(-189, () => 180), disc(189, () => 180)]],
  ['a dot beside a wire', 'bridge', 140, [disc(-161, () => 150), box(11, -1500, 211, 1500)]],
  ['a smooth waist', 'pinch', 140, [polygon([...waistEdge(-1), ...waistEdge(1).reverse()].flat())]],
] as const) {
  test(`${name}: a ${kind} error at any angle`, async () => {
    const { kinds } = await scanTurned([...shapes], width);
    kinds.forEach((found, i) => assert.ok(found.includes(kind), `at ${ANGLES[i]}°: ${found.join()}`));
  });
}

test('ripples far finer than the optics are no lines and no spaces', async () => {
  for (const [ripples, depth] of [
    [90, 12],
    [230, 25],
  ]) {
    const rippled = disc(0, (angle) => 1100 + depth * Math.sin(ripples * angle), 8 * ripples);
    assert.equal((await scanTurned([rippled], 140)).markers, []);
  }
});

test('a notch whose mouth closes over a void is an error', async () => {
  const walls = [box(-300, -300, -70, 300), box(-70, 70, 260, 300), box(-70, -300, 260, -70)];
  const { markers } = await scanTurned([...walls, box(70, 4, 260, 70), box(70, -70, 260, -4)], 70);
  assert.is(markers.filter(({ kind, severity }) => kind === 'bridge' && severity === 'error').length, ANGLES.length);
});

test.run();
