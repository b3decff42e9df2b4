// The worked examples of the classical methods' papers, and values that follow from their formulas.
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { boxAround } from '../../../../../engine/base/geometry/box.js';
import { transformPolygons } from '../../../../../engine/base/geometry/transform.js';
import { pickRows, rowCount, rowsOf } from '../../../../../engine/base/kernels/rows.js';
import { Random } from '../../../../../engine/base/random.js';
import { bilinearFitter, shrink } from '../../../../../engine/detectors/learned/methods/bilinear/admm.js';
import {
  DIRECTIONS,
  discCoverage,
  RADII,
  sampleCircles,
} from '../../../../../engine/detectors/learned/methods/bilinear/circles.js';
import { majority } from '../../../../../engine/detectors/learned/methods/critical-ann/critical-ann.js';
import {
  boundedRectangles,
  recordsIn,
} from '../../../../../engine/detectors/learned/methods/critical-ann/critical-features.js';
import {
  bestThresholds,
  fitClassifiers,
  marginsOf,
  merit,
} from '../../../../../engine/detectors/learned/methods/fragment-cascade/cascade.js';
import {
  cleanWeights,
  dimensionWeights,
  fitRegions,
  grow,
  relativeDistances,
} from '../../../../../engine/detectors/learned/methods/fuzzy/regions.js';
import {
  chanceOf,
  decisionOf,
} from '../../../../../engine/detectors/learned/methods/gaussian-process/gaussian-process.js';
import {
  fitRegression,
  logLikelihood,
  means,
  variances,
} from '../../../../../engine/detectors/learned/methods/gaussian-process/regression.js';
import { selectClips } from '../../../../../engine/detectors/learned/methods/gaussian-process/selection.js';
import { intensityExtractor, PROBES } from '../../../../../engine/detectors/learned/methods/litho-aware/intensities.js';
import { balanced, fitLevels } from '../../../../../engine/detectors/learned/methods/pca-svm/cluster-model.js';
import { fitHierarchy, route } from '../../../../../engine/detectors/learned/methods/pca-svm/hierarchy.js';
import { extractClips } from '../../../../../engine/detectors/learned/methods/topo-svm/clips.js';
import {
  clusterSvmMargins,
  fitClusterSvms,
  selfTrain,
} from '../../../../../engine/detectors/learned/methods/topo-svm/cluster-svms.js';
import {
  constraintGraph,
  diagonalsOf,
  kindOf,
} from '../../../../../engine/detectors/learned/methods/topo-svm/constraint-graph.js';
import { withoutRedundant } from '../../../../../engine/detectors/learned/methods/topo-svm/redundant-clips.js';
import {
  classify,
  densityDistance,
  sideStrings,
  topologyOf,
} from '../../../../../engine/detectors/learned/methods/topo-svm/topology.js';
import { byClass } from '../../../../../engine/ml/feature-rows.js';
import { DensityGrid } from '../../../../../engine/ml/features/density-grid.js';
import { tilingOf } from '../../../../../engine/ml/features/tiling.js';
import {
  assertNear,
  ball,
  normalRows,
  outlinesOf,
  randomWires,
  SIDE,
  tiled,
  TURNS,
  WINDOW,
} from '../../../../support/samples.js';

const MIDDLE = { x: 2000, y: 2000, ux: 1, uy: 0, hand: 1 };
const random = () => new Random(1);

test('fuzzy: a cell holds the share that shapes cover', () => {
  const [grid, densities] = [new DensityGrid({ cells: 2, reach: 100 }), new Float32Array(4)];
  grid.setOutlines(
    outlinesOf([
      [1900, 1900, 1932, 2000],
      [2000, 2000, 2100, 2065],
    ]),
  );
  grid.draw(MIDDLE, densities);
  assertNear(densities, [0.32, 0, 0, 0.65], 0.01);
});

test('fuzzy: the group (0, 0), (0.1, 0.5) has the weights 1.4 and 1, and a central clean pattern weighs most', () => {
  assertNear(
    dimensionWeights(
      rowsOf([
        [0, 0],
        [0.1, 0.5],
      ]),
    ),
    [1.4, 1],
  );
  // The dispersions are 5, 4 and 7.
  assertNear(cleanWeights(rowsOf([[0], [1], [4]])), [3, 4, 1]);
});

