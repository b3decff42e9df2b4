import { suppress, type Detection } from '../../frameworks/regions/boxes.js';

/** A clip's core is this share of each side. */
const CORE = 0.5;
const SUPPRESSED_ABOVE = 0.3;

/** Hotspot non-maximum suppression, best first. Clips that overlap both stay if their cores lie at different places. */
export function suppressByCores(clips: readonly Detection[]): Detection[] {
  return suppress(clips, SUPPRESSED_ABOVE, CORE);
}
