// Near twins: places that pass, are of one family, and score within a few per cent of the weakest of them.
// Scores are counted in fixed bands, so that the tables of windows and of shards add up to that of the whole layer.
import type { TwinBand, WeakSpot } from '../../report/index.js';

/** In the logarithm of the score. Copies of a pattern differ by about one band. */
const BAND_WIDTH = 0.0125;
export const TWIN_BANDS = 4;

export const bandOf = (score: number): number => Math.floor(Math.log(Math.max(score, 1e-4)) / BAND_WIDTH);

/** Some entries turn out to be of one class, so a few more are looked at than are listed. */
export const entriesFor = (count: number): number => count + Math.ceil(count / 3);

/** Takes places from the weakest on, and tells which entry each belongs to. */
export class TwinGrouping {
  private readonly latest = new Map<string, { band: number; entry: number }>();
  private count = 0;
  private lastBand = -Infinity;

  constructor(private readonly wanted: number) {}

  /** Whether this band and all later ones lie past the wanted entries and their twins. */
  isPast(band: number): boolean {
    return band < this.lastBand;
  }

  entryOf(family: string, band: number): number {
    const known = this.latest.get(family);
    if (known && band >= known.band - TWIN_BANDS) return known.entry;
    this.latest.set(family, { band, entry: this.count });
    if (++this.count === this.wanted) this.lastBand = band - TWIN_BANDS;
    return this.count - 1;
  }
}

type Ranked = Pick<TwinBand, 'score' | 'x_um' | 'y_um' | 'layer'>;

const byText = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

export const weakestFirst = (a: Ranked, b: Ranked): number =>
  b.score - a.score || a.y_um - b.y_um || a.x_um - b.x_um || byText(a.layer, b.layer);

/** One layer's places by family and band: how many there are, and the weakest. */
export class TwinTable {
  private readonly bands = new Map<string, TwinBand>();

  add(band: TwinBand): void {
    const key = `${bandOf(band.score)} ${band.family}`;
    const known = this.bands.get(key);
    const weakest = known && weakestFirst(known, band) <= 0 ? known : band;
    this.bands.set(key, { ...weakest, count: band.count + (known?.count ?? 0) });
  }

  /** The bands of each entry, weakest first. Past the wanted entries come those that may be twins in a larger table. */
  entries(wanted: number): TwinBand[][] {
    const grouping = new TwinGrouping(wanted);
    const entries: TwinBand[][] = [];
    for (const band of [...this.bands.values()].sort((a, b) => weakestFirst(a, b) || byText(a.family, b.family))) {
      if (grouping.isPast(bandOf(band.score))) break;
      (entries[grouping.entryOf(band.family, bandOf(band.score))] ??= []).push(band);
    }
    return entries;
  }
}

/** The first `count` classes among the entries whose weakest place has been described. */
export function weakSpotsOf(entries: readonly (readonly TwinBand[])[], count: number): WeakSpot[] {
  const byClass = new Map<string, WeakSpot>();
  for (const bands of entries.slice(0, entriesFor(count))) {
    const [{ spot }] = bands;
    if (!spot) continue;
    const known = byClass.get(spot.class);
    byClass.set(spot.class, {
      ...(known ?? spot),
      count: bands.reduce((sum, band) => sum + band.count, known?.count ?? 0),
    });
  }
  return [...byClass.values()].slice(0, count);
}