test('fuzzy: every hotspot is in a region, and before the radii are rescaled no clean pattern is', () => {
  const { rows, isHotspot } = ball(200, 4, 1);
  const [hot, clean] = byClass(isHotspot).map((own) => pickRows(rows, own));
  assert.equal([...relativeDistances(fitRegions(hot, clean), hot)], new Array(rowCount(hot)).fill(0));
  const alone = Array.from({ length: rowCount(hot) }, (_, i) => [i]);
  const min = Math.min(...relativeDistances(grow(hot, alone, clean, new Float64Array(rowCount(clean)).fill(1)), clean));
  assert.ok(min > 1 && min < 1.01, `${min}`);
});

test("fuzzy: a group that a clean pattern cuts in two is illegal, and a lone hotspot grows no more than a group's", () => {
  const radiusScales = Float64Array.of(1);
  assert.is(grow(rowsOf([[0], [2]]), [[0, 1]], rowsOf([[1]]), radiusScales), undefined);
  assertNear(grow(rowsOf([[0], [1], [50]]), [[0, 1], [2]], rowsOf([[4]]), radiusScales).radii, [4, 3, 4], 0.01);
});

test('topo-svm: the slices 11 and 1010 give the string 3, 10', () => {
  const core = boxAround(MIDDLE, 300);
  const [bottom] = sideStrings(
    tiled([
      [1700, 1700, 1900, 2300],
      [1900, 1950, 2300, 2050],
    ]),
    core,
  );
  assert.equal(bottom, [3n, 10n]);
});

test('topo-svm: all eight orientations have one topology, at a distance of 0, and other shapes have another', () => {
  const coresOf = (seed: number) =>
    TURNS.map((turn) => {
      const outlines = transformPolygons(turn, outlinesOf(randomWires(seed)));
      const [grid, densities] = [new DensityGrid({ cells: 8, reach: 512 }), new Float32Array(64)];
      grid.setOutlines(outlines);
      grid.draw(MIDDLE, densities);
      return { topology: topologyOf(sideStrings(tilingOf(outlines, SIDE, 100), boxAround(MIDDLE, 511))), densities };
    });
  const cores = [1, 2, 3].flatMap(coresOf);
  assert.equal(
    classify(cores).map(({ length }) => length),
    [8, 8, 8],
  );
  assertNear(
    cores.slice(0, 8).map(({ densities }) => densityDistance(cores[0].densities, densities)),
    new Array(8).fill(0),
  );
});

test('topo-svm: cores of one topology part by their densities', () => {
  const cores = [0.1, 0.11, 0.9].map((density) => ({ topology: 1, densities: new Float32Array(4).fill(density) }));
  assert.equal(classify(cores), [cores.slice(0, 2), [cores[2]]]);
});

test('topo-svm: the graph shows a width, a space, a cut space and a diagonal', () => {
  const [strips] = tiled([
    [1900, 1900, 1950, 2100],
    [2010, 1900, 2060, 2100],
    [2100, 2130, 2150, 2250],
  ]);
  const graph = constraintGraph(strips.tiles);
  const [block, gap, outside] = [1920, 1980, 1800].map((x) => strips.tileAt(x, 2000));
  assert.equal([graph.incoming[block], graph.outgoing[block]], [[outside], [gap]]);
  assert.equal(
    [block, gap, outside].map((tile) => kindOf(strips, graph, tile, boxAround(MIDDLE, 300))),
    ['internal', 'external', 'segment'],
  );
  assert.equal(diagonalsOf(strips, 100), [{ left: 2060, bottom: 2100, right: 2100, top: 2130 }]);
});

test('topo-svm: clips are anchored at corners, and no stretch of an edge is further than a core from one', () => {
  const anchors = extractClips(tiled([[200, 2000, 3800, 2050]]), WINDOW, 90);
  const positions = anchors
    .filter(({ y }) => y === 2000)
    .map(({ x }) => x)
    .sort((a, b) => a - b);
  assert.equal([positions[0], positions.at(-1)], [200, 3800]);
  assert.ok(positions.slice(1).every((x, i) => x - positions[i] <= 1200));
});

