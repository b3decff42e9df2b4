// Bossung curves, and their files.
import { svgElement, svgStart } from '../base/io/svg.js';
import { excerpt } from '../base/text.js';
import { rounded } from '../base/units.js';
import { csvCell } from './csv.js';

export interface BossungCurves {
  readonly kind: 'width' | 'space';
  readonly drawn_nm: number;
  /** In nm from the nominal focus. For a process of kernels, the name of a corner that uses each set. */
  readonly focus: readonly (number | string)[];
  /** A CD for each focus: 0 if nothing of it is left, and null if its print runs past an end of the cut line. */
  readonly curves: readonly { readonly dose_percent: number; readonly cd_nm: readonly (number | null)[] }[];
}

const [WIDTH, HEIGHT] = [760, 480];
const [LEFT, RIGHT, TOP, BOTTOM] = [72, 630, 56, 416];
const COLOURS = ['#2166ac', '#67a9cf', '#222', '#ef8a62', '#b2182b'];

const signed = (value: number): string => `${value > 0 ? '+' : ''}${value}`;

export function* bossungAsCsv({ focus, curves }: BossungCurves): Iterable<string> {
  yield `${typeof focus[0] === 'number' ? 'defocus_nm' : 'kernels'},dose_percent,cd_nm\n`;
  for (const { dose_percent, cd_nm } of curves)
    yield focus.map((setting, i) => `${csvCell(setting)},${dose_percent},${cd_nm[i] ?? ''}\n`).join('');
}

export function bossungLines({ kind, drawn_nm, focus, curves }: BossungCurves): string[] {
  const width = Math.max(8, ...focus.map((setting) => String(setting).length + 2));
  const row = (name: string, cells: readonly (number | string)[]): string =>
    `  ${name.padEnd(13)}${cells.map((cell) => String(cell).padStart(width)).join('')}`;
  return [
    `The ${kind} that is drawn ${drawn_nm} nm prints, in nm:`,
    row(typeof focus[0] === 'number' ? 'Defocus, nm' : 'Kernels', focus),
    ...curves.map(({ dose_percent, cd_nm }) =>
      row(
        `Dose ${signed(dose_percent)} %`,
        cd_nm.map((nm) => nm?.toFixed(1) ?? 'beyond'),
      ),
    ),
  ];
}

export function* bossungAsSvg({ kind, drawn_nm, focus, curves }: BossungCurves): Iterable<string> {
  const sizes = [0.9 * drawn_nm, 1.1 * drawn_nm, ...curves.flatMap(({ cd_nm }) => cd_nm.filter((nm) => nm !== null))];
  const span = Math.max(...sizes) - Math.min(...sizes);
  const power = 10 ** Math.floor(Math.log10(span / 8));
  const step = power * ([1, 2, 5].find((factor) => 8 * factor * power >= span) ?? 10);
  const [low, high] = [Math.floor(Math.min(...sizes) / step), Math.ceil(Math.max(...sizes) / step)];
  const xOf = (i: number): number => rounded(LEFT + ((RIGHT - LEFT) * (i + 0.5)) / focus.length, 1);
  const yOf = (nm: number): number => rounded(BOTTOM - ((BOTTOM - TOP) * (nm / step - low)) / (high - low), 1);
  const text = (content: string | number, x: number, y: number, anchor: string, more: object = {}): string =>
    svgElement('text', { '#text': excerpt(String(content), 80), x, y, 'text-anchor': anchor, ...more });

  yield svgStart(WIDTH, HEIGHT);
  yield text(`A ${kind} drawn ${drawn_nm} nm. The band is that ±10 %.`, LEFT, 32, 'start', { 'font-size': 16 });
  const [top, bottom] = [1.1, 0.9].map((share) => yOf(share * drawn_nm));
  yield svgElement('rect', { x: LEFT, y: top, width: RIGHT - LEFT, height: bottom - top, fill: '#e5f2e0' });
  for (let tick = low; tick <= high; tick++) {
    yield svgElement('line', { x1: LEFT, x2: RIGHT, y1: yOf(tick * step), y2: yOf(tick * step), stroke: '#ccc' });
    yield text(rounded(tick * step, 2), LEFT - 10, yOf(tick * step) + 4, 'end');
  }
  for (const [i, setting] of focus.entries()) yield text(setting, xOf(i), BOTTOM + 20, 'middle');
  yield text(typeof focus[0] === 'number' ? 'Defocus (nm)' : 'Kernels', (LEFT + RIGHT) / 2, BOTTOM + 46, 'middle');
  yield text('Printed CD (nm)', 0, 0, 'middle', { transform: `translate(24 ${(TOP + BOTTOM) / 2}) rotate(-90)` });
  for (const [index, { dose_percent, cd_nm }] of curves.entries()) {
    const colour = COLOURS[index + COLOURS.length - curves.length];
    const d = cd_nm
      .map((nm, i) => (nm === null ? '' : `${(cd_nm[i - 1] ?? null) === null ? 'M' : 'L'}${xOf(i)} ${yOf(nm)}`))
      .join('');
    yield svgElement('path', { d, fill: 'none', stroke: colour, 'stroke-width': 2 });
    for (const [i, nm] of cd_nm.entries())
      if (nm !== null) yield svgElement('circle', { cx: xOf(i), cy: yOf(nm), r: 3, fill: colour });
    yield text(`Dose ${signed(dose_percent)} %`, RIGHT + 16, TOP + 14 + 22 * index, 'start', {
      fill: colour,
      'font-weight': 'bold',
    });
  }
  yield '</svg>\n';
}
