import { checkWritable, InputError, writeWhole, type Site } from '../engine/base/index.js';
import { encodeLayout, readLayout } from '../engine/layout/index.js';
import {
  aerialAsCsv,
  aerialAsPng,
  bossungAsCsv,
  bossungAsSvg,
  bossungLines,
  contoursAsDrawing,
  contoursAsPng,
  GUESS,
  wordRegion,
  type AerialImage,
  type BossungCurves,
  type Simulation,
} from '../engine/report/index.js';
import { loadSettings } from '../engine/scan/index.js';
import { simulate as simulateRegion } from '../engine/workflows/index.js';
import { defineCommand, EXIT } from './command.js';
import {
  CELL,
  DECK,
  JSON_OUTPUT,
  LAYER,
  LAYOUT,
  MASK_LAYER,
  numbersIn,
  PROCESS,
  REGION,
  repeated,
  single,
  TECHNOLOGY,
} from './flags.js';
import { planOutputs, type Formats } from './outputs.js';
import { printJson, printLines, tell, untilInterrupted } from './terminal.js';

const FORMATS: Formats<Simulation> = {
  '.png': ({ contours }) => [contoursAsPng(contours)],
  '.gds': (simulation) => [encodeLayout('GDS2', contoursAsDrawing(simulation))],
  '.oas': (simulation) => [encodeLayout('OASIS', contoursAsDrawing(simulation))],
  '.json': ({ areas }) => [`${JSON.stringify(areas, null, 2)}\n`],
};

const AERIAL_FORMATS: Formats<AerialImage> = { '.png': (image) => [aerialAsPng(image)], '.csv': aerialAsCsv };
const BOSSUNG_FORMATS: Formats<BossungCurves> = { '.svg': bossungAsSvg, '.csv': bossungAsCsv };

function parseCut(text: string): Site[] {
  const numbers = numbersIn(text, 4);
  if (numbers) return [0, 2].map((at) => ({ x_um: numbers[at], y_um: numbers[at + 1] }));
  throw new InputError(`--cut takes the two ends of a line as x,y,x,y in µm, such as 1,2,1.2,2, not "${text}".`);
}

function describe({ areas }: Simulation): string[] {
  const row = (name: string, nm2: number): string =>
    `  ${name.padEnd(24)} ${nm2.toLocaleString('en-US').padStart(14)} nm²`;
  const mask = areas.mask_layer ? `from the mask ${areas.mask_layer}` : areas.corrected ? 'corrected' : 'as drawn';
  return [
    `Layer ${areas.layer} of ${areas.cell}, ${wordRegion(areas.region_um)}, ${mask}.`,
    `Process ${areas.process.name}: ${areas.process.description}.`,
    ...(areas.process.guessed ? [GUESS] : []),
    row('Drawn', areas.drawn_area_nm2),
    row('Printed', areas.printed_area_nm2),
    row('Printed XOR drawn (L2)', areas.l2_nm2),
    row('Process-variation band', areas.pv_band_nm2),
    ...(areas.bossung ? bossungLines(areas.bossung) : []),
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
        'mask-layer': MASK_LAYER,
        aerial: repeated('Write the aerial image: .png or .csv. May be repeated'),
        cut: single(
          'cut',
          'A line across a shape or a space, as x,y,x,y in µm. Gives its CD through focus and dose',
          parseCut,
        ),
        bossung: repeated("With --cut: write that CD's Bossung curves: .svg or .csv. May be repeated"),
        json: JSON_OUTPUT,
      })
      .example('$0 simulate chip.oas --layer 68/20 --region 10,10,15,15 --corrected -o spot.png', ''),

  async run(flags) {
    const { deck, process } = await loadSettings(flags);
    const { output = [], aerial: aerialPaths = [], bossung: bossungPaths = [], cut: cutUm } = flags;
    if (bossungPaths.length > 0 && !cutUm) throw new InputError('--bossung needs a line to measure along. Give --cut.');
    const inputs = [flags.layout, flags.process, ...(deck?.paths ?? []), ...(process?.paths ?? [])];
    const filesOf = planOutputs(output, FORMATS, inputs);
    const aerialFilesOf = planOutputs(aerialPaths, AERIAL_FORMATS, inputs);
    const bossungFilesOf = planOutputs(bossungPaths, BOSSUNG_FORMATS, inputs);
    // No name may be given twice.
    checkWritable([...output, ...aerialPaths, ...bossungPaths], []);
    const layout = await readLayout(flags.layout);
    for (const warning of layout.warnings) tell(`Warning: ${warning}`);
    const { layer, cell, region: regionUm, technology, corrected } = flags;
    const choice = { layer, maskLayer: flags['mask-layer'], cell, regionUm, technology, process, deck };
    const simulation = simulateRegion(layout, { ...choice, corrected, cutUm, wantsAerial: aerialPaths.length > 0 });
    const { aerial, areas } = simulation;
    const files = [
      ...filesOf(simulation),
      ...(aerial ? aerialFilesOf(aerial) : []),
      ...(areas.bossung ? bossungFilesOf(areas.bossung) : []),
    ];
    await untilInterrupted((signal) => writeWhole(files, signal));
    if (flags.json) printJson(simulation.areas);
    else printLines(describe(simulation));
    return EXIT.clean;
  },
});
