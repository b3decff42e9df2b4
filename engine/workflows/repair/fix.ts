// Fixes the markers of a report, worst class first, and on request its weak spots.
import { setImmediate } from 'node:timers/promises';
import { InputError } from '../../base/io/input-error.js';
import { isSimulated } from '../../detectors/index.js';
import type { Layout, ShapeEdits } from '../../layout/index.js';
import { groupByClass, type Hint, type Marker, type Report, type WeakSpot } from '../../report/index.js';
import { DEFAULT_TWINS, WeakSpotFixer, type FixedWeakSpot } from './fix-weak-spots.js';
import { noFix } from './hint-text.js';
import { Repairs } from './repairs.js';
import type { RepairChoices } from './setup.js';

export interface FixOptions extends RepairChoices {
  /** Fix only the markers and weak spots of these classes. */
  readonly classes?: readonly string[];
  readonly errorsOnly?: boolean;
  /** After the markers, spend free room on the report's weak spots. */
  readonly weakSpots?: boolean;
  /** For how many near twins of each weak spot a fix is searched. */
  readonly twins?: number;
  readonly signal?: AbortSignal;
  /** Each weak spot takes two steps: one for the listed place, and one for its twins. */
  readonly onProgress?: (done: number, total: number, of: 'markers' | 'steps') => void;
}

export type FixedMarker = Pick<Marker, 'x_um' | 'y_um' | 'layer' | 'kind' | 'severity' | 'class'> & Hint;

export interface Fixes {
  readonly markers: readonly FixedMarker[];
  /** Present if they were asked for. */
  readonly weakSpots?: readonly FixedWeakSpot[];
  readonly edits: ShapeEdits;
  /** Full sentences. */
  readonly notes: readonly string[];
}

/** The places of a class are alike, so after this many with no fix the rest are not tried. */
const MAX_FAILURES = 3;

const notSimulated = ({ detector }: Marker): Hint =>
  noFix(`it was found by ${detector}, and only the simulator's faults can be tried again`);

function refuseUnknownClasses({ markers, weak_spots = [] }: Report, { classes = [], weakSpots }: FixOptions): void {
  for (const name of classes.filter((one) => !markers.some((marker) => marker.class === one))) {
    const isWeak = weak_spots.some((spot) => spot.class === name);
    if (isWeak && weakSpots) continue;
    throw new InputError(
      `The report has no marker ${weakSpots ? 'or weak spot ' : ''}of the class ${name}.` +
        (isWeak ? ' It has such a weak spot: add --weak-spots.' : ''),
    );
  }
}

function markersToFix({ markers }: Report, { classes, errorsOnly }: FixOptions): Marker[] {
  return markers.filter(
    (marker) =>
      !marker.waived &&
      !marker.tags.includes('weakest') &&
      (!errorsOnly || marker.severity === 'error') &&
      (classes?.includes(marker.class) ?? true),
  );
}

function weakSpotsToFix({ weak_spots = [] }: Report, { classes }: FixOptions): WeakSpot[] {
  return weak_spots
    .filter((spot) => !spot.waived && (classes?.includes(spot.class) ?? true))
    .sort((a, b) => b.score - a.score);
}

function hintFor(marker: Marker, repairs: Repairs): Hint {
  const repair = isSimulated(marker) ? repairs.of(marker.layer) : undefined;
  if (!repair) return notSimulated(marker);
  const hint = repair.hintFor(marker, true);
  if (repairs.keep(marker.layer, repair.edits)) return hint;
  throw new InputError('Two masks of the report would edit the same shape. Fix them one at a time, with --class.');
}

export async function fix(layout: Layout, report: Report, options: FixOptions): Promise<Fixes> {
  const { summary } = report;
  refuseUnknownClasses(report, options);
  const markers = markersToFix(report, options);
  const simulated = summary.layers.filter(isSimulated);
  const marked = simulated.filter(({ layer }) => markers.some((marker) => marker.layer === layer));
  const repairs = new Repairs(layout, summary, options);
  // Set up even if there is nothing to fix, so that a script learns of missing rules before it first needs them.
  for (const { layer } of marked.length > 0 ? marked : simulated) repairs.of(layer);
  async function advance(...progress: Parameters<Required<FixOptions>['onProgress']>): Promise<void> {
    options.onProgress?.(...progress);
    await setImmediate();
    options.signal?.throwIfAborted();
  }

  const fixed: FixedMarker[] = [];
  for (const group of groupByClass(markers)) {
    const failures: Hint[] = [];
    for (const marker of group.markers) {
      const { x_um, y_um, layer, kind, severity } = marker;
      const hint = failures.length >= MAX_FAILURES ? failures[0] : hintFor(marker, repairs);
      if (hint.outcome === 'none') failures.push(hint);
      else failures.length = 0;
      fixed.push({ x_um, y_um, layer, kind, severity, class: marker.class, ...hint });
      await advance(fixed.length, markers.length, 'markers');
    }
  }

  const fixer = options.weakSpots ? new WeakSpotFixer(report, repairs) : undefined;
  const spots = weakSpotsToFix(report, options);
  for (const done of fixer?.run(spots, options.twins ?? DEFAULT_TWINS) ?? [])
    await advance(done, 2 * spots.length, 'steps');

  const hasOtherDeck = summary.deck_sha256 && summary.deck_sha256 !== options.deck?.sha256;
  return {
    markers: fixed,
    ...(fixer && { weakSpots: fixer.results }),
    edits: repairs.edits,
    notes: hasOtherDeck
      ? [
          'The scan had a deck that this run lacks, so its rules and excluded cells were not heeded. Give it with --deck.',
        ]
      : [],
  };
}
