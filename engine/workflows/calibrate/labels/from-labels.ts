// Fits the verdicts to known hotspots: a process under which they stand out, the measures that count, and their limits.
import { boxArea, boxMiddle } from '../../../base/geometry/box.js';
import { checkCount, InputError } from '../../../base/io/input-error.js';
import { Random } from '../../../base/random.js';
import { meanOf, median, shareToBeSureOf, wilsonRange } from '../../../base/statistics.js';
import { regionFromUm, rounded, type BoxUm } from '../../../base/units.js';
import { refuseEmpty } from '../../../layout/index.js';
import {
  MEASURE_NAMES,
  pixelNmOf,
  presetForPitch,
  presetsNear,
  resolutionNm,
  thresholdsOf,
  windowSizeOf,
  type MeasureName,
  type Process,
  type Tone,
} from '../../../litho/index.js';
import { assignFolds } from '../../../ml/index.js';
import { areaUnderRoc, counted, type Label } from '../../../report/index.js';
import { checkLabels } from '../../train/check-labels.js';
import { PatternHasher } from '../../train/copies.js';
import {
  asCalibrated,
  FOLDS,
  inTones,
  openMask,
  wordCandidate,
  type Calibrated,
  type MaskChoice,
} from '../candidates.js';
import { sampleOf, type LabelledLayer, type LabelledSample } from './labelled-sample.js';
import { isClearlyLower, LimitFit, type FittedLimits, type Mix } from './limit-fit.js';
import { SampleReader, type Trial } from './sample-reader.js';
import { STEPS, wordTrial } from './variations.js';
import type { SheetReadings } from './worker.js';

export interface LabelRequest {
  readonly mask: MaskChoice;
  readonly labels: readonly Label[];
  /** All of it that has no hotspot is clean. */
  readonly regionUm?: BoxUm;
  readonly recall?: number;
  /** Where the search starts. The default is the presets that suit the layer's pitch. */
  readonly processes: readonly Process[];
  readonly tone?: Tone;
  /** Only chooses among the processes, and fits the limits. */
  readonly keepsProcess?: boolean;
  readonly jobs?: number;
  readonly signal?: AbortSignal;
  readonly onProgress?: (done: number, total: number) => void;
}

/** What to expect of the limits for one recall. */
export interface OperatingFigures {
  readonly recall: number;
  /** Of the hotspots that took no part in the choice of the process, the measures and the limits. */
  readonly held_out_recall: number;
  readonly false_alarms_per_mm2: number;
  /** On all the clean area of the labelled layout. */
  readonly false_alarms: number;
}

export interface ChoiceFigures extends OperatingFigures {
  readonly hotspots: number;
  /** The clean labels, or the places of the clean area, that the hotspots were compared with. */
  readonly clean: number;
  readonly clean_area_um2: number;
  /** Each process that was tried, with its AUC. The chosen one is first, and the others follow best first. */
  readonly candidates: readonly { readonly optics: string; readonly auc: number }[];
  /** The mean over the folds of the AUC of the process and the measures that the other folds chose. */
  readonly held_out_auc: number;
  /** A 90 % interval. */
  readonly held_out_recall_range: readonly [number, number];
  /** The measures that count. The other limits only catch what is worse than all the clean area. */
  readonly measures: readonly MeasureName[];
  readonly limits: FittedLimits;
  readonly other_recalls: readonly OperatingFigures[];
}

/** By default, the limits are 95 % sure to find the first share of new hotspots. No more than the second is aimed at. */
const [SURE_RECALL, MAX_DEFAULT_RECALL] = [0.9, 0.99];
const OTHER_RECALLS = [0.5, 0.8, 0.9, 0.95, 0.99];
const MIN_HOTSPOTS = 5;
const MIN_CLEAN_PLACES = 10;
/** How many windows each trial is simulated on, and the chosen process. */
const [SEARCH_WINDOWS, FINAL_WINDOWS] = [56, 600];
/** Held-out AUCs: of a poor fit, and of one that is no better than chance. */
const [WEAK_AUC, NO_AUC] = [0.75, 0.6];
/** In the logarithm of the false alarms. */
const NEARLY_BEST = 0.3;
/** For progress: the final simulation counts as this many steps of the search. */
const FINAL_STEPS = 2;

interface Tried extends Trial {
  readonly name: string;
  readonly fit: LimitFit;
}

/** A sample, with its hotspots and its probes by number. */
class Places {
  readonly hotspots: number[];
  readonly probes: number[];

