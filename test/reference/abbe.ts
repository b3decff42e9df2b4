// Scalar thin-mask imaging by Abbe's method: one coherent image for each point of the source, and no kernels.
import type { Process, Projector, Source } from '../../engine/litho/process/process.js';
import { complexGrid, frequencyIndex, polygonSeries, transform, type ComplexGrid } from './fourier.js';

/** The side of the periodic field, in λ/NA. An intensity then has under 64 orders, which 128 samples hold exactly. */
export const FIELD_RESOLUTIONS = 31.5;
const SAMPLES = 128;

const POLE_DIRECTIONS_DEG: Partial<Record<Source['shape'], number[]>> = {
  'dipole-x': [0, 180],
  'dipole-y': [90, 270],
  quadrupole: [0, 90, 180, 270],
  quasar: [45, 135, 225, 315],
};

export function projectorOf({ optics }: Process) {
  if (optics.kind !== 'projector') throw new Error('The reference simulator needs a projector, not kernels.');
  const { projector, defocusNm } = optics;
  return { ...projector, defocusNm, resolutionNm: projector.wavelengthNm / projector.numericalAperture };
}

/** The middles of a polar lattice of cells about `step` wide, which follows the source's rim exactly. */
export function sourcePoints({ shape, sigmaInner, sigmaOuter, poleAngleDeg }: Source, step: number) {
  if (sigmaOuter === 0) return [{ x: 0, y: 0, weight: 1 }];
  const poles = POLE_DIRECTIONS_DEG[shape];
  const arc = ((poles ? poleAngleDeg : 90) * Math.PI) / 180;
  const circles = Math.ceil((sigmaOuter - sigmaInner) / step);
  const points = [];
  for (let circle = 0; circle < circles; circle++) {
    const radius = sigmaInner + ((circle + 0.5) * (sigmaOuter - sigmaInner)) / circles;
    const cells = Math.ceil((arc * radius) / step);
    for (const middleDeg of poles ?? [0, 90, 180, 270]) {
      for (let cell = 0; cell < cells; cell++) {
        const angle = (middleDeg * Math.PI) / 180 + arc * ((cell + 0.5) / cells - 0.5);
        points.push({ x: radius * Math.cos(angle), y: radius * Math.sin(angle), weight: radius / cells });
      }
    }
  }
  const total = points.reduce((sum, { weight }) => sum + weight, 0);
  return points.map((point) => ({ ...point, weight: point.weight / total }));
}

/** The phase that defocus gives a wave at `rho` pupil radii from the axis. */
export function defocusPhase({ wavelengthNm, numericalAperture, immersionIndex: n }: Projector, defocusNm: number) {
  return (rho: number) =>
    (2 * Math.PI * defocusNm * (Math.sqrt(n * n - (numericalAperture * rho) ** 2) - n)) / wavelengthNm;
}

function sumOverSource(mask: ComplexGrid, projector: Projector, defocusNm: number, sourceStep: number) {
  const phaseAt = defocusPhase(projector, defocusNm);
  const [intensity, field] = [complexGrid(SAMPLES), complexGrid(SAMPLES)];
  const radius = FIELD_RESOLUTIONS;
  for (const { x, y, weight } of sourcePoints(projector.source, sourceStep)) {
    field.re.fill(0);
    field.im.fill(0);
    for (let ky = Math.ceil((-1 - y) * radius); ky <= (1 - y) * radius; ky++) {
      for (let kx = Math.ceil((-1 - x) * radius); kx <= (1 - x) * radius; kx++) {
        const rho = Math.sqrt((kx / radius + x) ** 2 + (ky / radius + y) ** 2);
        if (rho > 1) continue;
        const phase = phaseAt(rho);
        const [cos, sin] = [Math.cos(phase), Math.sin(phase)];
        const [from, to] = [frequencyIndex(mask, kx, ky), frequencyIndex(field, kx, ky)];
        field.re[to] = mask.re[from] * cos - mask.im[from] * sin;
        field.im[to] = mask.re[from] * sin + mask.im[from] * cos;
      }
    }
    transform(field, 1);
    for (let at = 0; at < SAMPLES ** 2; at++) intensity.re[at] += weight * (field.re[at] ** 2 + field.im[at] ** 2);
  }
  return intensity;
}

/** Blurs the intensity and samples its Fourier series on a finer grid. */
function refine(intensity: ComplexGrid, blurFields: number, side: number) {
  transform(intensity, -1);
  const fine = complexGrid(side);
  for (let ky = 1 - SAMPLES / 2; ky < SAMPLES / 2; ky++) {
    for (let kx = 1 - SAMPLES / 2; kx < SAMPLES / 2; kx++) {
      const gain = Math.exp(-2 * (Math.PI * blurFields) ** 2 * (kx * kx + ky * ky)) / SAMPLES ** 2;
      const [from, to] = [frequencyIndex(intensity, kx, ky), frequencyIndex(fine, kx, ky)];
      fine.re[to] = gain * intensity.re[from];
      fine.im[to] = gain * intensity.im[from];
    }
  }
  transform(fine, 1);
  return fine.re;
}

/** Sample (column, row) lies at (column, row) × `stepNm`. */
export interface Image {
  readonly side: number;
  readonly stepNm: number;
  readonly values: Float64Array;
}

/**
 * The blurred intensity at each focus setting. The rings are in nm, do not overlap, and keep clear of the border of
 * the field, which runs from 0 to `FIELD_RESOLUTIONS` λ/NA and repeats. The default grid has steps of λ/NA/65.
 */
export function abbeImages(
  rings: readonly ArrayLike<number>[],
  process: Process,
  { side = 2048, sourceStep = 0.05 } = {},
): Image[] {
  const projector = projectorOf(process);
  const fieldNm = FIELD_RESOLUTIONS * projector.resolutionNm;
  const absorber = -Math.sqrt(process.absorberTransmission);
  const [drawn, around] = process.tone === 'dark-field' ? [1, absorber] : [absorber, 1];
  const mask = polygonSeries(rings, fieldNm, Math.ceil((1 + projector.source.sigmaOuter) * FIELD_RESOLUTIONS));
  for (const part of [mask.re, mask.im]) part.forEach((value, at) => (part[at] = value * (drawn - around)));
  mask.re[0] += around;
  return projector.defocusNm.map((defocusNm) => ({
    side,
    stepNm: fieldNm / side,
    values: refine(sumOverSource(mask, projector, defocusNm, sourceStep), process.blurNm / fieldNm, side),
  }));
}

/** Bilinear between the samples. */
export function intensityAt({ side, stepNm, values }: Image, xNm: number, yNm: number) {
  const [column, row] = [Math.floor(xNm / stepNm), Math.floor(yNm / stepNm)];
  const [u, v, at] = [xNm / stepNm - column, yNm / stepNm - row, row * side + column];
  return (
    (1 - v) * ((1 - u) * values[at] + u * values[at + 1]) +
    v * ((1 - u) * values[at + side] + u * values[at + side + 1])
  );
}
