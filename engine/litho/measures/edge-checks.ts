// EPE and PV band along the drawn edges, away from corners: no optics print those sharp.
import { boxArea, holdsPoint, type Box } from '../../base/geometry/box.js';
import type { Exposure } from '../exposure.js';
import { EPE, GaugeTable } from '../measurement/gauge-table.js';
import type { Gauge } from '../measurement/gauge.js';
import type { Print } from '../measurement/reading.js';
import type { Fragments } from '../opc/fragments.js';
import type { Corner } from '../process/process.js';
import { edgeAt, extremesOf } from './section.js';
import { boxOn, type Verdict } from './verdict.js';

/** In pixels. Those that a deck does not set are absent. */
export interface EdgeLimits {
  readonly inward?: number;
  readonly outward?: number;
  readonly pvBand?: number;
}

/** In λ/NA: how far from a corner an edge is measured, and the shortest tip that is measured at its middle. */
const [CORNER_ZONE, MIN_TIP] = [0.4, 0.12];
/** About the area that a measured edge has to itself in dense wiring. */
const PIXELS_AN_EDGE = 4;
/** Neighbouring fragments of a gentle curve turn by less than 8°. */
const GENTLE_COSINE = 0.99;

function isOnGentleCurve(fragments: Fragments, i: number): boolean {
  const { previous, next, isCut } = fragments;
  const [before, after] = [previous[i], next[i]];
  return [previous[before], before, i, after].every(
    (from) =>
      !isCut[from] && !fragments.startsSide[next[from]] && fragments.turnCosine(from, next[from]) > GENTLE_COSINE,
  );
}

/** Marks the edges that the image does not show to print within `distance` (negative: inwards) of the drawn ones. */
function markDoubtful(exposure: Exposure, edges: GaugeTable, distance: number, isDoubtful: Uint8Array): void {
  const { imager, polarity, threshold, edgeBias, focusSettings } = exposure;
  const { count } = edges;
  const intensities = imager.intensitiesAlong(
    edges,
    0,
    new Float64Array(count).fill(edgeBias - distance),
    [1],
    focusSettings,
  );
  (distance < 0 ? exposure.thinnest : exposure.thickest).forEach(({ dose }, setting) => {
    const [own, sign] = [intensities.subarray(setting * count), distance * polarity];
    for (let i = 0; i < count; i++) if (sign * (dose * own[i] - threshold) > 0) isDoubtful[i] = 1;
  });
}

/** The middles of line ends and of the sides of vias, which are all corner zone. */
export function* tipGauges(fragments: Fragments, unit: number): Iterable<Gauge> {
  const { sideStarts, sideLength, isCut, previous, next, x, y, nx, ny } = fragments;
  for (let side = 1; side < sideStarts.length; side++) {
    const [first, last] = [sideStarts[side - 1], sideStarts[side] - 1];
    const length = sideLength[first] / unit;
    if (isCut[first] || length < MIN_TIP || length > 3 * CORNER_ZONE) continue;
    if (fragments.turnSine(previous[first], first) < 0.9 || fragments.turnSine(last, next[last]) < 0.9) continue;
    const middle = { x: (x[first] + x[last]) / 2, y: (y[first] + y[last]) / 2 };
    yield { kind: 'epe', ...middle, dx: -nx[first], dy: -ny[first], drawn: 0, breadth: sideLength[first], ring: -1 };
  }
}

function isMeasured(fragments: Fragments, i: number, area: Box, unit: number): boolean {
  const { straight, isCut, x, y } = fragments;
  if (isCut[i] || x[i] < area.left || x[i] > area.right || y[i] < area.bottom || y[i] > area.top) return false;
  return straight[i] === 0 ? isOnGentleCurve(fragments, i) : straight[i] >= CORNER_ZONE * unit;
}

const unitOf = ({ exposure: { imager } }: Print): number => imager.model.resolutionNm / imager.model.pixelNm;

export function edgeGauges(print: Print, area: Box): GaugeTable {
  const [{ fragments }, unit] = [print, unitOf(print)];
  const { x, y, nx, ny, length, count } = fragments;
  const edges = new GaugeTable(Math.min(count, Math.ceil(boxArea(area) / PIXELS_AN_EDGE)));
  for (let i = 0; i < count; i++)
    if (isMeasured(fragments, i, area, unit)) edges.addRow(EPE, x[i], y[i], -nx[i], -ny[i], 0, length[i], -1);
  return edges;
}

/** An edge that does not print at all is a fault of connectivity, and gives no verdict here. */
function readEdge(
  { exposure, outline, rules }: Print,
  gauge: Gauge,
  { inward, outward, pvBand }: EdgeLimits,
): Verdict[] {
  const { x, y, dx, dy, breadth } = gauge;
  const [least, most] = extremesOf(exposure, edgeAt(outline, { x, y, dx: -dx, dy: -dy }, rules.reach));
  const band = most.offset - least.offset;
  const verdict = (kind: string, printed: number, size: number, limit?: number, corner?: Corner): Verdict[] => {
    if (limit === undefined || !Number.isFinite(size)) return [];
    const measurement = { printed_nm: printed, limit_nm: limit, corner: corner?.name };
    return [{ x, y, kind, box: boxOn(gauge, Math.abs(size), breadth / 2), score: size / limit, measurement, gauge }];
  };
  return [
    ...verdict('epe', least.offset, -least.offset, inward, least.corner),
    ...verdict('epe', most.offset, most.offset, outward, most.corner),
    ...verdict('pv-band', band, band, pvBand),
  ];
}

/** Without limits of its own, EPE is held to that of a line end. */
function withDefaults({ maxLimits: { pullback } }: Print, stated: EdgeLimits): Required<Omit<EdgeLimits, 'pvBand'>> {
  return { inward: stated.inward ?? pullback, outward: stated.outward ?? pullback };
}

/** The EPE of an edge, the way that is nearer to its limit. */
export function epeAt(print: Print, gauge: Gauge, stated: EdgeLimits): Verdict {
  const unprinted = { x: gauge.x, y: gauge.y, kind: 'epe', box: boxOn(gauge, 0, 0), score: -Infinity, measurement: {} };
  return readEdge(print, gauge, withDefaults(print, stated)).reduce((a, b) => (b.score > a.score ? b : a), unprinted);
}

/** The places that score at least a warning. Only a deck's limits hold at tips, which have the checks of pullback and size. */
export function checkEdges(print: Print, area: Box, stated: EdgeLimits): Verdict[] {
  const { exposure, fragments } = print;
  const { warningScore } = print.maxLimits;
  const [{ inward, outward }, { pvBand }] = [withDefaults(print, stated), stated];
  const verdicts: Verdict[] = [];
  const judge = (gauge: Gauge, limits: EdgeLimits): void => {
    for (const verdict of readEdge(print, gauge, limits)) if (verdict.score >= warningScore) verdicts.push(verdict);
  };
  const edges = edgeGauges(print, area);
  const isDoubtful = new Uint8Array(edges.count).fill(pvBand === undefined ? 0 : 1);
  for (const limit of pvBand === undefined ? [-inward, outward] : [])
    markDoubtful(exposure, edges, warningScore * limit, isDoubtful);
  for (let i = 0; i < edges.count; i++) if (isDoubtful[i]) judge(edges.at(i), { inward, outward, pvBand });
  if ((stated.inward ?? stated.outward ?? pvBand) === undefined) return verdicts;
  for (const gauge of tipGauges(fragments, unitOf(print))) if (holdsPoint(area, gauge)) judge(gauge, stated);
  return verdicts;
}
