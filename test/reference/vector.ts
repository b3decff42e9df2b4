// Imaging with polarisation and aberrations by direct summation: plane waves as vectors in space, and no kernels.
import type { Process, Projector } from '../../engine/litho/process/process.js';
import { defocusPhase, FIELD_RESOLUTIONS, projectorOf, sourcePoints } from './abbe.js';
import { complexGrid, frequencyIndex, polygonSeries, transform } from './fourier.js';

const SAMPLES = 128;

/** As tables of the Fringe polynomials print them. */
const FRINGE = {
  4: (r) => 2 * r * r - 1,
  5: (r, a) => r * r * Math.cos(2 * a),
  6: (r, a) => r * r * Math.sin(2 * a),
  7: (r, a) => (3 * r ** 3 - 2 * r) * Math.cos(a),
  8: (r, a) => (3 * r ** 3 - 2 * r) * Math.sin(a),
  9: (r) => 6 * r ** 4 - 6 * r * r + 1,
  11: (r, a) => r ** 3 * Math.sin(3 * a),
  14: (r, a) => (10 * r ** 5 - 12 * r ** 3 + 3 * r) * Math.cos(a),
  25: (r) => 70 * r ** 8 - 140 * r ** 6 + 90 * r ** 4 - 20 * r * r + 1,
  37: (r) => 924 * r ** 12 - 2772 * r ** 10 + 3150 * r ** 8 - 1680 * r ** 6 + 420 * r ** 4 - 42 * r * r + 1,
};
export const FRINGE_POLYNOMIALS: Record<number, (radius: number, angle: number) => number> = FRINGE;

const cross = (a: number[], b: number[]) =>
  [0, 1, 2].map((i) => a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);

/** The field in the resist of a wave through (x, y) of the pupil. The lens keeps its parts along s = z × k and p = s × k. */
function fieldOf(projector: Projector, x: number, y: number, incident: number[]) {
  if (!projector.polarisation) return [1];
  const { numericalAperture, immersionIndex: n1, resistIndex: n2 = n1 } = projector;
  const [azimuth, sine] = [Math.atan2(y, x), numericalAperture * Math.hypot(x, y)];
  const [above, within] = [Math.asin(sine / n1), Math.asin(sine / n2)];
  const k = [Math.sin(within) * Math.cos(azimuth), Math.sin(within) * Math.sin(azimuth), Math.cos(within)];
  const s = [-Math.sin(azimuth), Math.cos(azimuth), 0];
  const [before, p] = [cross(s, [0, 0, 1]), cross(s, k)];
  // Fresnel's sine and tangent laws.
  const ts = sine < 1e-9 ? (2 * n1) / (n1 + n2) : (2 * Math.sin(within) * Math.cos(above)) / Math.sin(above + within);
  const tp = ts / Math.cos(above - within);
  const part = (axis: number[]) => (axis[0] * incident[0] + axis[1] * incident[1]) / Math.sqrt(Math.cos(above));
  return s.map((_, i) => ts * part(s) * s[i] + tp * part(before) * p[i]);
}

function incidentFields({ polarisation = 'x' }: Projector, x: number, y: number) {
  const r = Math.hypot(x, y);
  const [alongX, alongY] = [
    [1, 0],
    [0, 1],
  ];
  return {
    unpolarised: [alongX, alongY],
    x: [alongX],
    y: [alongY],
    xy: [Math.abs(x) > Math.abs(y) ? alongY : alongX],
    te: [[-y / r, x / r]],
    tm: [[x / r, y / r]],
  }[polarisation];
}

/** The aerial image of rings on a dark field of chrome, at `SAMPLES` points along each side of the periodic field. */
export function directImage(
  rings: readonly ArrayLike<number>[],
  process: Process,
  defocusNm: number,
  sourceStep = 0.07,
) {
  const projector = projectorOf(process);
  const radius = FIELD_RESOLUTIONS;
  const fieldNm = radius * projector.resolutionNm;
  const mask = polygonSeries(rings, fieldNm, Math.ceil((1 + projector.source.sigmaOuter) * radius));
  const defocus = defocusPhase(projector, defocusNm + (projector.focusOffsetNm ?? 0));
  const turn = ((projector.source.rotationDeg ?? 0) * Math.PI) / 180;
  const aberrations = Object.entries(projector.zernikes ?? {});
  const values = new Float64Array(SAMPLES ** 2);
  let clear = 0;
  for (const point of sourcePoints(projector.source, sourceStep)) {
    const x = point.x * Math.cos(turn) - point.y * Math.sin(turn);
    const y = point.x * Math.sin(turn) + point.y * Math.cos(turn);
    for (const incident of incidentFields(projector, x, y)) {
      const straight = fieldOf(projector, x, y, incident);
      clear += point.weight * Math.hypot(...straight) ** 2;
      const fields = straight.map(() => complexGrid(SAMPLES));
      for (let ky = Math.ceil((-1 - y) * radius); ky <= (1 - y) * radius; ky++) {
        for (let kx = Math.ceil((-1 - x) * radius); kx <= (1 - x) * radius; kx++) {
          const u = kx / radius + x;
          const v = ky / radius + y;
          const rho = Math.sqrt(u * u + v * v);
          if (rho > 1) continue;
          let phase = defocus(rho);
          for (const [index, waves] of aberrations) phase += 2 * Math.PI * waves * FRINGE[index](rho, Math.atan2(v, u));
          const from = frequencyIndex(mask, kx, ky);
          const to = frequencyIndex(fields[0], kx, ky);
          fieldOf(projector, u, v, incident).forEach((component, i) => {
            fields[i].re[to] = component * (mask.re[from] * Math.cos(phase) - mask.im[from] * Math.sin(phase));
            fields[i].im[to] = component * (mask.re[from] * Math.sin(phase) + mask.im[from] * Math.cos(phase));
          });
        }
      }
      for (const field of fields) {
        transform(field, 1);
        for (let at = 0; at < values.length; at++) values[at] += point.weight * (field.re[at] ** 2 + field.im[at] ** 2);
      }
    }
  }
  const { flare = 0 } = process;
  return {
    side: SAMPLES,
    stepNm: fieldNm / SAMPLES,
    values: values.map((value) => flare + ((1 - flare) * value) / clear),
  };
}
