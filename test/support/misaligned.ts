// Real blocks in which KLayout has moved vias and gate ends.
import { join } from 'node:path';
import { TECHNOLOGIES } from '../../engine/scan/plan/technologies.js';
import { batch } from './benchmarks.js';
import { shared } from './needs.js';
import { klayout } from './programs.js';
import { scratchFolder } from './scratch.js';

export const BLOCKS = [
  { file: 'layouts/nangate45_gcd.gds', technology: 'nangate45' },
  { file: 'more-layouts/ihp130_rings.oas', technology: 'ihp-sg13g2' },
  { file: 'layouts/sky130_ram32.gds.gz', technology: 'sky130', region: '100,30,170,100' },
  { file: 'more-layouts/gf180_factory_test.oas', technology: 'gf180mcu' },
  { file: 'layouts/asap7_router.gds', technology: 'asap7' },
];

const touch = (a, b) => a[0] <= b[2] + 1e-3 && b[0] <= a[2] + 1e-3 && a[1] <= b[3] + 1e-3 && b[1] <= a[3] + 1e-3;

/** Under a cut mask, a shortened gate leaves a gap of a few nm to its stub, which is a bridge rather than an end cap. */
const explains = ({ kind, layer, box_um }, marker) =>
  touch(box_um, marker.box_um) && (kind === 'via' ? marker.other_layer : marker.layer) === layer;

export function scanMisaligned({ file, technology, region }: (typeof BLOCKS)[number], count: number, seed = 1) {
  const out = join(scratchFolder(), 'misaligned.oas');
  // The thick top metals and their vias are in no map, and every scan lists them as not checked.
  const vias = TECHNOLOGIES.find(({ name }) => name === technology)
    .layers.map(({ layer }) => layer)
    .join();
  const variables = { path: shared('data', file), technology, vias, out, count: `${count}`, seed: `${seed}` };
  const faults = JSON.parse(klayout('misalign.py', { ...variables, ...(region && { region }) }));
  const { markers } = batch(out, '--weak-spots', '0', ...(region ? ['--region', region] : [])).report;
  const errors = markers.filter(({ severity }) => severity === 'error');
  return {
    vias: faults.filter(({ kind }) => kind === 'via').length,
    gates: faults.filter(({ kind }) => kind === 'gate').length,
    endCaps: faults.filter((fault) => errors.some((one) => one.kind === 'end-cap' && explains(fault, one))).length,
    missed: faults.filter((fault) => !errors.some((marker) => explains(fault, marker))),
    elsewhere: errors.filter(({ box_um }) => !faults.some((fault) => touch(fault.box_um, box_um))),
    path: out,
    markers,
  };
}