  constructor(readonly sample: LabelledSample) {
    this.hotspots = [...sample.hotspots.keys()];
    this.probes = sample.probes.map((_, i) => sample.hotspots.length + i);
  }

  fitOf(readings: SheetReadings, { optics }: Process): LimitFit {
    const { cleanAreaDbu2, hotspots } = this.sample;
    return new LimitFit(
      readings,
      resolutionNm(optics),
      Math.max(MIN_CLEAN_PLACES, cleanAreaDbu2 / median(hotspots.map(boxArea))),
    );
  }

  aucOf(fit: LimitFit, mix: Mix, hotspots = this.hotspots): number {
    const [hot, clean] = [hotspots, this.probes].map((places) =>
      fit.costsOf(mix, places).map((cost) => 1 / (1 + cost)),
    );
    return areaUnderRoc(hot, clean) ?? 0.5;
  }
}

/** The first, unless another is clearly better on these hotspots. Then the best of those. */
function bestOf(trials: readonly Tried[], hotspots: readonly number[]): Tried & { mix: Mix } {
  const [first, ...others] = trials.map((trial) => {
    const mix = trial.fit.bestMix(hotspots);
    return { ...trial, mix, losses: trial.fit.lossesOf(mix, hotspots) };
  });
  return (
    others
      .filter(({ losses }) => isClearlyLower(losses, first.losses))
      .sort((a, b) => meanOf(a.losses) - meanOf(b.losses))[0] ?? first
  );
}

/** The preset that a scan would use comes first. */
function startsOf({ processes, tone }: LabelRequest, pitchNm: number): Process[] {
  const usual = presetForPitch(pitchNm);
  const isUsual = (process: Process): number =>
    +(processes.length === 0 && process.name === usual?.name && process.tone === usual.tone);
  return inTones(processes.length > 0 ? processes : presetsNear(pitchNm), tone).sort((a, b) => isUsual(b) - isUsual(a));
}

/** The sizes, which every scan checks, and the other measures that did nearly best under some process. */
function promisingMeasures(trials: readonly Tried[], hotspots: readonly number[]): MeasureName[] {
  const losses = MEASURE_NAMES.map((name) =>
    Math.min(...trials.map(({ fit }) => meanOf(fit.lossesOf({ [name]: 1 }, hotspots)))),
  );
  const mixes = trials.map(({ fit }) => fit.bestMix(hotspots));
  return MEASURE_NAMES.filter(
    (name, i) =>
      name in trials[0].fit.readings.usual ||
      losses[i] < Math.min(...losses) + NEARLY_BEST ||
      mixes.some((mix) => mix[name]),
  );
}

/** Each round holds what was tried in one step. */
async function search(
  starts: readonly Process[],
  places: Places,
  reader: SampleReader,
  { keepsProcess }: LabelRequest,
  onStep: (done: number) => void,
): Promise<Tried[][]> {
  const rounds: Tried[][] = [];
  const seen = new Set<string>();
  let wanted = MEASURE_NAMES;
  const run = async (trials: readonly Trial[], startOf: (trial: Trial) => Process): Promise<Tried[]> => {
    const named = trials.map((trial) => ({ ...trial, name: wordTrial(trial, startOf(trial)) }));
    const fresh = rounds.length === 0 ? named : named.filter(({ name }) => !seen.has(name));
    let done = 0;
    const tried = await Promise.all(
      fresh.map(async (trial) => {
        seen.add(trial.name);
        const readings = await reader.read(trial, places.sample, { wanted });
        onStep(rounds.length + ++done / fresh.length);
        return readings ? [{ ...trial, fit: places.fitOf(readings, trial.process) }] : [];
      }),
    );
    return rounds[rounds.push(tried.flat()) - 1];
  };
  const printable = await run(
    starts.map((process) => ({ process, dose: 1 })),
    ({ process }) => process,
  );
  if (printable.length === 0 || keepsProcess) return rounds;
  wanted = promisingMeasures(printable, places.hotspots);
  let best: Tried = bestOf(printable, places.hotspots);
  const { process: start } = best;
  for (const step of STEPS) best = bestOf([best, ...(await run(step(best), () => start))], places.hotspots);
  return rounds;
}

/** The search's choice once more, as these hotspots alone would make it among what was tried. */
const choiceOf = ([first, ...later]: readonly Tried[][], hotspots: readonly number[]): Tried & { mix: Mix } =>
  later.reduce((best, round) => bestOf([best, ...round], hotspots), bestOf(first, hotspots));

