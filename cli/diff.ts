import { writeWhole } from '../engine/base/index.js';
import { diff, differenceLines, readReport, reportOfNew } from '../engine/report/index.js';
import { defineCommand } from './command.js';
import { JSON_OUTPUT, repeated } from './flags.js';
import { FAIL_ON, planOutputs, REPORT_FORMATS, exitCodeFor } from './outputs.js';
import { printJson, printLines, tell } from './terminal.js';

export const diffCommand = defineCommand({
  usage: 'diff <earlier> <later>',
  summary: 'Tell which markers are new, worse, fixed and unchanged between two reports',
  flags: (parser) =>
    parser
      .positional('earlier', { type: 'string', demandOption: true, describe: 'A JSON report of engine batch' })
      .positional('later', { type: 'string', demandOption: true, describe: 'Another' })
      .options({
        output: {
          ...repeated('A report of the new and worse markers, in any format of engine batch. May be repeated'),
          alias: 'o',
        },
        'fail-on': FAIL_ON,
        json: JSON_OUTPUT,
      })
      .example('$0 diff yesterday.json today.json -o new.lyrdb', '')
      .epilogue('Exit code 0: nothing new or worse that fails. 1: there is. 2: bad input.'),

  async run(flags) {
    const outputs = flags.output ?? [];
    const filesOf = planOutputs(outputs, REPORT_FORMATS, [flags.earlier, flags.later]);
    const [earlier, later] = [await readReport(flags.earlier), await readReport(flags.later)];
    const difference = diff(earlier, later);
    await writeWhole(filesOf({ report: reportOfNew(later, difference) }));
    if (flags.json) printJson(difference);
    else printLines(differenceLines(difference));
    if (outputs.length > 0) tell(`Wrote ${outputs.join(', ')}.`);
    return exitCodeFor([...difference.new, ...difference.worse], flags['fail-on']);
  },
});
