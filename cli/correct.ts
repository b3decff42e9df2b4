import { writeWhole } from '../engine/base/index.js';
import { encodeLayout, readLayout } from '../engine/layout/index.js';
import { contoursAsPng } from '../engine/report/index.js';
import { loadSettings } from '../engine/scan/index.js';
import { correct, CORRECTION_METHODS, correctionLines, type Correction } from '../engine/workflows/index.js';
import { defineCommand, EXIT } from './command.js';
import { CELL, DECK, JSON_OUTPUT, LAYER, LAYOUT, oneOf, PROCESS, region, repeated, TECHNOLOGY } from './flags.js';
import { planOutputs, type Formats } from './outputs.js';
import { printJson, printLines, Progress, tell, untilInterrupted } from './terminal.js';

const FORMATS: Formats<Correction> = {
  '.gds': ({ drawing }) => [encodeLayout('GDS2', drawing)],
  '.oas': ({ drawing }) => [encodeLayout('OASIS', drawing)],
  '.png': ({ contours }) => [contoursAsPng(contours)],
  '.json': ({ record }) => [`${JSON.stringify(record, null, 2)}\n`],
};

export const correctCommand = defineCommand({
  usage: 'correct <layout>',
  summary: 'Correct the mask of a clip, to see which faults a mask shop could rescue',
  flags: (parser) =>
    parser
      .positional('layout', LAYOUT)
      .options({
        layer: LAYER,
        method: {
          ...oneOf('method', 'opc: edges and assist features. ilt: pixels. level-set: curves', CORRECTION_METHODS),
          demandOption: true,
        },
        output: {
          ...repeated('The mask (.gds, .oas), its print (.png) or the figures (.json). May be repeated'),
          alias: 'o',
          demandOption: true,
        },
        cell: CELL,
        region: region('region', 'The clip: left,bottom,right,top in µm. Default: the whole cell, if it is small'),
        technology: TECHNOLOGY,
        process: PROCESS,
        deck: DECK,
        json: JSON_OUTPUT,
      })
      .example('$0 correct chip.oas --layer 68/20 --region 10,10,14,14 --method ilt -o mask.gds -o print.png', '')
      .epilogue('Exit code 0: the mask is written, however it prints. 2: bad input.'),

  async run(flags) {
    const { deck, process } = await loadSettings(flags);
    const filesOf = planOutputs(flags.output, FORMATS, [flags.layout, flags.process, ...(deck?.paths ?? [])]);
    const layout = await readLayout(flags.layout);
    for (const warning of layout.warnings) tell(`Warning: ${warning}`);
    const { layer, cell, region: regionUm, technology, method } = flags;
    const progress = new Progress();
    const onProgress = (done: number, total: number): void => progress.show('Correcting', done, total, 'steps');
    const correction = correct(layout, { layer, cell, regionUm, technology, process, deck, method, onProgress });
    progress.clear();
    await untilInterrupted((signal) => writeWhole(filesOf(correction), signal));
    if (flags.json) printJson(correction.record);
    else printLines([...correctionLines(correction.record), '', `Wrote ${flags.output.join(', ')}.`]);
    return EXIT.clean;
  },
});
