import { countsOf, groupByClass } from '../report/classes.js';
import type { Marker, Report } from '../report/report.js';
import { classEntry } from '../report/summary-text.js';
import { counted } from '../report/wording.js';
import type { Difference } from './diff.js';

const MOST_CLASSES = 5;

function section(title: string, markers: readonly Marker[]): string[] {
  const classes = groupByClass(markers.filter(({ waived }) => !waived));
  if (classes.length === 0) return [];
  const share =
    classes.length > MOST_CLASSES
      ? `, the worst ${MOST_CLASSES} of ${counted(classes.length, 'class', 'classes')}`
      : '';
  return ['', `${title}${share} (places in µm):`, ...classes.slice(0, MOST_CLASSES).flatMap(classEntry)];
}

export function differenceLines({ new: fresh, fixed, unchanged, not_checked, notes }: Difference): string[] {
  const { waived } = countsOf(fresh);
  const counts = [
    `${fresh.length} new${waived ? ` (${waived} of them waived)` : ''}`,
    `${fixed.length} fixed`,
    `${unchanged.length} unchanged`,
    ...(not_checked.length > 0 ? [`${not_checked.length} not checked again`] : []),
  ];
  return [
    `Markers: ${counts.join(', ')}.`,
    ...section('New', fresh),
    ...section('Fixed', fixed),
    ...notes.flatMap((note) => ['', `Note: ${note}`]),
  ];
}

/** The later report with only its new markers. */
export function reportOfNew(later: Report, difference: Difference): Report {
  const notes = [
    `This lists only what is new. It leaves out ${counted(difference.unchanged.length, 'unchanged marker')}.`,
    ...difference.notes,
  ];
  const summary = {
    ...later.summary,
    waived: undefined,
    ...countsOf(difference.new),
    notes: [...notes, ...later.summary.notes],
  };
  return { ...later, markers: difference.new, summary };
}
