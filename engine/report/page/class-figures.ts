// The pictures of a class, each with its title and legend.
import type { Explanation, Picture } from '../explanation.js';
import { percent, wordPlace } from '../wording.js';
import type { PageData, PageMarker } from './data.js';
import { html } from './dom.js';
import { pictureFigure, windowTable } from './figures.js';
import { layerName } from './names.js';
import { windowPlot } from './window-plot.js';

const figure = (title: string, content: Element, ...caption: (Node | string)[]): HTMLElement =>
  html('figure', {}, html('h3', {}, title), content, html('figcaption', {}, ...caption));

export const isAt = (a: Pick<PageMarker, 'x_um' | 'y_um'>, b: Pick<PageMarker, 'x_um' | 'y_um'>): boolean =>
  a.x_um === b.x_um && a.y_um === b.y_um;

function legendOf({ printed, other, fix = [] }: Picture, otherLayer: string): HTMLElement[] {
  const keys = {
    drawn: 'drawn',
    ...(printed && { printed: 'printed', band: 'variation band' }),
    ...(other && { other: `${otherLayer} as printed` }),
    marker: 'marker',
    ...(fix.some(({ action }) => action === 'add') && { add: 'added by the fix' }),
    ...(fix.some(({ action }) => action === 'cut') && { cut: 'taken away by the fix' }),
  };
  return Object.entries(keys).map(([name, text]) => html('span', { class: `key ${name}` }, text));
}

/** `when` tells the two layouts of a comparison apart. */
export function shapesFigure(explanation: Explanation, marker: PageMarker, data: PageData, when = 'At'): HTMLElement {
  const { picture, illustrated_by, places } = explanation;
  const turn = places?.find((place) => isAt(place, marker))?.turn;
  const caveats = [
    !isAt(explanation, marker) &&
      `It is the picture of the class's worst place, ${turn ? 'turned to match this one' : 'which may lie turned or mirrored'}.`,
    illustrated_by && `The contours are simulated with ${illustrated_by}, and are not why this place was flagged.`,
  ];
  return figure(
    `${when} ${wordPlace(marker)}`,
    pictureFigure(picture, 'The shapes at this place', { turn }),
    ...legendOf(picture, layerName(marker.other_layer ?? '', data)),
    ` ${caveats.filter(Boolean).join(' ')}`,
  );
}

export function windowFigures({ window }: Explanation): HTMLElement[] {
  if (!window) return [];
  const drawn = windowPlot(window);
  const caption = `The score through defocus and dose: a warning from ${window.warning_score}, an error from 1. The frame is the range that was checked.`;
  return [
    ...(drawn ? [figure('Process window', drawn.plot, drawn.caption)] : []),
    figure('Focus–exposure matrix', windowTable(window), caption),
  ];
}

export function modelFigures({ picture, attention, nearest }: Explanation): (HTMLElement | undefined)[] {
  const bare = { ...picture, printed: undefined, band: undefined };
  return [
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