test('topo-svm: γ doubles from 0.01 until the samples are learned, and each cluster gets a kernel', () => {
  const steps = Array.from({ length: 12 }, (_, i) => i);
  assert.is(
    selfTrain(
      rowsOf(steps.map((i) => [i])),
      steps.map((i) => i > 5),
    ).gamma,
    0.01,
  );
  const doublings = Math.log2(
    selfTrain(
      rowsOf(steps.map((i) => [i])),
      steps.map((i) => i % 2 === 0),
    ).gamma / 0.01,
  );
  assert.ok(Number.isInteger(doublings) && doublings > 0);

  const rows = rowsOf([
    [0, 0],
    [20, 0],
    ...[
      [-3, 0],
      [3, 0],
      [17, 0],
      [23, 0],
      [0, 3],
      [0, -3],
      [20, 3],
      [20, -3],
    ],
  ]);
  const { margins, kernels } = clusterSvmMargins(
    fitClusterSvms(rows, [[0], [1]], [2, 3, 4, 5, 6, 7, 8, 9]),
    rowsOf([
      [0.5, 0],
      [20, 0.5],
      [10, 0],
    ]),
  );
  assert.equal(
    [[...margins].map((margin) => margin > 0), kernels.slice(0, 2)],
    [
      [true, true, false],
      [0, 1],
    ],
  );
});

test('topo-svm: redundant clips go, and every flagged core still overlaps one that stays', () => {
  for (const seed of [1, 2, 3]) {
    const places = normalRows(150, 2, new Random(seed)).map(([x, y]) => ({ x: 900 * x, y: 900 * y }));
    const spots = places.map((place, i) => ({
      ...place,
      box: boxAround(place, 90),
      kind: 'learned',
      score: 1 - i / 150,
    }));
    const kept = withoutRedundant(spots, 1200);
    assert.ok(kept.length < 35 && kept.some(({ score }) => score === 1));
    assert.ok(spots.every(({ x, y }) => kept.some((one) => Math.max(Math.abs(one.x - x), Math.abs(one.y - y)) < 1200)));
  }
});

const recordsOf = (boxes: number[][]) => recordsIn(boundedRectangles(tiled(boxes), 300), MIDDLE, 600);

test('critical-ann: wires 70 nm apart over 500 nm give W 70, L 500 and D 0, and a quarter turn gives D 1', () => {
  assert.equal(
    recordsOf([
      [1900, 1750, 1965, 2250],
      [2035, 1750, 2100, 2250],
    ]),
    [[70, 500, -35, 250, 0, 0, 0]],
  );
  assert.equal(
    recordsOf([
      [1750, 1900, 2250, 1965],
      [1750, 2035, 2250, 2100],
    ]),
    [[70, 500, -250, 35, 1, 0, 0]],
  );
});

test('critical-ann: a T on one side of a gap and an L on the other are counted, in any orientation', () => {
  const outlines = outlinesOf([
    [1900, 1750, 1965, 2250],
    [1500, 1970, 1900, 2030],
    [2035, 1750, 2100, 2250],
    [2100, 2190, 2500, 2250],
  ]);
  for (const turn of TURNS) {
    const [gap] = recordsIn(
      boundedRectangles(tilingOf(transformPolygons(turn, outlines), SIDE, 100), 300),
      MIDDLE,
      600,
    );
    assert.equal([gap[0], gap[1], gap[5], gap[6]], [70, 500, 1, 1]);
  }
});

test('critical-ann: two windows outvote one', () => {
  assert.equal([majority(0.9, -0.5, -0.7), majority(-0.9, 0.4, 0.8)], [-0.5, 0.4]);
});

test('fragment-cascade: 114 hits of 137, with 135 extras among 7,175 clean rows, give Ψ = 0.832 + 0.981', () => {
  const isHotspot = Array.from({ length: 137 + 7175 }, (_, row) => row < 137);
  assertNear([merit(isHotspot, (row) => row >= 23 && row < 137 + 135)], [0.832 + 0.981], 0.001);
});

test('fragment-cascade: a level is kept only if Ψ rises with it', () => {
  const isHotspot = [true, true, false, false];
  const [first, useful, useless] = [
    [1, 1, 1, -1],
    [-0.3, 1, -0.8, 1],
    [1, 1, 1, 1],
  ].map((margins) => Float32Array.from(margins));
  assert.equal(bestThresholds(isHotspot, [first, useless]), [0]);
  assert.equal(bestThresholds(isHotspot, [first, useful, useless]), [0, -0.5]);
});

for (const variant of ['svm', 'ann']) {
  test(`fragment-cascade: a second ${variant} level removes false alarms that the first lets through`, () => {
    const [matrix, others] = [ball(500, 3, 1, 0.15), ball(500, 3, 2, 0.15)];
    const [first, second] = fitClassifiers({ ...matrix, variant }, 2, random()).map((one) =>
      marginsOf(one, others.rows),
    );
    const extras = byClass(others.isHotspot)[1].filter((row) => first[row] > -0.5);
    assert.ok(extras.filter((row) => second[row] > -0.5).length < 0.9 * extras.length);
  });
}

