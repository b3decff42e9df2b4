// Clips of vertical lines at a pitch of 200 and a random phase. The hotspots' spaces are narrow.
import { packRings } from '../../engine/base/geometry/polygons.js';
import { Random } from '../../engine/base/random.js';
import type { ClipClassifier } from '../../engine/detectors/learned/frameworks/clips/classifier.js';

export const CLIP = { left: 0, bottom: 0, right: 1200, top: 1200 };

export function lineClips({ encode }: ClipClassifier, seed: number) {
  const random = new Random(seed);
  function lines(width: number) {
    const phase = random.below(40);
    const lefts = Array.from({ length: 7 }, (_, i) => 200 * i - phase);
    const rings = lefts.map((x) => [x, 0, x + width, 0, x + width, 1200, x, 1200]);
    return { image: encode(packRings(rings), CLIP), edited: encode(packRings(rings.slice(1)), CLIP) };
  }
  return (count: number) => ({
    hotspots: Array.from({ length: count }, () => lines(170)),
    clean: Array.from({ length: count }, () => lines(90)),
  });
}
