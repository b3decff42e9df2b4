// Textbook Fourier transforms for the reference simulator, which shares no arithmetic with the engine.

/** A square table of complex numbers, row by row. Frequency k sits at index k modulo `side`. */
export interface ComplexGrid {
  readonly side: number;
  readonly re: Float64Array;
  readonly im: Float64Array;
}

export const complexGrid = (side: number): ComplexGrid => ({
  side,
  re: new Float64Array(side * side),
  im: new Float64Array(side * side),
});

export const frequencyIndex = ({ side }: ComplexGrid, kx: number, ky: number) =>
  (ky & (side - 1)) * side + (kx & (side - 1));

/** Radix-2 transform down every column at once (Cooley and Tukey, Math. Comp. 1965). */
function transformColumns({ side, re, im }: ComplexGrid, sign: number) {
  for (let row = 1, reversed = 0; row < side; row++) {
    let bit = side >> 1;
    for (; reversed & bit; bit >>= 1) reversed ^= bit;
    reversed ^= bit;
    if (row >= reversed) continue;
    for (let a = row * side, b = reversed * side; a < (row + 1) * side; a++, b++) swap(re, im, a, b);
  }
  for (let half = 1; half < side; half *= 2) {
    for (let k = 0; k < half; k++) {
      const cos = Math.cos((Math.PI * k) / half);
      const sin = sign * Math.sin((Math.PI * k) / half);
      for (let row = k; row < side; row += 2 * half) {
        for (let a = row * side, b = a + half * side, end = a + side; a < end; a++, b++) {
          const turnedRe = re[b] * cos - im[b] * sin;
          const turnedIm = re[b] * sin + im[b] * cos;
          re[b] = re[a] - turnedRe;
          im[b] = im[a] - turnedIm;
          re[a] += turnedRe;
          im[a] += turnedIm;
        }
      }
    }
  }
}

function swap(re: Float64Array, im: Float64Array, a: number, b: number) {
  const keptRe = re[a];
  const keptIm = im[a];
  re[a] = re[b];
  im[a] = im[b];
  re[b] = keptRe;
  im[b] = keptIm;
}

/** Replaces the grid by Σ value · exp(sign · 2πi k·n / side). The side is a power of two. */
export function transform(grid: ComplexGrid, sign: 1 | -1) {
  const { side, re, im } = grid;
  for (let axis = 0; axis < 2; axis++) {
    transformColumns(grid, sign);
    for (let y = 0; y < side; y++) for (let x = 0; x < y; x++) swap(re, im, y * side + x, x * side + y);
  }
}

/**
 * The exact Fourier series, up to `reach` orders, of rings `[x0, y0, x1, y1, …]` that repeat with `period`. Outlines
 * run counter-clockwise, holes clockwise. By Green's theorem the edge from a to b adds
 * (k × d) / |k|² · (exp(-ik·a) - exp(-ik·b)) / (k·d), with d = b - a.
 */
export function polygonSeries(rings: readonly ArrayLike<number>[], period: number, reach: number): ComplexGrid {
  const series = complexGrid(2 ** Math.ceil(Math.log2(2 * reach + 1)));
  const waves = (position: number) =>
    [Math.cos, Math.sin].map((part) =>
      Float64Array.from({ length: 2 * reach + 1 }, (_, i) => part(-2 * Math.PI * (i - reach) * position)),
    );
  for (const ring of rings) {
    const corners = Array.from({ length: ring.length / 2 }, (_, p) => {
      const [x, y] = [ring[2 * p] / period, ring[2 * p + 1] / period];
      return { x, y, waves: [...waves(x), ...waves(y)] };
    });
    corners.forEach((a, p) => addEdge(series, reach, a, corners[(p + 1) % corners.length]));
  }
  return series;
}

interface Vertex {
  x: number;
  y: number;
  waves: Float64Array[];
}

function addEdge(series: ComplexGrid, reach: number, a: Vertex, b: Vertex) {
  const [dx, dy] = [b.x - a.x, b.y - a.y];
  const [axRe, axIm, ayRe, ayIm] = a.waves;
  const [bxRe, bxIm, byRe, byIm] = b.waves;
  series.re[0] += (a.x * b.y - a.y * b.x) / 2;
  for (let ky = -reach, j = 0; ky <= reach; ky++, j++) {
    for (let kx = -reach, i = 0; kx <= reach; kx++, i++) {
      if (kx === 0 && ky === 0) continue;
      const across = (kx * dy - ky * dx) / (2 * Math.PI * (kx * kx + ky * ky));
      const along = 2 * Math.PI * (kx * dx + ky * dy);
      const aRe = axRe[i] * ayRe[j] - axIm[i] * ayIm[j];
      const aIm = axRe[i] * ayIm[j] + axIm[i] * ayRe[j];
      const at = frequencyIndex(series, kx, ky);
      if (Math.abs(along) < 1e-7) {
        series.re[at] -= across * aIm;
        series.im[at] += across * aRe;
      } else {
        series.re[at] += (across / along) * (aRe - bxRe[i] * byRe[j] + bxIm[i] * byIm[j]);
        series.im[at] += (across / along) * (aIm - bxRe[i] * byIm[j] - bxIm[i] * byRe[j]);
      }
    }
  }
}
