import { InputError, writeWhole } from '../engine/base/index.js';
import {
  curveAsSvg,
  evaluate,
  evaluationLines,
  figuresAsJson,
  readReport,
  type Evaluation,
} from '../engine/report/index.js';
import { loadLabelFiles } from '../lyrdb-export/labels-file.js';
import { evaluationAsLyrdb } from '../lyrdb-export/write-evaluation.js';
import { defineCommand, EXIT } from './command.js';
import { CATEGORY, JSON_OUTPUT, length, repeated } from './flags.js';
import { planOutputs, type Formats } from './outputs.js';
import { printLines, tell, untilInterrupted } from './terminal.js';

const FORMATS: Formats<Evaluation> = {
  '.json': ({ figures }) => [figuresAsJson(figures)],
  '.svg': ({ figures }) => curveAsSvg(figures),
  '.lyrdb': evaluationAsLyrdb,
};

export const evalCommand = defineCommand({
  usage: 'eval <report>',
  summary: 'Measure a report against known hotspots',
  flags: (parser) =>
    parser
      .positional('report', { type: 'string', demandOption: true, describe: 'A JSON report of engine batch' })
      .options({
        labels: {
          ...repeated('A CSV (x_um,y_um[,w_um,h_um],label) or a .lyrdb. May be repeated'),
          demandOption: true,
        },
        category: CATEGORY,
        tolerance: length(
          'tolerance',
          "How far a marker may lie from a label's box, in µm on each axis. Default: a pitch, or 0.001 for sites",
        ),
        output: {
          ...repeated('A file to write: .json (figures), .svg (curve), .lyrdb (mistakes). May be repeated'),
          alias: 'o',
        },
        json: JSON_OUTPUT,
      })
      .example('$0 eval chip.json --labels known.csv -o curve.svg -o mistakes.lyrdb', '')
      .epilogue('Exit code 0: evaluated, however well the report did. 2: bad input.'),

  async run(flags) {
    const outputs = flags.output ?? [];
    if (flags.labels.includes('')) throw new InputError('--labels is empty.');
    const filesOf = planOutputs(outputs, FORMATS, [flags.report, ...flags.labels]);
    const report = await readReport(flags.report);
    const { labels, notes } = await loadLabelFiles(flags.labels, {
      cell: report.summary.cell,
      categories: flags.category,
    });
    for (const note of notes) tell(note);
    const evaluation = evaluate(report, labels, { toleranceUm: flags.tolerance });
    await untilInterrupted((signal) => writeWhole(filesOf(evaluation), signal));
    if (flags.json) process.stdout.write(figuresAsJson(evaluation.figures));
    else printLines(evaluationLines(evaluation.figures));
    if (outputs.length > 0) tell(`Wrote ${outputs.join(', ')}.`);
    return EXIT.clean;
  },
});
