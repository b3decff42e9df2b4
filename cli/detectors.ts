import { listDetectors } from '../engine/detectors/index.js';
import { defineCommand, EXIT } from './command.js';
import { JSON_OUTPUT } from './flags.js';
import { printJson, printLines } from './terminal.js';

export const detectors = defineCommand({
  usage: 'detectors',
  summary: 'List the detectors',
  flags: (parser) => parser.options({ json: JSON_OUTPUT }),

  run(flags) {
    if (flags.json) printJson(listDetectors());
    else printLines(listDetectors().map(({ name, summary }) => `${name.padEnd(17)} ${summary}`));
    return EXIT.clean;
  },
});
