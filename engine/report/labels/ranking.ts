// How well scores put hotspots above the rest. -Infinity is the score of what was never flagged.

/** What is flagged at this score or above. */
export interface CurvePoint {
  readonly threshold: number;
  readonly hits: number;
  readonly false_alarms: number;
}

interface ScoreGroup {
  readonly score: number;
  readonly hot: number;
  readonly clean: number;
}

/** Each distinct score, from the highest down. */
function* scoreGroups(hotScores: readonly number[], cleanScores: readonly number[]): Iterable<ScoreGroup> {
  const [hot, clean] = [Float64Array.from(hotScores).sort(), Float64Array.from(cleanScores).sort()];
  for (let h = hot.length, c = clean.length; h + c > 0;) {
    const score = Math.max(hot[h - 1] ?? -Infinity, clean[c - 1] ?? -Infinity);
    if (Number.isNaN(score)) throw new Error('A score is NaN.');
    const [hotEnd, cleanEnd] = [h, c];
    while (hot[h - 1] === score) h--;
    while (clean[c - 1] === score) c--;
    yield { score, hot: hotEnd - h, clean: cleanEnd - c };
  }
}

export function hitCurve(hotScores: readonly number[], falseScores: readonly number[]): CurvePoint[] {
  const curve: CurvePoint[] = [];
  let [hits, false_alarms] = [0, 0];
  for (const { score, hot, clean } of scoreGroups(hotScores, falseScores)) {
    hits += hot;
    false_alarms += clean;
    if (score > -Infinity) curve.push({ threshold: score, hits, false_alarms });
  }
  return curve;
}

/** The chance that a hotspot scores above a clean example, a tie counting half (the Mann-Whitney statistic). */
export function areaUnderRoc(hotScores: readonly number[], cleanScores: readonly number[]): number | null {
  if (hotScores.length === 0 || cleanScores.length === 0) return null;
  let [hotAbove, wins] = [0, 0];
  for (const { hot, clean } of scoreGroups(hotScores, cleanScores)) {
    wins += clean * (hotAbove + hot / 2);
    hotAbove += hot;
  }
  return wins / (hotScores.length * cleanScores.length);
}
