// SOCS kernels for optics with polarisation, aberrations or a source without mirror symmetry.
//
// Each beam of the source, and each component of its field, is one coherent system. The mask is real, so the real and
// the imaginary part of such a system's kernel in space image separately. Those parts are the basis, and a mode is an
// orthonormal mixture of them. There are thousands, so only the leading modes are found, by randomised subspace
// iteration (Halko, Martinsson and Tropp, SIAM Review 2011).
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { pairwise } from '../../base/kernels/pairwise.js';
import { emptyRows, listOfRows, rowCount, rowOf, rowsOf, transposed, type Rows } from '../../base/kernels/rows.js';
import { SPECTRUM_FLOATS, spectrumIndex } from '../../base/kernels/window-kernels.js';
import { Random } from '../../base/random.js';
import type { Projector } from '../process/process.js';
import { beamsOf, clearIntensity, lensAt, type Beam } from './pupil.js';
import { latticeStep, layoutPower, OVERLAP_LATTICE_STEP, type Kernels } from './socs.js';

/** To the pupil's radius. */
const TABLE_STEPS = 200;
/** The sizes of subspace that are tried. The last modes of one are poor, so only a share of them is used. */
const [SUBSPACES, USABLE_SHARE] = [[96, 192, 320], 0.85];
/** Directions with less than this share of the leading one's energy are rounding errors. */
const MIN_ENERGY = 1e-6;
/** How many frequencies are mixed at once. */
const BATCH = 512;

class Basis {
  readonly size: number;
  /** No kernel passes a higher frequency. */
  readonly band: number;
  private readonly beams: readonly Beam[];
  private readonly components: number;
  private readonly half: number;
  /** For each place in the pupil, what `lensAt` gives, with a soft rim as in the plain kernels. */
  private readonly table: Rows;

  constructor(projector: Projector, defocusNm: number, rimWidth: number) {
    const clear = clearIntensity(projector);
    this.beams = beamsOf(projector).map((beam) => ({ ...beam, weight: Math.sqrt(beam.weight / clear) / 2 }));
    this.components = projector.polarisation ? 3 : 1;
    this.size = 2 * this.components * this.beams.length;
    this.band = 1 + projector.source.sigmaOuter + rimWidth / 2;
    const half = (this.half = Math.ceil((1 + rimWidth) * TABLE_STEPS));
    this.table = emptyRows((2 * half + 1) ** 2, projector.polarisation ? 8 : 2);
    for (let row = -half, at = 0; row <= half; row++) {
      for (let column = -half; column <= half; column++, at += this.table.width) {
        const [x, y] = [column / TABLE_STEPS, row / TABLE_STEPS];
        const inside = Math.min(1, 0.5 + (1 - Math.sqrt(x * x + y * y)) / rimWidth);
        if (inside <= 0) continue;
        this.table.values.set(lensAt(projector, defocusNm, { x, y }), at);
        this.table.values[at] *= inside;
        this.table.values[at + 1] *= inside;
      }
    }
  }

  /** Two rows for each frequency: the real and the imaginary parts of the basis there. */
  at(frequencies: readonly (readonly [number, number])[]): Rows {
    const { size, beams, components } = this;
    const lens = this.table.values;
    const rows = emptyRows(2 * frequencies.length, size);
    const { values } = rows;
    frequencies.forEach(([fx, fy], i) => {
      let to = 2 * i * size;
      for (const { x, y, weight, ex, ey } of beams) {
        const ahead = this.placeOf(x + fx, y + fy);
        const behind = this.placeOf(x - fx, y - fy);
        if (ahead === 0 && behind === 0) {
          to += 2 * components;
          continue;
        }
        for (let jones = 2; jones < 2 + 2 * components; jones += 2, to += 2) {
          const a = weight * (components === 1 ? 1 : lens[ahead + jones] * ex + lens[ahead + jones + 1] * ey);
          const b = weight * (components === 1 ? 1 : lens[behind + jones] * ex + lens[behind + jones + 1] * ey);
          // With the spectrum g, the two parts have (g(f) + conj g(−f)) / 2 and (g(f) − conj g(−f)) / 2i.
          values[to] = a * lens[ahead] + b * lens[behind];
          values[to + size] = a * lens[ahead + 1] - b * lens[behind + 1];
          values[to + 1] = a * lens[ahead + 1] + b * lens[behind + 1];
          values[to + 1 + size] = b * lens[behind] - a * lens[ahead];
        }
      }
    });
    return rows;
  }

  /** Outside the pupil it is 0, the table's dark corner. */
  private placeOf(x: number, y: number): number {
    const { half } = this;
    const column = Math.round(x * TABLE_STEPS);
    const row = Math.round(y * TABLE_STEPS);
    if (column * column + row * row > half * half) return 0;
    return ((row + half) * (2 * half + 1) + column + half) * this.table.width;
  }
}