test('pca-svm: among 100 clean samples, five extras end the training and six add a level', () => {
  const levelsWith = (extras: number) => {
    const values = [3, ...Array.from({ length: 100 }, (_, i) => (i < extras ? 2 : 0))];
    let level = 0;
    // Each level flags what lies above 1, and then above 2.5.
    const fitLevel = () => ({
      kernel: { gamma: 1, degree: 1 },
      vectors: rowsOf([[1]]),
      coefficients: Float32Array.of(1),
      bias: -2 - 1.5 * level++,
    });
    return fitLevels(
      { rows: rowsOf(values.map((value) => [value])), isHotspot: values.map((value) => value === 3) },
      fitLevel,
    ).length;
  };
  assert.equal([levelsWith(5), levelsWith(6)], [1, 2]);
});

test('pca-svm: 500 centres stand for the clean samples, and every hotspot stays', () => {
  const samples = ball(1500, 3, 1);
  assert.equal(
    byClass(balanced(samples, random()).isHotspot).map(({ length }) => length),
    [byClass(samples.isHotspot)[0].length, 500],
  );
});

test('pca-svm: fragments part by their surroundings first, and each goes to one cluster', () => {
  const vectors = rowsOf(normalRows(1200, 3, random()));
  const described = { vectors, surroundings: rowsOf(Array.from({ length: 1200 }, (_, row) => [row % 3])) };
  const clusters = route(fitHierarchy(described, random()), described);
  assert.ok(clusters.length > 3 && clusters.every((rows) => rows.every((row) => row % 3 === rows[0] % 3)));
  assert.equal(
    clusters.flat().sort((a, b) => a - b),
    Array.from({ length: 1200 }, (_, row) => row),
  );
});

test('bilinear: the matrix has 33 circles of 16 points, and a disc holds its covered area', () => {
  assert.equal([RADII.length, DIRECTIONS, RADII.slice(4, 8), RADII.at(-1)], [33, 16, [50, 60, 80, 100], 600]);
  const [{ slabs }] = tiled([[2000, 1000, 3000, 3000]]);
  const matrix = new Float32Array(33 * 16);
  sampleCircles(slabs, MIDDLE, 1, matrix);
  assertNear(matrix.subarray(-16), [1, 1, 1, 1, 0.5, 0, 0, 0, 0, 0, 0, 0, 0.5, 1, 1, 1]);
  // A quarter at a corner, and the segment that a chord cuts off at half the radius.
  assertNear(
    [discCoverage(slabs, 2000, 1000, 2), discCoverage(slabs, 1999, 2000, 2)],
    [0.25, 1 / 3 - Math.sqrt(3) / (4 * Math.PI)],
  );
});

test('bilinear: singular values 5, 3, 1 with λ 1 and ρ 2 shrink to 2, 0.5, 0', () => {
  assertNear(shrink(Matrix.diag([5, 3, 1]), 1, 2).to1DArray(), Matrix.diag([2, 0.5, 0]).to1DArray());
});

test('bilinear: ADMM finds a rule of rank one, which the penalty makes the weights have', () => {
  const rule = Matrix.columnVector([1, -2, 0, 1, 3, 0])
    .mmul(Matrix.rowVector([2, 0, -1, 1]))
    .to1DArray();
  const list = normalRows(150, 24, random());
  const isHotspot = list.map((row) => row.reduce((sum, value, k) => sum + value * rule[k], 0) > 0);
  const fit = bilinearFitter({ rows: rowsOf(list), isHotspot }, 4);
  const [free, penalised] = [0.001, 0.5].map((rank) => [...fit({ rank, cost: 0.03 }).weights]);
  const secondShare = (weights: number[]) => {
    const [first, second] = new SingularValueDecomposition(Matrix.from1DArray(6, 4, weights)).diagonal;
    return second / first;
  };
  assert.ok(
    secondShare(penalised) < 0.02 && secondShare(free) > 0.08,
    `${secondShare(penalised)} ${secondShare(free)}`,
  );
  assert.ok(
    penalised.reduce((sum, weight, k) => sum + weight * rule[k], 0) >
      0.97 * Math.hypot(...penalised) * Math.hypot(...rule),
  );
});

