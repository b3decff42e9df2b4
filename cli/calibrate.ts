import { stringify } from 'yaml';
import { InputError, writeWhole } from '../engine/base/index.js';
import { cellName, readLayout, selectCell } from '../engine/layout/index.js';
import { loadProcess, processAsSettings, type Process } from '../engine/litho/index.js';
import { calibrateOnLabels, calibrateOnMeasurements, calibrationLines } from '../engine/workflows/index.js';
import { loadLabelFiles } from '../lyrdb-export/labels-file.js';
import { defineCommand, EXIT } from './command.js';
import { CATEGORY, CELL, decimal, JOBS, JSON_OUTPUT, oneOf, repeated, single, TECHNOLOGY } from './flags.js';
import { planOutputs, type Formats } from './outputs.js';
import { printJson, printLines, Progress, tell, untilInterrupted } from './terminal.js';

const FORMATS: Formats<Process> = {
  '.yaml': (process) => [stringify(processAsSettings(process))],
  '.json': (process) => [
    `${JSON.stringify(processAsSettings(process), null, process.optics.kind === 'tables' ? 0 : 2)}\n`,
  ],
};

export const calibrate = defineCommand({
  usage: 'calibrate [layout]',
  summary: 'Fit a process to measured sizes, or choose one by known hotspots',
  flags: (parser) =>
    parser
      .positional('layout', { type: 'string', describe: 'The layout that the measurements or labels point into' })
      .options({
        measurements: single(
          'measurements',
          'A CSV: kind,drawn_nm,pitch_nm,measured_nm. With a layout: kind,x_um,y_um,measured_nm',
        ),
        labels: repeated('Or hotspots and clean places, as a CSV or a .lyrdb. May be repeated'),
        output: { ...single('output', 'The process file to write: .yaml or .json'), alias: 'o', demandOption: true },
        layer: single('layer', "The layout's layer, as 68/20"),
        process: repeated('A preset or a process file whose optics to try. May be repeated. Default: by the pitch'),
        tone: oneOf('tone', 'dark-field or clear-field. Default: both are tried', ['dark-field', 'clear-field']),
        dose: decimal(
          'dose',
          'The nominal one, if the CSV has a column dose. Default: fitted',
          'a dose above 0',
          (dose) => dose > 0,
        ),
        technology: TECHNOLOGY,
        cell: CELL,
        category: CATEGORY,
        jobs: JOBS,
        json: JSON_OUTPUT,
      })
      .conflicts({ labels: ['measurements', 'dose'], category: 'measurements' })
      .example('$0 calibrate --measurements gratings.csv --process krf -o our-fab.yaml', '')
      .example('$0 calibrate chip.oas --layer 68/20 --labels known.csv -o our-fab.yaml', '')
      .epilogue('Exit code 0: the process is written. 2: bad input.'),

  async run(flags) {
    const { measurements, labels: labelFiles = [], layer, cell, technology, tone, dose, jobs, output } = flags;
    if ((flags.layout === undefined) !== (layer === undefined))
      throw new InputError('Give a layout and its --layer, or neither.');
    const named = flags.process ?? [];
    const filesOf = planOutputs([output], FORMATS, [flags.layout, measurements, ...labelFiles, ...named]);
    const processes = await Promise.all(named.map(loadProcess));
    const mask =
      flags.layout && layer ? { layout: await readLayout(flags.layout), layer, cell, technology } : undefined;
    const progress = new Progress();
    const onProgress = (done: number, total: number): void => progress.show('Simulating', done, total);

    const calibrating = async (): Promise<
      Awaited<ReturnType<typeof calibrateOnLabels | typeof calibrateOnMeasurements>>
    > => {
      if (measurements !== undefined)
        return calibrateOnMeasurements({ path: measurements, mask, processes, tone, dose, onProgress });
      if (!mask || labelFiles.length === 0)
        throw new InputError('Give --measurements FILE, or a layout with --labels FILE.');
      const top = cellName(mask.layout, selectCell(mask.layout, cell));
      const { labels, notes } = await loadLabelFiles(labelFiles, { cell: top, categories: flags.category });
      for (const note of notes) tell(note);
      return untilInterrupted((signal) =>
        calibrateOnLabels({ mask, labels, processes, tone, jobs, signal, onProgress }),
      );
    };
    const { process, figures, warnings } = await calibrating().finally(() => progress.clear());
    await untilInterrupted((signal) => writeWhole(filesOf(process), signal));
    for (const warning of warnings) tell(`Warning: ${warning}`);
    if (flags.json) printJson(figures);
    else printLines([...calibrationLines(figures), '', `Wrote ${output}. Use it with --process ${output}.`]);
    return EXIT.clean;
  },
});
