// When a waiver holds, why it does not, and what diff calls worse. The reports are drawn up by hand.
import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadWaivers } from '../../../../engine/index.js';
import { applyWaivers } from '../../../../engine/report/review/apply-waivers.js';
import { diff } from '../../../../engine/report/review/diff.js';
import { reviewOf, waiversFor } from '../../../../engine/report/review/make-waivers.js';
import { addWaivers } from '../../../../engine/report/review/waivers.js';
import { refusal } from '../../../support/refusal.js';
import { sampleLayer, sampleMarker, sampleReport } from '../../../support/reports.js';
import { fileOf } from '../../../support/wiring.js';

/** A level bridge in the checked cell, with its marker at its left end. */
const bridge = (x: number, length: number, changes = {}, cell = 'TOP') =>
  sampleMarker({
    ...{ x_um: x, y_um: 0, box_um: [x, -0.05, x + length, 0.05], length_um: length },
    ...{ cell, instance_path: [cell], cell_x_um: x, cell_y_um: 0, ...changes },
  });
const fileWith = (waivers) => ({ path: 'waivers.yaml', sha256: 'ab'.repeat(32), waivers });
const waiving = (report, terms = {}) =>
  waiversFor(reviewOf(report, 'r.json'), report.markers.slice(0, 1), { reason: 'Seen', isForClass: false, ...terms })
    .waivers;
/** As the first release wrote them. */
const unsized = (waivers) =>
  waivers.map((one) => ({ ...one, fault: undefined, detector: undefined, place: { ...one.place, top: undefined } }));

function causeIn(later, waivers, today?: string) {
  const { markers, summary } = applyWaivers(later, fileWith(waivers), today);
  assert.is(
    markers.some(({ waived }) => waived),
    summary.unused_waivers.length === 0,
  );
  return summary.unused_waivers[0]?.cause ?? 'holds';
}

test('a fault that is about the same stays waived and unchanged, and one that doubles or worsens does not', () => {
  const ratio = (min: number, max: number) => fc.double({ min, max, noNaN: true });
  const same = fc.record({ times: ratio(0.1, 1.1), rise: ratio(-0.3, 0.03), cause: fc.constant('holds') });
  const grown = fc.record({ times: ratio(2, 100), rise: ratio(-0.3, 0.03), cause: fc.constant('grown') });
  const worse = fc.record({ times: ratio(0.1, 1.1), rise: ratio(0.2, 2), cause: fc.constant('worse') });
  const holds = (length: number, { times, rise, cause }, isForClass: boolean) => {
    const earlier = sampleReport([bridge(0, length)]);
    const later = sampleReport([bridge(0, times * length, { score: 1.35 + rise })]);
    assert.is(causeIn(later, waiving(earlier, { isForClass })), cause);
    const { worse, unchanged, new: fresh, fixed } = diff(earlier, later);
    assert.equal(
      [worse, unchanged, fresh, fixed].map(({ length }) => length),
      cause === 'holds' ? [0, 1, 0, 0] : [1, 0, 0, 0],
    );
  };
  fc.assert(fc.property(ratio(0.3, 50), fc.oneof(same, grown, worse), fc.boolean(), holds), { seed: 3, numRuns: 300 });
});

test('a waiver for a class lapses only on the copy that has grown', () => {
  const waivers = waiving(sampleReport([bridge(0, 1), bridge(10, 3)]), { isForClass: true });
  const { markers, summary } = applyWaivers(
    sampleReport([bridge(0, 1), bridge(10, 3), bridge(20, 9)]),
    fileWith(waivers),
  );
  assert.equal([summary.errors, summary.waived, summary.unused_waivers], [1, 2, []]);
  assert.equal([markers[0].x_um, markers[0].waiver_lapsed], [20, 'the fault has grown from 3 to 9 µm']);
  assert.is(applyWaivers({ format: 1, markers, summary }, undefined).markers[0].waiver_lapsed, undefined);
});

