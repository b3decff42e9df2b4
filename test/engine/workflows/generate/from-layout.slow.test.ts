import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { packRings, unpackRings, type Polygons } from '../../../../engine/base/geometry/polygons.js';
import { readLayout } from '../../../../engine/index.js';
import { loadProcess } from '../../../../engine/litho/process/process-file.js';
import { generateLike, type LikeRequest } from '../../../../engine/workflows/generate/from-layout.js';
import { generateMetal } from '../../../../engine/workflows/generate/from-rules.js';
import { GCD } from '../../../support/benchmarks.js';
import { generatedFacts, saved } from '../../../support/generated-facts.js';
import { needs } from '../../../support/needs.js';
import { refusal } from '../../../support/refusal.js';

const REQUEST = {
  layer: '1/0',
  minWidthUm: 0.035,
  minSpaceUm: 0.055,
  seed: 1,
  steps: 40,
  count: 10,
  willBeLabelled: false,
};
const wires = generateMetal(
  { layer: '1/0', seed: 1, rulesUm: { width: 0.035, space: 0.055, grid: 0.005, size: 1.1 } },
  false,
);
const layoutOf = (polygons: Polygons) =>
  readLayout(saved({ dbuUm: 0.001, cell: 'TOP', layers: [{ layer: 1, datatype: 0, polygons }] }));

needs(test, 'klayout')('straight wires give new straight wires on their grid, the same for the same seed', async () => {
  const layout = await readLayout(saved(wires.drawing));
  const [{ drawing, summary }, again] = [await generateLike(layout, REQUEST), await generateLike(layout, REQUEST)];
  assert.equal(again.drawing, drawing);
  assert.is(summary.patterns, 10);
  assert.ok(summary.shapes >= 10);
  assert.ok(unpackRings(drawing.layers[0].polygons).every((ring) => ring.every((nm) => nm % 5 === 0)));
  const [{ polygons, bent, width, space }] = generatedFacts([
    { path: saved(drawing), layer: '1/0', width: 0.035, space: 0.055 },
  ]);
  assert.equal({ polygons, bent, width, space }, { polygons: summary.shapes, bent: 0, width: 0, space: 0 });
});

needs(
  test,
  'klayout',
  'data',
)('a real layer that runs both ways gives varied patterns that keep stricter rules', async () => {
  const request = {
    ...REQUEST,
    layer: GCD.layer,
    minWidthUm: 0.0713,
    minSpaceUm: 0.067,
    seed: 2,
    steps: 250,
    count: 50,
  };
  const { drawing, summary } = await generateLike(await readLayout(GCD.path), {
    ...request,
    regionUm: [10, 10, 14, 14],
  });
  const [{ bent, width, space }] = generatedFacts([
    { path: saved(drawing), layer: GCD.layer, width: 0.0713, space: 0.067 },
  ]);
  assert.equal({ patterns: summary.patterns, width, space }, { patterns: 50, width: 0, space: 0 });
  assert.ok(bent > 50 && summary.diversity_bits > 3, `${bent} bent shapes, ${summary.diversity_bits} bits`);
  // Empty clips would score about 0.6.
  assert.ok(summary.reconstructed > 0.85, `${summary.reconstructed}`);
});

test('what cannot be learned from is refused before training', async () => {
  const onProgress = () => assert.unreachable('training began');
  const refused = (more: Partial<LikeRequest>, polygons = wires.drawing.layers[0].polygons) =>
    refusal(async () => generateLike(await layoutOf(polygons), { ...REQUEST, onProgress, ...more }));
  assert.match(await refused({ minSpaceUm: undefined }), /Give --min-width and --min-space.* about 0.036 µm/);
  assert.match(await refused({ count: 20_001 }), /limit is 20,000 patterns/);
  assert.match(await refused({ steps: 50_001 }), /limit is 50,000 steps/);
  assert.match(await refused({ regionUm: [5, 5, 6, 6] }), /nothing in the region/);
  assert.match(await refused({ willBeLabelled: true, process: await loadProcess('krf') }), /krf cannot print/);
  assert.match(
    await refused({}, packRings([[0, 0, 90, 0, 90, 90, 0, 90]])),
    /1 distinct pattern, and learning needs 10/,
  );
  assert.match(await refused({}, packRings([[0, 0, 90, 0, 40, 90]])), /only 0 of 3 clips .* slanted/);
});

test.run();
