import * as assert from 'uvu/assert';
import { reportAsJson } from '../../engine/report/json.js';
import { withMarkerArray } from '../../engine/report/lazy-report.js';
import { mergeShards } from '../../engine/scan/farm/merge.js';
import { fileOf, flat, narrowGap, neck, wires } from './wiring.js';

/** Faults all over some windows, one of them 16 µm long. With `moved`, the first lies 300 nm further right. */
export const scattered = (side = 6, moved = false) =>
  flat(
    wires(-9000, -9000, 20, 20_000),
    ...Array.from({ length: side * side }, (_, i) =>
      (i % 2 ? narrowGap : neck)(
        2610 * (i % side) + 37 * i + (moved && i === 0 ? 300 : 0),
        2170 * Math.floor(i / side) + 11 * (i % side),
      ),
    ),
    neck(7000, -1500, 16_000),
  );

export const saved = (report) => fileOf([...reportAsJson(report)].join(''), 'report.json');

export async function shardFiles(count: number, run) {
  const paths = [];
  for (let index = 1; index <= count; index++) paths.push(saved(await run({ shard: { index, count } })));
  return paths;
}

export const inShards = async (count: number, run) =>
  withMarkerArray((await mergeShards((await shardFiles(count, run)).reverse())).report);

/** All but the counts of windows, as both sides of a cut compute those on it. */
export function assertSameFindings(merged, whole) {
  const findings = (report) => {
    const { layers, area_checked_um2, ...summary } = report.summary;
    const kept = layers.map((layer) => ({ ...layer, windows: 0, distinct_windows: 0, area_checked_um2: 0 }));
    return JSON.parse(
      JSON.stringify({ ...report, summary: { ...summary, layers: kept, area: area_checked_um2.toFixed(1) } }),
    );
  };
  assert.ok(whole.markers.length > 0);
  assert.equal(findings(merged), findings(whole));
}
