// Spends free room on a report's weak spots: first the listed places, weakest first, and then their near twins.
import { groupBy } from '../../base/collections.js';
import { boxFromUm, rounded } from '../../base/units.js';
import { ShapeEdits } from '../../layout/index.js';
import type { Hint, Report, WeakSpot } from '../../report/index.js';
import { noFix, wordFix } from './hint-text.js';
import type { LayerRepair } from './layer-repair.js';
import type { MarginGuard } from './margin-repair.js';
import type { Repairs } from './repairs.js';
import { MIN_GAIN, reportedWidening, type Place } from './risks.js';
import { NoRulesError } from './setup.js';
import { TwinFinder } from './twin-finder.js';

/** The widenings and sizes are those of the layout as it was scanned, and with all the fixes made. */
export interface FixedWeakSpot extends Pick<WeakSpot, 'x_um' | 'y_um' | 'layer' | 'kind' | 'class' | 'count'>, Hint {
  /** How many of its `count` places have gained. */
  readonly improved: number;
  /** The twins that took moves of their own. */
  readonly twins: readonly (Pick<WeakSpot, 'x_um' | 'y_um'> & Hint)[];
}

export const DEFAULT_TWINS = 20;
/** Twins are alike, so after this many in a row with no fix the rest are not tried. */
const MAX_FAILURES = 5;

const AS_SCANNED = new ShapeEdits();

interface Entry {
  readonly spot: WeakSpot;
  readonly place: Place & { score: number };
  /** Nothing if no edge of the layer may move. */
  readonly repair?: LayerRepair;
  readonly hint: Hint;
  /** The twins that were found, with the fix of each that got one. */
  readonly twins: { place: Place; hint?: Hint }[];
}

export class WeakSpotFixer {
  private readonly guard: MarginGuard;
  private readonly finders = new Map<string, TwinFinder>();
  private readonly entries: Entry[] = [];

  constructor(
    private readonly report: Report,
    private readonly repairs: Repairs,
  ) {
    const byLayer = [...groupBy(report.weak_spots ?? [], ({ layer }) => layer)];
    this.guard = {
      baseline: repairs.edits,
      listedWidenings: new Map(
        byLayer.map(([layer, own]) => [layer, Math.max(...own.map(({ widening = 0 }) => widening))]),
      ),
    };
  }

  /** Yields after each search, with how many of twice as many steps as spots are done. */
  *run(spots: readonly WeakSpot[], maxTwins: number): Iterable<number> {
    for (const spot of spots) yield this.entries.push(this.entryOf(spot));
    for (const [i, entry] of this.entries.entries()) {
      yield* this.mendTwins(entry, maxTwins, spots.length + i);
      yield spots.length + i + 1;
    }
  }

  /** A later fix may help an earlier place too, so all is measured at the end. */
  get results(): FixedWeakSpot[] {
    const { edits } = this.repairs;
    const toUm = (dbu: number): number => rounded(dbu * this.report.summary.dbu_um, 4);
    return this.entries.map(({ spot, place, repair, hint, twins }) => {
      const { x_um, y_um, layer, kind, count, widening } = spot;
      const entry = { x_um, y_um, layer, kind, class: spot.class, count };
      if (!repair || (hint.outcome === 'none' && !this.hasGained(repair, place)))
        return { ...entry, ...hint, before_widening: widening, improved: 0, twins: [] };
      const [before, after] = [AS_SCANNED, edits].map((some) =>
        reportedWidening(repair.margins.wideningAt(place, some)),
      );
      const measured: Omit<Hint, 'text'> = {
        outcome: 'improved',
        moves: hint.moves,
        patches: hint.patches,
        ...repair.margins.sizesAt(place, AS_SCANNED, edits),
        before_widening: before,
        after_widening: after,
      };
      return {
        ...entry,
        ...measured,
        text: wordFix(kind, measured),
        improved: 1 + twins.filter((twin) => this.hasGained(repair, twin.place)).length,
        twins: twins.flatMap((twin) =>
          twin.hint ? { x_um: toUm(twin.place.x), y_um: toUm(twin.place.y), ...twin.hint } : [],
        ),
      };
    });
  }

  private placeOf({ kind, x_um, y_um, score }: WeakSpot): Entry['place'] {
    const { dbu_um } = this.report.summary;
    return { kind, x: x_um / dbu_um, y: y_um / dbu_um, score };
  }

  private entryOf(spot: WeakSpot): Entry {
    const entry = { spot, place: this.placeOf(spot), twins: [] };
    let repair: LayerRepair | undefined;
    try {
      repair = this.repairs.of(spot.layer);
    } catch (error) {
      if (!(error instanceof NoRulesError)) throw error;
      return { ...entry, hint: noFix("the layer's minimum width and space are not known") };
    }
    const refusal = repair?.setup.refusal;
    if (!repair || refusal) return { ...entry, hint: noFix(refusal ?? 'the simulator did not check its layer') };
    const isDone = this.hasGained(repair, entry.place);
    return { ...entry, repair, hint: isDone ? BY_ANOTHER_FIX : this.improve(repair, spot.layer, entry.place) };
  }

  /** If the listed place has no fix, a rescan lists it whatever becomes of its twins. */
  private *mendTwins({ spot, place, repair, twins }: Entry, maxTwins: number, done: number): Iterable<number> {
    if (!repair || spot.count === 1 || !this.hasGained(repair, place)) return;
    let [searches, failures] = [0, 0];
    for (const twin of this.finderOf(spot.layer, repair).twinsOf(place)) {
      // The edit of a cell serves its other placements.
      if (this.hasGained(repair, twin)) twins.push({ place: twin });
      else if (searches++ === maxTwins || failures === MAX_FAILURES) return;
      else {
        const hint = this.improve(repair, spot.layer, twin);
        failures = hint.outcome === 'none' ? failures + 1 : 0;
        twins.push({ place: twin, hint: hint.outcome === 'none' ? undefined : hint });
      }
      if (twins.length === spot.count - 1) return;
      yield done;
    }
  }

  private improve({ margins }: LayerRepair, layer: string, place: Place): Hint {
    const { hint, edits } = margins.improve(place, this.repairs.edits, this.guard);
    return !edits || this.repairs.keep(layer, edits)
      ? hint
      : noFix('it would edit a shape that the fix of another mask has edited');
  }

  private hasGained({ margins }: LayerRepair, place: Place): boolean {
    // Edges are not ranked once a fix has made a gauge in their window, which is no gain.
    if (place.kind === 'epe') return false;
    return margins.wideningAt(place, this.repairs.edits) >= MIN_GAIN * margins.wideningAt(place, AS_SCANNED);
  }

  private finderOf(layer: string, { setup }: LayerRepair): TwinFinder {
    const { weak_spots = [], summary } = this.report;
    const places = weak_spots.filter((spot) => spot.layer === layer).map((spot) => this.placeOf(spot));
    const region = summary.region_um ? boxFromUm(summary.region_um, summary.dbu_um) : undefined;
    const finder = this.finders.get(layer) ?? new TwinFinder(setup, places, region);
    this.finders.set(layer, finder);
    return finder;
  }
}

const BY_ANOTHER_FIX: Hint = { outcome: 'improved', text: '', moves: [], patches: [] };
