// The printed sign-off. After the verdict and the record come the classes, whatever is selected or filtered.
import { counted, wordPlace } from '../wording.js';
import { markerAt, type PageData } from './data.js';
import { factsOf, headingOf, picturesOf } from './detail.js';
import { byId, html } from './dom.js';
import { badgesOf } from './figures.js';
import type { ListedClass } from './filter.js';
import { fixNote } from './fix-note.js';
import { measurementOf, titleOf } from './names.js';

const [MAX_CLASSES, MAX_WEAK_SPOTS, MAX_PICTURED] = [1000, 20, 12];

function tableOf(title: string, entries: readonly ListedClass[], most: number, data: PageData): HTMLElement[] {
  if (entries.length === 0) return [];
  const rows = entries.slice(0, most).map(({ index, rows: [row] }) => {
    const marker = markerAt(data, row);
    const found = [measurementOf(marker, data), marker.change, marker.reason && `Waived: ${marker.reason}`];
    const cells = [
      badgesOf(marker),
      [titleOf(marker, data), html('br'), html('code', {}, marker.class)],
      [found.filter(Boolean).join('. ')],
      [data.counts[index].toLocaleString('en-US')],
      [wordPlace(marker), html('br'), marker.cell ?? ''],
    ];
    return html('tr', {}, ...cells.map((content) => html('td', {}, ...content)));
  });
  const head = ['', 'Class', 'Its worst place', 'Places', 'At, µm'].map((name) => html('th', {}, name));
  const rest =
    entries.length > most
      ? `: the first ${most.toLocaleString('en-US')} of ${counted(entries.length, 'class', 'classes')}`
      : '';
  return [
    html('h2', {}, title + rest),
    html('table', {}, html('thead', {}, html('tr', {}, ...head)), html('tbody', {}, ...rows)),
  ];
}

function signOff(data: PageData, all: readonly ListedClass[]): HTMLElement[] {
  const [classes, weakSpots] = [all.slice(0, data.marker_classes), all.slice(data.marker_classes)];
  const pictured = (classes.length > 0 ? classes : weakSpots)
    .filter(({ index }) => data.explanations[index] ?? data.before[index])
    .slice(0, MAX_PICTURED);
  return [
    ...tableOf(data.is_diff ? 'Changes' : 'Markers', classes, MAX_CLASSES, data),
    ...tableOf('Weak spots, which pass', weakSpots, MAX_WEAK_SPOTS, data),
    ...pictured.map(({ index, rows: [row] }) => {
      const [marker, explanation] = [markerAt(data, row), data.explanations[index]];
      const fix = explanation?.hint && fixNote(marker, explanation);
      fix?.removeAttribute('id');
      return html(
        'article',
        {},
        headingOf(marker, data),
        ...picturesOf(data, index, marker),
        html('div', {}, factsOf(marker, data), fix),
      );
    }),
  ];
}

export function prepareToPrint(data: PageData, all: readonly ListedClass[]): void {
  const record = byId<HTMLDetailsElement>('record');
  let wasOpen: boolean | undefined;
  const prepare = (): void => {
    if (wasOpen !== undefined) return;
    [wasOpen, record.open] = [record.open, true];
    byId('print').replaceChildren(...signOff(data, all));
  };
  const restore = (): void => {
    [record.open, wasOpen] = [wasOpen ?? record.open, undefined];
    byId('print').replaceChildren();
  };
  const medium = matchMedia('print');
  medium.addEventListener('change', () => medium.matches && prepare());
  addEventListener('beforeprint', prepare);
  addEventListener('afterprint', () => medium.matches || restore());
  if (medium.matches) prepare();
}
