// Teaches the screen of one process and one pair of rules. Each risk in the lessons is charged to a motif, and the motifs
// that were often seen and never charged are the safe ones.
import { groupBy } from '../../base/collections.js';
import { LESSONS_A_ROUND } from './lessons.js';
import { asTightAs, isBelowRules, MOTIF_COUNT, type Rules } from './motifs.js';
import type { Screen } from './screen.js';
import type { Risk, Study } from './study.js';

/** A motif that was seen less often is unknown. */
const MIN_SEEN = 10;
/** The share of the risks that go uncharged. They are mild ones, and those that would cost the commonest motifs. */
const UNCHARGED = 0.01;
/** The share of a new round's warnings that a finished screen may miss. It may miss no grave one. */
const MAX_MISSED = 0.01;
const MAX_ROUNDS = 4;

/** A risk is charged to the rarest of its motifs. One that has none could be anywhere, so then nothing is safe. */
export function safeMotifs(seen: Uint32Array, risks: readonly Risk[]): Uint8Array {
  const isSafe = Uint8Array.from(seen, (count, motif) => +(count >= MIN_SEEN && !isBelowRules(motif)));
  if (risks.some(({ motifs }) => motifs.length === 0)) return isSafe.fill(0);
  const costOf = (motif: number): number => asTightAs(motif).reduce((sum, one) => sum + isSafe[one] * seen[one], 0);
  const charge = (motif: number): void => asTightAs(motif).forEach((one) => (isSafe[one] = 0));
  const costs = new Map([...new Set(risks.flatMap(({ motifs }) => motifs))].map((motif) => [motif, costOf(motif)]));
  const rarest = ({ motifs }: Risk): number =>
    motifs.reduce((a, b) => ((costs.get(b) ?? 0) < (costs.get(a) ?? 0) ? b : a));
  for (const motif of new Set(risks.filter(({ isGrave }) => isGrave).map(rarest))) charge(motif);
  for (let open = risks.map(rarest); ;) {
    open = open.filter((motif) => isSafe[motif]);
    if (open.length <= UNCHARGED * risks.length) return isSafe;
    // The motif with the most risks for what it costs comes next.
    const shares = [...groupBy(open, (motif) => motif)].map(([motif, { length }]) => ({
      motif,
      share: length / costOf(motif),
    }));
    charge(shares.reduce((a, b) => (b.share > a.share ? b : a)).motif);
  }
}

function passes(isSafe: Uint8Array, risks: readonly Risk[]): boolean {
  const warnings = risks.filter(({ isWarning }) => isWarning);
  const missed = warnings.filter(({ motifs }) => motifs.every((motif) => isSafe[motif]));
  return missed.length <= MAX_MISSED * warnings.length && !missed.some(({ isGrave }) => isGrave);
}

/** Rounds of lessons go on until the screen so far passes on a new one. Nothing if it never does, or finds nothing safe. */
export async function teachScreen(
  rules: Rules,
  study: (lessons: readonly number[]) => Promise<readonly Study[]>,
): Promise<Screen | undefined> {
  const seen = new Uint32Array(MOTIF_COUNT);
  let risks: Risk[] = [];
  let isSafe: Uint8Array | undefined;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const studies = await study(Array.from({ length: LESSONS_A_ROUND }, (_, i) => round * LESSONS_A_ROUND + i));
    const found = studies.flatMap((one) => one.risks);
    const hasPassed = isSafe !== undefined && passes(isSafe, found);
    for (const one of studies) one.seen.forEach((count, motif) => (seen[motif] += count));
    risks = risks.concat(found);
    isSafe = safeMotifs(seen, risks);
    if (!isSafe.includes(1)) return undefined;
    if (hasPassed) return { rules, isSafe };
  }
  return undefined;
}
