import type { Random } from '../../../../base/random.js';

/** In pitches: each side of the part that is kept lies between these distances from the anchor. */
const [MIN_CUT, MAX_CUT] = [2, 6];

/**
 * Cut-and-paste augmentation: a hotspot's middle in another image's surroundings. With few labels, this stops the
 * network from learning each hotspot's far shapes. `distances` gives each column's distance from the anchor, in
 * pitches.
 */
export function pasteMiddle(
  hotspot: Uint8Array,
  surroundings: Uint8Array,
  distances: readonly number[],
  random: Random,
): Uint8Array {
  const pixels = distances.length;
  const inward = (): number => {
    const cut = MIN_CUT + (MAX_CUT - MIN_CUT) * random.next();
    return distances.findIndex((distance) => distance > -cut);
  };
  const [left, right, bottom, top] = [inward(), pixels - inward(), inward(), pixels - inward()];
  const pasted = Uint8Array.from(surroundings);
  for (let row = bottom; row < top; row++) {
    pasted.set(hotspot.subarray(row * pixels + left, row * pixels + right), row * pixels + left);
  }
  return pasted;
}
