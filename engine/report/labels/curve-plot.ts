import { svgElement, svgStart } from '../../base/io/svg.js';
import { excerpt } from '../../base/text.js';
import { rounded } from '../../base/units.js';
import type { Figures } from './evaluate.js';
import { wordOutcome } from './evaluation-text.js';
import type { CurvePoint } from './ranking.js';

const [WIDTH, HEIGHT] = [720, 480];
const [LEFT, RIGHT, TOP, BOTTOM] = [72, 684, 72, 416];
const [INK, GRID, CURVE, REPORTED] = ['#222', '#ddd', '#2166ac', '#b2182b'];
const RECALL_TICKS = [0, 20, 40, 60, 80, 100];

type Counts = Omit<CurvePoint, 'threshold'>;

const text = (content: string, x: number, y: number, anchor: string, more: object = {}): string =>
  svgElement('text', { '#text': content, x, y, 'text-anchor': anchor, fill: INK, ...more });

const gridLine = (x1: number, y1: number, x2: number, y2: number): string =>
  svgElement('line', { x1, y1, x2, y2, stroke: GRID });

/** From 0 to at least `max`, in whole steps of 1, 2 or 5 times a power of ten. */
function ticksUpTo(max: number): number[] {
  const power = 10 ** Math.max(0, Math.floor(Math.log10(max / 6)));
  const step = power * ([1, 2, 5].find((factor) => 6 * factor * power >= max) ?? 10);
  return Array.from({ length: Math.max(1, Math.ceil(max / step)) + 1 }, (_, i) => i * step);
}

/** Recall against false alarms as the threshold falls, with a dot for the report as it is. */
export function* curveAsSvg(figures: Figures): Iterable<string> {
  const { curve, hotspots, auc } = figures;
  const ticks = ticksUpTo(Math.max(figures.false_alarms, curve.at(-1)?.false_alarms ?? 0));
  const xOf = (falseAlarms: number): number => rounded(LEFT + ((RIGHT - LEFT) * falseAlarms) / Math.max(...ticks), 1);
  const yOf = (recall: number): number => rounded(BOTTOM - (BOTTOM - TOP) * recall, 1);
  const placeOf = ({ hits, false_alarms }: Counts): number[] => [xOf(false_alarms), yOf(hits / (hotspots || 1))];

  yield svgStart(WIDTH, HEIGHT);
  yield text(`${excerpt(figures.layout, 36)}, cell ${excerpt(figures.cell, 24)}`, LEFT, 28, 'start', {
    'font-size': 16,
  });
  yield svgElement('circle', { cx: LEFT + 5, cy: 47, r: 5, fill: REPORTED });
  const outcome = `As reported: ${wordOutcome(figures)}.${auc === null ? '' : ` AUC ${auc.toFixed(4)}.`}`;
  yield text(outcome, LEFT + 16, 52, 'start');

  for (const tick of ticks) {
    yield gridLine(xOf(tick), TOP, xOf(tick), BOTTOM);
    yield text(tick.toLocaleString('en-US'), xOf(tick), BOTTOM + 20, 'middle');
  }
  for (const tick of RECALL_TICKS) {
    yield gridLine(LEFT, yOf(tick / 100), RIGHT, yOf(tick / 100));
    yield text(`${tick}`, LEFT - 10, yOf(tick / 100) + 4, 'end');
  }
  yield text('False alarms, as the score threshold falls', (LEFT + RIGHT) / 2, BOTTOM + 46, 'middle');
  yield text('Recall (%)', 0, 0, 'middle', { transform: `translate(26 ${(TOP + BOTTOM) / 2}) rotate(-90)` });

  // The curve never turns back, so the set keeps its order, and a long one shrinks to what can be seen.
  const points = new Set([{ hits: 0, false_alarms: 0 }, ...curve].map((point) => placeOf(point).join(',')));
  yield svgElement('polyline', { points: [...points].join(' '), fill: 'none', stroke: CURVE, 'stroke-width': 2 });
  const [cx, cy] = placeOf(figures);
  yield svgElement('circle', { cx, cy, r: 5, fill: REPORTED });
  yield '</svg>\n';
}
