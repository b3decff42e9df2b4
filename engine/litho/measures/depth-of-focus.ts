// Depth of focus: the whole range of focus in which a CD stays within the tolerance, at nominal dose.
import type { Point } from '../../base/geometry/box.js';
import type { Exposure } from '../exposure.js';
import { pointOn } from '../measurement/drawn-outline.js';
import type { ThroughFocus } from '../optics/through-focus.js';
import { CD_TOLERANCE, resistEdges, type Section } from './section.js';

/** As shares of the greatest defocus. A longer step might pass over the range in which the image is lost. */
const [MIN_STEP, MAX_STEP] = [0.04, 0.2];
const REFINEMENTS = 2;
/** Where the image has no slope left, the tolerance counts as used this many times over. */
const MAX_USED = 4;

/** For each edge, where it lies when the CD is at the two ends of its tolerance. */
function tolerancePoints(exposure: Exposure, section: Section): Point[] | undefined {
  const half = (CD_TOLERANCE * section.cd) / 2;
  return resistEdges(exposure, section)?.flatMap((edge) => [pointOn(edge, -half), pointOn(edge, half)]);
}

/** How far the edges have moved outwards, as a share of the tolerance, from the intensities at those points. */
function shiftOf(
  { polarity, nominal, threshold }: Exposure,
  intensities: readonly number[],
  lacking?: readonly number[],
): number {
  let sum = 0;
  for (let i = 0; i < intensities.length; i += 2) {
    const [inner, outer] = [i, i + 1].map(
      (at) => polarity * (nominal.dose * (intensities[at] + (lacking?.[at] ?? 0)) - threshold),
    );
    if (inner <= outer) return Infinity;
    sum += (inner + outer) / (inner - outer);
  }
  return sum / (intensities.length / 2);
}

/** How far out of focus, one way, the tolerance is used up. At most `maxDefocusNm`. */
function defocusAllowed(usedAt: (nm: number) => number, maxDefocusNm: number): number {
  const sampleAt = (nm: number): { nm: number; used: number } => ({ nm, used: Math.min(MAX_USED, usedAt(nm)) });
  let near = { nm: 0, used: 0 };
  let far = near;
  // A CD changes with the square of the defocus.
  while (far.used < 1) {
    if (far.nm === maxDefocusNm) return maxDefocusNm;
    const ahead = far.nm > 0 ? (1.05 * far.nm) / Math.sqrt(far.used) - far.nm : Infinity;
    const step = Math.max(MIN_STEP * maxDefocusNm, Math.min(MAX_STEP * maxDefocusNm, ahead));
    [near, far] = [far, sampleAt(Math.min(maxDefocusNm, far.nm + step))];
  }
  const crossing = (): number =>
    Math.sqrt(near.nm ** 2 + ((far.nm ** 2 - near.nm ** 2) * (1 - near.used)) / (far.used - near.used));
  for (let round = 0; round < REFINEMENTS; round++) {
    const next = sampleAt(crossing());
    if (next.used < 1) near = next;
    else far = next;
  }
  return crossing();
}

/** Nothing if an edge does not print. A place that holds up to `maxDefocusNm` both ways gets twice that. */
export function depthOfFocusOf(
  exposure: Exposure,
  section: Section,
  optics: ThroughFocus,
  maxDefocusNm: number,
): number | undefined {
  const points = tolerancePoints(exposure, section);
  if (!points) return undefined;
  const { imager, nominal } = exposure;
  const imageAt = optics.imagesAt(imager, points[0], points);
  const inFocus = imageAt(0);
  // What a resist model adds to the aerial image is taken not to change with focus.
  const lacking =
    imager.model.resist && points.map(({ x, y }, i) => imager.intensity(nominal.focus, x, y) - inFocus[i]);
  // Abbe's image is compared with itself. Near its isofocal dose, a line would magnify the error of the scan's kernels.
  const focused = shiftOf(exposure, inFocus, lacking);
  if (!Number.isFinite(focused)) return 0;
  const allowed = (way: number): number =>
    defocusAllowed((nm) => Math.abs(shiftOf(exposure, imageAt(way * nm), lacking) - focused), maxDefocusNm);
  return optics.isEven ? 2 * allowed(1) : allowed(1) + allowed(-1);
}

/** The same from one image that is out of focus, which is cheap, and exact where the answer is twice that defocus. */
export function depthOfFocusNear(
  exposure: Exposure,
  section: Section,
  focus: number,
  defocusNm: number,
): number | undefined {
  const intensities = tolerancePoints(exposure, section)?.map(({ x, y }) => exposure.imager.intensity(focus, x, y));
  return intensities && (2 * defocusNm) / Math.sqrt(Math.abs(shiftOf(exposure, intensities)));
}
