import { checkWritable, InputError, writeWhole } from '../engine/base/index.js';
import { editedCopy, readLayout, type Layout } from '../engine/layout/index.js';
import { readReport } from '../engine/report/index.js';
import { loadSettings } from '../engine/scan/index.js';
import { DEFAULT_TWINS, fix, fixLines, gainOf, isErrorLeft, refuseOtherLayout } from '../engine/workflows/index.js';
import { defineCommand, EXIT } from './command.js';
import { decimal, JSON_OUTPUT, LAYOUT, minimum, repeated, single, TECHNOLOGY, wholeNumber } from './flags.js';
import { printJson, printLines, Progress, untilInterrupted } from './terminal.js';

const ENDINGS = { GDS2: /\.gds(2|ii)?(\.gz)?$/i, OASIS: /\.oas(is)?(\.gz)?$/i };

/** Only in its own format can all else in a file be carried over. */
function checkFormat(output: string, { format, source }: Layout): void {
  if (format === 'GLP')
    throw new InputError(`${source}: a GLP file cannot be edited. Fix a GDSII or OASIS copy of it.`);
  if (ENDINGS[format].test(output)) return;
  const [name, ending] = format === 'GDS2' ? ['GDSII', '.gds'] : ['OASIS', '.oas'];
  throw new InputError(
    `${output}: ${source} is ${name}, and so is its copy. End the name in ${ending} or ${ending}.gz.`,
  );
}

export const fixCommand = defineCommand({
  usage: 'fix <layout>',
  summary: "Move edges to clear a report's faults, in a copy of the layout",
  flags: (parser) =>
    parser
      .positional('layout', LAYOUT)
      .options({
        report: { ...single('report', 'The JSON report of engine batch on this layout'), demandOption: true },
        output: {
          ...single('output', "The copy to write, in the layout's format. Without it, the fixes are only listed"),
          alias: 'o',
        },
        technology: {
          ...TECHNOLOGY,
          describe: "The map whose rules to keep, or none. Default: the deck's, or the report's",
        },
        deck: single('deck', 'Gives the rules, what the other layers are, and the cells to leave alone'),
        'min-width': minimum('min-width', "In µm. Default: the deck's, or the technology's"),
        'min-space': minimum('min-space', 'The same for spaces'),
        grid: decimal(
          'grid',
          "Moved edges land on this grid, in µm. Default: the deck's or the technology's, or that of the shapes nearby",
          'a length in µm, such as 0.005',
        ),
        class: repeated('Fix only this class. May be repeated'),
        'errors-only': { type: 'boolean', describe: 'Leave the warnings' },
        'weak-spots': { type: 'boolean', describe: "Also spend free room on the margin of the report's weak spots" },
        twins: wholeNumber(
          'twins',
          `With --weak-spots: how many near twins of each to try. Default: ${DEFAULT_TWINS}`,
          0,
        ),
        process: single('process', "The scan's file of kernels, if it had one. The report holds any other process"),
        json: JSON_OUTPUT,
      })
      .example('$0 fix chip.oas --report chip.json -o fixed.oas', '')
      .epilogue(
        'Exit code 0: no error is left of those tried. 1: some is; the copy has the other fixes. 2: bad input.',
      ),

  async run(flags) {
    const { output } = flags;
    if (flags.twins !== undefined && !flags['weak-spots']) throw new InputError('--twins needs --weak-spots.');
    const { deck, process } = await loadSettings(flags);
    const inputs = [flags.layout, flags.report, ...(flags.process ? [flags.process] : []), ...(deck?.paths ?? [])];
    if (output !== undefined) checkWritable([output], inputs);
    const report = await readReport(flags.report);
    const layout = await readLayout(flags.layout);
    refuseOtherLayout(layout, report, flags.report);
    if (output !== undefined) checkFormat(output, layout);

    const progress = new Progress();
    const fixes = await untilInterrupted(async (signal) => {
      const found = await fix(layout, report, {
        technology: flags.technology,
        deck,
        process,
        minWidthUm: flags['min-width'],
        minSpaceUm: flags['min-space'],
        gridUm: flags.grid,
        classes: flags.class,
        errorsOnly: flags['errors-only'],
        weakSpots: flags['weak-spots'],
        twins: flags.twins,
        signal,
        onProgress: (done, total, of) =>
          progress.show(of === 'markers' ? 'Fixing' : 'Improving weak spots', done, total, of),
      }).finally(() => progress.clear());
      if (output !== undefined)
        await writeWhole([{ path: output, content: editedCopy(layout, found.edits, /\.gz$/i.test(output)) }], signal);
      return found;
    });
    const last =
      output === undefined
        ? 'Nothing was written: name a copy with -o.'
        : `Wrote ${output}. Scan it again, and run your DRC and LVS on it.`;
    const { markers, weakSpots, notes } = fixes;
    if (flags.json) printJson({ markers, ...(weakSpots && { weak_spots: weakSpots, gain: gainOf(weakSpots) }), notes });
    else printLines([...fixLines(fixes), '', last]);
    return fixes.markers.some(isErrorLeft) ? EXIT.hotspots : EXIT.clean;
  },
});
