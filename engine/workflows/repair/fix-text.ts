// The summary that `engine fix` prints.
import { groupBy } from '../../base/collections.js';
import { counted, wordPlace } from '../../report/index.js';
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

/** Classes with an unfixed marker come first. */
export function fixLines({ markers, notes }: Fixes): string[] {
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
    ...notes.map((note) => `Note: ${note}`),
  ];
}
