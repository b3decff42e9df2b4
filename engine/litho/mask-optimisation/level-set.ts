// The mask is where φ < 0. Its boundary moves along its normal, at the speed at which that lowers the loss
// (Shen, Wong and Lam, Optics Express, 2009).
import { simplify } from '../../base/geometry/booleans.js';
import { contoursOn, valueAt, type Grid } from '../../base/geometry/grid.js';
import { signedDistance } from '../../base/geometry/signed-distance.js';
import { Adam } from './adam.js';
import { ROUGH_STEPS, roughMask } from './ilt.js';
import { geometricRamp, type MaskOptimiser, type MaskProblem } from './problem.js';

const STEPS = 160;
/** In pixels. */
const CELL = 1 / 4;
/** From the first step to the last. The rate is in cells, and below 1 for the scheme to be stable. */
const RATE = [0.4, 0.03];
const PRINT_STEEPNESS = [14, 50];
/** Between these steps, φ drifts from being a distance. */
const REINITIALISE_EVERY = 5;
/** In cells. Outside the band, φ only follows the boundary. */
const BAND = 3;
const DAMPING = 1;
const SMOOTHING_CELLS = 0.02;

/** A boundary that only moves makes no new islands, so SRAFs start from a rough inverse solution. */
function firstLevels(problem: MaskProblem, grid: Grid): Float32Array {
  const { mask, levels } = roughMask(problem);
  const { left, bottom, step, columns, rows } = grid;
  return Float32Array.from(
    { length: columns * rows },
    (_, at) =>
      -valueAt(
        mask.grid,
        levels,
        left + ((at % columns) + 0.5) * step,
        bottom + (Math.floor(at / columns) + 0.5) * step,
      ),
  );
}

export const levelSet: MaskOptimiser = {
  steps: ROUGH_STEPS + STEPS,
  solve(problem) {
    const mask = problem.greyMask(CELL);
    const phi = firstLevels(problem, mask.grid);
    const adam = new Adam(phi, DAMPING);
    for (let step = 0; step < STEPS; step++) {
      if (step % REINITIALISE_EVERY === 0) phi.set(signedDistance(phi, mask.grid));
      const share = step / (STEPS - 1);
      const cells = phi.map((distance) => Math.max(0, Math.min(1, 0.5 - distance)));
      const { gradient } = mask.evaluate(cells, geometricRamp(PRINT_STEEPNESS, share));
      // ∂φ/∂t = (∂L/∂M)·|∇φ|, and a distance has |∇φ| = 1.
      adam.step(
        gradient.map((slope, at) => (Math.abs(phi[at]) < BAND ? -slope : 0)),
        geometricRamp(RATE, share),
      );
    }
    const outlines = contoursOn(
      mask.grid,
      phi.map((distance) => -distance),
    );
    return problem.maskWith(
      simplify(problem.printer.polygonsToDbu(outlines), SMOOTHING_CELLS * mask.grid.step * problem.printer.pixelDbu),
      mask.grid,
    );
  },
};
