import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { loadWaivers } from '../../../engine/index.js';
import { readReport } from '../../../engine/report/read-report.js';
import { reportOfNew } from '../../../engine/report/review/diff-text.js';
import { diff } from '../../../engine/report/review/diff.js';
import { mergeShards } from '../../../engine/scan/farm/merge.js';
import { recheck } from '../../../engine/scan/recheck.js';
import { scanWith, withResources } from '../../../engine/scan/scan.js';
import { projectRoot } from '../../support/needs.js';
import { sampleReport } from '../../support/reports.js';
import { saved, shardFiles } from '../../support/shards.js';
import { gdsOf, threeBars } from '../../support/technologies.js';
import { layoutOf } from '../../support/wiring.js';

const fixture = (name: string) => join(projectRoot, 'test/fixtures', name);
const layout = await layoutOf(gdsOf(threeBars()));
const inSky130 = (check, options = {}, ...more) =>
  withResources({ jobs: 1 }, (resources) => check(layout, { technology: 'sky130', ...options, ...resources }, ...more));

/** The codes of a report that has been through its file. They pair with its sentences. */
async function codesOf(report) {
  const { summary } = JSON.parse(readFileSync(saved(report), 'utf8'));
  assert.equal(
    summary.coded_notes.map(({ text }) => text),
    summary.notes,
  );
  return summary.coded_notes.map(({ code }) => code);
}

const OF_MAP = ['technology-map', 'skipped-layers'];

test("a scan's notes have codes, which outlast waivers, shards and their merge", async () => {
  const waivers = await loadWaivers(fixture('waivers-1.yaml'));
  assert.equal(await codesOf(await inSky130(scanWith, { waivers })), OF_MAP);
  const paths = await shardFiles(2, (shard) => inSky130(scanWith, { waivers, ...shard }));
  assert.equal(await codesOf(JSON.parse(readFileSync(paths[0], 'utf8'))), ['shard', ...OF_MAP]);
  assert.equal(await codesOf((await mergeShards(paths)).report), OF_MAP);
});

test('a re-check and a difference add their own codes to those of the scan', async () => {
  const whole = await inSky130(scanWith);
  const far = { ...whole.markers[0], x_um: 50, y_um: 50, box_um: [49, 49, 51, 51] };
  const earlier = { ...whole, markers: [far] };
  const again = await inSky130(recheck, { regionUm: [-5, -5, 5, 5] }, earlier);
  assert.equal(await codesOf(again), [...OF_MAP, 'kept-markers']);
  const emptied = await inSky130(recheck, { regionUm: [48, 48, 52, 52] }, earlier);
  assert.equal(await codesOf(emptied), ['emptied-area']);
  const difference = reportOfNew(again, diff(whole, again));
  assert.equal(await codesOf(difference), ['only-new', 'settings-differ', ...OF_MAP, 'kept-markers']);
});

test('shards of a release without codes merge with all their notes', async () => {
  const paths = [1, 2].map((index) => {
    const report = JSON.parse(readFileSync(fixture(`shard-1-part${index}.json`), 'utf8'));
    report.shard.notes = ['An earlier note.'];
    report.shard.tallies[1].count = index;
    return saved(report);
  });
  const { report } = await mergeShards(paths);
  assert.equal(await codesOf(report), ['uncoded', 'count']);
  assert.match(report.summary.notes.join(' '), /^An earlier note\. Layer 1\/0: .*: 3\.$/);
});

test('stale or damaged codes neither stop a report nor change its sentences, and unknown codes stay', async () => {
  const stale = [
    { code: 'shard', text: 'Gone.' },
    { code: 'of-a-later-release', text: 'Two.' },
  ];
  for (const [coded_notes, codes] of [
    [stale, ['uncoded', 'of-a-later-release']],
    [
      [null, 7, { text: 'One.', code: 1 }],
      ['uncoded', 'uncoded'],
    ],
    ['none', ['uncoded', 'uncoded']],
  ] as const) {
    const report = await readReport(saved(sampleReport([], { notes: ['One.', 'Two.'], coded_notes } as object)));
    const difference = reportOfNew(report, diff(report, report));
    assert.equal(difference.summary.notes.slice(1), ['One.', 'Two.']);
    assert.equal(await codesOf(difference), ['only-new', ...codes]);
  }
});

test.run();
