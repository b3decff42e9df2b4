import { writeWhole } from '../engine/base/index.js';
import { encodeLayout, readLayout } from '../engine/layout/index.js';
import { contoursAsDrawing, contoursAsPng, GUESS, wordRegion, type Simulation } from '../engine/report/index.js';
import { loadSettings } from '../engine/scan/index.js';
import { simulate as simulateRegion } from '../engine/workflows/index.js';
import { defineCommand, EXIT } from './command.js';
import { CELL, DECK, JSON_OUTPUT, LAYER, LAYOUT, PROCESS, REGION, repeated, TECHNOLOGY } from './flags.js';
import { planOutputs, type Formats } from './outputs.js';
import { printJson, printLines, tell, untilInterrupted } from './terminal.js';

const FORMATS: Formats<Simulation> = {
  '.png': ({ contours }) => [contoursAsPng(contours)],
  '.gds': (simulation) => [encodeLayout('GDS2', contoursAsDrawing(simulation))],
  '.oas': (simulation) => [encodeLayout('OASIS', contoursAsDrawing(simulation))],
  '.json': ({ areas }) => [`${JSON.stringify(areas, null, 2)}\n`],
};

function describe({ areas }: Simulation): string[] {
  const row = (name: string, nm2: number): string =>
    `  ${name.padEnd(24)} ${nm2.toLocaleString('en-US').padStart(14)} nm²`;
  return [
    `Layer ${areas.layer} of ${areas.cell}, ${wordRegion(areas.region_um)}, ${areas.corrected ? 'corrected' : 'as drawn'}.`,
    `Process ${areas.process.name}: ${areas.process.description}.`,
    ...(areas.process.guessed ? [GUESS] : []),
    row('Drawn', areas.drawn_area_nm2),
    row('Printed', areas.printed_area_nm2),
    row('Printed XOR drawn (L2)', areas.l2_nm2),
    row('Process-variation band', areas.pv_band_nm2),
  ];
}

export const simulate = defineCommand({
  usage: 'simulate <layout>',
  summary: 'Show how a part of one layer prints',
  flags: (parser) =>
    parser
      .positional('layout', LAYOUT)
      .options({
        layer: LAYER,
        output: { ...repeated(`A file to write: ${Object.keys(FORMATS).join(', ')}. May be repeated`), alias: 'o' },
        cell: CELL,
        region: REGION,
        technology: TECHNOLOGY,
        process: PROCESS,
        deck: DECK,
        corrected: { type: 'boolean', describe: 'Image the corrected mask that a scan judges, not the drawn shapes' },
        json: JSON_OUTPUT,
      })
      .example('$0 simulate chip.oas --layer 68/20 --region 10,10,15,15 --corrected -o spot.png', ''),

  async run(flags) {
    const { deck, process } = await loadSettings(flags);
    const filesOf = planOutputs(flags.output ?? [], FORMATS, [flags.layout, flags.process, ...(deck?.paths ?? [])]);
    const layout = await readLayout(flags.layout);
    for (const warning of layout.warnings) tell(`Warning: ${warning}`);
    const { layer, cell, region: regionUm, technology, corrected } = flags;
    const simulation = simulateRegion(layout, { layer, cell, regionUm, technology, process, deck, corrected });
    await untilInterrupted((signal) => writeWhole(filesOf(simulation), signal));
    if (flags.json) printJson(simulation.areas);
    else printLines(describe(simulation));
    return EXIT.clean;
  },
});
