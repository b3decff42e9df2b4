// Which measures tell hotspots from the rest under one process, and where their limits go.
//
// A place's cost is how many false alarms come with finding it. The measures that count share those alarms, and each
// limit lies where its measure has raised its share.
import { meanOf } from '../../../base/statistics.js';
import { FAILING_SIDE, MAX_LIMIT, MEASURE_NAMES, type MeasureName } from '../../../litho/index.js';
import type { SheetReadings } from './worker.js';

/** Each measure's share of the false alarms, relative to the others'. One that is absent does not count. */
export type Mix = Readonly<Partial<Record<MeasureName, number>>>;
export type FittedLimits = Partial<Record<MeasureName, number>>;

/** What a scan checks first of all. Few labels only choose between these. */
const USUAL_MIXES: readonly Mix[] = [{ bridge_nm: 1 }, { pinch_nm: 1 }];
const SHARES = [0, 1 / 16, 1 / 4, 1, 4, 16];
/** A change is taken if it gains this many standard errors, and at least this much of the logarithm of the cost. */
const [MIN_STANDARD_ERRORS, MIN_GAIN] = [1.6, 0.01];
/** As a share of the places that the clean area holds. Fewer false alarms than this are all alike. */
const FEW_ALARMS = 0.01;
/** The strictest and the most lenient limit that a file can hold, but that lengths end at `MAX_LIMIT`. */
const RANGES: Record<MeasureName, readonly [number, number]> = {
  pinch_nm: [1, Infinity],
  bridge_nm: [1, Infinity],
  pullback_nm: [1, Infinity],
  epe_inward_nm: [0.1, Infinity],
  epe_outward_nm: [0.1, Infinity],
  pv_band_nm: [0.1, Infinity],
  nils: [0.01, 20],
  meef: [0.01, 100],
};

/**
 * Whether the first losses are lower than the second, place by place, by more than chance. A loss is the length of a
 * code for the place, so to name one of several `rivals` costs the logarithm of their number.
 */
export function isClearlyLower(losses: readonly number[], others: readonly number[], rivals: number): boolean {
  const gains = losses.map((loss, i) => others[i] - loss);
  const gain = meanOf(gains);
  const variance = meanOf(gains.map((one) => (one - gain) ** 2)) / (gains.length - 1);
  return gain > Math.max(MIN_GAIN, MIN_STANDARD_ERRORS * Math.sqrt(variance) + Math.log(rivals) / gains.length);
}

/** How many of the values, which come worst first, are at least as bad. */
function countFrom(values: Float64Array, badness: number): number {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle] >= badness) low = middle + 1;
    else high = middle;
  }
  return low;
}

const entriesOf = (mix: Mix): [MeasureName, number][] =>
  MEASURE_NAMES.flatMap((name): [MeasureName, number][] => (mix[name] ? [[name, mix[name]]] : []));
const totalOf = (mix: Mix): number => entriesOf(mix).reduce((sum, [, share]) => sum + share, 0);

export class LimitFit {
  /** For each measure, how many alarms fail at any limit, such as shorts and opens. */
  private readonly certain: Record<string, number> = {};
  /** For each measure and place, how many other alarms are as bad. Infinite if no limit finds the place. */
  private readonly ranks: Record<string, Float64Array> = {};
  private readonly isCertain: Uint8Array;
  private readonly certainAlarms: number;

  /** `cleanPlaces` is how many places of a hotspot's size the clean area holds: the cost of flagging everything. */
  constructor(
    readonly readings: SheetReadings,
    private readonly resolutionNm: number,
    readonly cleanPlaces: number,
  ) {
    this.isCertain = new Uint8Array(readings.measures.nils.places.length);
    for (const name of MEASURE_NAMES) {
      const { places, alarms } = readings.measures[name];
      const [strictest, mildest] = this.badnessRange(name);
      this.certain[name] = name in readings.usual ? countFrom(alarms, mildest) : 0;
      this.ranks[name] = places.map((badness) =>
        badness > strictest ? Math.max(0, countFrom(alarms, badness) - this.certain[name]) : Infinity,
      );
      if (name in readings.usual) places.forEach((badness, i) => (this.isCertain[i] ||= +(badness >= mildest)));
    }
    this.certainAlarms = Object.values(this.certain).reduce((a, b) => a + b);
  }

  /** Besides the alarms that no limit spares. */
  costsOf(mix: Mix, places: readonly number[]): number[] {
    const [entries, total] = [entriesOf(mix), totalOf(mix)];
    return places.map((place) => {
      let cost = this.isCertain[place] ? 0 : Infinity;
      for (const [name, share] of entries) cost = Math.min(cost, ((this.ranks[name][place] + 0.5) * total) / share);
      return cost;
    });
  }

