import { readLayout, scan, type ScanOptions } from '../engine/index.js';
import { loadSettings, readSites, summaryText, wordLayer, wordLayerName, writeWhole } from '../engine/internal.js';
import { BACKEND } from './backend-flag.js';
import { defineCommand } from './command.js';
import { FAIL_ON, verdictOn } from './fail-on.js';
import { CELL, DECK, JOBS, LAYOUT, minimum, PROCESS, REGION, repeated, share, single, wholeNumber } from './flags.js';
import { planOutputs, REPORT_FORMATS } from './outputs.js';
import { printLines, Progress, tell, untilInterrupted } from './terminal.js';

function reportingTo(progress: Progress): Pick<ScanOptions, 'onLayer' | 'onProgress'> {
  return {
    onLayer(layer, remarks) {
      progress.clear();
      tell(`Layer ${wordLayerName(layer)}: ${wordLayer(layer)}`);
      if (layer.process) tell(`  ${layer.process.description}, threshold ${layer.process.threshold}`);
      for (const remark of remarks) tell(`  ${remark}`);
    },
    onProgress: ({ layer, done, total }) => progress.show(`Layer ${layer}`, done, total, 'windows'),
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
        output: {
          ...repeated(`A report to write: ${Object.keys(REPORT_FORMATS).join(', ')}. May be repeated`),
          alias: 'o',
        },
        cell: CELL,
        region: REGION,
        sites: single('sites', 'Judge only the cores around the points of this CSV (x_um,y_um)'),
        detector: repeated("See engine detectors. May be repeated. Default: physics, or the model's and the patterns'"),
        model: single('model', 'A .hsmodel of engine train. It runs instead of the simulator'),
        patterns: single('patterns', 'A pattern library. It runs instead of the simulator'),
        waivers: single('waivers', 'A file of engine waive. What it covers does not fail the run'),
        'min-width': minimum('min-width', "For the detector rules, in µm. Default: the deck's, or the technology's"),
        'min-space': minimum('min-space', 'The same for spaces'),
        recall: share(
          'recall',
          "Run the model where it found this share of its held-out hotspots. Default: the model's threshold",
        ),
        threshold: share('threshold', 'Or flag what scores at least this'),
        backend: BACKEND,
        process: PROCESS,
        deck: DECK,
        weakest: wholeNumber('weakest', 'Also list the N weakest classes that pass, as warnings', 0),
        jobs: JOBS,
        'fail-on': FAIL_ON,
      })
      .conflicts('recall', 'threshold')
      .example('$0 batch chip.oas --layer 68/20 -o chip.lyrdb -o chip.json', '')
      .example('$0 batch chip.oas --model met1.hsmodel -o chip.lyrdb', '')
      .example('$0 batch chip.oas --patterns known.yaml --waivers waivers.yaml -o chip.lyrdb', '')
      .epilogue('Exit code 0: passed. 1: hotspots found. 2: the run did not check what was asked.'),

  async run(flags) {
    const outputs = flags.output ?? [];
    const { deck, model, patterns, waivers, process: chosenProcess } = await loadSettings(flags);
    const filesOf = planOutputs(outputs, REPORT_FORMATS, [
      flags.layout,
      flags.sites,
      flags.process,
      flags.model,
      flags.patterns,
      flags.waivers,
      ...(deck?.paths ?? []),
    ]);
    const options: ScanOptions = {
      layers: flags.layer,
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
      jobs: flags.jobs,
    };
    const layout = await readLayout(flags.layout);
    const progress = new Progress();
    const report = await untilInterrupted(async (signal) => {
      const result = await scan(layout, { ...options, ...reportingTo(progress), signal }).finally(() =>
        progress.clear(),
      );
      await writeWhole(filesOf(result), signal);
      return result;
    });
    process.stdout.write(summaryText(report));
    printLines(outputs.length > 0 ? ['', `Wrote ${outputs.join(', ')}.`] : []);
    return verdictOn(report.markers, flags['fail-on'] ?? deck?.failOn);
  },
});
