// Edge-based OPC: the fragments of the drawn outlines and of the SRAFs move along their normals.
import { boxPolygon, merged, within } from '../../base/geometry/booleans.js';
import { boxOfGrid, onGrid, valueAt } from '../../base/geometry/grid.js';
import { packRings, unpackRings, type Polygons } from '../../base/geometry/polygons.js';
import { fragmentOutlines } from '../opc/fragmentation.js';
import { Fragments } from '../opc/fragments.js';
import { allocateMask, moveOutlines, MRC_MIN_SIZE } from '../opc/quick-opc.js';
import { Adam } from './adam.js';
import { ROUGH_STEPS } from './ilt.js';
import { geometricRamp, type MaskOptimiser } from './problem.js';
import { placeSrafs } from './srafs.js';

const STEPS = 160;
/** In λ/NA. */
const [FRAGMENT_LENGTH, MAX_MOVE] = [0.3, 0.3];
/** In pixels. */
const CELL = 1 / 4;
/** From the first step to the last. The rate is in pixels. */
const RATE = [0.1, 0.01];
const PRINT_STEEPNESS = [10, 50];
const DAMPING = 0.1;
const FRAGMENT_SAMPLES = [1 / 6, 1 / 2, 5 / 6];

/** Pulls back fragments that face each other across less than the MRC limit. */
function keepApart(
  { count, width, space, acrossWidth, acrossSpace }: Fragments,
  moves: Float64Array,
  unit: number,
): void {
  const [least, most] = [MRC_MIN_SIZE * unit, MAX_MOVE * unit];
  const part = (i: number, other: number, distance: number, outwards: number): void => {
    if (other < 0) return;
    const lacking = least - (distance - outwards * (moves[i] + moves[other]));
    if (lacking <= 0) return;
    moves[i] -= (outwards * lacking) / 2;
    moves[other] -= (outwards * lacking) / 2;
  };
  for (let i = 0; i < count; i++) moves[i] = Math.max(-most, Math.min(most, moves[i]));
  for (let i = 0; i < 2 * count; i++) {
    part(i % count, acrossSpace[i % count], space[i % count], 1);
    part(i % count, acrossWidth[i % count], width[i % count], -1);
  }
}

export const edgeOpc: MaskOptimiser = {
  steps: ROUGH_STEPS + STEPS,
  solve(problem) {
    const { printer } = problem;
    const { unit, reach } = printer;
    const mask = problem.greyMask(CELL);
    const clip = boxOfGrid(mask.grid);
    const main = unpackRings(printer.toPixels(within(problem.drawn, problem.extentOf(mask.grid))));
    const shapes = packRings([...main, ...placeSrafs(problem).map((box) => boxPolygon(box).xy)]);
    const fragments = fragmentOutlines(shapes, clip, FRAGMENT_LENGTH * unit, reach);
    const { chords, nx, ny, isCut, length } = fragments;
    const moves = new Float64Array(fragments.count);
    const moved = allocateMask(fragments);
    const outlines = (): Polygons => (moveOutlines(fragments, moves, moved), merged(printer.polygonsToDbu(moved)));
    const adam = new Adam(moves, DAMPING);
    for (let step = 0; step < STEPS; step++) {
      const share = step / (STEPS - 1);
      const { gradient } = mask.evaluate(
        onGrid(printer.toPixels(outlines()), mask.grid),
        geometricRamp(PRINT_STEEPNESS, share),
      );
      // Moving a fragment covers the strip along it.
      const slopeOf = (move: number, i: number): number =>
        FRAGMENT_SAMPLES.reduce((sum, along) => {
          const x = chords[4 * i] + along * (chords[4 * i + 2] - chords[4 * i]) + move * nx[i];
          const y = chords[4 * i + 1] + along * (chords[4 * i + 3] - chords[4 * i + 1]) + move * ny[i];
          return isCut[i] ? 0 : sum + length[i] * valueAt(mask.grid, gradient, x, y);
        }, 0);
      adam.step(moves.map(slopeOf), geometricRamp(RATE, share));
      keepApart(fragments, moves, unit);
    }
    return problem.maskWith(outlines(), mask.grid);
  },
};
