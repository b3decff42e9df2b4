// How a scan grows, resumes and splits, for docs/results.md. Needs KLayout, GNU time, ONNX Runtime and the data.
// An argument keeps only the parts whose name contains it.
import { deepStrictEqual, strictEqual } from 'node:assert';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '../../engine/base/random.js';
import { GCD, labelledCase, RAM32, ROUTER, SRAMBANK, TINYGPU, trainOn } from '../support/benchmarks.js';
import { cell, library } from '../support/gds-bytes.js';
import { onnxModules, shared } from '../support/needs.js';
import { klayout, startEngine } from '../support/programs.js';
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
function randomWiring(areaUm2: number, pitch = 140) {
  const [random, side] = [new Random(1), 1000 * Math.sqrt(areaUm2)];
  const length = (least: number, most: number) => Math.round(least * pitch) + random.below((most - least) * pitch);
  const tracks = Array.from({ length: side / pitch }, (_, track) => {
    const wires = [];
    for (let x = 0; x < side; x += length(1.5, 5))
      wires.push(box(x, pitch * track, (x += length(2, 24)), pitch * (track + 0.5)));
    return Buffer.concat(wires);
  });
  return { path: fileOf(library(cell('TOP', ...tracks))), layer: LAYER };
}

async function secondsOfCopies(copies: number, args: string[]) {
  const started = performance.now();
  const runs = await Promise.all(Array.from({ length: copies }, () => startEngine(args).ended));
  for (const { status, stderr } of runs) strictEqual(status, 0, stderr);
  return (performance.now() - started) / 1000;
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

  // Two separate runs at once share nothing, so they show what the machine's second core is worth.
  async jobs() {
    const scan = (jobs: string) => ['batch', TINYGPU.path, '--layer', TINYGPU.layer, '--jobs', jobs];
    const rows = [];
    while (rows.length < 3) {
      const [one, two] = [await secondsOfCopies(1, scan('1')), await secondsOfCopies(1, scan('2'))];
      const separate = await secondsOfCopies(2, scan('1'));
      rows.push({ 'one job, s': ratio(one, 1), 'two jobs': ratio(one, two), 'two runs': ratio(2 * one, separate) });
    }
    return rows;
  },

  area: () =>
    [5000, 50_000, 500_000].map((area) => {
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
    [340, 200, 100, 36].map((pitch) => {
      const { cpuSeconds, report } = scanned(randomWiring(3 * pitch ** 2, pitch));
      const [{ process, area_checked_um2, windows }] = report.summary.layers;
      const perMm2 = Math.round((1e6 * cpuSeconds) / area_checked_um2);
      return { pitch, process: process.name, windows, markers: report.markers.length, 'core-s per mm²': perMm2 };
    }),

  dense() {
    process.env.NODE_PATH = onnxModules;
    const labelled = labelledCase('iccad2012-b1');
    const flags = [...labelled.testFlags('scan'), '--model', trainOn(labelled)];
    return [1, 2, 3].map(() =>
      Object.fromEntries(
        ['wasm', 'onnx'].map((name) => [`${name}, s`, timeBatch(...flags, '--backend', name).seconds]),
      ),
    );
  },

  photonics() {
    const { seconds, megabytes, report } = scanned(PHOTONICS);
    const [{ process, area_checked_um2, windows, distinct_windows }] = report.summary.layers;
    const markers = report.markers.length;
    return [{ process: process.name, area_checked_um2, windows, distinct_windows, markers, seconds, megabytes }];
  },
};

for (const [name, measure] of Object.entries(PARTS).filter(([name]) => name.includes(process.argv[2] ?? ''))) {
  console.log(name);
  console.table(await measure());
}
