// Plants faults in several layers of a real block, runs engine fix, and lets KLayout compare the copy with the block.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { klayoutJson } from './layout-checks.js';
import { shared } from './needs.js';
import { enginePath } from './programs.js';
import { scratchFolder } from './scratch.js';

export interface Block {
  file: string;
  technology: string;
  layers: string[];
  /** Of faults in each layer. */
  count: number;
  /** Of a library, to be placed in rows. */
  cells?: string[];
  /** Where the faults are planted and looked for. */
  region?: string;
}

export const compareBlocks = (technology: string, before: string, after: string) =>
  klayoutJson('compare_blocks.py', { technology, before, after });

/** `program` is the command line of the build to judge. */
export function fixBlock({ file, technology, layers, count, cells, region }: Block, seed = 1, program = enginePath) {
  const folder = scratchFolder();
  const [planted, fixed, report] = ['planted.oas', 'fixed.oas', 'report.json'].map((name) => join(folder, name));
  const faults = klayoutJson('plant_block.py', {
    ...{ path: shared('data', file), out: planted, technology, layers: layers.join(), count: `${count}` },
    ...{ seed: `${seed}`, ...(cells && { cells: cells.join() }), ...(region && { region }) },
  });
  const run = (...args: string[]) => {
    const { status, stdout, stderr } = spawnSync(process.execPath, [program, ...args], { encoding: 'utf8' });
    if (status !== 0 && status !== 1) throw new Error(stderr);
    return stdout;
  };
  const errorsOf = (path: string) => {
    const where = [...layers.flatMap((layer) => ['--layer', layer]), ...(region ? ['--region', region] : [])];
    run('batch', path, ...where, '--jobs', '1', '-o', report);
    return JSON.parse(readFileSync(report, 'utf8')).markers.filter(({ severity }) => severity === 'error');
  };
  const liesAt =
    ({ layer, x_um, y_um, reach_um }) =>
    (marker) =>
      marker.layer === layer && Math.hypot(marker.x_um - x_um, marker.y_um - y_um) <= reach_um;

  const before = errorsOf(planted);
  const started = performance.now();
  const { markers } = JSON.parse(run('fix', planted, '--report', report, '--errors-only', '--json', '-o', fixed));
  const seconds = Math.round((performance.now() - started) / 1000);
  const after = errorsOf(fixed);
  const found = faults.filter((fault) => before.some(liesAt(fault)));
  return {
    errors: found.length,
    cleared: found.filter((fault) => !after.some(liesAt(fault))).length,
    newErrors: after.filter((marker) => !before.some(liesAt({ ...marker, reach_um: faults[0].reach_um }))).length,
    ...compareBlocks(technology, planted, fixed),
    refusals: markers.filter(({ outcome }) => outcome === 'none').map(({ layer, text }) => `${layer}: ${text}`),
    seconds,
  };
}