/** The points of a lattice in the upper half of the band, in steps. A real kernel's lower half is their conjugate. */
function halfPlane(radius: number, shift: number): [number, number][] {
  const points: [number, number][] = [];
  for (let y = shift; y < radius; y++) {
    for (let x = y === 0 ? 0 : shift - Math.ceil(radius); x < radius; x++)
      if (Math.hypot(x, y) < radius) points.push([x, y]);
  }
  return points;
}

/** The eigenvectors of the rows' overlaps, strongest first. */
function principalAxes(rows: Rows): { energy: number; axis: number[] }[] {
  const overlaps = new Matrix(listOfRows(pairwise(rows, rows)));
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(overlaps, { assumeSymmetric: true });
  return realEigenvalues
    .map((energy, i) => ({ energy, axis: eigenvectorMatrix.getColumn(i) }))
    .sort((a, b) => b.energy - a.energy)
    .filter(({ energy }, _, [first]) => energy > MIN_ENERGY * first.energy);
}

function orthonormal(rows: Rows): Rows {
  const axes = principalAxes(rows).map(({ energy, axis }) => axis.map((value) => value / Math.sqrt(energy)));
  return pairwise(rowsOf(axes), transposed(rows));
}

/** The leading modes, and how many of them hold each share of the energy. */
function leadingModes(basis: Basis, shares: readonly number[]): { mixtures: Rows; counts: number[] } {
  const step = OVERLAP_LATTICE_STEP;
  const frequencies = halfPlane(basis.band / step, 0.5).map(([x, y]) => [x * step, y * step] as const);
  const sampled = basis.at(frequencies);
  let total = 0;
  listOfRows(sampled).forEach((row, i) => {
    const weight = Math.sqrt(layoutPower(Math.hypot(...frequencies[i >> 1]) ** 2));
    for (let j = 0; j < row.length; j++) total += (row[j] *= weight) ** 2;
  });
  const turned = transposed(sampled);
  const random = new Random(1);
  for (let attempt = 0; ; attempt++) {
    const start = emptyRows(Math.min(SUBSPACES[attempt], basis.size), rowCount(sampled));
    start.values.forEach((_, i) => (start.values[i] = random.normal()));
    const images = orthonormal(pairwise(orthonormal(pairwise(start, turned)), sampled));
    // Twice, since one pass in single precision leaves the weak directions askew.
    const subspace = orthonormal(orthonormal(pairwise(images, turned)));
    const modes = principalAxes(pairwise(subspace, sampled));
    const counts = shares.map((share) => {
      let [wanted, count] = [share * total, 0];
      while (count < modes.length && (wanted > 0 || count % 2 === 1)) wanted -= modes[count++].energy;
      return count;
    });
    const needed = Math.max(...counts);
    if (needed > USABLE_SHARE * SUBSPACES[attempt] && attempt < SUBSPACES.length - 1) continue;
    const axes = rowsOf(modes.slice(0, needed).map(({ axis }) => axis));
    return { mixtures: pairwise(axes, transposed(subspace)), counts };
  }
}

/** As `coherentKernels`, for any projector. */
export function generalKernels(
  projector: Projector,
  defocusNm: number,
  windowNm: number,
  shares: readonly number[],
): Kernels {
  const step = latticeStep(projector, windowNm);
  const basis = new Basis(projector, defocusNm, step);
  const { mixtures, counts } = leadingModes(basis, shares);
  const spectra = Array.from({ length: Math.ceil(rowCount(mixtures) / 2) }, () => new Float32Array(SPECTRUM_FLOATS));
  const lattice = halfPlane(basis.band / step, 0);
  for (let first = 0; first < lattice.length; first += BATCH) {
    const batch = lattice.slice(first, first + BATCH);
    const mixed = pairwise(basis.at(batch.map(([x, y]) => [x * step, y * step])), mixtures);
    batch.forEach(([x, y], i) => {
      const [re, im] = [rowOf(mixed, 2 * i), rowOf(mixed, 2 * i + 1)];
      // Two real kernels share a spectrum, the second times i.
      spectra.forEach((spectrum, pair) => {
        const hasSecond = 2 * pair + 1 < re.length;
        const secondRe = hasSecond ? re[2 * pair + 1] : 0;
        const secondIm = hasSecond ? im[2 * pair + 1] : 0;
        for (let way = 1; way >= -1; way -= 2) {
          const at = spectrumIndex(way * x, way * y);
          spectrum[at] = re[2 * pair] - way * secondIm;
          spectrum[at + 4] = way * im[2 * pair] + secondRe;
        }
      });
    });
  }
  return { spectra, counts: counts.map((count) => Math.ceil(count / 2)) };
}
