import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { DisjointSets } from '../../../../engine/base/geometry/disjoint-sets.js';
import { packRings } from '../../../../engine/base/geometry/polygons.js';
import { rectilinearUnion } from '../../../../engine/base/geometry/rectilinear-union.js';
import { Random } from '../../../../engine/base/random.js';
import { facesOf, planarLinks } from '../../../../engine/detectors/learned/methods/dual-graph/faces.js';
import { layoutGraph } from '../../../../engine/detectors/learned/methods/dual-graph/layout-graph.js';
import { findingsIn } from '../../../../engine/detectors/learned/methods/dual-graph/levels.js';
import { loadModel, saveModel, scan, train } from '../../../../engine/index.js';
import { labelAt, labelledWiring } from '../../../support/labelled-wiring.js';
import { scratchFolder } from '../../../support/scratch.js';
import { box, distanceTo, flat, layoutOf } from '../../../support/wiring.js';

const graphOf = (...boxes: number[][]) => {
  const shapes = packRings(boxes.map(([l, b, r, t]) => [l, b, r, b, r, t, l, t]));
  const outlines = rectilinearUnion(shapes, { left: -1e4, bottom: -1e4, right: 1e4, top: 1e4 });
  return layoutGraph(outlines, { range: 600, maxWidth: 1000, maxOverlap: 5000, corner: 7 });
};
const weightsOf = (...boxes: number[][]) =>
  graphOf(...boxes)
    .links.map(({ weight }) => weight)
    .sort((a, b) => a - b);

test('a proximity edge weighs w₁·w₂·l/d, and only neighbours within range have one', () => {
  assert.equal(weightsOf([0, 0, 2000, 200], [1000, 300, 3000, 500]), [0.4e6]);
  assert.equal(weightsOf([0, 0, 200, 2000], [400, 1000, 600, 3000]), [0.2e6]);
  assert.equal(weightsOf([0, 0, 2000, 200], [0, 801, 2000, 1000]), []);
  assert.is(weightsOf([0, 0, 2000, 100], [0, 200, 2000, 300], [0, 400, 2000, 500]).length, 2);
});

test('a U has three lines, two corner edges and one proximity edge, which make one face', () => {
  const graph = graphOf([0, 0, 100, 1000], [0, 0, 400, 100], [300, 0, 400, 1000]);
  assert.equal(
    [graph.nodes.length, facesOf(graph).map((face) => face.map(({ weight }) => weight).sort())],
    [3, [[45_000, 7, 7]]],
  );
});

const linked = (nodes, pairs: number[][]) => ({
  nodes,
  links: pairs.map(([from, to, weight]) => {
    const [x, y] = [(nodes[from].x + nodes[to].x) / 2, (nodes[from].y + nodes[to].y) / 2];
    return { from, to, weight, site: { left: x, bottom: y, right: x, top: y } };
  }),
});

test("of crossing edges the lighter goes, and the faces that are left obey Euler's formula", () => {
  const square = [0, 1, 2, 3].map((i) => ({ x: i & 1, y: i >> 1 }));
  assert.equal(
    planarLinks(
      linked(square, [
        [0, 3, 1],
        [1, 2, 2],
      ]),
    ).map(({ weight }) => weight),
    [2],
  );
  for (let seed = 0; seed < 30; seed++) {
    const random = new Random(seed);
    const nodes = random
      .shuffled([...Array(64).keys()])
      .slice(0, 20)
      .map((i) => ({ x: i % 8, y: i >> 3 }));
    const pairs = Array.from({ length: 60 }, () => [random.below(20), random.below(20), random.next()]);
    const links = planarLinks(linked(nodes, pairs));
    const sets = new DisjointSets(20);
    for (const { from, to } of links) sets.join(from, to);
    const parts = new Set(nodes.map((_, i) => sets.leaderOf(i))).size;
    assert.ok(links.length >= 10, `seed ${seed} leaves ${links.length} edges`);
    assert.is(facesOf({ nodes, links }).length, links.length - nodes.length + parts, `seed ${seed}`);
  }
});

test('a hotspot comes at the first level whose limit it passes', () => {
  // Two triangles, of weights 6 and 7, share an edge of weight 3.
  const graph = linked(
    [0, 1, 2, 3].map((i) => ({ x: i & 1, y: i >> 1 })),
    [
      [0, 1, 1],
      [0, 2, 2],
      [1, 2, 3],
      [1, 3, 2],
      [2, 3, 2],
    ],
  );
  const above = (edge: number, face: number, merged: number) =>
    findingsIn(graph, { edge, face, merged }, 10)
      .filter(({ excess }) => excess > 1)
      .map(({ level, excess }) => [level, excess]);
  assert.equal(above(2.5, 9, 1), [['edge', 3 / 2.5]]);
  assert.equal(above(3, 6.5, 1), [['face', 7 / 6.5]]);
  assert.equal(above(3, 7, 10), [['merged faces', 1.3]]);
  assert.equal(above(3, 7, 13), []);
});

test('with no model it warns of wide lines that nearly touch, and not of lines at the pitch', async () => {
  const layout = await layoutOf(flat([box(0, 0, 400, 140), box(0, 170, 400, 310)]));
  const { markers } = await scan(layout, { layers: ['1/0'], detector: 'dual-graph' });
  assert.equal(
    markers.map(({ kind, level, severity, x_um, y_um }) => [kind, level, severity, x_um, y_um]),
    [['crowding', 'edge', 'warning', 0.2, 0.155]],
  );
});

test('trained on narrow gaps, it finds those of another layout', async () => {
  const gapsOf = ({ places }) => places.filter(({ kind }) => kind === 'gap');
  const [known, other] = [labelledWiring(1, 36), labelledWiring(2, 18)];
  const labelled = { layout: await layoutOf(known.bytes), labels: gapsOf(known).map((place) => labelAt(place)) };
  const path = join(scratchFolder(), 'graph.hsmodel');
  await saveModel(await train([labelled], { layer: '1/0', detector: 'dual-graph' }), path);
  const { markers } = await scan(await layoutOf(other.bytes), { model: await loadModel(path) });
  assert.ok(markers.every(({ severity }) => severity === 'error'));
  assert.ok(gapsOf(other).every(({ x, y }) => markers.some((marker) => distanceTo(marker, x, y) < 300)));
  assert.ok(markers.length <= 2 * gapsOf(other).length, `${markers.length} markers`);
});

test.run();
