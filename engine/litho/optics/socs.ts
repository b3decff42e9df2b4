// Hopkins imaging as a sum of coherent systems (SOCS): I = Σ |h ⊗ mask|².
//
// The TCC is a sum, over source points, of products of shifted pupils. Its eigenvectors, the modes, are
// therefore mixtures of those pupils, found from the small matrix of the pupils' overlaps. The mask is real and the
// source has both mirror symmetries, so each kernel can be real in space, and even or odd in x and in y. That splits
// the problem in four, and lets two kernels share one complex transform.
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { pairwise } from '../../base/kernels/pairwise.js';
import { emptyRows, rowsOf } from '../../base/kernels/rows.js';
import { SPECTRUM_FLOATS, spectrumIndex } from '../../base/kernels/window-kernels.js';
import type { Projector } from '../process/process.js';
import { defocusPhase } from './pupil.js';
import { quadrantPoints, type SourcePoint } from './source.js';
import { storedModes, type Mode } from './stored-modes.js';

/** Frequencies here are in units of NA/λ, in which the pupil has radius 1. */
interface Pupil {
  readonly points: readonly SourcePoint[];
  /** The real part, and out of focus the imaginary part, tabulated over the squared radius. */
  readonly parts: readonly Float64Array[];
  readonly band: number;
}

const TABLE_STEPS = 4096;
export const OVERLAP_LATTICE_STEP = 0.07;
/** Layouts have most of their power at low frequencies. Weighting by that gives the leading kernels more of the image. */
export const layoutPower = (squaredFrequency: number): number => 1 / (squaredFrequency + 0.5);

function tabulatePupil(projector: Projector, defocusNm: number, rimWidth: number): Pupil {
  const { source } = projector;
  const length = Math.ceil((1 + rimWidth) ** 2 * TABLE_STEPS);
  const [re, im] = [new Float64Array(length), new Float64Array(length)];
  for (let i = 0; i < length; i++) {
    const radius = Math.sqrt((i + 0.5) / TABLE_STEPS);
    // A rim one lattice step wide gives each frequency the share of its cell that lies inside the pupil.
    const inside = Math.min(1, Math.max(0, 0.5 + (1 - radius) / rimWidth));
    const phase = defocusNm * defocusPhase(projector, radius);
    re[i] = inside * Math.cos(phase);
    im[i] = inside * Math.sin(phase);
  }
  return {
    points: quadrantPoints(source),
    parts: defocusNm === 0 ? [re] : [re, im],
    band: 1 + source.sigmaOuter + rimWidth / 2,
  };
}

/** Fills, for each parity, the value at one frequency of every symmetrised shifted pupil. */
function shiftedPupils({ points, parts }: Pupil, fx: number, fy: number, byParity: Float64Array[]): void {
  const [evenEven, oddEven, evenOdd, oddOdd] = byParity;
  const last = parts[0].length - 1;
  let column = 0;
  for (const { x, y, weight } of points) {
    const [nearX, farX, nearY, farY] = [(fx - x) ** 2, (fx + x) ** 2, (fy - y) ** 2, (fy + y) ** 2];
    const nearNear = Math.min(last, ((nearX + nearY) * TABLE_STEPS) | 0);
    const farNear = Math.min(last, ((farX + nearY) * TABLE_STEPS) | 0);
    const nearFar = Math.min(last, ((nearX + farY) * TABLE_STEPS) | 0);
    const farFar = Math.min(last, ((farX + farY) * TABLE_STEPS) | 0);
    const scale = Math.sqrt(weight) / 4;
    for (const part of parts) {
      const nearSum = part[nearNear] + part[farNear];
      const nearDifference = part[nearNear] - part[farNear];
      const farSum = part[nearFar] + part[farFar];
      const farDifference = part[nearFar] - part[farFar];
      evenEven[column] = scale * (nearSum + farSum);
      oddEven[column] = scale * (nearDifference + farDifference);
      evenOdd[column] = scale * (nearSum - farSum);
      oddOdd[column++] = scale * (nearDifference - farDifference);
    }
  }
}

function newBasis(pupil: Pupil): Float64Array[] {
  return [0, 1, 2, 3].map(() => new Float64Array(pupil.points.length * pupil.parts.length));
}

/** Every mode, strongest first. */
function decompose(pupil: Pupil): Mode[] {
  const basis = newBasis(pupil);
  const size = basis[0].length;
  const overlaps = basis.map(() => Array.from({ length: size }, () => new Float64Array(size)));
  for (let fy = OVERLAP_LATTICE_STEP / 2; fy < pupil.band; fy += OVERLAP_LATTICE_STEP) {
    for (let fx = OVERLAP_LATTICE_STEP / 2; Math.hypot(fx, fy) < pupil.band; fx += OVERLAP_LATTICE_STEP) {
      shiftedPupils(pupil, fx, fy, basis);
      const power = layoutPower(fx * fx + fy * fy);
      basis.forEach((values, parity) => {
        for (let i = 0; i < size; i++) {
          const row = overlaps[parity][i];
          const weighted = power * values[i];
          if (weighted !== 0) for (let j = 0; j <= i; j++) row[j] += weighted * values[j];
        }
      });
    }
  }
  const modes = overlaps.flatMap((rows, parity) => {
    for (let i = 0; i < size; i++) for (let j = 0; j < i; j++) rows[j][i] = rows[i][j];
    const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(new Matrix(rows), {
      assumeSymmetric: true,
    });
    return realEigenvalues.map((energy, i) => ({
      parity,
      energy,
      mixture: Float64Array.from(eigenvectorMatrix.getColumn(i)),
    }));
  });
  return modes.sort((a, b) => b.energy - a.energy);
}

