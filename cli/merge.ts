import { mergeShards, writeWhole } from '../engine/internal.js';
import { defineCommand } from './command.js';
import { FAIL_ON, verdictOn } from './fail-on.js';
import { planOutputs, printReport, REPORT_FORMATS, REPORT_OUTPUT } from './outputs.js';
import { untilInterrupted } from './terminal.js';

export const merge = defineCommand({
  usage: 'merge <reports..>',
  summary: "Join the reports of a run's shards into one",
  flags: (parser) =>
    parser
      .positional('reports', {
        type: 'string',
        array: true,
        demandOption: true,
        describe: 'The JSON report of each engine batch --shard I/N',
      })
      .options({ output: REPORT_OUTPUT, 'fail-on': FAIL_ON })
      .example('$0 merge shard-*.json -o chip.lyrdb -o chip.json', '')
      .epilogue('Exit code 0: passed. 1: hotspots found. 2: a shard is missing, repeated or of another run.'),

  async run(flags) {
    const outputs = flags.output ?? [];
    const filesOf = planOutputs(outputs, REPORT_FORMATS, flags.reports);
    const { report, failOn } = await mergeShards(flags.reports);
    await untilInterrupted((signal) => writeWhole(filesOf(report), signal));
    printReport(report, outputs);
    return verdictOn(report.markers, flags['fail-on'] ?? failOn);
  },
});
