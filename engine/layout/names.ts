const UTF8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
const COMPARED_CHARACTERS = 200;

/** Neither format says how to read bytes outside ASCII. Current tools write UTF-8, older ones Latin-1. */
export function decodeName(bytes: Buffer, start: number, end: number): string {
  const latin = bytes.toString('latin1', start, end);
  if (!/[\x80-\xff]/.test(latin)) return latin;
  try {
    return UTF8.decode(bytes.subarray(start, end));
  } catch {
    return latin;
  }
}

/** The names that share the most pairs of letters with the wanted one (Dice's coefficient), best first. */
export function nearestNames(wanted: string, names: readonly string[], count: number): string[] {
  const wantedPairs = letterPairs(wanted);
  return names
    .map((name) => {
      const pairs = letterPairs(name);
      const common = [...pairs].filter((pair) => wantedPairs.has(pair)).length;
      return { name, likeness: common / (pairs.size + wantedPairs.size) };
    })
    .filter(({ likeness }) => likeness > 0)
    .sort((a, b) => b.likeness - a.likeness)
    .slice(0, count)
    .map(({ name }) => name);
}

function letterPairs(name: string): Set<string> {
  const padded = ` ${name.slice(0, COMPARED_CHARACTERS).toLowerCase()} `;
  return new Set(Array.from({ length: padded.length - 1 }, (_, at) => padded.slice(at, at + 2)));
}
