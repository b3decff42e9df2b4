// A lithographer's measures by their definitions, on any intensity profile across a line or a space.
import type { Process } from '../../engine/litho/process/process.js';

/** The intensity at a distance from the middle of what is measured, in nm. */
export type Profile = (xNm: number) => number;

/** Bisects for a change of sign between the two ends. */
export function rootOf(value: (at: number) => number, low: number, high: number, steps = 30) {
  const atLow = value(low);
  if (atLow * value(high) > 0) throw new Error(`No root between ${low} and ${high}.`);
  for (let step = 0; step < steps; step++) {
    const middle = (low + high) / 2;
    if (value(middle) * atLow > 0) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

/** The distances to the two printed edges, which lie within `most` of the middle. */
export const edgesOf = (profile: Profile, level: number, most: number) =>
  [-1, 1].map((way) => rootOf((x) => profile(way * x) - level, 0, most));

export const cdOf = (profile: Profile, level: number, most: number) => edgesOf(profile, level, most).reduce((a, b) => a + b);

export interface Cut {
  readonly process: Process;
  readonly threshold: number;
  readonly drawnNm: number;
  /** 1 across a line, -1 across a space. */
  readonly outwards: number;
  /** For each of the process's focus settings. */
  readonly profiles: readonly Profile[];
}

/** EPE, PV band, NILS and exposure latitude. */
export function measuresOf({ process, threshold, drawnNm, outwards, profiles }: Cut) {
  const errors = process.corners.map(({ focus, dose }) =>
    edgesOf(profiles[focus], threshold / dose, drawnNm).map((edge) => outwards * (edge - drawnNm / 2)),
  );
  const bands = [0, 1].map((side) => errors.map((pair) => pair[side])).map((all) => Math.max(...all) - Math.min(...all));
  const [nominal] = profiles;
  const slopes = edgesOf(nominal, threshold, drawnNm).map((edge, side) => {
    const at = side === 0 ? -edge : edge;
    return Math.abs(Math.log(nominal(at + 2.5) / nominal(at - 2.5))) / 5;
  });
  const cd = cdOf(nominal, threshold, drawnNm);
  const doses = [-0.1, 0.1].map((share) =>
    rootOf((dose) => cdOf(nominal, threshold / dose, drawnNm) - cd - share * drawnNm, 0.8, 1.25, 16),
  );
  return {
    epe_nm: errors.flat().reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a)),
    pv_band_nm: Math.max(...bands),
    nils: drawnNm * Math.min(...slopes),
    exposure_latitude_percent: 100 * Math.abs(doses[0] - doses[1]),
  };
}

/** The process at one focus setting. */
export const atDefocus = (process: Process, ...defocusNm: number[]) =>
  ({ ...process, optics: { ...process.optics, defocusNm } }) as Process;
