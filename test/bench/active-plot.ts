// Each run of the active-learning benchmark as a dot: its recall against its false alarms.
import { svgElement, svgStart } from '../../engine/base/io/svg.js';

const [LEFT, RIGHT, TOP, BOTTOM] = [64, 490, 24, 320];
const COLOURS = { all: '#222', active: '#2166ac', random: '#d6604d' };

const LEGEND = { all: 'All labels', active: 'A quarter, chosen', random: 'A quarter, at random' };

const text = (content: string, x: number, y: number, anchor: string, more = {}) =>
  svgElement('text', { '#text': content, x, y, 'text-anchor': anchor, ...more });

/** Round values that span the numbers, and where a number lies between `from` and `to`. */
function axis(values: number[], from: number, to: number) {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const step = [1, 2, 5, 10, 20, 50, 100, 200, 500].find((one) => 6 * one >= high - low);
  const [first, last] = [Math.floor(low / step), Math.floor(high / step) + 1];
  const ticks = Array.from({ length: last - first + 1 }, (_, i) => (first + i) * step);
  return { ticks, at: (value: number) => Math.round(from + ((to - from) * (value / step - first)) / (last - first)) };
}

export function plotRuns(runs) {
  const across = axis(
    runs.map(({ false_alarms }) => false_alarms),
    LEFT,
    RIGHT,
  );
  const up = axis(
    runs.map(({ recall }) => 100 * recall),
    BOTTOM,
    TOP,
  );
  const dot = (choice: string, cx: number, cy: number) =>
    svgElement('circle', { cx, cy, r: 5, fill: COLOURS[choice], 'fill-opacity': 0.8 });
  return [
    svgStart(700, 376),
    ...across.ticks.flatMap((tick) => [
      svgElement('path', { d: `M${across.at(tick)} ${TOP}V${BOTTOM}`, stroke: '#ddd' }),
      text(`${tick}`, across.at(tick), BOTTOM + 18, 'middle'),
    ]),
    ...up.ticks.flatMap((tick) => [
      svgElement('path', { d: `M${LEFT} ${up.at(tick)}H${RIGHT}`, stroke: '#ddd' }),
      text(`${tick}`, LEFT - 8, up.at(tick) + 4, 'end'),
    ]),
    text('False alarms', (LEFT + RIGHT) / 2, BOTTOM + 42, 'middle'),
    text('Recall (%)', 0, 0, 'middle', { transform: `translate(20 ${(TOP + BOTTOM) / 2}) rotate(-90)` }),
    ...runs.map(({ choice, false_alarms, recall }) => dot(choice, across.at(false_alarms), up.at(100 * recall))),
    ...Object.entries(LEGEND).flatMap(([choice, name], i) => [
      dot(choice, RIGHT + 24, TOP + 8 + 22 * i),
      text(name, RIGHT + 36, TOP + 12 + 22 * i, 'start'),
    ]),
    '</svg>\n',
  ].join('');
}
