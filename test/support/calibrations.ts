// Calibrations on the outside contours and labels, scored on the halves that they did not see.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { batch, score, type LabelledCase } from './benchmarks.js';
import { shared } from './needs.js';
import { enginePath, klayout, output } from './programs.js';
import { scratchFolder } from './scratch.js';
import { fileOf } from './wiring.js';

const CLIP_GRID_UM = 4.096;

const run = (...args: string[]) => output(process.execPath, enginePath, ...args);

export function calibrated(...flags: string[]) {
  const [path, started] = [join(scratchFolder(), 'fab.yaml'), performance.now()];
  const figures = JSON.parse(run('calibrate', ...flags, '--json', '-o', path));
  return { path, figures, seconds: Math.round((performance.now() - started) / 1000) };
}

export const contourFolders = () => readdirSync(shared('data/contours')).filter((name) => name.startsWith('source'));
const fileIn = (name: string, file: string) => shared('data/contours', name, file);

export const calibratedOnContours = (name: string) =>
  calibrated(
    fileIn(name, 'train.oas'),
    '--layer',
    '2/0',
    '--contour-layer',
    '3/0',
    '--process',
    fileIn(name, 'start.yaml'),
  );

export function contourError(name: string, processPath: string) {
  const printed = join(scratchFolder(), 'printed.oas');
  run('simulate', fileIn(name, 'test.oas'), '--layer', '2/0', '--process', processPath, '-o', printed);
  return JSON.parse(output(shared('tools/contour-error'), shared('data/contours', name), printed));
}

/** Some test patterns are finer than their source can print. Measured, their pitch would have a scan's OPC refuse the layer. */
export const OWN_OPC = ['--deck', fileOf('layers: [{ layer: 1/0, pitch: 0.2 }]', 'deck.yaml')];

/** For each test clip: whether the reference's contours break a connection, and what a scan says of it. */
export function clipVerdicts(name: string, processPath: string, ...flags: string[]) {
  const truth = JSON.parse(klayout('broken_clips.py', { path: fileIn(name, 'truth.oas'), grid: `${CLIP_GRID_UM}` }));
  const { markers } = batch(fileIn(name, 'test.oas'), '--layer', '1/0', '--process', processPath, ...flags).report;
  const clipOf = ({ x_um, y_um }) => [x_um, y_um].map((um) => Math.floor(um / CLIP_GRID_UM)).join();
  return Object.entries<boolean>(truth).map(([clip, isBroken]) => {
    const errors = markers.filter((marker) => marker.severity === 'error' && clipOf(marker) === clip);
    const hasBreak = errors.some(
      ({ kind, printed_nm }) => ['bridge', 'pinch', 'missing'].includes(kind) && printed_nm === 0,
    );
    return { clip: `${name} ${clip}`, isBroken, hasError: errors.length > 0, hasBreak };
  });
}

export const scoreWith = ({ folder, testFlags }: LabelledCase, flags: string[], ...rule: string[]) =>
  score(folder, batch(...testFlags(rule[0]), ...flags).path, ...rule);