/**
 * How many modes hold a share of the energy. Two of equal energy are the same mode turned by 90°, and are never
 * parted: a layout would then print differently once rotated.
 */
function countHolding(modes: readonly Mode[], share: number): number {
  let wanted = share * modes.reduce((sum, mode) => sum + mode.energy, 0);
  const isTwin = (i: number): boolean => modes[i - 1].energy - modes[i].energy < 1e-6 * modes[i].energy;
  let count = 0;
  // An odd count would leave half of a transform unused.
  while (count < modes.length && (wanted > 0 || count % 2 === 1 || isTwin(count))) wanted -= modes[count++].energy;
  return count;
}

/** Writes one real kernel's value at a frequency and at its mirror images. The second of a pair is multiplied by i. */
function addMirrored(
  spectrum: Float32Array,
  column: number,
  row: number,
  value: number,
  parity: number,
  second: number,
): void {
  const quarterTurns = ((parity & 1) + (parity >> 1) + second) % 4;
  const part = 4 * (quarterTurns & 1);
  const turned = quarterTurns < 2 ? value : -value;
  const signX = parity & 1 ? -1 : 1;
  const signY = parity & 2 ? -1 : 1;
  spectrum[spectrumIndex(column, row) + part] += turned;
  if (column > 0) spectrum[spectrumIndex(-column, row) + part] += signX * turned;
  if (row > 0) spectrum[spectrumIndex(column, -row) + part] += signY * turned;
  if (column > 0 && row > 0) spectrum[spectrumIndex(-column, -row) + part] += signX * signY * turned;
}

export const latticeStep = ({ wavelengthNm, numericalAperture }: Projector, windowNm: number): number =>
  wavelengthNm / numericalAperture / windowNm;

const keyOf = (projector: Projector, defocusNm: number, windowNm: number): string =>
  JSON.stringify([projector, defocusNm, windowNm]);

/** The modes and their key in the stored file. Only the modes that hold `share` of the energy keep their mixture. */
export function keyedModes(projector: Projector, defocusNm: number, windowNm: number, share: number): [string, Mode[]] {
  const modes = decompose(tabulatePupil(projector, defocusNm, latticeStep(projector, windowNm)));
  const count = countHolding(modes, share);
  return [keyOf(projector, defocusNm, windowNm), modes.map((mode, i) => (i < count ? mode : { ...mode, mixture: [] }))];
}

/** The leading kernels, as complex spectra on a window's lattice. The whole sum gives a clear mask an intensity of 1. */
export interface Kernels {
  readonly spectra: Float32Array[];
  /** How many of them hold each of the shares of the energy that were asked for. */
  readonly counts: number[];
}

export function coherentKernels(
  projector: Projector,
  defocusNm: number,
  windowNm: number,
  shares: readonly number[],
): Kernels {
  const step = latticeStep(projector, windowNm);
  const pupil = tabulatePupil(projector, defocusNm, step);
  const stored = storedModes(keyOf(projector, defocusNm, windowNm));
  const isEnough = stored?.[countHolding(stored, Math.max(...shares)) - 1].mixture.length;
  const modes = stored && isEnough ? stored : decompose(pupil);
  const counts = shares.map((share) => Math.ceil(countHolding(modes, share) / 2));
  const spectra = Array.from({ length: Math.max(...counts) }, () => new Float32Array(SPECTRUM_FLOATS));
  const kept = modes.slice(0, 2 * spectra.length);
  const basis = newBasis(pupil);
  const size = basis[0].length;
  const families = basis.map((_, parity) => {
    const indices = [...kept.keys()].filter((index) => kept[index].parity === parity);
    const mixtures = indices.map((index) => kept[index].mixture);
    return { indices, mixtures: rowsOf(mixtures, size) };
  });
  for (let row = 0; row * step < pupil.band; row++) {
    let columns = 0;
    while (Math.hypot(columns, row) * step < pupil.band) columns++;
    const pupils = basis.map(() => emptyRows(columns, size));
    for (let column = 0; column < columns; column++) {
      shiftedPupils(pupil, column * step, row * step, basis);
      pupils.forEach(({ values }, parity) => values.set(basis[parity], column * size));
    }
    families.forEach(({ indices, mixtures }, parity) => {
      const { values } = pairwise(mixtures, pupils[parity]);
      indices.forEach((index, i) => {
        for (let column = 0; column < columns; column++) {
          addMirrored(spectra[index >> 1], column, row, values[i * columns + column], parity, index & 1);
        }
      });
    });
  }
  return { spectra, counts };
}