/** Copies of a pattern are held out together, unless that leaves too few folds. */
function crossValidate(
  rounds: readonly Tried[][],
  places: Places,
  { layer, scale }: LabelledLayer,
): { auc: number; recallFor: (recall: number) => number } {
  const hasher = new PatternHasher(layer.geometry, scale);
  const patterns = places.sample.hotspots.map((zone) => hasher.patternAt(boxMiddle(zone)));
  const folds = assignFolds(new Set(patterns).size >= FOLDS ? patterns : places.hotspots, FOLDS, new Random(1));
  const parts = [...new Set(folds)].map((fold) => {
    const [held, known] = [true, false].map((isHeld) => places.hotspots.filter((i) => (folds[i] === fold) === isHeld));
    return { held, known, ...choiceOf(rounds, known) };
  });
  const meanOver = (sumOf: (part: (typeof parts)[number]) => number): number =>
    parts.reduce((sum, part) => sum + sumOf(part), 0) / places.hotspots.length;
  return {
    auc: meanOver(({ fit, mix, held }) => held.length * places.aucOf(fit, mix, held)),
    recallFor: (recall) =>
      meanOver(({ fit, mix, held, known }) =>
        fit.foundAt(fit.limitsFor(mix, known, fit.budgetFor(mix, known, recall)), held),
      ),
  };
}

function labelledLayerOf(request: LabelRequest): LabelledLayer & { layer: ReturnType<typeof openMask> } {
  const layer = openMask(request.mask);
  const region = request.regionUm && regionFromUm(request.regionUm, layer.geometry.dbuUm);
  refuseEmpty(layer, region);
  const scale = { pitchNm: layer.pitchNm, errorNm: 0 };
  const checked = checkLabels(request.labels, layer, region, scale);
  const hotspots = checked.usable.filter(({ isHotspot }) => isHotspot).length;
  if (hotspots >= MIN_HOTSPOTS) return { ...checked, layer, region, scale };
  const left = checked.notes.map((note) => ` ${note}`).join('');
  throw new InputError(
    `${layer.label} has ${counted(hotspots, 'labelled hotspot')}, and a fit needs ${MIN_HOTSPOTS}.${left}`,
  );
}

