import { classesOf, countsOf, isOpen, sortedForReport } from '../classes.js';
import type { LazyReport } from '../lazy-report.js';
import { concatenated, firstOf, type Sequence } from '../lists/sequence.js';
import type { Marker } from '../report.js';
import { classEntry } from '../summary-text.js';
import { counted } from '../wording.js';
import type { Difference, WorseMarker } from './diff.js';
import { codedNote, noteFields, notesIn } from '../notes.js';

const MAX_CLASSES = 5;

function section(title: string, markers: Sequence<Marker>, entryOf = classEntry): string[] {
  const classes = classesOf(markers, isOpen);
  if (classes.length === 0) return [];
  const share =
    classes.length > MAX_CLASSES ? `, the worst ${MAX_CLASSES} of ${counted(classes.length, 'class', 'classes')}` : '';
  return ['', `${title}${share} (places in µm):`, ...firstOf(classes, MAX_CLASSES).flatMap(entryOf)];
}

function wordCount(markers: Sequence<Marker>, what: string): string {
  const { waived } = countsOf(markers);
  return `${markers.length} ${what}${waived ? ` (${waived} of them waived)` : ''}`;
}

export function differenceLines({ new: fresh, worse, fixed, unchanged, not_checked, notes }: Difference): string[] {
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
    ...section('Worse', worse, (group) => [...classEntry(group), `          ${(group.first as WorseMarker).change}`]),
    ...section('Fixed', fixed),
    ...notes.flatMap((note) => ['', `Note: ${note}`]),
  ];
}

/** As JSON.stringify indents it, marker by marker. */
export function* differenceAsJson({ notes, ...lists }: Difference): Iterable<string> {
  const indented = (value: unknown, indent: string): string =>
    JSON.stringify(value, null, 2).replaceAll('\n', `\n${indent}`);
  yield '{';
  for (const [name, markers] of Object.entries(lists)) {
    yield `\n  "${name}": [`;
    for (let i = 0; i < markers.length; i++) yield `${i > 0 ? ',' : ''}\n    ${indented(markers.at(i), '    ')}`;
    yield markers.length > 0 ? '\n  ],' : '],';
  }
  yield `\n  "notes": ${indented(notes, '  ')}\n}\n`;
}

/** The later report with only its new and worse markers. */
export function reportOfNew(later: LazyReport, difference: Difference): LazyReport {
  const markers = sortedForReport(concatenated([difference.new, difference.worse]));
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
