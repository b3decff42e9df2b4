// Fits a compact resist model to the contours that a mask printed.
import { placePolygons } from '../../../base/geometry/polygons.js';
import type { Point } from '../../../base/geometry/box.js';
import { InputError } from '../../../base/io/input-error.js';
import { WINDOW_PIXELS } from '../../../base/kernels/window-kernels.js';
import { Random } from '../../../base/random.js';
import { meanOf, median } from '../../../base/statistics.js';
import { regionFromUm, rounded, type BoxUm } from '../../../base/units.js';
import { maskName, openLayer, parseMask, refuseEmpty, selectCell, type OpenLayer } from '../../../layout/index.js';
import { processOf, resolutionNm, type Process, type Ray, type ResistTerm, type Tone } from '../../../litho/index.js';
import { assignFolds } from '../../../ml/index.js';
import { counted } from '../../../report/index.js';
import { asCalibrated, inTones, openMask, wordCandidate, type Calibrated, type MaskChoice } from '../candidates.js';
import { fitCompactResist, type CompactFit } from '../compact/compact-fit.js';
import { candidateTerms, TermSampler, type AreaSample, type Observation } from '../compact/samples.js';
import { tracedClips, type TracedClip } from './traced-clips.js';

export interface ContourRequest {
  readonly mask: MaskChoice;
  readonly contourLayer: string;
  readonly regionUm?: BoxUm;
  /** The processes whose optics are tried. The default is the preset for the mask's pitch. */
  readonly processes: readonly Process[];
  readonly tone?: Tone;
  readonly onProgress?: (done: number, total: number) => void;
}

/** Of the distance from a measured contour to the model's. */
export interface EdgeErrors {
  readonly median_nm: number;
  readonly mean_nm: number;
  readonly p90_nm: number;
}

export interface ContourFigures {
  readonly optics: string;
  readonly patterns: number;
  readonly points: number;
  readonly threshold: number;
  readonly bias_nm: number;
  readonly terms: readonly ResistTerm[];
  /** Held out, for a threshold and a bias alone. */
  readonly plain: EdgeErrors;
  readonly fitted: EdgeErrors;
  readonly held_out: EdgeErrors;
}

/** A clip with the points that were used, and how far outside each the model's edge lay while it was held out. */
export interface ClipResiduals extends TracedClip {
  readonly errorsNm: readonly number[];
}

export interface ContourCalibration extends Calibrated<ContourFigures> {
  readonly layer: OpenLayer;
  readonly clips: readonly ClipResiduals[];
}

const [MIN_PATTERNS, MIN_POINTS, ENOUGH_PATTERNS] = [3, 200, 5];
const [MAX_POINTS, MAX_PLACES, MAX_FOLDS] = [4000, 6000, 10];
const MAX_STRAY_SHARE = 0.3;
/** In λ/NA: the mean held-out error of a poor fit and of a useless one, and a shift that is worth telling. */
const [POOR_FIT, NO_FIT, NOTABLE_SHIFT] = [0.045, 0.09, 0.012];
/** In λ/NA, from a contour. So far away, a place must keep the margin that a scan asks of a side lobe. */
const [FAR, FAR_MARGIN] = [0.4, 0.2];
/** A place whose image contradicts its label by this share of the threshold belongs to a shape that was not traced. */
const UNTRACED = 0.6;
const MIN_GAIN = 0.03;

export function edgeErrorsOf(errors: readonly number[]): EdgeErrors {
  const sizes = errors.map(Math.abs).sort((a, b) => a - b);
  const [median_nm, mean_nm, p90_nm] = [median(sizes), meanOf(sizes), sizes[Math.floor(0.9 * sizes.length)]].map((nm) =>
    rounded(nm, 2),
  );
  return { median_nm, mean_nm, p90_nm };
}

/** Evenly fewer points and places, where there are more than a fit needs. */
function thinned(clips: readonly TracedClip[]): TracedClip[] {
  const random = new Random(1);
  const shareOf = (key: 'edges' | 'places', most: number): number =>
    most / clips.reduce((sum, clip) => sum + clip[key].length, 0);
  const [ofEdges, ofPlaces] = [shareOf('edges', MAX_POINTS), shareOf('places', MAX_PLACES)];
  return clips.map((clip) => ({
    ...clip,
    edges: clip.edges.filter((_, i) => i === 0 || Math.floor(i * ofEdges) > Math.floor((i - 1) * ofEdges)),
    places: clip.places.filter(() => random.next() < ofPlaces),
  }));
}

