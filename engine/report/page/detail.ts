// The panel that shows the selected class.
import type { Explanation } from '../explanation.js';
import { KIND_NOTES, TAG_NOTES } from '../marker-descriptions.js';
import { counted, percent, wordMeasurement, wordMeasures, wordPlace } from '../wording.js';
import { markerAt, type PageData, type PageMarker } from './data.js';
import { html } from './dom.js';
import { badgeOf, pictureFigure, windowTable } from './figures.js';
import { stateOf, type ListedClass } from './filter.js';

const figure = (title: string, content: Element, ...caption: (Node | string)[]): HTMLElement =>
  html('figure', {}, html('h3', {}, title), content, html('figcaption', {}, ...caption));

function figuresOf(
  { picture, illustrated_by, window, attention, nearest, ...place }: Explanation,
  otherLayer?: string,
): (HTMLElement | undefined)[] {
  const keys = {
    drawn: 'drawn',
    ...(picture.printed && { printed: 'printed', band: 'variation band' }),
    ...(picture.other && { other: `${otherLayer} as printed` }),
    marker: 'marker',
    ...(picture.fix?.length && { fix: 'fix' }),
  };
  const legend = Object.entries(keys).map(([name, text]) => html('span', { class: `key ${name}` }, text));
  const caveat =
    illustrated_by === undefined
      ? ''
      : ` The contours are simulated with ${illustrated_by}, and are not why this place was flagged.`;
  const bare = { ...picture, printed: undefined, band: undefined };
  return [
    figure(`At ${wordPlace(place)}`, pictureFigure(picture, 'The shapes at the worst place'), ...legend, caveat),
    window &&
      figure(
        'Focus–exposure window',
        windowTable(window),
        `The score through defocus and dose: a warning from ${window.warning_score}, an error from 1. The frame is the range that was checked.`,
      ),
    attention &&
      figure(
        'What the model looked at',
        pictureFigure(bare, 'What the model looked at', { attention }),
        'The darker a square, the further the score falls when the shapes in it are taken away.',
      ),
    nearest &&
      figure(
        'Nearest training hotspot',
        pictureFigure(nearest.picture, 'The nearest training hotspot'),
        `${nearest.layout} at ${wordPlace(nearest)}, turned to match. ${percent(nearest.agreement)} of the area agrees.`,
      ),
  ];
}

function factsOf(marker: PageMarker): HTMLElement {
  const { cell, cell_x_um = 0, cell_y_um = 0, tags, widening } = marker;
  const isMeasured = marker.printed_nm !== undefined || marker.limit !== undefined;
  const facts = {
    Place: `${wordPlace(marker)} µm`,
    Found: `${wordMeasurement(marker)}${isMeasured ? `; score ${marker.score}` : ''}`,
    Measures: wordMeasures(marker) || undefined,
    Margin: widening === undefined ? undefined : `It passes up to ${widening} times the process window.`,
    'Drawn in': cell === undefined ? undefined : `${cell}, at ${wordPlace({ x_um: cell_x_um, y_um: cell_y_um })}`,
    Path: (marker.instance_path?.length ?? 0) > 1 ? marker.instance_path?.join(' ▸ ') : undefined,
    Detector: marker.detector,
    Note: [marker.note, ...tags.map((tag) => TAG_NOTES.get(tag) ?? tag)].join(' ').trim() || undefined,
    Waived: marker.reason,
  };
  return html(
    'dl',
    {},
    ...Object.entries(facts).flatMap(([name, text]) =>
      text === undefined ? [] : [html('dt', {}, name), html('dd', {}, text)],
    ),
  );
}

export function detailOf(
  data: PageData,
  { index, rows }: ListedClass,
  place: number,
  goTo: (place: number) => void,
): HTMLElement[] {
  const marker = markerAt(data, rows[place]);
  const explanation = data.explanations[index];
  const state = stateOf(data, rows[place]);
  const button = (text: string, label: string, to: number): HTMLElement => {
    const element = html(
      'button',
      { type: 'button', 'aria-label': label, ...(rows[to] === undefined && { disabled: '' }) },
      text,
    );
    element.addEventListener('click', () => goTo(to));
    return element;
  };
  const places = counted(data.counts[index], 'place');
  const others = data.counts[index] > rows.length ? `, of ${places} in the class` : '';
  const stepper = [
    `Place ${place + 1} of ${rows.length.toLocaleString('en-US')}${others} `,
    button('←', 'Previous place', place - 1),
    button('→', 'Next place', place + 1),
  ];
  const weakest = data.counts[index] > 1 ? `The weakest of ${places} alike` : 'The only place like it';
  const kindNote = KIND_NOTES.get(marker.kind) ?? '';
  return [
    html('h2', {}, badgeOf(state), ` ${marker.kind} on ${marker.layer} `, html('code', {}, marker.class)),
    html(
      'p',
      {},
      state === 'info'
        ? `A weak spot: it passes, with less margin than most of its layer. The risk: ${kindNote}`
        : kindNote,
    ),
    ...(explanation?.hint ? [html('p', { id: 'hint', class: explanation.hint.outcome }, explanation.hint.text)] : []),
    html(
      'div',
      { class: 'figures' },
      ...(explanation
        ? figuresOf(explanation, marker.other_layer)
        : [html('p', {}, 'This class has no picture: see the notes.')]),
    ),
    html('h3', { id: 'place' }, ...(state === 'info' ? [weakest] : stepper)),
    factsOf(marker),
  ];
}
