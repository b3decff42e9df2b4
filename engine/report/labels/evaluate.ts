// Scores a report against labels. docs/labels.md defines the figures.
import { InputError } from '../../base/io/input-error.js';
import { rounded } from '../../base/units.js';
import type { Marker, Report, SiteScore } from '../report.js';
import { checkLabelsAreNear, isInRegion, offAreaError } from './checked-area.js';
import { labelFinder, type Label } from './label.js';
import { areaUnderRoc, hitCurve, type CurvePoint } from './ranking.js';

/** As stored in JSON. A ratio with nothing to divide by is null. */
export interface Figures {
  readonly format: 1;
  readonly layout: string;
  readonly cell: string;
  readonly mode: 'scan' | 'sites';
  readonly tolerance_um: number;
  readonly area_checked_um2: number;
  readonly markers: number;
  /** The labels in the report's region. */
  readonly hotspots: number;
  readonly clean: number;
  readonly hits: number;
  readonly recall: number | null;
  readonly false_alarms: number;
  readonly false_alarms_per_mm2: number | null;
  readonly precision: number | null;
  readonly markers_per_hit: number | null;
  readonly auc: number | null;
  /** Each a full sentence. */
  readonly notes: readonly string[];
  /** A point for each distinct score, from the highest down. */
  readonly curve: readonly CurvePoint[];
}

export interface Evaluation {
  readonly figures: Figures;
  readonly misses: readonly Label[];
  /** Markers in a scan; flagged clean labels in a sites report. */
  readonly falseAlarms: readonly (Marker | Label)[];
}

interface EvaluateOptions {
  /** How far from a label's box a marker may lie, on each axis. The default is a pitch, or 1 nm for sites. */
  readonly toleranceUm?: number;
}

type Finder = ReturnType<typeof labelFinder>;

const UNFLAGGED = -Infinity;
/** A site's marker is at the site itself, so only rounding sets it apart from its label. */
const SITE_TOLERANCE_UM = 0.001;

export function evaluate(report: Report, labels: readonly Label[], options: EvaluateOptions = {}): Evaluation {
  const { sites, summary } = report;
  // A fault that only reaches into the region has its marker where no label counts.
  const markers = report.markers.filter((marker) => isInRegion(report, marker));
  const { toleranceUm = defaultToleranceUm(report) } = options;
  if (!(toleranceUm >= 0 && toleranceUm < Infinity)) {
    throw new InputError(`The tolerance must be a length of 0 µm or more, not ${toleranceUm}.`);
  }
  if (labels.length === 0) throw new InputError('There are no labels, so there is nothing to evaluate.');
  checkLabelsAreNear(report, labels, toleranceUm);

  const find = labelFinder(labels, toleranceUm);
  const isCounted = labels.map((label) => isInRegion(report, label));
  const counted = [...labels.keys()].filter((i) => isCounted[i]);
  const [hot, clean] = [counted.filter((i) => labels[i].isHotspot), counted.filter((i) => !labels[i].isHotspot)];
  const flagged = highestScores(markers, labels, find);
  const judged = sites ? highestScores(sites, labels, find) : flagged;
  const ranked = sites ? scoresOfOwnSites(sites, labels, find) : flagged;
  const unjudged = sites ? counted.filter((i) => judged[i] === UNFLAGGED).length : 0;
  if (unjudged === counted.length) {
    throw offAreaError(labels, `No label lies within ${toleranceUm} µm of one of the report's sites`);
  }

  const stray = markers.filter((marker) => !find(marker).some((i) => labels[i].isHotspot));
  const onTarget = markers.filter((marker) => find(marker).some((i) => labels[i].isHotspot && isCounted[i]));
  const misses = hot.filter((i) => flagged[i] === UNFLAGGED).map((i) => labels[i]);
  const falseAlarms = sites ? clean.filter((i) => flagged[i] > UNFLAGGED).map((i) => labels[i]) : stray;
  const hits = hot.length - misses.length;
  const pick = (scores: Float64Array, which: number[]): number[] => which.map((i) => scores[i]);

  const figures: Figures = {
    format: 1,
    layout: summary.layout,
    cell: summary.cell,
    mode: sites ? 'sites' : 'scan',
    tolerance_um: toleranceUm,
    area_checked_um2: summary.area_checked_um2,
    markers: markers.length,
    hotspots: hot.length,
    clean: clean.length,
    hits,
    recall: ratio(hits, hot.length),
    false_alarms: falseAlarms.length,
    false_alarms_per_mm2: ratio(1e6 * falseAlarms.length, summary.area_checked_um2),
    precision: ratio(hits, hits + falseAlarms.length),
    markers_per_hit: ratio(onTarget.length, hits),
    auc: areaUnderRoc(pick(ranked, hot), pick(ranked, clean)),
    notes: notesOn({
      "Labels outside the report's region, which are not counted": labels.length - counted.length,
      'Labels with no site, which count as not flagged': unjudged,
      'Flagged sites with no label, which are not counted': sites ? stray.filter((at) => !find(at).length).length : 0,
      'Waived markers, which count like any other': markers.filter(({ waived }) => waived).length,
      'Markers tagged weakest, which count like any other': markers.filter(({ tags }) => tags.includes('weakest'))
        .length,
    }),
    curve: hitCurve(pick(judged, hot), sites ? pick(judged, clean) : stray.map(({ score }) => score)),
  };
  return { figures, misses, falseAlarms };
}

/** A marker more than a pitch away is on another feature. */
function defaultToleranceUm({ sites, summary }: Report): number {
  return sites ? SITE_TOLERANCE_UM : rounded(Math.max(0, ...summary.layers.map(({ pitch_nm }) => pitch_nm)) / 1000, 6);
}

/** For each label, the highest score among the places that touch it. */
function highestScores(places: readonly SiteScore[], labels: readonly Label[], find: Finder): Float64Array {
  const scores = new Float64Array(labels.length).fill(UNFLAGGED);
  for (const place of places) for (const i of find(place)) scores[i] = Math.max(scores[i], place.score);
  return scores;
}

/** Where labels overlap, a site scores only the nearest. Of several sites for one label, the last counts. */
function scoresOfOwnSites(sites: readonly SiteScore[], labels: readonly Label[], find: Finder): Float64Array {
  const scores = new Float64Array(labels.length).fill(UNFLAGGED);
  for (const site of sites) {
    const distance = (i: number): number => Math.hypot(labels[i].x_um - site.x_um, labels[i].y_um - site.y_um);
    const [nearest] = find(site).sort((a, b) => distance(a) - distance(b) || a - b);
    if (nearest !== undefined) scores[nearest] = site.score;
  }
  return scores;
}

function ratio(part: number, whole: number): number | null {
  return whole > 0 ? part / whole : null;
}

function notesOn(counts: Record<string, number>): string[] {
  return Object.entries(counts).flatMap(([what, count]) => (count > 0 ? [`${what}: ${count}.`] : []));
}
