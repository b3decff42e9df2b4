import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { unpackRings } from '../../engine/base/geometry/polygons.js';
import { maskGeometry, MaskView, parseMask } from '../../engine/layout/mask.js';
import { readLayout } from '../../engine/layout/read-layout.js';
import { selectCell } from '../../engine/layout/select.js';
import { contestAreas } from '../reference/contest.js';
import { shared } from './needs.js';
import { scratchFolder } from './scratch.js';

export const [CLIPS, CONTEST_PROCESS] = ['clips.oas', 'iccad2013.json'].map((file) => shared('data/optics', file));

async function ringsOf(path: string, cell: string) {
  const layout = await readLayout(path);
  const view = new MaskView(maskGeometry(layout, selectCell(layout, cell), parseMask('1/0')));
  return unpackRings(view.outlinesIn({ left: 0, bottom: 0, right: 2048, top: 2048 }));
}

/** The areas of a mask file for one clip, by the reference simulator. */
export const scoreMask = async (path: string, cell: string) =>
  contestAreas(
    await ringsOf(path, cell),
    await ringsOf(CLIPS, cell),
    JSON.parse(readFileSync(CONTEST_PROCESS, 'utf8')),
  );

export function correctionOf(cell: string, method: string) {
  const mask = join(scratchFolder(), 'mask.gds');
  const clip = ['--cell', cell, '--layer', '1/0', '--region', '0,0,2.048,2.048', '--process', CONTEST_PROCESS];
  return { mask, args: ['correct', CLIPS, ...clip, '--method', method, '--json', '-o', mask] };
}
