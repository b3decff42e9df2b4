import { distance } from 'fastest-levenshtein';

/** The candidate that `word` is most likely a slip for, or nothing if none is close. */
export function nearestWord(word: string, candidates: Iterable<string>): string | undefined {
  const typed = word.toLowerCase();
  // Two swapped letters cost two edits. A word that must be retyped whole is not a slip.
  const allowed = Math.min(typed.length - 1, Math.max(2, Math.floor(typed.length / 3)));
  let nearest: string | undefined;
  let least = Infinity;
  for (const candidate of candidates) {
    const known = candidate.toLowerCase();
    // A unit left off or added is one slip, however long it is.
    const differsByUnit = known.startsWith(`${typed}_`) || typed.startsWith(`${known}_`);
    const edits = differsByUnit ? 1 : distance(typed, known);
    if (edits <= allowed && edits < least) [nearest, least] = [candidate, edits];
  }
  return nearest;
}
