import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { groupBy } from '../../../engine/base/collections.js';
import { groupAroundPeaks } from '../../../engine/base/geometry/linking.js';
import { inReportOrder } from '../../../engine/report/classes.js';
import { PackedList } from '../../../engine/report/lists/packed-list.js';
import { concatenated } from '../../../engine/report/lists/sequence.js';
import { TupleNumbering } from '../../../engine/report/lists/tuple-numbering.js';
import { differenceAsJson } from '../../../engine/report/review/diff-text.js';
import { diff } from '../../../engine/report/review/diff.js';
import { nearestWithin, placesByCell } from '../../../engine/report/review/places.js';
import { sampleMarker, sampleReport } from '../../support/reports.js';

const small = (max: number) => fc.integer({ min: 0, max });

test('any JSON comes back from a packed list as it went in, with its keys in order', () => {
  const decimal = fc.integer().map((steps) => steps / 1e4);
  const items = fc.array(fc.oneof(fc.jsonValue(), fc.array(fc.oneof(decimal, fc.double()))));
  const survives = (given) => assert.is(JSON.stringify([...PackedList.from(given)]), JSON.stringify(given));
  fc.assert(fc.property(items, survives), { seed: 1, numRuns: 300 });
  const awkward = [
    -0,
    NaN,
    53687.0911,
    53687.0912,
    -53687.0912,
    0.1 + 0.2,
    { a: undefined },
    JSON.parse('{"__proto__":1}'),
  ];
  deepStrictEqual([...PackedList.from(awkward)], awkward);
});

test('a packed list of many blocks is read in any order, also while it grows', () => {
  const markerAt = (row: number) =>
    sampleMarker({ x_um: row / 8, class: `c${row % 700}`, tags: row % 3 ? [] : ['drc'] });
  const list = new PackedList();
  for (let row = 0; row < 5000; row++) {
    list.push(markerAt(row));
    for (const known of [row, row >> 1]) assert.equal(list.at(known), markerAt(known));
  }
  assert.equal([list.at(-1), list.at(5000)], [markerAt(4999), undefined]);
});

test('lists are joined in order, also around empty ones', () => {
  const joins = (lists) => assert.equal([...concatenated(lists)], lists.flat());
  fc.assert(fc.property(fc.array(fc.array(small(99), { maxLength: 3 })), joins), { seed: 2 });
});

test('tuples are numbered as a map of their texts numbers them', () => {
  const part = fc.constantFrom(0, -0, 1, 0.5, -7.25, 1e9, 1e-4);
  const agrees = (tuples) => {
    const [numbering, texts] = [new TupleNumbering(3, tuples.length), [...new Set(tuples.map(String))]];
    for (const tuple of tuples) assert.is(numbering.add(tuple), texts.indexOf(String(tuple)));
  };
  fc.assert(fc.property(fc.array(fc.tuple(part, part, part), { maxLength: 200, size: 'max' }), agrees), { seed: 3 });
});

test('the order of a report is that of a plain sort, grouped by class', () => {
  const name = fc.constantFrom('a', 'ab', 'b');
  const changes = fc.record({
    waived: fc.boolean(),
    score: small(2),
    x_um: small(1),
    y_um: small(1),
    kind: name,
    class: name,
  });
  const agrees = (all) => {
    const markers = all.map((one, printed_nm) => sampleMarker({ ...one, printed_nm }));
    const rank = (one) => [+one.waived, 9 - one.score, one.y_um, one.x_um, one.kind, one.class].join(' ');
    const sorted = markers.toSorted((a, b) => +(rank(a) > rank(b)) - +(rank(a) < rank(b)));
    assert.equal(inReportOrder(markers), [...groupBy(sorted, (one) => `${one.kind} ${one.class}`).values()].flat());
  };
  fc.assert(fc.property(fc.array(changes, { maxLength: 60, size: 'max' }), agrees), { seed: 4 });
});

test('places are those of a search around each point, and the nearest is that of a search through all', () => {
  const um = fc.integer({ min: -12, max: 12 }).map((steps) => steps * 0.003);
  const point = fc.record({ x: um, y: um });
  const agrees = (points, wanted, reach: number) => {
    const markers = points.map(({ x, y }) => sampleMarker({ cell: 'A', cell_x_um: x, cell_y_um: y }));
    const sorted = points.map((one, row) => ({ ...one, row })).sort((a, b) => a.y - b.y || a.x - b.x);
    const expected = groupAroundPeaks(sorted, 0.01).map((group) => group.map(({ row }) => row));
    const places = placesByCell(markers, 'TOP').get('A');
    assert.equal(
      Array.from(places, (place) => [...place.rows()]),
      expected,
    );
    const distance = ({ x, y }) => Math.hypot(x - wanted.x, y - wanted.y);
    const [least, nearest] = [Math.min(...Array.from(places, distance)), nearestWithin(places, wanted, reach)];
    assert.is(nearest && distance(nearest), least <= reach ? least : undefined);
  };
  const points = fc.array(point, { minLength: 1, maxLength: 60, size: 'max' });
  fc.assert(fc.property(points, point, um.map(Math.abs), agrees), { seed: 5, numRuns: 300 });
});

test('a difference is written in pieces as JSON.stringify indents it', () => {
  const [kept, fresh] = [sampleMarker(), sampleMarker({ kind: 'pinch' })];
  const difference = diff(sampleReport([kept]), sampleReport([kept, fresh, fresh]));
  const expected = { new: [fresh, fresh], worse: [], unchanged: [kept], fixed: [], not_checked: [], notes: [] };
  assert.is([...differenceAsJson(difference)].join(''), `${JSON.stringify(expected, null, 2)}\n`);
});

test.run();
