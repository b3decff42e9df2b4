// What a learner is given: which labels, in which groups, and which places may serve as clean.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { boxAround } from '../../../../engine/base/geometry/box.js';
import { boxFromUm } from '../../../../engine/base/units.js';
import { GroundTruth, UNLABELLED } from '../../../../engine/detectors/learned/ground-truth.js';
import { openLayer } from '../../../../engine/layout/open-layer.js';
import { selectCell } from '../../../../engine/layout/select.js';
import { chooseChecks } from '../../../../engine/scan/plan/choose.js';
import { checkLabels } from '../../../../engine/workflows/train/check-labels.js';
import { sourcesOf } from '../../../../engine/workflows/train/training-set.js';
import { cell, library, libraryHead, record, sref } from '../../../support/gds-bytes.js';
import { labelAt, patch } from '../../../support/labelled-wiring.js';
import { refusal } from '../../../support/refusal.js';
import { box, LAYER, layoutOf, neck } from '../../../support/wiring.js';

const inThisThread = {
  run: (_, step, inputs) => Promise.all(inputs.map((input) => step(input, { progress: () => undefined }))),
};

async function prepared(layouts, errorNm = 0) {
  const scale = { pitchNm: 140, errorNm };
  const layers = [];
  for (const { bytes, labels, regionUm } of layouts) {
    const layout = await layoutOf(bytes);
    const top = selectCell(layout, undefined);
    const layer = openLayer(layout, top, chooseChecks(layout, top, { layers: [LAYER] }).checks[0]);
    const region = regionUm && boxFromUm(regionUm, layout.dbuUm);
    layers.push({ ...layer, region, ...checkLabels(labels, layer, region, scale) });
  }
  const { sources, notes } = await sourcesOf(layers, scale, inThisThread);
  const truths = sources.map((source) => new GroundTruth(source, { pitchNm: 140, isRestClean: true }));
  return {
    sources,
    groups: sources.flatMap(({ examples }) => examples.map(({ group }) => group)),
    notes: [...layers.flatMap((layer) => layer.notes), ...notes].join('\n'),
    isClean: ({ x, y }, source = 0) => {
      const { dbuNm } = truths[source];
      return truths[source].cleanAt(boxAround({ x: x / dbuNm, y: y / dbuNm }, 0)) === UNLABELLED;
    },
  };
}

const ORIGIN = { x: 0, y: 0 };
const CELLS = [
  // The stub leaves the pattern no symmetry.
  cell('HOT', ...patch({ ...ORIGIN, kind: 'neck' }, 1), box(250, 175, 320, 245)),
  cell('OTHER', ...patch({ ...ORIGIN, kind: 'neck' }, 2)),
  cell('DENT', ...patch({ ...ORIGIN, kind: 'dent' }, 1), box(250, 175, 320, 245)),
];
const turned = Array.from({ length: 8 }, (_, i) => ({
  x: 3001 * i,
  y: -13 * i,
  angle: 90 * (i % 4),
  mirrored: i >= 4,
}));
const [other, dent] = [
  { x: 0, y: 4000 },
  { x: 4000, y: 4000 },
];
const PLACED = [
  ...turned.map(({ x, y, ...turn }) => sref('HOT', x, y, turn)),
  sref('OTHER', other.x, other.y),
  sref('DENT', dent.x, dent.y),
];
const bytes = library(...CELLS, cell('TOP', ...PLACED));

for (const [form, label, errorNm] of [
  ['a point', labelAt(ORIGIN), 0],
  ['a box', labelAt(ORIGIN, true, 0.6), 0],
  ['a point that is off by its error', labelAt({ x: 410, y: -333 }), 450],
] as const) {
  test(`with ${form} as the label, no shifted, turned or mirrored copy is clean`, async () => {
    const { isClean, notes } = await prepared([{ bytes, labels: [label] }], errorNm);
    assert.equal(
      turned.filter((place) => isClean(place)),
      [],
    );
    assert.equal([isClean(other), isClean(dent)], [true, true]);
    assert.match(notes, 'Not used as clean: 7 unlabelled copies');
  });
}

