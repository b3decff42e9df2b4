import { checkWritable, InputError, writeWhole } from '../engine/base/index.js';
import { readForIndex } from '../engine/layout/index.js';
import { counted } from '../engine/report/index.js';
import { estimateWindows } from '../engine/scan/index.js';
import { defineCommand, EXIT } from './command.js';
import { LAYOUT, single } from './flags.js';
import { SCAN_FLAGS, scanOptionsOf } from './scan-flags.js';
import { printLines, untilInterrupted } from './terminal.js';

export const makeIndex = defineCommand({
  usage: 'index <layout>',
  summary: 'Index a layout once, so that each shard loads only its own part',
  flags: (parser) =>
    parser
      .positional('layout', LAYOUT)
      .options({
        output: { ...single('output', 'The index to write, as NAME.index'), alias: 'o', demandOption: true },
        ...SCAN_FLAGS,
      })
      .example('$0 index chip.oas --layer 68/20 -o chip.index', '')
      .epilogue('Give it the flags that the shards will have. Then give each: engine batch --shard I/N --index FILE'),

  async run(flags) {
    const { output: path } = flags;
    // Under a report's name, it could pass for the result of a check.
    if (!/\.index$/i.test(path)) throw new InputError(`${path}: the name of an index must end in .index.`);
    const { options, inputs } = await scanOptionsOf(flags);
    checkWritable([path], inputs);
    const { layout, index } = await readForIndex(flags.layout);
    const windows = await estimateWindows(layout, options);
    await untilInterrupted((signal) => writeWhole([{ path, content: index() }], signal));
    printLines([`Wrote ${path}, for about ${counted(windows, 'window')}. Nothing has been checked yet.`]);
    return EXIT.clean;
  },
});