function checkClips(clips: readonly TracedClip[], mask: OpenLayer, traced: OpenLayer): void {
  const points = clips.reduce((sum, { edges }) => sum + edges.length, 0);
  const strays = clips.reduce((sum, { edges, strayShare }) => sum + edges.length * strayShare, 0);
  if (strays > MAX_STRAY_SHARE * points) {
    throw new InputError(
      `${traced.label}: ${Math.round((100 * strays) / points)} % of the contours lie far from every edge of the mask, layer ` +
        `${mask.layer}. Check the two layers, their units and their alignment.`,
    );
  }
  const patterns = new Set(clips.map(({ pattern }) => pattern)).size;
  if (patterns >= MIN_PATTERNS && points >= MIN_POINTS) return;
  throw new InputError(
    `${traced.label}: the contours are too few. They give ${counted(points, 'point')} on ${counted(patterns, 'different pattern')}, ` +
      `and a fit needs ${MIN_POINTS} on ${MIN_PATTERNS}.`,
  );
}

function fitTo(clips: readonly TracedClip[], process: Process, dbuNm: number, onClip: () => void): CompactFit {
  const sampler = new TermSampler(process);
  const { imager } = sampler;
  const scale = dbuNm / imager.model.pixelNm;
  const expose = ({ mask, window }: TracedClip): (<At extends Point>(point: At) => At) => {
    const [dx, dy] = [window.right - window.left, window.top - window.bottom].map(
      (side) => (WINDOW_PIXELS - scale * side) / 2,
    );
    sampler.expose(placePolygons(mask, scale, dx, dy));
    return (point) => ({ ...point, x: dx + scale * point.x, y: dy + scale * point.y });
  };
  const level = median(
    clips.flatMap((clip) => clip.edges.map(expose(clip)).map(({ x, y }) => imager.intensity(0, x, y))),
  );
  const terms = candidateTerms(level, imager.model.resolutionNm);
  const folds = assignFolds(
    clips.map(({ pattern }) => pattern),
    MAX_FOLDS,
    new Random(1),
  );
  const polarity = process.tone === 'dark-field' ? 1 : -1;
  const [observations, areas] = [[] as Observation[], [] as AreaSample[]];
  clips.forEach((clip, i) => {
    const inPixels = expose(clip);
    const { profiles, values } = sampler.sample(terms, clip.edges.map(inPixels), clip.places.map(inPixels));
    for (const profile of profiles) observations.push({ profiles: [profile], dose: 1, fold: folds[i] });
    clip.places.forEach(({ distance }, place) => {
      if (Math.sign(distance) * polarity * (values[place][0] - level) > UNTRACED * level) return;
      areas.push({
        terms: values[place],
        isMaterial: distance < 0,
        margin: Math.abs(distance) > FAR ? FAR_MARGIN : 0,
        fold: folds[i],
      });
    });
    onClip();
  });
  return fitCompactResist({
    process,
    resolutionNm: imager.model.resolutionNm,
    terms,
    observations,
    areas,
    minGain: MIN_GAIN,
  });
}

/** How far the contours lie beside the model's as a whole, which no resist explains. */
function shiftOf(clips: readonly ClipResiduals[]): number[] {
  const points = clips.flatMap(({ edges, errorsNm }) => edges.map((edge, i): [Ray, number] => [edge, errorsNm[i]]));
  return (['dx', 'dy'] as const).map((axis) => {
    const facing = (way: number): number =>
      median([0, ...points.flatMap(([edge, nm]) => (way * edge[axis] > 0.8 ? nm : []))]);
    return (facing(-1) - facing(1)) / 2;
  });
}

