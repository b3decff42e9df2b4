import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { capture } from '../../../../engine/detectors/patterns/capture.js';
import { withAxesSwapped } from '../../../../engine/detectors/patterns/range/cutting-slices.js';
import { occurrences, sliceCode } from '../../../../engine/detectors/patterns/range/slice-codes.js';
import { loadDeck, loadPatterns, saveModel, scan } from '../../../../engine/index.js';
import { matchesIn, turn, WAYS } from '../../../support/cell-grid.js';
import { boundary, cell, library, libraryHead, record, rectangle } from '../../../support/gds-bytes.js';
import { labelAt } from '../../../support/labelled-wiring.js';
import { projectRoot } from '../../../support/needs.js';
import { refusal } from '../../../support/refusal.js';
import { sampleModel } from '../../../support/sample-model.js';
import { box, fileOf, flat, layoutOf, polygon, wires } from '../../../support/wiring.js';

/** A line end that faces a bar, around (x, 0). `moved` shifts the bar's left and right sides and the line's end. */
const tee = (x: number, [left, right, end] = [0, 0, 0]) => [
  box(x + 40 + left, -150, x + 110 + right, 130),
  box(x - 900, -35, x - 30 + end, 35),
];
const TEE = {
  name: 'tee',
  layer: '1/0',
  window: [-0.3, -0.3, 0.3, 0.3],
  shapes: [
    [0.04, -0.15, 0.11, 0.13],
    [-0.3, -0.035, -0.03, 0.035],
  ],
};
const row = (...places: Buffer[][]) => flat(...places);
/** Which of the places, 2 µm apart, match. */
const found = async (bytes: Buffer, ...patterns: object[]) =>
  (await matchesIn(bytes, patterns)).map(({ x_um }) => Math.round(x_um / 2) + 0).sort();

test('a change of 1 nm in any edge, or a stray speck, breaks an exact match', async () => {
  const layout = row(
    tee(0),
    tee(2000, [1, 0, 0]),
    tee(4000, [0, -1, 0]),
    tee(6000, [0, 0, 1]),
    tee(8000),
    [box(8299, 299, 8400, 400)],
    tee(10_000),
    [box(10_300, 0, 10_400, 70)],
  );
  assert.equal(await found(layout, TEE), [0, 5]);
});

test('a marker has the name, note, severity and box of its pattern, turned with it', async () => {
  const mirrored = flat([box(-130, 40, 150, 110), box(-35, -900, 35, -30)]);
  const [marker] = await matchesIn(mirrored, [
    { ...TEE, note: 'Widen it.', severity: 'warning', marker: [-0.03, -0.035, 0.04, 0.015] },
  ]);
  const { kind, pattern, note, severity, box_um, x_um, y_um, cell } = marker;
  assert.equal([kind, pattern, note, severity, cell], ['pattern', 'tee', 'Widen it.', 'warning', 'TOP']);
  assert.equal([x_um, y_um, box_um], [0.01, 0.005, [-0.015, -0.03, 0.035, 0.04]]);
});

test('only the edge with a tolerance may move, and only that far', async () => {
  const shapes = [TEE.shapes[0], { box: TEE.shapes[1], tolerance: { right: 0.005 } }];
  const layout = row(tee(0), tee(2000, [0, 0, 5]), tee(4000, [0, 0, -5]), tee(6000, [0, 0, 6]), tee(8000, [1, 0, 0]));
  const markers = await matchesIn(layout, [{ ...TEE, shapes }]);
  assert.equal(
    markers.map(({ x_um, score }) => [x_um, score]),
    [
      [0, 1],
      [2, 0.9],
      [4, 0.9],
    ],
  );
});

test('a partial match allows other shapes, but not ones that change an edge', async () => {
  const layout = row(tee(0), tee(2000), [box(1800, 100, 1900, 200)], tee(4000), [box(3800, 35, 3900, 200)]);
  assert.equal(await found(layout, TEE), [0]);
  assert.equal(await found(layout, { ...TEE, partial: true }), [0, 1]);
  assert.equal(await found(layout, { ...TEE, dont_care: [[-0.2, 0.03, -0.1, 0.2]] }), [0, 1, 2]);
});

