// The numbers along the map's left and lower sides.
import type { Box } from '../../base/geometry/box.js';
import { rounded } from '../../base/units.js';
import { html } from './dom.js';

/** On the longer side. */
const MAX_TICKS = 5;

export function axesOf({ left, bottom, right, top }: Box): HTMLElement[] {
  const least = Math.max(right - left, top - bottom) / MAX_TICKS;
  const decade = 10 ** Math.floor(Math.log10(least));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade >= least) ?? 10);
  const ticks = (side: 'left' | 'bottom', from: number, to: number): HTMLElement[] => {
    const first = Math.ceil(from / step);
    return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, i) => {
      const um = (first + i) * step;
      const tick = html('span', { class: `tick ${side === 'left' ? 'x' : 'y'}` }, String(rounded(um, 4) + 0));
      tick.style[side] = `${(100 * (um - from)) / (to - from)}%`;
      return tick;
    });
  };
  return [...ticks('left', left, right), ...ticks('bottom', bottom, top)];
}
