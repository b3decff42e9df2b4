import { countsOf, groupByClass, inReportOrder } from '../classes.js';
import type { Marker, Report } from '../report.js';
import { classEntry } from '../summary-text.js';
import { counted } from '../wording.js';
import type { Difference } from './diff.js';
import { codedNote, noteFields, notesIn } from '../notes.js';

const MAX_CLASSES = 5;

function section(title: string, markers: readonly Marker[], entryOf = classEntry): string[] {
  const classes = groupByClass(markers.filter(({ waived }) => !waived));
  if (classes.length === 0) return [];
  const share =
    classes.length > MAX_CLASSES ? `, the worst ${MAX_CLASSES} of ${counted(classes.length, 'class', 'classes')}` : '';
  return ['', `${title}${share} (places in µm):`, ...classes.slice(0, MAX_CLASSES).flatMap(entryOf)];
}

function wordCount(markers: readonly Marker[], what: string): string {
  const { waived } = countsOf(markers);
  return `${markers.length} ${what}${waived ? ` (${waived} of them waived)` : ''}`;
}

export function differenceLines({ new: fresh, worse, fixed, unchanged, not_checked, notes }: Difference): string[] {
  const changes = new Map<Marker, string>(worse.map((marker) => [marker, marker.change]));
  const counts = [
    wordCount(fresh, 'new'),
    ...(worse.length > 0 ? [wordCount(worse, 'worse')] : []),
    `${fixed.length} fixed`,
    `${unchanged.length} unchanged`,
    ...(not_checked.length > 0 ? [`${not_checked.length} not checked again`] : []),
  ];
  return [
    `Markers: ${counts.join(', ')}.`,
    ...section('New', fresh),
    ...section('Worse', worse, (group) => [...classEntry(group), `          ${changes.get(group.markers[0])}`]),
    ...section('Fixed', fixed),
    ...notes.flatMap((note) => ['', `Note: ${note}`]),
  ];
}

/** The later report with only its new and worse markers. */
export function reportOfNew(later: Report, difference: Difference): Report {
  const markers = inReportOrder([...difference.new, ...difference.worse]);
  const leftOut = counted(difference.unchanged.length, 'unchanged marker');
  const notes = [
    codedNote('only-new', `This lists only what is new or worse. It leaves out ${leftOut}.`),
    ...difference.notes.map((text) => codedNote('settings-differ', text)),
    ...notesIn(later.summary),
  ];
  const summary = {
    ...later.summary,
    waived: undefined,
    ...countsOf(markers),
    ...noteFields(notes),
  };
  return { ...later, markers, weak_spots: [], summary };
}
