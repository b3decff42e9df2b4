import { availableParallelism } from 'node:os';
import { ENGINE_VERSION } from '../engine/base/index.js';
import { checkBackends, chooseScanBackend } from '../engine/ml/index.js';
import { defineCommand, EXIT } from './command.js';
import { JSON_OUTPUT } from './flags.js';
import { printJson, printLines } from './terminal.js';

/** A module whose only content is the type of a function that takes a v128. */
const SIMD_PROBE = Uint8Array.of(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0, 1, 5, 1, 0x60, 1, 0x7b, 0);

export const doctor = defineCommand({
  usage: 'doctor',
  summary: 'Check this machine, and say where networks will run',
  flags: (parser) => parser.options({ json: JSON_OUTPUT }),

  async run(flags) {
    const verdicts = await checkBackends();
    const auto = await chooseScanBackend();
    const found = {
      engine: ENGINE_VERSION,
      node: process.versions.node,
      cores: availableParallelism(),
      wasm_simd: WebAssembly.validate(SIMD_PROBE),
      backends: Object.entries(verdicts).map(([name, verdict]) => ({ name, ...verdict })),
      auto: auto.name,
    };
    const rows = [
      ['Engine', found.engine],
      ['Node', found.node],
      ['Cores', found.cores],
      ['WebAssembly SIMD', found.wasm_simd ? 'yes' : 'no'],
      ...found.backends.map(({ name, usable, reason }) => [
        `Back end ${name}`,
        `${usable ? 'usable' : 'not usable'}: ${reason}`,
      ]),
      ['--backend auto', auto.name],
    ];
    if (flags.json) printJson(found);
    else printLines(rows.map(([label, value]) => `${`${label}`.padEnd(18)}${value}`));
    return found.wasm_simd && verdicts[auto.name].usable ? EXIT.clean : EXIT.notChecked;
  },
});
