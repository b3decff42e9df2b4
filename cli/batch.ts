import { dirname } from 'node:path';
import { writeWhole } from '../engine/base/index.js';
import { readLayout, type Layout } from '../engine/layout/index.js';
import { readSites, wordLayer, wordLayerName, type LazyReport } from '../engine/report/index.js';
import {
  DEFAULT_RETRIES,
  estimateWindows,
  loadSettings,
  runOnFarm,
  scanLazily,
  shardsFor,
  withResources,
  type ScanOptions,
} from '../engine/scan/index.js';
import { defineCommand } from './command.js';
import { checkFarmFlags, FARM_FLAGS, flagsForShards } from './farm-flags.js';
import {
  CELL,
  DECK,
  JOBS,
  LAYOUT,
  MASK_LAYER,
  MASK_RULES,
  minimum,
  PROCESS,
  REGION,
  repeated,
  SCAN_BACKEND,
  share,
  single,
  TECHNOLOGY,
  wholeNumber,
} from './flags.js';
import { LIST_WEAK_SPOTS, FAIL_ON, planReports, printReport, REPORT_OUTPUT, exitCodeFor } from './outputs.js';
import { explained, PICTURE_FLAGS } from './picture-flags.js';
import { Progress, tell, untilInterrupted } from './terminal.js';

function scanReportingTo(progress: Progress): Pick<ScanOptions, 'onLayer' | 'onProgress'> {
  return {
    onLayer(layer, remarks) {
      progress.clear();
      tell(`Layer ${wordLayerName(layer)}: ${wordLayer(layer)}`);
      if (layer.process) tell(`  ${layer.process.description}, threshold ${layer.process.threshold}`);
      for (const remark of remarks) tell(`  ${remark}`);
    },
    onProgress: ({ layer, done, total, recalled }) =>
      progress.show(`Layer ${layer}`, done, total, recalled > 0 ? `windows, ${recalled} known from before` : 'windows'),
  };
}

