// The note on a library's patterns that a scan did not look for.
import { basename } from 'node:path';
import { shortList } from '../../base/text.js';
import { ANY_LAYER, type PatternLibrary } from '../../detectors/index.js';
import { maskName } from '../../layout/index.js';
import { codedNote, counted, type Note } from '../../report/index.js';
import type { Check } from './check.js';
import { layersOf, libraryOf } from './stages.js';

/** A clean run says nothing about patterns whose layer it did not check. */
export function notesOnUnusedPatterns(checks: readonly Check[]): Note[] {
  const masksOf = (library: PatternLibrary): string[] =>
    checks
      .filter(({ detectors }) => libraryOf(detectors) === library)
      .map(({ mask, statedMask = mask }) => maskName(statedMask));
  return [...new Set(checks.flatMap(({ detectors }) => libraryOf(detectors) ?? []))].flatMap((library) => {
    const checked = [ANY_LAYER, ...masksOf(library)];
    const patterns = library.patterns.filter(({ layers }) => !checked.includes(layers[0]));
    if (patterns.length === 0) return [];
    const layers = shortList(layersOf({ ...library, patterns }));
    const unused = `${counted(patterns.length, 'pattern')} of ${basename(library.path)}`;
    return [codedNote('unused-patterns', `Not looked for, as they are for other layers (${layers}): ${unused}.`)];
  });
}
