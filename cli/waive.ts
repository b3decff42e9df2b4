import { InputError, type Site } from '../engine/base/index.js';
import {
  addWaivers,
  itemAt,
  joinRows,
  rowsAt,
  rowsOfClass,
  rowsWhere,
  waiversForRows,
  wordWaiving,
} from '../engine/report/index.js';
import { readReview } from '../lyrdb-export/read-review.js';
import { defineCommand, EXIT } from './command.js';
import { numbersIn, repeated, single } from './flags.js';
import { checkYamlOutput } from './outputs.js';
import { printLines } from './terminal.js';

function parsePoint(text: string): Site {
  const numbers = numbersIn(text, 2);
  if (numbers) return { x_um: numbers[0], y_um: numbers[1] };
  throw new InputError(`--at takes x,y in µm, such as 3.2,-7.9, not "${text}".`);
}

export const waive = defineCommand({
  usage: 'waive <report>',
  summary: 'Record that markers were reviewed, so that they fail no later run',
  flags: (parser) =>
    parser
      .positional('report', { type: 'string', demandOption: true, describe: 'A .json or .lyrdb of engine batch' })
      .options({
        at: repeated('Waive the marker at x,y in µm. May be repeated'),
        class: repeated('Waive every marker of this class, wherever it comes. May be repeated'),
        tagged: { type: 'boolean', describe: "Waive the markers that were tagged as waived in KLayout's browser" },
        reason: { ...single('reason', 'Why they may stay'), demandOption: true },
        author: single('author', 'Who reviewed them'),
        expires: single('expires', 'The last day on which the waivers hold, such as 2027-03-31'),
        output: {
          ...single('output', 'The waiver file to add to. It is made if need be'),
          alias: 'o',
          demandOption: true,
        },
      })
      .example('$0 waive chip.json --class c41f09a7b2 --reason "Proven in silicon" -o waivers.yaml', '')
      .example('$0 waive reviewed.lyrdb --tagged --reason "Review of 3 May" -o waivers.yaml', ''),

  async run({ report, at = [], class: classes = [], tagged, reason, author, expires, output }) {
    if (at.length + classes.length === 0 && !tagged)
      throw new InputError('Say what to waive, with --at, --class or --tagged.');
    const points = at.map(parsePoint);
    checkYamlOutput(output, [report]);
    const review = await readReview(report);
    // The tag of a waiver that expires is not the reviewer's, and must not outlast it.
    const isTagged = (row: number): boolean => {
      const { waived, waiver_expires } = itemAt(review.markers, row);
      return waived && !waiver_expires;
    };
    const marked = tagged ? rowsWhere(review.markers.length, isTagged) : [];
    if (tagged && marked.length === 0) {
      throw new InputError(
        `${report}: no marker is tagged as waived. In KLayout, save the marker database after tagging.`,
      );
    }
    const terms = { reason, author, expires };
    const made = [
      waiversForRows(review, joinRows(classes.map((name) => rowsOfClass(review, name))), {
        ...terms,
        isForClass: true,
      }),
      waiversForRows(review, joinRows([marked, ...points.map((point) => rowsAt(review, point))]), {
        ...terms,
        isForClass: false,
      }),
    ];
    const added = await addWaivers(
      output,
      made.flatMap(({ waivers }) => waivers),
    );
    const covered = joinRows(made.map((one) => one.covered)).sort();
    printLines([wordWaiving(output, added, covered.filter((row, i) => row !== covered[i - 1]).length)]);
    return EXIT.clean;
  },
});