test('slanted edges match in every orientation, and 1 nm breaks that too', async () => {
  const bend = (way: number, x: number, off = 0) => {
    const points = [
      [-900, -35],
      [0, -35],
      [700, 665],
      [650, 715],
      [-30 + off, 35],
      [-900, 35],
    ].map(([u, v]) => turn(way, u, v));
    return [polygon(points.flatMap(([u, v]) => [u + x, v]))];
  };
  const bytes = row(...WAYS.map((way) => bend(way, 2000 * way)), bend(0, 16_000, 1), bend(0, 18_000, 20));
  for (const [toleranceUm, expected] of [
    [0, WAYS],
    [0.004, [...WAYS, 8]],
  ] as const) {
    const { entries } = capture(await layoutOf(bytes), [labelAt({ x: 0, y: 0 })], {
      layers: ['1/0'],
      sizeUm: 0.5,
      toleranceUm,
    });
    assert.equal(await found(bytes, ...entries), expected);
  }
  assert.equal(
    await found(
      row(tee(0), tee(2000), [polygon([2250, 400, 2400, 250, 2400, 400])], tee(4000), [
        polygon([4190, 400, 4400, 190, 4400, 400]),
      ]),
      TEE,
    ),
    [0, 1],
  );
});

test('a pattern captured at one database unit matches at others', async () => {
  const { entries } = capture(await layoutOf(flat(tee(0))), [labelAt({ x: 3, y: 1 })], {
    layers: ['1/0'],
    sizeUm: 0.601,
  });
  for (const dbuNm of [0.25, 0.1, 5]) {
    const shapes = (x: number, longer: number) =>
      [
        [40, -150, 110, 130],
        [-900, -35, -30 + longer, 35],
      ].map(([l, b, r, t]) => rectangle(1, ...[l + x, b, r + x, t].map((nm) => Math.round(nm / dbuNm))));
    const bytes = Buffer.concat([
      libraryHead(dbuNm / 1000),
      cell('TOP', ...shapes(0, 0), ...shapes(2000, dbuNm)),
      record(4),
    ]);
    assert.equal(
      (await matchesIn(bytes, entries)).map(({ x_um, y_um }) => [x_um, y_um]),
      [[0.003, 0.001]],
      `${dbuNm} nm`,
    );
  }
});

test('a pattern of straight lines marks all of their common run, across windows', async () => {
  const lines = {
    name: 'pair',
    layer: '1/0',
    window: [-0.2, -0.2, 0.2, 0.2],
    shapes: [
      [-0.2, -0.09, 0.2, -0.02],
      [-0.2, 0.02, 0.2, 0.09],
    ],
  };
  const markers = await matchesIn(flat([box(-9000, 3910, 12_000, 3980), box(-7000, 4020, 20_000, 4090)]), [lines]);
  const boxes = markers.map(({ box_um }) => box_um).sort((a, b) => a[0] - b[0]);
  assert.equal([boxes[0][0], boxes.at(-1)[2]], [-7, 12]);
  assert.ok(boxes.every((one, i) => one[1] === 3.8 && (i === 0 || one[0] <= boxes[i - 1][2])));
});

test('a region and sites give the markers of the whole scan', async () => {
  const bytes = row(tee(0), tee(2000), tee(4000));
  const whole = await matchesIn(bytes, [TEE]);
  assert.equal(
    whole.map(({ x_um }) => x_um),
    [0, 2, 4],
  );
  assert.equal(
    await matchesIn(bytes, [TEE], { regionUm: [1.99, -0.1, 2.05, 0.1] }),
    whole.filter(({ x_um }) => x_um === 2),
  );
  const sites = [
    { x_um: 2.2, y_um: 0.1 },
    { x_um: 3, y_um: 0 },
  ];
  assert.equal(
    (await matchesIn(bytes, [TEE], { sites })).map(({ x_um, pattern }) => [x_um, pattern]),
    [[2.2, 'tee']],
  );
});

test('a run that would look for nothing is refused, and what is not looked for is told', async () => {
  const other = { ...TEE, name: 'other', layer: '7/0' };
  assert.match(await refusal(() => matchesIn(flat(), [other])), 'nothing in this cell on 7/0');
  assert.match(
    await refusal(() => matchesIn(flat(), [other], { layers: ['1/0'] })),
    'no pattern for layer 1/0. It has some for 7/0',
  );
  assert.match(await refusal(() => matchesIn(flat(), [])), 'has no pattern');
  assert.match(await refusal(() => matchesIn(flat(), [TEE], { layers: ['1/0'], detector: 'physics' })), 'used by none');
  const patterns = await loadPatterns(fileOf(JSON.stringify({ patterns: [TEE, other] }), 'known.yaml'));
  const { summary } = await scan(await layoutOf(flat()), { patterns, layers: ['1/0'] });
  assert.match(summary.notes.join(), 'for other layers (7/0): 1 pattern of known.yaml');
  assert.is(summary.patterns_sha256, patterns.sha256);
});

