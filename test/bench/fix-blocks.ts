// engine fix on faults planted in several layers of whole blocks. KLayout extracts and checks each copy.
// usage: fix-blocks.ts [--seed N] [--program OTHER/dist/cli/main.js] [TECHNOLOGY]...
import { parseArgs } from 'node:util';
import { fixBlock, type Block } from '../support/fixed-blocks.js';

const BLOCKS: Block[] = [
  {
    file: 'libraries/sky130_fd_sc_hd.gds.gz',
    technology: 'sky130',
    layers: ['66/20', '67/20', '68/20'],
    count: 12,
    cells: ['dfxtp_1', 'dfrtp_1', 'sdfxtp_1', 'fa_1', 'mux4_1', 'xor3_1'].map((name) => `sky130_fd_sc_hd__${name}`),
  },
  {
    file: 'more-layouts/sky130_charge_pump.gds.gz',
    technology: 'sky130',
    layers: ['67/20', '68/20', '69/20'],
    count: 12,
  },
  { file: 'more-layouts/gf180_factory_test.oas', technology: 'gf180mcu', layers: ['30/0', '34/0', '36/0'], count: 12 },
  { file: 'more-layouts/ihp130_rings.oas', technology: 'ihp-sg13g2', layers: ['5/0', '8/0', '10/0'], count: 12 },
  { file: 'layouts/nangate45_gcd.gds', technology: 'nangate45', layers: ['9/0', '11/0', '13/0'], count: 12 },
  { file: 'layouts/asap7_router.gds', technology: 'asap7', layers: ['16/0', '17/0', '19/0', '20/0'], count: 12 },
];

const { values, positionals } = parseArgs({
  options: { seed: { type: 'string', default: '1' }, program: { type: 'string' } },
  allowPositionals: true,
});
const rows = {};
for (const block of BLOCKS.filter(({ technology }) => positionals.length === 0 || positionals.includes(technology))) {
  const { newViolations, refusals, changedLayers, ...figures } = fixBlock(block, Number(values.seed), values.program);
  for (const line of [...refusals, ...newViolations.map((one) => JSON.stringify(one))]) console.error(line);
  console.error(block.file, JSON.stringify(figures));
  rows[block.file] = { ...figures, newViolations: newViolations.length, changedLayers: changedLayers.join(' ') };
  const harms = figures.otherNets + figures.otherTransistors + figures.newErrors + newViolations.length;
  if (harms > 0 || figures.cleared === 0) process.exitCode = 1;
}
console.table(rows);
