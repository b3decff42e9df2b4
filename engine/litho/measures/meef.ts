// MEEF: how much of an error on the mask arrives in the print.
import type { Print } from '../measurement/reading.js';
import { allocateMask, moveOutlines } from '../opc/quick-opc.js';
import { offsetOf, type Section } from './section.js';

/** In pixels. A whole number of the raster's phases, so that rounding moves every edge alike. */
const MASK_ERROR = 1 / 32;

/**
 * Images the scan's mask with every edge moved out and in. Not finite where an edge does not print. Unless the print is
 * kept, its nominal image is spoilt.
 */
export function meefsOf(
  { exposure, fragments, mask }: Print,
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
  const [unmoved, moved] = [outlinesMoved(0), outlinesMoved(MASK_ERROR)];
  const expose = (way: number): void => {
    const xy = mask.xy.slice();
    for (let i = 0; i < xy.length; i++) xy[i] += way * (moved[i] - unmoved[i]);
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
