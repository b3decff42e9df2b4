import type { Box } from '../../base/geometry/box.js';
import {
  PICTURE_SIDE,
  type CarriedPlace,
  type Explanation,
  type Picture,
  type ProcessWindow,
  type Rings,
} from '../explanation.js';
import type { PageMarker } from './data.js';
import { html, svg } from './dom.js';

const pathOf = (name: string, rings: Rings = []): SVGElement =>
  svg('path', { class: name, d: rings.map((ring) => `M${ring.join(' ')}Z`).join('') });

const rectOf = (name: string, { left, bottom, right, top }: Box, more = {}): SVGElement =>
  svg('rect', { class: name, x: left, y: bottom, width: right - left, height: top - bottom, ...more });

function scaleBar(sideNm: number): SVGElement {
  const decade = 10 ** Math.floor(Math.log10(sideNm / 4));
  const nm = decade * ([5, 2].find((step) => step * decade <= sideNm / 4) ?? 1);
  const length = (PICTURE_SIDE * nm) / sideNm;
  return svg(
    'g',
    { class: 'scale' },
    svg('path', { d: `M30 970h${length}` }),
    svg('text', { x: 30, y: 950 }, `${nm} nm`),
  );
}

export function badgesOf({ status, waived, severity }: PageMarker): HTMLElement[] {
  const states = status === 'fixed' ? [status] : [...(status ? [status] : []), waived ? 'waived' : severity];
  return states.map((state) => html('span', { class: `badge ${state}` }, state === 'info' ? 'passes' : state));
}

interface PictureOptions {
  readonly isSmall?: boolean;
  readonly attention?: Explanation['attention'];
  readonly turn?: CarriedPlace['turn'];
}

export function pictureFigure(
  picture: Picture,
  label: string,
  { isSmall = false, attention = [], turn = [1, 0, 0, 1] }: PictureOptions = {},
): SVGElement {
  const { drawn, band, printed, other, marker, fix = [] } = picture;
  const [half, step] = [PICTURE_SIDE / 2, PICTURE_SIDE / attention.length];
  const heat = attention.flatMap((cells, row) =>
    cells.map((share, column) =>
      rectOf(
        'heat',
        { left: column * step, bottom: row * step, right: (column + 1) * step, top: (row + 1) * step },
        { opacity: 0.7 * share },
      ),
    ),
  );
  const marks = isSmall
    ? []
    : [...(marker ? [rectOf('marker', marker)] : []), ...fix.map((box) => rectOf(`fix ${box.action}`, box))];
  return svg(
    'svg',
    { class: 'picture', viewBox: `0 0 ${PICTURE_SIDE} ${PICTURE_SIDE}`, role: 'img', 'aria-label': label },
    svg(
      'g',
      { transform: `matrix(1 0 0 -1 ${half} ${half}) matrix(${turn.join(' ')} 0 0) translate(${-half} ${-half})` },
      pathOf('drawn', drawn),
      ...heat,
      pathOf('band', band),
      pathOf('printed', printed),
      pathOf('other', other),
      ...marks,
    ),
    !isSmall && scaleBar(picture.side_nm),
  );
}

export function windowTable({
  focus,
  focus_nm,
  dose_percent,
  scores,
  inside,
  warning_score,
}: ProcessWindow): HTMLElement {
  const cellAt = (score: number, row: number, column: number): HTMLElement => {
    const verdict = score >= 1 ? 'error' : score >= warning_score ? 'warning' : 'clean';
    const neighbours = {
      top: inside[row - 1]?.[column],
      bottom: inside[row + 1]?.[column],
      left: inside[row][column - 1],
      right: inside[row][column + 1],
    };
    const borders = inside[row][column]
      ? Object.entries(neighbours).flatMap(([side, isInside]) => (isInside ? [] : [side]))
      : [];
    return html('td', { class: [verdict, ...borders].join(' ') }, score.toFixed(2));
  };
  const doseOf = (percent: number): string => `${percent > 0 ? '+' : percent < 0 ? '−' : ''}${Math.abs(percent)} %`;
  return html(
    'table',
    { class: 'window' },
    html(
      'tr',
      {},
      html('th', {}, focus_nm ? 'nm' : ''),
      ...focus.map((name) => html('th', { scope: 'col' }, focus_nm ? name.replace(' nm', '') : name)),
    ),
    ...scores.map((cells, row) =>
      html(
        'tr',
        {},
        html('th', { scope: 'row' }, doseOf(dose_percent[row])),
        ...cells.map((score, column) => cellAt(score, row, column)),
      ),
    ),
  );
}