function warningsOn(
  process: Process,
  clips: readonly ClipResiduals[],
  { held_out, patterns }: ContourFigures,
): string[] {
  const unitNm = resolutionNm(process.optics);
  const shift = shiftOf(clips);
  return [
    held_out.mean_nm > POOR_FIT * unitNm &&
      'The fit is poor. Check the optics and the tone, and the worst patterns on the page.',
    Math.hypot(...shift) > NOTABLE_SHIFT * unitNm &&
      `The contours lie (${shift.map((nm) => rounded(nm, 1)).join(', ')}) nm beside the mask. Align them, and calibrate again.`,
    patterns < ENOUGH_PATTERNS && `With only ${patterns} patterns, the held-out error says little of other layouts.`,
    process.corners.every(({ focus, dose }) => focus === 0 && dose === process.corners[0].dose) &&
      'The process has no range of focus or dose, so a scan checks only nominal conditions. Set defocus_nm and dose_percent in the file.',
  ].filter((warning) => warning !== false);
}

export function calibrateOnContours(request: ContourRequest): ContourCalibration {
  const { layout, cell } = request.mask;
  const mask = openMask(request.mask);
  const terms = parseMask(request.contourLayer);
  const traced = openLayer(layout, selectCell(layout, cell), { layer: maskName(terms), mask: terms });
  if (traced.mask === mask.mask) throw new InputError(`${traced.label} is given as both the mask and its contours.`);
  const region = request.regionUm && regionFromUm(request.regionUm, layout.dbuUm);
  refuseEmpty(traced, region);
  const dbuNm = 1000 * layout.dbuUm;
  const given = request.processes.length > 0 ? request.processes : [processOf({ label: mask.label, scale: mask })];
  const processes = inTones(given, request.tone);
  // One set of clips serves all, so that their errors can be compared. It must fit the smallest window.
  const found = tracedClips(
    mask,
    traced,
    region,
    Math.min(...processes.map(({ optics }) => resolutionNm(optics))) / dbuNm,
  );
  checkClips(found, mask, traced);
  const clips = thinned(found);

  let done = 0;
  const onClip = (): void => request.onProgress?.(++done, processes.length * clips.length);
  const [{ process: start, fit, held_out }] = processes
    .map((process) => ({ process, fit: fitTo(clips, process, dbuNm, onClip) }))
    .map((one) => ({ ...one, held_out: edgeErrorsOf(one.fit.heldOutErrors) }))
    .sort((a, b) => a.held_out.mean_nm - b.held_out.mean_nm);
  let used = 0;
  const residuals = clips.map((clip) => ({
    ...clip,
    errorsNm: fit.heldOutErrors.slice(used, (used += clip.edges.length)),
  }));
  const unitNm = resolutionNm(start.optics);
  const { threshold, biasNm, resistTerms } = fit.resist;
  if (!(held_out.mean_nm <= NO_FIT * unitNm && threshold > 0)) {
    throw new InputError(
      `${traced.label}: with ${wordCandidate(start)}, no resist prints these contours from layer ${mask.layer}: the best is ` +
        `${rounded(held_out.mean_nm, 0)} nm off on average. Check the optics, the tone, the alignment, and that --layer is the mask with its OPC.`,
    );
  }
  const figures: ContourFigures = {
    optics: wordCandidate(start),
    patterns: new Set(clips.map(({ pattern }) => pattern)).size,
    points: used,
    threshold: rounded(threshold * start.corners[0].dose, 6),
    bias_nm: biasNm,
    terms: resistTerms ?? [],
    plain: edgeErrorsOf(fit.plainErrors),
    fitted: edgeErrorsOf(fit.fittedErrors),
    held_out,
  };
  const calibration = {
    patterns: figures.patterns,
    held_out_median_nm: held_out.median_nm,
    held_out_mean_nm: held_out.mean_nm,
    ...(held_out.mean_nm > POOR_FIT * unitNm && { doubtful: true }),
  };
  // Limits that were fitted to another resist do not hold for this one.
  const limits = start.calibration && 'labels' in start.calibration ? undefined : start.limits;
  const process = asCalibrated({ ...start, threshold: figures.threshold, biasNm, resistTerms, limits }, calibration);
  return { process, figures, warnings: warningsOn(process, residuals, figures), layer: mask, clips: residuals };
}
