// A user's own kernels, given on the frequency lattice of some field, moved to the lattice of our window.
import { pairwise } from '../../base/kernels/pairwise.js';
import { rowsOf } from '../../base/kernels/rows.js';
import { SPECTRUM_FLOATS, spectrumIndex } from '../../base/kernels/window-kernels.js';
import type { TabulatedKernel } from '../process/process.js';

/** The largest |fx| or |fy| in the tables, per nanometre, with half a step to spare. */
export function tableBand(kernels: readonly TabulatedKernel[], fieldNm: number): number {
  let reach = 0;
  for (const { re, im } of kernels) {
    const middle = (re.length - 1) / 2;
    re.forEach((values, row) =>
      values.forEach((value, column) => {
        if (value !== 0 || im[row][column] !== 0)
          reach = Math.max(reach, Math.abs(row - middle), Math.abs(column - middle));
      }),
    );
  }
  return (reach + 0.5) / fieldNm;
}

/** λ/NA as the kernels imply it: their energy, relative to that at zero frequency, is the pupil's area. */
export function impliedResolutionNm(kernels: readonly TabulatedKernel[], fieldNm: number): number {
  let [total, clear] = [0, 0];
  for (const { weight, re, im } of kernels) {
    const middle = (re.length - 1) / 2;
    clear += weight * (re[middle][middle] ** 2 + im[middle][middle] ** 2);
    for (const value of [...re.flat(), ...im.flat()]) total += weight * value ** 2;
  }
  return fieldNm / Math.sqrt(total / clear / Math.PI);
}

const sinc = (x: number): number => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));

/** In space, the kernel is one period of the field and zero beyond it. In frequency that is sinc interpolation. */
export function resampleKernel(
  kernel: TabulatedKernel,
  fieldNm: number,
  windowNm: number,
  reach: number,
): Float32Array {
  const middle = (kernel.re.length - 1) / 2;
  const weights = rowsOf(
    Array.from({ length: 2 * reach + 1 }, (_, i) =>
      kernel.re.map((_, j) => sinc(((i - reach) * fieldNm) / windowNm - (j - middle))),
    ),
  );
  const scale = Math.sqrt(kernel.weight);
  const spectrum = new Float32Array(SPECTRUM_FLOATS);
  [kernel.re, kernel.im].forEach((table, part) => {
    // Along x, and then along y.
    const { values } = pairwise(weights, pairwise(weights, rowsOf(table)));
    for (let fy = -reach, at = 0; fy <= reach; fy++) {
      for (let fx = -reach; fx <= reach; fx++) spectrum[spectrumIndex(fx, fy) + 4 * part] = scale * values[at++];
    }
  });
  return spectrum;
}
