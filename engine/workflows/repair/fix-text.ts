// The summary that `engine fix` prints.
import { groupBy } from '../../base/collections.js';
import { rounded } from '../../base/units.js';
import { counted, wordPlace } from '../../report/index.js';
import type { FixedWeakSpot } from './fix-weak-spots.js';
import type { FixedMarker, Fixes } from './fix.js';

const MAX_CLASSES = 20;

export const isErrorLeft = ({ outcome, severity }: FixedMarker): boolean => outcome === 'none' && severity === 'error';

function classLines(markers: readonly FixedMarker[]): string[] {
  const shown =
    markers.find(({ outcome }) => outcome === 'none') ?? markers.find(({ moves }) => moves.length > 0) ?? markers[0];
  const left = markers.filter(({ outcome }) => outcome === 'none').length;
  const places = markers.length > 1 ? `, ${counted(markers.length, 'place')}${left > 0 ? `, ${left} left` : ''}` : '';
  const text = shown.outcome === 'passes' ? 'Cleared by another fix.' : shown.text;
  return [
    `  ${shown.severity} ${shown.layer} ${shown.kind} ${shown.class} at ${wordPlace(shown)}${places}`,
    `    ${text}`,
  ];
}

export interface TotalGain {
  readonly weak_spots: number;
  readonly improved: number;
  /** With the near twins. */
  readonly places: number;
  readonly improved_places: number;
  /** Of the weak spots that improved and can still be measured. Absent if there is none. */
  readonly median_before_widening?: number;
  readonly median_after_widening?: number;
}

const isImproved = ({ outcome }: FixedWeakSpot): boolean => outcome === 'improved';

export function gainOf(spots: readonly FixedWeakSpot[]): TotalGain {
  const improved = spots.filter(isImproved);
  const measured = improved.filter(({ after_widening }) => after_widening !== undefined);
  const medianOf = (key: 'before_widening' | 'after_widening'): number | undefined => {
    const sorted = measured.flatMap((spot) => spot[key] ?? []).sort((a, b) => a - b);
    return sorted.length > 0
      ? rounded((sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2, 2)
      : undefined;
  };
  return {
    weak_spots: spots.length,
    improved: improved.length,
    places: spots.reduce((sum, { count }) => sum + count, 0),
    improved_places: spots.reduce((sum, spot) => sum + spot.improved, 0),
    median_before_widening: medianOf('before_widening'),
    median_after_widening: medianOf('after_widening'),
  };
}

function wordGain(gain: TotalGain): string {
  if (gain.improved === 0) return `none of ${gain.weak_spots} improved`;
  const twins =
    gain.places > gain.weak_spots
      ? `; with near twins, ${gain.improved_places.toLocaleString('en')} of ${counted(gain.places, 'place')}`
      : '';
  const { median_before_widening: before, median_after_widening: after } = gain;
  const median = after === undefined ? '' : `, median widening ${before} → ${after}`;
  return `${gain.improved} of ${gain.weak_spots} improved${median}${twins}`;
}

function weakSpotLines(spot: FixedWeakSpot): string[] {
  const { layer, kind, count, improved } = spot;
  const left = improved > 0 && improved < count ? `, ${(count - improved).toLocaleString('en')} left` : '';
  const places = count > 1 ? `, ${counted(count, 'place')}${left}` : '';
  return [`  ${layer} ${kind} ${spot.class} at ${wordPlace(spot)}${places}`, `    ${spot.text}`];
}

/** The totals, and then as many of the spots as a terminal can show. */
function gainLines(spots: readonly FixedWeakSpot[]): string[] {
  if (spots.length === 0) return ['The report has no weak spot to improve.'];
  const layers = [...groupBy(spots, ({ layer }) => layer)];
  const improved = spots.filter(isImproved);
  const left = spots.filter((spot) => !isImproved(spot));
  const shownLeft =
    spots.length <= MAX_CLASSES ? left : [...groupBy(left, ({ layer }) => layer).values()].map(([first]) => first);
  const hidden = Math.max(0, improved.length - MAX_CLASSES) + left.length - shownLeft.length;
  return [
    `Weak spots: ${wordGain(gainOf(spots))}.`,
    ...(layers.length > 1 ? layers.map(([layer, own]) => `  ${layer}: ${wordGain(gainOf(own))}`) : []),
    ...(improved.length > 0
      ? ['Improved, weakest first:', ...improved.slice(0, MAX_CLASSES).flatMap(weakSpotLines)]
      : []),
    ...(left.length > 0
      ? [
          shownLeft.length < left.length ? 'Left, the weakest of each layer:' : 'Left:',
          ...shownLeft.flatMap(weakSpotLines),
        ]
      : []),
    ...(hidden > 0 ? [`And ${counted(hidden, 'more weak spot')}: --json lists all.`] : []),
    ...(improved.some((spot) => spot.improved < spot.count)
      ? ['Where twins are left, a rescan lists the next of them. --twins says how many are tried.']
      : []),
  ];
}

/** Classes with an unfixed marker come first. */
export function fixLines({ markers, weakSpots, notes }: Fixes): string[] {
  const count = (...outcomes: string[]): number => markers.filter(({ outcome }) => outcomes.includes(outcome)).length;
  const classes = [...groupBy(markers, (marker) => `${marker.layer} ${marker.class}`).values()];
  const isLeft = (group: readonly FixedMarker[]): number => Number(group.some(({ outcome }) => outcome === 'none'));
  const shown = classes.sort((a, b) => isLeft(b) - isLeft(a)).slice(0, MAX_CLASSES);
  const eased = count('eased') > 0 ? `, ${count('eased')} lowered to a warning` : '';
  return [
    markers.length === 0
      ? 'The report has no marker to fix.'
      : `Of ${counted(markers.length, 'marker')}: ${count('cleared', 'passes')} cleared${eased}, ${count('none')} left.`,
    ...shown.flatMap(classLines),
    ...(classes.length > shown.length
      ? [`  And ${counted(classes.length - shown.length, 'more class', 'more classes')}: --json lists all.`]
      : []),
    ...(weakSpots ? ['', ...gainLines(weakSpots)] : []),
    ...notes.map((note) => `Note: ${note}`),
  ];
}