export async function calibrateOnLabels(request: LabelRequest): Promise<Calibrated<ChoiceFigures>> {
  const { onProgress } = request;
  checkCount('jobs', request.jobs, 1);
  const labelled = labelledLayerOf(request);
  const { layer } = labelled;
  const { label, pitchNm, geometry } = layer;
  const dbuNm = 1000 * geometry.dbuUm;
  const starts = startsOf(request, pitchNm);
  const unprintable = new InputError(`${label} has a pitch of ${pitchNm} nm, which none of the processes can print.`);
  if (starts.length === 0) throw unprintable;
  const sizeOf = (processes: readonly Process[]): ReturnType<typeof windowSizeOf> =>
    windowSizeOf({ pixelNm: Math.min(...processes.map(({ optics }) => pixelNmOf(optics))) }, dbuNm);
  const searched = new Places(sampleOf(labelled, SEARCH_WINDOWS, sizeOf(starts)));
  if (searched.probes.length < MIN_CLEAN_PLACES) {
    throw new InputError(
      `${label} has ${counted(searched.probes.length, 'clean place')} to compare the hotspots with, and a fit needs ` +
        `${MIN_CLEAN_PLACES}. Label more, or give a --region in which all else is clean.`,
    );
  }

  const steps = 1 + (request.keepsProcess ? 0 : STEPS.length);
  const onStep = (done: number): void => onProgress?.(Math.floor(100 * done), 100 * (steps + FINAL_STEPS));
  const reader = new SampleReader(layer, { label, dbuNm, scale: layer.scale, thresholds: {} }, request);
  try {
    const rounds = await search(starts, searched, reader, request, onStep);
    if (rounds[0].length === 0) throw unprintable;
    const chosen = choiceOf(rounds, searched.hotspots);
    const heldOut = crossValidate(rounds, searched, labelled);
    const held_out_auc = rounded(heldOut.auc, 3);

    const places = new Places(sampleOf(labelled, FINAL_WINDOWS, sizeOf([chosen.process])));
    const sure = shareToBeSureOf(SURE_RECALL, places.hotspots.length);
    const { recall = rounded(Math.min(MAX_DEFAULT_RECALL, sure), 3) } = request;
    const rough = chosen.fit.limitsFor(
      chosen.mix,
      searched.hotspots,
      chosen.fit.budgetFor(chosen.mix, searched.hotspots, recall),
    );
    // A scan looks harder for the narrowest place near its limits, and so must this.
    const thresholds = thresholdsOf({
      pinch_nm: rough.pinch_nm,
      bridge_nm: rough.bridge_nm,
      pullback_nm: rough.pullback_nm,
    });
    const promising = promisingMeasures(rounds[0], searched.hotspots);
    const wanted = MEASURE_NAMES.filter((name) => name.endsWith('_nm') || promising.includes(name));
    const readings = await reader.read(chosen, places.sample, {
      wanted,
      thresholds,
      onShare: (share) => onStep(steps + share * FINAL_STEPS),
    });
    if (!readings) throw unprintable;
    const fit = places.fitOf({ ...readings, usual: chosen.fit.readings.usual }, chosen.process);
    const mix = fit.bestMix(places.hotspots);
    const { cleanAreaDbu2, wholeAreaDbu2 } = places.sample;
    const limitsFor = (wanted: number): FittedLimits =>
      fit.limitsFor(mix, places.hotspots, fit.budgetFor(mix, places.hotspots, wanted));
    const operatingAt = (wanted: number): OperatingFigures => {
      const density = fit.alarmsAt(limitsFor(wanted)) / cleanAreaDbu2;
      return {
        recall: wanted,
        held_out_recall: rounded(heldOut.recallFor(wanted), 3),
        false_alarms_per_mm2: +((1e6 * density) / geometry.dbuUm ** 2).toPrecision(2),
        false_alarms: Math.round(density * wholeAreaDbu2),
      };
    };
    const [limits, operating] = [limitsFor(recall), operatingAt(recall)];
    const { held_out_recall, false_alarms_per_mm2 } = operating;
    const [low, high] = wilsonRange(held_out_recall * searched.hotspots.length, searched.hotspots.length).map((share) =>
      rounded(share, 3),
    );
    const isSeparated = held_out_auc >= NO_AUC;
    const doubtful = held_out_auc < WEAK_AUC;
    const calibration = {
      labels: labelled.usable.length,
      held_out_auc,
      held_out_recall,
      false_alarms_per_mm2,
      pitch_nm: pitchNm,
      ...(doubtful && { doubtful }),
    };
    // Limits that were fitted to chance would pass real faults. Between a limit and a warning lies more than they allow for.
    const fitted = isSeparated && {
      threshold: readings.threshold,
      limits: { ...chosen.process.limits, ...limits, warning_score: 1 },
    };
    const candidateOf = (trial: Tried): ChoiceFigures['candidates'][number] => ({
      optics: trial.name,
      auc: rounded(searched.aucOf(trial.fit, trial.fit.bestMix(searched.hotspots)), 3),
    });
    const others = rounds.flat().filter((trial) => trial.fit !== chosen.fit);
    return {
      process: fitted
        ? asCalibrated({ ...chosen.process, ...fitted }, calibration)
        : asCalibrated(rounds[0][0].process, { labels: calibration.labels, held_out_auc, doubtful }),
      warnings: [
        ...labelled.notes,
        ...starts
          .filter((process) => request.processes.length > 0 && !rounds[0].some((trial) => trial.process === process))
          .map((process) => `${wordCandidate(process)} cannot print a pitch of ${pitchNm} nm, and was left out.`),
        ...(doubtful
          ? [
              `No process ranks these labels well${isSeparated ? '' : ', so nothing was fitted'}. Check the layer and the units, or try engine train.`,
            ]
          : []),
        ...(isSeparated && high < recall
          ? [`The limits do not reach a recall of ${rounded(100 * recall, 1)} %: no measure marks the other hotspots.`]
          : []),
      ],
      figures: {
        hotspots: places.hotspots.length,
        clean: places.probes.length,
        clean_area_um2: rounded(wholeAreaDbu2 * geometry.dbuUm ** 2, 1),
        candidates: [
          candidateOf(isSeparated ? chosen : rounds[0][0]),
          ...others.map(candidateOf).sort((a, b) => b.auc - a.auc),
        ],
        held_out_auc,
        ...operating,
        held_out_recall_range: [low, high],
        measures: isSeparated ? MEASURE_NAMES.filter((name) => mix[name]) : [],
        limits: isSeparated ? limits : {},
        other_recalls: OTHER_RECALLS.filter((other) => other !== recall).map(operatingAt),
      },
    };
  } finally {
    await reader.close();
  }
}