  /** What a search makes small. A hotspot that costs ten times as many alarms counts a fixed amount more. */
  lossesOf(mix: Mix, hotspots: readonly number[]): number[] {
    const { cleanPlaces, certainAlarms } = this;
    return this.costsOf(mix, hotspots).map((cost) =>
      Math.log(Math.min(cleanPlaces, cost) + certainAlarms + 1 + FEW_ALARMS * cleanPlaces),
    );
  }

  /** From the better of the usual mixes, one change after another while each is a clear gain. */
  bestMix(hotspots: readonly number[]): Mix {
    const ranked = (mixes: readonly Mix[]): { mix: Mix; losses: number[] }[] =>
      mixes
        .map((mix) => ({ mix, losses: this.lossesOf(mix, hotspots) }))
        .sort((a, b) => meanOf(a.losses) - meanOf(b.losses));
    let [best] = ranked(USUAL_MIXES);
    for (;;) {
      const { mix: now, losses: known } = best;
      const changes = MEASURE_NAMES.flatMap((name): Mix[] => [
        { [name]: 1 },
        ...SHARES.map((share) => ({ ...now, [name]: share })),
      ]).filter((mix) => totalOf(mix) > 0);
      const next = ranked(changes).find(({ losses }) => isClearlyLower(losses, known, MEASURE_NAMES.length));
      if (!next) return now;
      best = next;
    }
  }

  /**
   * The cost at which a new hotspot is found with the chance `recall`: it is above the k-th of n known ones with a
   * chance of 1 − k / (n + 1). Hotspots that cost as much as flagging everything are given up.
   */
  budgetFor(mix: Mix, hotspots: readonly number[], recall: number): number {
    const costs = this.costsOf(mix, hotspots)
      .filter((cost) => cost < this.cleanPlaces)
      .sort((a, b) => a - b);
    return costs[Math.min(costs.length, Math.ceil(recall * (hotspots.length + 1) - 1e-9)) - 1] ?? 0;
  }

  usualLimits(): FittedLimits {
    const { usual } = this.readings;
    return { ...usual, epe_inward_nm: usual.pullback_nm, epe_outward_nm: usual.pullback_nm };
  }

  /** A measure that does not count keeps its usual limit, or gets a milder one if that raises false alarms. */
  limitsFor(mix: Mix, hotspots: readonly number[], budget: number): FittedLimits {
    const { measures } = this.readings;
    const usualOf = this.usualLimits();
    const limits: FittedLimits = {};
    for (const name of MEASURE_NAMES) {
      const [share = 0, plain, side] = [mix[name], usualOf[name], FAILING_SIDE[name]];
      if (share === 0 && plain === undefined) continue;
      const { alarms, places } = measures[name];
      const [strictest, mildest] = this.badnessRange(name);
      const allowed = Math.max(0, Math.floor((budget * share) / totalOf(mix) - 0.5 + 1e-9));
      const spared = Math.max(strictest, alarms[this.certain[name] + allowed] ?? -Infinity);
      const weakestFound = hotspots.reduce(
        (least, i) => (places[i] > spared ? Math.min(least, places[i]) : least),
        Infinity,
      );
      const justPast = spared + 0.01 * Math.abs(spared);
      // Where a gap lies between the hotspots and the rest, its middle is safest.
      const badness =
        share > 0 && weakestFound < mildest
          ? (spared + weakestFound) / 2
          : Math.max(justPast, side * (plain ?? side * justPast));
      limits[name] = +(side * Math.min(mildest, badness)).toPrecision(4);
    }
    return limits;
  }

  /** Markers of different measures at one place count as several. */
  alarmsAt(limits: FittedLimits): number {
    return entriesOf(limits).reduce(
      (sum, [name, limit]) => sum + countFrom(this.readings.measures[name].alarms, FAILING_SIDE[name] * limit),
      0,
    );
  }

  foundAt(limits: FittedLimits, places: readonly number[]): number {
    const entries = entriesOf(limits);
    return places.filter((i) =>
      entries.some(([name, limit]) => this.readings.measures[name].places[i] >= FAILING_SIDE[name] * limit),
    ).length;
  }

  private badnessRange(name: MeasureName): number[] {
    const [least, most] = RANGES[name];
    const ends = [least, most === Infinity ? Math.floor(MAX_LIMIT * this.resolutionNm) : most];
    return FAILING_SIDE[name] > 0 ? ends : [-ends[1], -ends[0]];
  }
}
