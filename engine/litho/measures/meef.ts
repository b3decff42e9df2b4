// MEEF: how much of an error on the mask arrives in the print.
import { unpackRings, type Polygons } from '../../base/geometry/polygons.js';
import type { Print } from '../measurement/reading.js';
import { allocateMask, moveOutlines } from '../opc/quick-opc.js';
import { offsetOf, type Section } from './section.js';

/** In pixels. A whole number of the raster's phases, so that rounding moves every edge alike. */
const MASK_ERROR = 1 / 32;

/** How far each point goes as the edges move outwards by 1. The point of a spike is held back. */
function outwardSteps(outlines: Polygons): number[] {
  return unpackRings(outlines).flatMap((ring) => {
    const normals = Array.from({ length: ring.length / 2 }, (_, i) => {
      const next = (2 * i + 2) % ring.length;
      const [dx, dy] = [ring[next] - ring[2 * i], ring[next + 1] - ring[2 * i + 1]];
      const length = Math.hypot(dx, dy) || 1;
      return [dy / length, -dx / length];
    });
    return normals.flatMap(([x, y], i) => {
      const [beforeX, beforeY] = normals[(i || normals.length) - 1];
      const scale = 1 / Math.max(0.25, 1 + x * beforeX + y * beforeY);
      return [scale * (x + beforeX), scale * (y + beforeY)];
    });
  });
}

/**
 * Images the scan's mask with every edge moved out and in. Not finite where an edge does not print. Unless the print is
 * kept, its nominal image is spoilt.
 */
export function meefsOf(
  { exposure, fragments, mask, unmoved }: Print,
  sections: readonly Section[],
  keepsPrint: boolean,
): number[] {
  if (sections.length === 0) return [];
  const { imager, nominal } = exposure;
  const outlinesMoved = (by: number): Float64Array => {
    const moved = allocateMask(fragments);
    moveOutlines(fragments, new Float64Array(fragments.count).fill(by), moved);
    return moved.xy;
  };
  const [drawn, moved, steps] = [outlinesMoved(0), outlinesMoved(MASK_ERROR), outwardSteps(unmoved)];
  const first = mask.xy.length - steps.length;
  const expose = (way: number): void => {
    const xy = mask.xy.slice();
    for (let i = 0; i < xy.length; i++)
      xy[i] += way * (i < first ? moved[i] - drawn[i] : MASK_ERROR * steps[i - first]);
    imager.setMask({ ...mask, xy });
    imager.expose(nominal.focus);
  };
  const [larger, smaller] = [1, -1].map((way) => {
    expose(way);
    return sections.map(({ edges }) => edges.reduce((sum, edge) => sum + offsetOf(exposure, nominal, edge), 0));
  });
  if (keepsPrint) expose(0);
  return sections.map(({ edges }, i) => (larger[i] - smaller[i]) / (2 * MASK_ERROR * edges.length));
}
