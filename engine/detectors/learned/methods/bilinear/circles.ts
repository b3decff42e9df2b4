// Concentric-circle sampling: a matrix with a row for each circle, and a column for each direction.
import { SOLID, type Slabs } from '../../../../base/geometry/slabs.js';
import type { Pose } from '../../../../ml/index.js';

/** The circles' radii, in the paper's nanometres. */
export const RADII = [10, 20, 30, 40, 50, ...Array.from({ length: 28 }, (_, i) => 60 + 20 * i)];
export const DIRECTIONS = 16;
const DISC_RADIUS = 2;
const SAMPLES = RADII.flatMap((radius) =>
  Array.from({ length: DIRECTIONS }, (_, i) => (2 * Math.PI * i) / DIRECTIONS).map((angle) => ({
    u: radius * Math.cos(angle),
    v: radius * Math.sin(angle),
  })),
);

const underArc = (x: number): number => (x * Math.sqrt(1 - x * x) + Math.asin(x)) / 2;

/** The signed area that the unit disc shares with the rectangle from its middle to a point. */
function areaTo(x: number, y: number): number {
  const [across, up] = [Math.min(1, Math.abs(x)), Math.min(1, Math.abs(y))];
  const corner = Math.sqrt(1 - up * up);
  const area = across <= corner ? across * up : corner * up + underArc(across) - underArc(corner);
  return Math.sign(x) * Math.sign(y) * area;
}

/** The share of a disc that shapes cover. */
export function discCoverage(slabs: Slabs, x: number, y: number, radius: number): number {
  const { xs, ys, states } = slabs;
  let area = 0;
  for (let slab = slabs.slabAt(y - radius); ys[slab] < y + radius; slab++) {
    const low = (ys[slab] - y) / radius;
    const high = (ys[slab + 1] - y) / radius;
    for (let at = slabs.fragmentAt(slab, x - radius); xs[at] < x + radius; at++) {
      if (states[at] !== SOLID) continue;
      const left = (xs[at] - x) / radius;
      const right = (xs[at + 1] - x) / radius;
      if (low <= -1 && left <= -1 && high >= 1 && right >= 1) return 1;
      area += areaTo(right, high) - areaTo(left, high) - areaTo(right, low) + areaTo(left, low);
    }
  }
  return area / Math.PI;
}

/** `unit` is the slabs' length for one of the paper's nanometres. */
export function sampleCircles(slabs: Slabs, { x, y, ux, uy, hand }: Pose, unit: number, matrix: Float32Array): void {
  for (let i = 0; i < SAMPLES.length; i++) {
    const u = SAMPLES[i].u * unit;
    const v = SAMPLES[i].v * unit * hand;
    matrix[i] = discCoverage(slabs, x + u * ux - v * uy, y + u * uy + v * ux, DISC_RADIUS * unit);
  }
}