test('in a chain a model judges the tolerant matches, and cannot veto an exact one', async () => {
  const known = fileOf(JSON.stringify({ patterns: [{ ...TEE, tolerance: 0.005 }] }), 'known.yaml');
  const model = join(known, '../any.hsmodel');
  await saveModel(sampleModel(), model);
  const layout = await layoutOf(row(tee(0), tee(8000, [0, 0, 4]), tee(16_000, [0, 0, 40])));
  const run = async (threshold: number) => {
    const deck = await loadDeck(
      fileOf(JSON.stringify({ patterns: known, model, threshold, chain: ['patterns', 'dct-cnn'] }), 'deck.yaml'),
    );
    const { markers } = await scan(layout, { deck });
    return [...new Set(markers.map(({ detector, x_um }) => `${detector} ${Math.abs(Math.round(x_um / 8))}`))].sort();
  };
  assert.equal(await run(1), ['patterns 0']);
  assert.equal(await run(0.001), ['dct-cnn 1', 'patterns 0']);
});

const examples = () => loadPatterns(join(projectRoot, 'examples/range-patterns.yaml'));

test("slices have the paper's codes, and its example string holds Mountain once", async () => {
  const [staircase, mountain, rocket] = (await examples()).patterns.map(({ form }) => form.slicings);
  // The paper reads a slice from the top, and has no rim of empty space.
  const columns = withAxesSwapped(mountain[0]).rows.slice(1, -1);
  assert.equal(
    columns.map((states) => sliceCode(states.slice(1).reverse())),
    [3, 5, 13, 5, 3],
  );
  assert.equal(occurrences([3, 5, 13, 5, 3], [2, 10, 10, 2, 3, 5, 13, 5, 3, 2, 10, 10, 2]), [4]);
  assert.equal(occurrences([1, 1, 2, 1, 1], [1, 1, 1, 2, 1, 1, 2, 1, 1]), [1, 4]);
  assert.equal([staircase.length, staircase[0].rows.length - 2, rocket.length], [3, 5, 3]);
});

test('a staircase scores 1 at its optimal sizes, less at others, and fails past its ranges', async () => {
  const stairs = (x: number, width: number, gap: number) => [
    box(x - 900, 0, x, 90),
    box(x - 900, 180, x + 900, 180 + width),
    box(x + gap, 270 + width, x + 900, 360 + width),
  ];
  const bytes = library(
    cell(
      'TOP',
      ...[
        stairs(0, 90, 0),
        stairs(2000, 150, 50),
        stairs(4000, 151, 0),
        stairs(6000, 90, 51),
        stairs(8000, 120, -50),
      ].flat(),
    ),
  );
  const { markers } = await scan(await layoutOf(bytes), { patterns: await examples(), layers: ['1/0'] });
  // One of five lengths is half of the way, or all of it, from its optimum.
  const expected = [
    [0, 1],
    [7.975, 1 - 0.99 * 0.1],
    [2.025, 1 - 0.99 * 0.2],
  ];
  assert.equal(
    markers.map(({ x_um }) => x_um),
    expected.map(([x]) => x),
  );
  markers.forEach(({ score }, i) => assert.ok(Math.abs(score - expected[i][1]) < 2e-4, `${score}`));
});

test('capturing stores equal hotspots once, also where their labels lie a little apart', async () => {
  const turned = [box(1870, 40, 2150, 110), box(1965, -900, 2035, -30)];
  const bytes = row(
    tee(0),
    turned,
    tee(4000),
    tee(6000, [0, 0, 1]),
    [boundary(2, [0, 0, 50, 0, 50, 50, 0, 50])],
    wires(0, 3000, 1, 100),
  );
  const labels = [0, 2000, 4003, 6000].map((x) => labelAt({ x, y: 0 }));
  const layout = await layoutOf(bytes);
  const { entries, notes } = capture(
    layout,
    [...labels, labelAt({ x: 0, y: 9000 }), labelAt({ x: 0, y: 3000 }, false)],
    { layers: ['1/0'], sizeUm: 0.6 },
  );
  assert.equal(
    entries.map(({ window }) => window),
    [
      [-0.297, -0.3, 0.3, 0.3],
      [-0.3, -0.3, 0.3, 0.3],
    ],
  );
  assert.match(notes[0], /Left out, as its first layer has no shape.*\(0, 9\)/);
  assert.equal(await found(bytes, ...entries), [0, 1, 2, 3]);
  const withVia = capture(layout, labels.slice(0, 1), { layers: ['1/0', '2/0'], sizeUm: 0.6 });
  assert.equal(await found(bytes, ...withVia.entries), [0]);
});

test.run();
