// The process window as lithographers draw it: dose against focus.
import { rounded } from '../../base/units.js';
import type { ProcessWindow } from '../explanation.js';
import { svg } from './dom.js';
import { largestEllipse, slicesOf } from './window-ellipse.js';

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [320, 300, 46, 300, 8, 262];

const signed = (value: number): string => `${value > 0 ? '+' : value < 0 ? '−' : ''}${rounded(Math.abs(value), 1)}`;

/** Nothing for a process that has no range of focus. */
export function windowPlot(window: ProcessWindow): { plot: SVGElement; caption: string } | undefined {
  const { focus_nm = [], dose_percent: doses, inside } = window;
  if (focus_nm.length < 3) return undefined;
  const [widest, lowest, highest] = [Math.max(...focus_nm), Math.min(...doses), Math.max(...doses)];
  const x = (nm: number): number => rounded(LEFT + ((RIGHT - LEFT) * (nm + widest)) / (2 * widest), 1);
  const y = (dose: number): number => rounded(BOTTOM - ((BOTTOM - TOP) * (dose - lowest)) / (highest - lowest), 1);
  const rect = (name: string, nm: number, low: number, high: number): SVGElement =>
    svg('rect', { class: name, x: x(-nm), y: y(high), width: x(nm) - x(-nm), height: y(low) - y(high) });

  const slices = slicesOf({ ...window, focus_nm });
  const across = [...slices.map((slice) => ({ ...slice, nm: -slice.nm })).reverse(), ...slices];
  const outline = [
    ...across.map(({ nm, high }) => [x(nm), y(high)]),
    ...across.map(({ nm, low }) => [x(nm), y(low)]).reverse(),
  ];
  const checkedDoses = doses.filter((_, row) => inside[row].includes(true));
  const checkedNm = Math.max(...focus_nm.filter((_, column) => inside.some((row) => row[column])));
  const ellipse = largestEllipse(slices);
  const plot = svg(
    'svg',
    { class: 'plot', viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: 'img', 'aria-label': 'The process window' },
    rect('fails', widest, lowest, highest),
    svg('polygon', { class: 'passes', points: outline.join(' ') }),
    ellipse &&
      svg('ellipse', { cx: x(0), cy: y(ellipse.dose), rx: x(ellipse.nm) - x(0), ry: y(0) - y(ellipse.percent) }),
    rect('checked', checkedNm, Math.min(...checkedDoses), Math.max(...checkedDoses)),
    ...[-1, -0.5, 0, 0.5, 1].map((share) =>
      svg('text', { x: x(share * widest), y: BOTTOM + 14 }, signed(share * widest)),
    ),
    ...doses
      .filter((_, i) => i % 2 === 1)
      .map((dose) => svg('text', { class: 'dose', x: LEFT - 5, y: y(dose) + 4 }, signed(dose))),
    svg('text', { x: x(0), y: HEIGHT - 6 }, 'defocus, nm'),
    svg('text', { transform: `translate(11 ${(TOP + BOTTOM) / 2}) rotate(-90)` }, 'dose, %'),
  );
  const frame = 'The dashed frame is the range that was checked.';
  if (!ellipse) return { plot, caption: `There is no window around best focus in this range. ${frame}` };
  const { nm, percent, dose } = ellipse;
  const isCut = nm === widest || dose + percent > highest - 0.01 || dose - percent < lowest + 0.01;
  const size = `${rounded(2 * nm, 0)} nm of focus and ${rounded(2 * percent, 1)} % of dose, around a dose of ${signed(dose)} %`;
  return {
    plot,
    caption: `This fault is no error in the green. The largest ellipse there spans ${size}${isCut ? ', and reaches the end of what was simulated' : ''}. ${frame}`,
  };
}
