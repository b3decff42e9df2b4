// Joins the reports of a run's shards into the report that one process would have written.
import { groupBy } from '../../base/collections.js';
import { InputError } from '../../base/io/input-error.js';
import { shortList } from '../../base/text.js';
import { rounded } from '../../base/units.js';
import {
  applyWaiversLazily,
  areaChecked,
  differingSettings,
  readAnyReport,
  waiversOfShard,
  noteFields,
  notesIn,
  notesOnScreens,
  notesOnTallies,
  type CommonWindow,
  type LayerSummary,
  type LazyReport,
  type ShardRecord,
  type WeakSpot,
} from '../../report/index.js';
import { entriesFor, TwinTable, weakestFirst, weakSpotsOf } from '../markers/twins.js';
import { addedUp } from '../run/screening.js';
import { joinMarkers } from './join-markers.js';

interface Part {
  readonly path: string;
  readonly report: LazyReport;
  readonly shard: ShardRecord;
}

async function readPart(path: string): Promise<Part> {
  const report = await readAnyReport(path);
  if (report.shard) return { path, report, shard: report.shard };
  throw new InputError(`${path}: it is the report of a whole run, not of a shard. Shards come from batch --shard I/N.`);
}

function refuseMismatch(first: Part, { path, report, shard }: Part): void {
  const differing = [
    ...(report.summary.layout_sha256 === first.report.summary.layout_sha256 ? [] : ['layout']),
    ...(shard.count === first.shard.count ? [] : ['number of shards']),
    ...differingSettings(first.report, report),
  ];
  const lengths = ({ layers }: LazyReport['summary'], { tallies }: ShardRecord): string =>
    `${layers.length} ${tallies.length}`;
  const isAlike =
    shard.settings_sha256 === first.shard.settings_sha256 &&
    lengths(report.summary, shard) === lengths(first.report.summary, first.shard);
  if (differing.length === 0 && isAlike) return;
  throw new InputError(
    `${path}: it is not of the same run as ${first.path}. They differ in: ` +
      `${differing.join(', ') || 'a flag, or the build of the engine'}. Run all shards with one command and one layout.`,
  );
}

function refuseGaps(parts: readonly Part[]): void {
  const { count } = parts[0].shard;
  const byIndex = groupBy(parts, ({ shard }) => shard.index);
  for (const [index, [one, other]] of byIndex) {
    if (other)
      throw new InputError(`${other.path}: it is shard ${index} of ${count}, as ${one.path} is. Give each once.`);
  }
  const missing = Array.from({ length: count }, (_, i) => i + 1).filter((index) => !byIndex.has(index));
  if (missing.length === 0) return;
  throw new InputError(`Of the ${count} shards, these are missing: ${shortList(missing.map(String), 20)}.`);
}

function joinWeakSpots(shards: readonly ShardRecord[]): WeakSpot[] {
  const count = shards[0].weak_spots?.count ?? 0;
  const bands = shards.flatMap(({ weak_spots }) => weak_spots?.bands ?? []);
  return [...groupBy(bands, ({ layer }) => layer).values()]
    .flatMap((ofLayer) => {
      const table = new TwinTable();
      for (const band of ofLayer) table.add(band);
      return weakSpotsOf(table.entries(entriesFor(count)), count);
    })
    .sort(weakestFirst);
}

function joinWindows(windows: readonly CommonWindow[]): Pick<LayerSummary, 'process_window'> {
  if (windows.length === 0) return {};
  const least = (valueOf: (window: CommonWindow) => number): number =>
    windows.map(valueOf).reduce((a, b) => Math.min(a, b));
  const defocus = least(({ defocus_nm }) => defocus_nm ?? Infinity);
  return {
    process_window: {
      widening: least(({ widening }) => widening),
      dose_percent: [0 - least(({ dose_percent }) => -dose_percent[0]), least(({ dose_percent }) => dose_percent[1])],
      defocus_nm: defocus < Infinity ? defocus : null,
    },
  };
}

const sumOf = <Item>(items: readonly Item[], numberOf: (item: Item) => number): number =>
  items.reduce((sum, item) => sum + numberOf(item), 0);

function joinLayers(parts: readonly Part[], layer: number): LayerSummary {
  const shares = parts.map(({ report }) => report.summary.layers[layer]);
  const margins = parts
    .flatMap(({ shard }, i) =>
      shares[i].margins.map((margin, k) => ({ margin, score: shard.margin_scores?.at(layer)?.at(k) ?? margin.score })),
    )
    .sort((a, b) => b.score - a.score || a.margin.y_um - b.margin.y_um || a.margin.x_um - b.margin.x_um)
    .map(({ margin }) => margin);
  const screen = shares[0].screen && shares.flatMap((share) => share.screen ?? []).reduce(addedUp);
  const { process_window: _, ...first } = shares[0];
  return {
    ...first,
    ...(screen && { screen }),
    area_checked_um2: rounded(
      sumOf(shares, (share) => share.area_checked_um2),
      4,
    ),
    windows: sumOf(shares, (share) => share.windows),
    distinct_windows: sumOf(shares, (share) => share.distinct_windows),
    margins: [...groupBy(margins, ({ kind }) => kind).values()].map(([worst]) => worst),
    ...joinWindows(screen?.cleared ? [] : shares.flatMap((share) => share.process_window ?? [])),
  };
}

/** Refuses a missing, repeated or mismatched shard. `failOn` is the setting of the run's deck. */
export async function mergeShards(
  paths: readonly string[],
): Promise<{ report: LazyReport; failOn: ShardRecord['fail_on'] }> {
  const parts: Part[] = [];
  for (const path of paths) {
    const part = await readPart(path);
    if (parts.length > 0) refuseMismatch(parts[0], part);
    parts.push(part);
  }
  refuseGaps(parts);
  parts.sort((a, b) => a.shard.index - b.shard.index);

  const [{ path, report, shard }] = parts;
  const layers = report.summary.layers.map((_, i) => joinLayers(parts, i));
  const tallies = shard.tallies.map((tally, i) => ({
    ...tally,
    count: sumOf(parts, (part) => part.shard.tallies[i].count),
  }));
  const whole: LazyReport = {
    format: 1,
    markers: joinMarkers(parts.map((part) => part.report.markers)),
    weak_spots: joinWeakSpots(parts.map((part) => part.shard)),
    summary: {
      ...report.summary,
      area_checked_um2: areaChecked(layers),
      layers,
      ...noteFields([...notesIn(shard), ...notesOnTallies(tallies), ...notesOnScreens(layers)]),
    },
  };
  return { report: applyWaiversLazily(whole, waiversOfShard(report, path)), failOn: shard.fail_on };
}
