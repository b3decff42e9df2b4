// A pattern, checked and made ready for matching.
import { ANY_LAYER, PatternError, type PatternEntry } from './entry.js';
import { dissect, type FixedForm } from './fixed/dissect.js';
import { geometryOf } from './fixed/geometry.js';
import { sliceRanges, type RangeForm } from './range/cutting-slices.js';

export interface Pattern {
  readonly entry: PatternEntry;
  /** The pattern is searched for wherever the first of these layers is checked. */
  readonly layers: readonly string[];
  /** Plain data, so that it can be sent to workers as JSON. */
  readonly form: FixedForm | RangeForm;
}

const FIXED_KEYS = ['shapes', 'window', 'tolerance', 'partial', 'dont_care', 'other_layers'] as const;
const RANGE_KEYS = ['rectangles', 'ranges', 'open'] as const;

/** Throws a PatternError if nothing could match the entry. */
export function patternOf(entry: PatternEntry): Pattern {
  const [fixedKey, rangeKey] = [FIXED_KEYS, RANGE_KEYS].map((keys) => keys.find((key) => entry[key] !== undefined));
  if (fixedKey && rangeKey) {
    throw new PatternError(`${fixedKey} is for a pattern of shapes, and ${rangeKey} for one of ranges. Keep one kind`);
  }
  const layers = [entry.layer, ...(entry.other_layers ?? []).map(({ layer }) => layer)];
  if (new Set(layers).size < layers.length) throw new PatternError('it lists a layer twice');
  if (layers.indexOf(ANY_LAYER) > 0) throw new PatternError(`only its first layer can be "${ANY_LAYER}"`);
  return { entry, layers, form: rangeKey ? sliceRanges(entry) : dissect(geometryOf(entry)) };
}
