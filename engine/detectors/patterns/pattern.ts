// A pattern, checked and made ready for matching.
import { ANY_LAYER, PatternFault, type Entry } from './entry.js';
import { dissect, type Dissected } from './fixed/dissect.js';
import { drawnOf } from './fixed/drawn.js';
import { sliceRanges, type Sliced } from './range/cutting-slices.js';

export interface Pattern {
  readonly entry: Entry;
  /** It is looked for where the first of these is checked. */
  readonly layers: readonly string[];
  /** Plain data. */
  readonly form: Dissected | Sliced;
}

const FIXED_KEYS = ['shapes', 'window', 'tolerance', 'partial', 'dont_care', 'other_layers'] as const;
const RANGE_KEYS = ['rectangles', 'ranges', 'open'] as const;

/** Throws a PatternFault if nothing could match it. */
export function patternOf(entry: Entry): Pattern {
  const [fixedKey, rangeKey] = [FIXED_KEYS, RANGE_KEYS].map((keys) => keys.find((key) => entry[key] !== undefined));
  if (fixedKey && rangeKey) {
    throw new PatternFault(`${fixedKey} is for a pattern of shapes, and ${rangeKey} for one of ranges. Keep one kind`);
  }
  const layers = [entry.layer, ...(entry.other_layers ?? []).map(({ layer }) => layer)];
  if (new Set(layers).size < layers.length) throw new PatternFault('it lists a layer twice');
  if (layers.indexOf(ANY_LAYER) > 0) throw new PatternFault(`only its first layer can be "${ANY_LAYER}"`);
  return { entry, layers, form: rangeKey ? sliceRanges(entry) : dissect(drawnOf(entry)) };
}