test('an unused waiver has its true cause', () => {
  const waivers = waiving(sampleReport([bridge(0, 3), bridge(50, 3)]));
  const withLayer = (changes) => sampleReport([], { layers: [sampleLayer(changes)] });
  for (const [later, cause] of [
    [sampleReport([]), 'gone'],
    [sampleReport([bridge(50, 3)]), 'elsewhere'],
    [sampleReport([bridge(0, 3, { class: 'other' })]), 'changed'],
    [sampleReport([bridge(-20, 30, { class: 'other' })]), 'grown'],
    [sampleReport([bridge(-20, 30, { class: 'other', y_um: 2, cell_y_um: 2, box_um: [-20, 2, 10, 2.1] })]), 'gone'],
    [withLayer({ excluded: { cells: [], areas_um: [[-1, -1, 5, 1]] } }), 'excluded'],
    [withLayer({ excluded: { cells: ['RAM'], areas_um: [[7, -1, 9, 1]] } }), 'gone'],
    [withLayer({ detector: 'rules' }), 'not-checked'],
  ] as const)
    assert.is(causeIn(later, waivers), cause);
  const ofWarning = waiving(sampleReport([bridge(0, 3, { severity: 'warning', score: 0.99 })]));
  assert.is(causeIn(sampleReport([bridge(0, 3, { score: 1.01 })]), ofWarning), 'worse');
});

test('a waiver holds on its last day, and not after', () => {
  const report = sampleReport([bridge(0, 3)]);
  const waivers = waiving(report, { expires: '2999-02-28', author: 'Ada' });
  assert.equal([causeIn(report, waivers, '2999-02-28'), causeIn(report, waivers, '2999-03-01')], ['holds', 'expired']);
  const [{ waiver_author, waiver_expires }] = applyWaivers(report, fileWith(waivers)).markers;
  assert.equal([waiver_author, waiver_expires], ['Ada', '2999-02-28']);
});

test('a waiver survives a renamed top cell, but passes to no other place or cell', () => {
  const made = waiving(sampleReport([bridge(0, 3)]));
  const renamed = (x: number) => sampleReport([bridge(x, 3, {}, 'REV_B')], { cell: 'REV_B' });
  for (const waivers of [made, unsized(made)])
    assert.equal([causeIn(renamed(0), waivers), causeIn(renamed(40), waivers)], ['holds', 'elsewhere']);
  assert.is(causeIn(renamed(0), waiving(sampleReport([bridge(0, 3, {}, 'NAND2')]))), 'elsewhere');
});

test('a waiver with no size lapses by the span that its place tells of', () => {
  const waivers = unsized(waiving(sampleReport([bridge(0, 3)])));
  const causeAt = (length: number) => causeIn(sampleReport([bridge(0, length, { score: 2 })]), waivers);
  assert.equal([causeAt(3.5), causeAt(9)], ['holds', 'grown']);
});

test("a site's wide box is no growth", () => {
  const earlier = sampleReport([bridge(0, 0.2)]);
  const atSite = {
    ...sampleReport([bridge(0, 1.2, { length_um: undefined })]),
    sites: [{ x_um: 0, y_um: 0, score: 1 }],
  };
  assert.is(applyWaivers(atSite, fileWith(waiving(earlier))).summary.waived, 1);
  assert.equal([...diff(earlier, atSite).worse], []);
});

test('waiving again renews a waiver for a larger fault or a later day, and otherwise adds nothing', async () => {
  const path = fileOf('', 'waivers.yaml');
  const added = async (length: number, expires?: string) =>
    (await addWaivers(path, waiving(sampleReport([bridge(0, length)]), { expires }))).items.length;
  const counts = [];
  for (const [length, expires] of [[3, '2998-01-01'], [3, '2998-01-01'], [3, '2999-01-01'], [9], [3]] as const)
    counts.push(await added(length, expires));
  assert.equal(counts, [1, 0, 1, 1, 0]);
});

test('a day that does not exist, or is past, is refused', async () => {
  const report = sampleReport([bridge(0, 3)]);
  for (const expires of ['2999-02-30', '31.3.2999', '2999-3-1', ''])
    assert.match(await refusal(async () => waiving(report, { expires })), 'year-month-day');
  assert.match(await refusal(async () => waiving(report, { expires: '2020-01-01' })), 'is past');
  const text = 'waivers:\n  - { reason: x, layer: 1/0, kind: pinch, class: "a",\n      expires: soon }';
  assert.match(await refusal(() => loadWaivers(fileOf(text, 'w.yaml'))), /line 3.*expires.*year-month-day/);
});

test('diff calls neither a fault that joined another, nor one that is now excluded, fixed', () => {
  const earlier = sampleReport([bridge(0, 1), bridge(5, 1)]);
  const joined = diff(earlier, sampleReport([bridge(0, 6)]));
  assert.equal([joined.worse.length, joined.fixed.length], [1, 0]);
  const layers = [sampleLayer({ excluded: { cells: [], areas_um: [[4, -1, 7, 1]] } })];
  const { fixed, not_checked } = diff(earlier, sampleReport([], { layers }));
  assert.equal([[...fixed], [...not_checked]], [[earlier.markers[0]], [earlier.markers[1]]]);
});

test.run();
