// What the lens does to one plane wave. Places in the pupil are in units of its radius.
import type { Point } from '../../base/geometry/box.js';
import type { Projector } from '../process/process.js';
import { hasMirrorSymmetry, sourcePoints, type SourcePoint } from './source.js';

export const MAX_ZERNIKE = 37;

/** Scalar, free of aberrations, and with both mirror symmetries. */
export const isPlain = ({ polarisation, zernikes, source }: Projector): boolean =>
  !polarisation && !zernikes && hasMirrorSymmetry(source);

/** The phase that a nanometre of defocus gives a ray at this radius of the pupil. */
export function defocusPhase({ wavelengthNm, numericalAperture, immersionIndex }: Projector, radius: number): number {
  const axial = Math.sqrt(immersionIndex ** 2 - (Math.min(radius, 1) * numericalAperture) ** 2);
  return (2 * Math.PI * (axial - immersionIndex)) / wavelengthNm;
}

/** In the Fringe order, and 1 at the rim: 4 is defocus, 5 and 6 astigmatism, 7 and 8 coma, 9 spherical aberration. */
export function zernike(index: number, radius: number, angle: number): number {
  const group = Math.ceil(Math.sqrt(index)) - 1;
  const place = index - group ** 2 - 1;
  // The last of the series is the next spherical term, out of its order.
  const m = index === MAX_ZERNIKE ? 0 : group - (place >> 1);
  const steps = group - m;
  let coefficient = 1;
  for (let i = 1; i <= steps; i++) coefficient *= (steps + m + i) / i;
  let radial = 0;
  for (let k = 0; k <= steps; k++) {
    radial = radial * radius * radius + coefficient;
    coefficient *= (-(steps - k) * (steps + m - k)) / ((k + 1) * (2 * steps + m - k));
  }
  return radial * radius ** m * (place % 2 === 0 ? Math.cos(m * angle) : Math.sin(m * angle));
}

/** Coherent light from one point of the source, polarised along (ex, ey). */
export interface Beam extends SourcePoint {
  readonly ex: number;
  readonly ey: number;
}

export function beamsAt({ polarisation }: Projector, point: SourcePoint): Beam[] {
  const angle = Math.atan2(point.y, point.x);
  const leaning = Math.abs(point.x) - Math.abs(point.y);
  const both = [0, Math.PI / 2];
  const directions = {
    unpolarised: both,
    x: [0],
    y: [Math.PI / 2],
    xy: Math.abs(leaning) < 1e-9 ? both : [leaning > 0 ? Math.PI / 2 : 0],
    te: [angle + Math.PI / 2],
    tm: [angle],
  }[polarisation ?? 'x'];
  const weight = point.weight / directions.length;
  return directions.map((direction) => ({ ...point, weight, ex: Math.cos(direction), ey: Math.sin(direction) }));
}

/**
 * The cosine and the sine of the phase. For vector imaging, then the field's x, y and z in the resist, each for light
 * polarised along x and along y: the TE and TM parts with the lens's obliquity factor and Fresnel's transmissions
 * (Flagello, Milster and Rosenbluth, JOSA A 1996).
 */
export function lensAt(projector: Projector, defocusNm: number, { x, y }: Point): number[] {
  const { numericalAperture, immersionIndex, resistIndex = immersionIndex, zernikes, polarisation } = projector;
  const distance = Math.sqrt(x * x + y * y);
  const radius = Math.min(1, distance);
  let phase = defocusNm * defocusPhase(projector, radius);
  for (const index in zernikes) phase += 2 * Math.PI * zernikes[index] * zernike(+index, radius, Math.atan2(y, x));
  if (!polarisation) return [Math.cos(phase), Math.sin(phase)];

  const [u, v] = distance > 0 ? [x / distance, y / distance] : [1, 0];
  const sine = (radius * numericalAperture) / resistIndex;
  const above = Math.sqrt(1 - ((radius * numericalAperture) / immersionIndex) ** 2);
  const within = Math.sqrt(1 - sine ** 2);
  const entering = 2 * immersionIndex * Math.sqrt(above);
  const te = entering / (immersionIndex * above + resistIndex * within);
  const tm = entering / (resistIndex * above + immersionIndex * within);
  const [level, upright] = [tm * within, -tm * sine];
  const mixed = u * v * (level - te);
  const [xx, yy] = [te * v * v + level * u * u, te * u * u + level * v * v];
  return [Math.cos(phase), Math.sin(phase), xx, mixed, mixed, yy, upright * u, upright * v];
}

/** The components of a beam's field, without their phase. A scalar image has one. */
export const fieldsOf = (lens: readonly number[], { ex, ey }: Beam): number[] =>
  lens.length === 2 ? [1] : [2, 4, 6].map((at) => lens[at] * ex + lens[at + 1] * ey);

export const beamsOf = (projector: Projector): Beam[] =>
  sourcePoints(projector.source).flatMap((point) => beamsAt(projector, point));

/** The intensity under a clear mask, by which every image is divided. */
export function clearIntensity(projector: Projector): number {
  let sum = 0;
  for (const beam of beamsOf(projector))
    for (const field of fieldsOf(lensAt(projector, 0, beam), beam)) sum += beam.weight * field ** 2;
  return sum;
}