test('litho-aware: twelve points span 55 nm at a pitch of 100, and read the image of the drawn lines', () => {
  const across = PROBES.lines.slice(0, 12).map(([u]) => 100 * u);
  assertNear([across.at(-1) - across[0], across[1] - across[0]], [55, 5]);

  const lines = Array.from({ length: 30 }, (_, i) => [475 + 100 * i, 100, 525 + 100 * i, 3900]);
  const features = intensityExtractor({ pitchNm: 100, dbuNm: 1, variant: 'lines' }).forWindow(outlinesOf(lines));
  const [width, space] = [2000, 2050].map((x) => {
    const row = new Float32Array(25);
    features.describe(features.at({ x, y: 2000 })[0], row, false);
    return row;
  });
  assert.equal([width[24], space[24]], [1, 0]);
  // Only the first orders pass, so across the lines the image is a cosine, dark on the drawn ones. Along them it is flat.
  const [dark, bright] = [width[17], space[17]];
  assert.ok(dark < 0.7 * bright);
  assertNear(
    space.subarray(0, 12),
    across.map((u) => (bright + dark) / 2 + ((bright - dark) / 2) * Math.cos((2 * Math.PI * u) / 100)),
    0.01,
  );
  assertNear(space.subarray(12, 24), new Array(12).fill(bright), 0.002);
});

test('gaussian-process: mean, variance and likelihood are those of the matrix formulas', () => {
  const [samples, others] = [ball(25, 3, 1), ball(6, 3, 2)];
  const prior = { gamma: 0.4, noise: 0.1 };
  const kernel = (a: number[][]) =>
    new Matrix(
      a.map((p) => samples.list.map((q) => Math.exp(-0.4 * Math.hypot(...p.map((value, k) => value - q[k])) ** 2))),
    );
  const whole = kernel(samples.list).add(Matrix.eye(25).mul(0.1));
  const [solver, cross] = [new SingularValueDecomposition(whole), kernel(others.list)];
  const targets = Matrix.columnVector(samples.isHotspot.map((is) => (is ? 1 : -1)));
  const regression = fitRegression(samples, prior);
  assertNear(means(regression, others.rows), cross.mmul(solver.solve(targets)).to1DArray(), 1e-4);
  assertNear(
    variances(regression, others.rows),
    cross
      .mmul(solver.solve(cross.transpose()))
      .diag()
      .map((known) => 1 - known),
    1e-4,
  );
  const logDeterminant = solver.diagonal.reduce((sum, value) => sum + Math.log(value), 0);
  assertNear([logLikelihood(samples, prior)], [-(targets.dot(solver.solve(targets)) + logDeterminant) / 2], 1e-3);
});

test('gaussian-process: far from all clips the chance is 0.579, which is untrusted', () => {
  const [regression, far] = [fitRegression(ball(25, 3, 1), { gamma: 0.4, noise: 0.1 }), rowsOf([[50, 0, 0]])];
  const chance = chanceOf(means(regression, far)[0], variances(regression, far)[0]);
  assertNear([chance], [0.579], 0.001);
  assert.equal(decisionOf(chance, 0.682), { severity: 'warning' });
});

test('gaussian-process: at α 0.7, 0.98 is a hotspot and 0.65 untrusted, and a higher α trusts no more', () => {
  assert.equal(
    [0.98, 0.65, 0.29].map((chance) => decisionOf(chance, 0.7)),
    [{ severity: 'error', isCertain: true }, { severity: 'warning' }, { severity: undefined }],
  );
  const untrusted = (confidence: number) =>
    Array.from({ length: 101 }, (_, i) => i / 100).filter(
      (chance) => decisionOf(chance, confidence).severity === 'warning',
    );
  assert.ok([0.5, 0.7, 0.9].every((confidence) => untrusted(confidence).length > 0));
  for (const confidence of [0.2, 0.5, 0.7, 0.9])
    assert.ok(untrusted(confidence).every((chance) => untrusted(confidence + 0.05).includes(chance)));
});

test('gaussian-process: the SVM finds the hotspots of a pool with a small share of its labels', () => {
  const list = normalRows(2000, 3, random());
  const pool = { rows: rowsOf(list), isHotspot: list.map(([x]) => x > 2) };
  const chosen = selectClips(pool, 0.3, { first: 10, batch: 20, max: 400 }, random());
  assert.ok(chosen.length < 250 && new Set(chosen).size === chosen.length);
  assert.ok(chosen.filter((row) => pool.isHotspot[row]).length >= 0.95 * byClass(pool.isHotspot)[0].length);
});

test.run();