test('a copy of a symmetric pattern is counted once', async () => {
  const pair = library(cell('TOP', ...neck(0, 0, 400), ...neck(5000, 0, 400)));
  assert.match((await prepared([{ bytes: pair, labels: [labelAt({ x: 0, y: 90 })] }])).notes, ' 1 unlabelled copy ');
});

test('a copy that lies within twice the label error of a label is not clean', async () => {
  const row = library(cell('TOP', ...Array.from({ length: 9 }, (_, i) => neck(0, 1500 * (i - 4))).flat()));
  assert.not.ok((await prepared([{ bytes: row, labels: [labelAt(ORIGIN)] }], 800)).isClean({ x: 0, y: 1500 }));
});

test('only the region is clean, and not the copies in it of a hotspot outside it', async () => {
  const labels = [labelAt(ORIGIN), labelAt(dent)];
  const { isClean, notes, groups } = await prepared([{ bytes, labels, regionUm: [2, -2, 8, 6] }]);
  assert.equal(
    [other, turned[1], { x: 3700, y: 3600 }].map((place) => isClean(place)),
    [false, false, true],
  );
  assert.match(notes, 'outside the region: 1 label, at (0, 0)');
  assert.is(groups.length, 1);
});

test('equal patterns share a group, wherever in them the label is', async () => {
  const nudged = { x: turned[5].x + 30, y: turned[5].y - 20 };
  const { groups } = await prepared([
    { bytes, labels: [...turned.with(5, nudged), other, dent].map((place) => labelAt(place)) },
  ]);
  assert.equal(
    groups.map((group) => groups.indexOf(group)),
    [0, 0, 0, 0, 0, 0, 0, 0, 8, 9],
  );
});

test('copies and groups reach across layouts with different database units', async () => {
  const placed = [
    sref('HOT', 0, 0, { magnification: 4, angle: 90 }),
    sref('HOT', 20_000, 0, { magnification: 4 }),
    sref('DENT', 0, 20_000, { magnification: 4 }),
    sref('OTHER', 40_000, 0),
  ];
  const fine = Buffer.concat([libraryHead(0.00025), ...CELLS, cell('TOP', ...placed), record(4)]);
  const { groups, isClean } = await prepared([
    { bytes, labels: [labelAt(ORIGIN)] },
    { bytes: fine, labels: [labelAt(ORIGIN)] },
  ]);
  assert.equal(groups, [groups[0], groups[0]]);
  assert.equal([isClean({ x: 5000, y: 0 }, 1), isClean({ x: 0, y: 5000 }, 1)], [false, true]);
});

test('labels that cannot be learned from are left out, each with its cause', async () => {
  const labels = [
    labelAt(ORIGIN),
    { ...labelAt({ x: 9000, y: 4000 }), origin: 'a.csv, line 3' },
    labelAt({ x: 0, y: 90_000 }, false),
    labelAt({ x: 20, y: 0 }, false),
    labelAt({ x: 15_000, y: 0 }, true, 15),
    labelAt(turned[1], false),
  ];
  const { notes, sources } = await prepared([{ bytes, labels }]);
  assert.match(notes, 'no shape of the layer there: 2 labels, at (9, 4) in a.csv, line 3; (0, 90).');
  assert.match(notes, 'a box over 14 µm long: 1 hotspot, at (15, 0)');
  assert.match(notes, 'contradicting a hotspot at the same place: 1 clean label, at (0.02, 0)');
  assert.match(notes, 'contradicting a hotspot with the same surroundings: 1 clean label, at (3.001, -0.013)');
  assert.equal(
    sources[0].examples.map(({ isHotspot }) => isHotspot),
    [true, false],
  );
});

test('labels in nanometres, or with no number, are refused', async () => {
  const refused = (labels) => refusal(() => prepared([{ bytes, labels }]));
  assert.match(
    await refused(turned.map(({ x, y }) => labelAt({ x: 1000 * x, y: 1000 * y }))),
    /7 of the 8 hotspots.*in µm/,
  );
  assert.match(await refused([labelAt({ x: NaN, y: 0 })]), 'must be finite');
});

test.run();