export const batch = defineCommand({
  usage: 'batch <layout>',
  summary: 'Check a layout for hotspots, and write a report',
  flags: (parser) =>
    parser
      .positional('layout', LAYOUT)
      .options({
        layer: repeated("A layer to check, as 68/20. May be repeated. Default: the deck's, or the technology's"),
        'mask-layer': MASK_LAYER,
        'mask-rules': MASK_RULES,
        output: REPORT_OUTPUT,
        technology: TECHNOLOGY,
        cell: CELL,
        region: REGION,
        sites: single('sites', 'Judge only the cores around the points of this CSV (x_um,y_um)'),
        detector: repeated("See engine detectors. May be repeated. Default: physics, or the model's and the patterns'"),
        model: single('model', 'A .hsmodel of engine train. It runs instead of the simulator'),
        patterns: single('patterns', 'A pattern library. It runs instead of the simulator'),
        waivers: single('waivers', 'A file of engine waive. What it covers does not fail the run'),
        'min-width': minimum('min-width', "The layer's design rule, in µm. Default: the deck's, or the technology's"),
        'min-space': minimum(
          'min-space',
          'The same for spaces. The sum of the two is the pitch, which chooses the process',
        ),
        recall: share(
          'recall',
          "Run the model where it found this share of its held-out hotspots. Default: the model's threshold",
        ),
        threshold: share('threshold', 'Or flag what scores at least this'),
        backend: SCAN_BACKEND,
        process: PROCESS,
        deck: DECK,
        weakest: wholeNumber('weakest', 'Also list the N weakest classes that pass, as warnings', 0),
        'weak-spots': wholeNumber('weak-spots', 'How many weak spots each layer lists. Default: 20', 0),
        jobs: JOBS,
        'fail-on': FAIL_ON,
        'list-weak-spots': LIST_WEAK_SPOTS,
        ...PICTURE_FLAGS,
        ...FARM_FLAGS,
        exhaustive: {
          type: 'boolean',
          describe: 'Skip nothing and reuse nothing. Slower, to check that the markers agree',
        },
      })
      .group(['layer', 'mask-layer', 'mask-rules', 'technology', 'cell', 'region', 'sites', 'deck'], 'What to check:')
      .group(
        ['process', 'detector', 'model', 'recall', 'threshold', 'backend', 'patterns', 'min-width', 'min-space'],
        'How:',
      )
      .group(
        ['output', 'waivers', 'fail-on', 'weak-spots', 'list-weak-spots', 'weakest', 'pictures', 'details'],
        'The report:',
      )
      .group(['jobs', ...Object.keys(FARM_FLAGS), 'exhaustive'], 'Large runs:')
      .conflicts('recall', 'threshold')
      .example('$0 batch chip.oas --layer 68/20 -o chip.html -o chip.lyrdb -o chip.json', '')
      .example('$0 batch chip.oas --model met1.hsmodel -o chip.lyrdb', '')
      .example('$0 batch chip.oas --patterns known.yaml --waivers waivers.yaml -o chip.lyrdb', '')
      .example('$0 batch chip.oas --scheduler slurm --sbatch=--partition=eda --work-dir work -o chip.lyrdb', '')
      .epilogue('Exit code 0: passed. 1: hotspots found. 2: the run did not check what was asked.'),

  async run(flags) {
    checkFarmFlags(flags);
    const outputs = flags.output ?? [];
    const { deck, model, patterns, waivers, process: chosenProcess } = await loadSettings(flags);
    const filesOf = await planReports(flags, [
      flags.layout,
      flags.sites,
      flags.process,
      flags.model,
      flags.patterns,
      flags.waivers,
      ...(deck?.paths ?? []),
      ...(chosenProcess?.paths ?? []),
    ]);
    const options: ScanOptions = {
      layers: flags.layer,
      maskLayer: flags['mask-layer'],
      maskRules: flags['mask-rules'],
      technology: flags.technology,
      deck,
      cell: flags.cell,
      regionUm: flags.region,
      sites: flags.sites === undefined ? undefined : await readSites(flags.sites),
      detector: flags.detector,
      model,
      patterns,
      waivers,
      minWidthUm: flags['min-width'],
      minSpaceUm: flags['min-space'],
      recall: flags.recall,
      threshold: flags.threshold,
      backend: flags.backend,
      process: chosenProcess,
      weakest: flags.weakest,
      weakSpots: flags['weak-spots'],
    };
    const { jobs, shard, 'work-dir': workDir } = flags;
    const failOn = flags['fail-on'] ?? deck?.failOn;
    const progress = new Progress();

    const writeReports = async (layout: Layout, report: LazyReport, signal: AbortSignal): Promise<void> =>
      writeWhole(
        filesOf({ ...(await explained(layout, report, flags, { ...options, signal }, progress)), failOn }),
        signal,
      );

    // The threads start while the layout is read.
    const runLocally = (): Promise<LazyReport> =>
      withResources({ jobs, workDir, shard }, async (resources) => {
        const layout = await readLayout(flags.layout);
        const request = {
          ...options,
          ...resources,
          ...scanReportingTo(progress),
          shard,
          isExhaustive: flags.exhaustive,
        };
        return untilInterrupted(async (signal) => {
          const result = await scanLazily(layout, { ...request, signal });
          await writeReports(layout, result, signal);
          return result;
        });
      });

    // Bad input is found here and now, and not by every shard after a wait in the queue.
    const onFarm = async (): Promise<LazyReport> => {
      const layout = await readLayout(flags.layout);
      const windows = await estimateWindows(layout, options);
      const count = flags.shards ?? shardsFor(windows);
      const run = {
        words: [process.execPath, process.argv[1], 'batch', flags.layout, ...flagsForShards(flags)],
        count,
        workDir,
        parent: workDir ?? dirname(outputs.at(0) ?? '.'),
        layoutSha256: layout.sha256,
        sbatchOptions: [`--cpus-per-task=${jobs ?? 1}`, ...(flags.sbatch ?? [])],
        retries: flags.retries ?? DEFAULT_RETRIES,
        onNote: (note: string) => (progress.clear(), tell(note)),
        onProgress: (done: number, state: string) => progress.show(`Shards, ${state}`, done, count, 'done'),
      };
      return untilInterrupted((signal) =>
        runOnFarm({ ...run, signal }, (result) => writeReports(layout, result, signal)),
      );
    };

    const report = await (flags.scheduler ? onFarm() : runLocally()).finally(() => progress.clear());
    printReport(report, outputs);
    return exitCodeFor(report.markers, failOn);
  },
});
