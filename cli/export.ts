import { writeWhole } from '../engine/base/index.js';
import { loadModel, modelAsOnnx } from '../engine/detectors/index.js';
import { defineCommand, EXIT } from './command.js';
import { single } from './flags.js';
import { planOutputs } from './outputs.js';
import { printLines } from './terminal.js';

export const exportCommand = defineCommand({
  usage: 'export <model>',
  summary: "Write a model's network as ONNX",
  flags: (parser) =>
    parser
      .positional('model', { type: 'string', demandOption: true, describe: 'A .hsmodel of engine train' })
      .options({ output: { ...single('output', 'The .onnx file to write'), alias: 'o', demandOption: true } })
      .example('$0 export met1.hsmodel -o met1.onnx', ''),

  async run({ model: path, output }) {
    const filesOf = planOutputs([output], { '.onnx': (bytes: Uint8Array) => [bytes] }, [path]);
    await writeWhole(filesOf(modelAsOnnx(await loadModel(path))));
    printLines([`Wrote ${output}.`]);
    return EXIT.clean;
  },
});
