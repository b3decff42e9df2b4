// Slices as numbers, and the search for one run of numbers in another.
import { UNSURE } from '../../../base/geometry/slabs.js';

/** The states of a slice's runs as binary digits after a leading 1. An unsure slice matches nothing. */
export function sliceCode(states: readonly number[]): number {
  if (states.includes(UNSURE)) return NaN;
  return states.reduce((code, state, i) => (state === states[i - 1] ? code : 2 * code + state), 1);
}

/** Every place where `target` starts in `codes`, by the method of Knuth, Morris and Pratt. */
export function occurrences(target: readonly number[], codes: readonly number[]): number[] {
  const fallbacks = [0];
  const extend = (matched: number, code: number): number => {
    while (matched > 0 && target[matched] !== code) matched = fallbacks[matched - 1];
    return target[matched] === code ? matched + 1 : 0;
  };
  for (let i = 1; i < target.length; i++) fallbacks.push(extend(fallbacks[i - 1], target[i]));
  const starts: number[] = [];
  for (let i = 0, matched = 0; i < codes.length; i++) {
    matched = extend(matched, codes[i]);
    if (matched === target.length) starts.push(i + 1 - matched);
  }
  return starts;
}
