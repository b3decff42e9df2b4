// How a scan grows, resumes and splits, for docs/full-chip.md. Needs KLayout, GNU time and the data.
// An argument keeps only the parts whose name contains it.
import { deepStrictEqual } from 'node:assert';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '../../engine/learning/random.js';
import { GCD, RAM32, ROUTER, SRAMBANK, TINYGPU } from '../support/benchmarks.js';
import { cell, library } from '../support/gds-bytes.js';
import { shared } from '../support/needs.js';
import { klayout } from '../support/programs.js';
import { scratchFolder } from '../support/scratch.js';
import { box, fileOf, LAYER } from '../support/wiring.js';
import { median } from './median.js';
import { timeBatch, timeEngine } from './timing.js';

const PHOTONICS = { file: 'siepic_photonics.oas', path: shared('data/layouts/siepic_photonics.oas'), layer: '1/0' };
const ratio = (a: number, b: number) => +(a / b).toFixed(2);
const reportAt = (path: string) => JSON.parse(readFileSync(path, 'utf8'));

function scanned({ path, layer }, ...flags: string[]) {
  const file = join(scratchFolder(), 'report.json');
  return { ...timeBatch(path, '--layer', layer, ...flags, '-o', file), file, report: reportAt(file) };
}

/** A flat square of tracks, cut at random, so that no two windows are alike. */
function randomWiring(areaUm2: number) {
  const [random, side] = [new Random(1), 1000 * Math.sqrt(areaUm2)];
  const tracks = Array.from({ length: side / 140 }, (_, track) => {
    const wires = [];
    for (let x = 0; x < side; x += 200 + 5 * random.below(100))
      wires.push(box(x, 140 * track, (x += 300 + 5 * random.below(600)), 140 * track + 70));
    return Buffer.concat(wires);
  });
  return { path: fileOf(library(cell('TOP', ...tracks))), layer: LAYER };
}

const PARTS = {
  info: () =>
    [GCD, ROUTER, RAM32, TINYGPU, SRAMBANK, PHOTONICS].map(({ file, path }) => {
      const pairs = [1, 2, 3].map(() => [Number(klayout('time_read.py', { path })), timeEngine('info', path).seconds]);
      const [read, info] = [0, 1].map((i) => median(pairs.map((pair) => pair[i])));
      return { file, 'KLayout reads, s': read, 'engine info, s': info };
    }),

  exhaustive: () =>
    [SRAMBANK, ROUTER].map((real) => {
      const [quick, all] = [scanned(real), scanned(real, '--exhaustive')];
      deepStrictEqual(quick.report.markers, all.report.markers);
      const [own, exact] = [quick, all].map(({ report }) => report.summary.layers[0]);
      const gaps = exact.margins.map(({ kind, printed_nm }) =>
        Math.abs(own.margins.find((one) => one.kind === kind).printed_nm - printed_nm),
      );
      return {
        file: real.file,
        'equal markers': all.report.markers.length,
        'margins differ, nm': Math.max(...gaps),
        windows: own.windows,
        computed: own.distinct_windows,
        'times faster': ratio(all.seconds, quick.seconds),
      };
    }),

  jobs() {
    const [one, two] = ['1', '2'].map((jobs) => scanned(TINYGPU, '--jobs', jobs).seconds);
    return [{ 'one, s': one, 'two, s': two, ratio: ratio(one, two) }];
  },

  area: () =>
    [5000, 50_000].map((area) => {
      const { seconds, megabytes } = scanned(randomWiring(area));
      return { 'µm²': area, seconds, megabytes };
    }),

  edit() {
    const [workDir, target] = [scratchFolder(), join(scratchFolder(), TINYGPU.file)];
    klayout('add_wire.py', { source: TINYGPU.path, layer: TINYGPU.layer, target });
    const [first, again] = [TINYGPU.path, target].map(
      (path) => scanned({ ...TINYGPU, path }, '--work-dir', workDir).seconds,
    );
    return [{ 'first, s': first, 'after the edit, s': again, 'engine info, s': timeEngine('info', target).seconds }];
  },

  shards: () =>
    [SRAMBANK, TINYGPU].map((real) => {
      const shards = [1, 2, 3, 4].map((index) => scanned(real, '--shard', `${index}/4`));
      const merged = join(scratchFolder(), 'merged.json');
      timeEngine('merge', ...shards.map(({ file }) => file), '--fail-on', 'never', '-o', merged);
      deepStrictEqual(reportAt(merged).markers, scanned(real).report.markers);
      return {
        file: real.file,
        'equal markers': reportAt(merged).markers.length,
        'each, s': shards.map(({ seconds }) => seconds).join(' '),
      };
    }),

  cost: () =>
    [RAM32, GCD, ROUTER].map((real) => {
      const { cpuSeconds, report } = scanned(real, '--exhaustive');
      const [{ process, area_checked_um2, windows }] = report.summary.layers;
      const perMm2 = Math.round((1e6 * cpuSeconds) / area_checked_um2);
      return {
        file: real.file,
        process: process.name,
        area_checked_um2,
        windows,
        cpuSeconds,
        'core-seconds per mm²': perMm2,
      };
    }),
};

for (const [name, measure] of Object.entries(PARTS).filter(([name]) => name.includes(process.argv[2] ?? ''))) {
  console.log(name);
  console.table(measure());
}
