// Fits the verdicts to known hotspots: a process under which they stand out, the measures that count, and their limits.
import { checkCount, InputError } from '../../../base/io/input-error.js';
import { shareToBeSureOf, wilsonRange } from '../../../base/statistics.js';
import { regionFromUm, rounded, type BoxUm } from '../../../base/units.js';
import { refuseEmpty } from '../../../layout/index.js';
import {
  MEASURE_NAMES,
  pixelNmOf,
  presetForPitch,
  presetsNear,
  FAILING_SIDE,
  thresholdsOf,
  windowSizeOf,
  type MeasureName,
  type Process,
  type Tone,
} from '../../../litho/index.js';
import { counted, type Label } from '../../../report/index.js';
import { checkLabels } from '../../train/check-labels.js';
import { asCalibrated, inTones, openMask, wordCandidate, type Calibrated, type MaskChoice } from '../candidates.js';
import { sampleOf, type LabelledLayer } from './labelled-sample.js';
import type { FittedLimits } from './limit-fit.js';
import {
  choiceOf,
  crossValidate,
  MIN_CLEAN_PLACES,
  Places,
  promisingMeasures,
  search,
  type Tried,
} from './process-search.js';
import { SampleReader } from './sample-reader.js';
import { STEPS } from './variations.js';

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

/** The range of the default recall, and how many times the false alarms of its low end a higher one may have. */
const [MIN_DEFAULT_RECALL, MAX_DEFAULT_RECALL, MAX_ALARM_GROWTH] = [0.9, 0.99, 2];
/** A limit that is this share of the usual one milder is worth telling. */
const EASED = 0.25;
const OTHER_RECALLS = [0.5, 0.8, 0.9, 0.95, 0.99];
const MIN_HOTSPOTS = 5;
/** How many windows each trial is simulated on, and the chosen process. */
const [SEARCH_WINDOWS, FINAL_WINDOWS] = [56, 600];
/** Held-out AUCs: of a poor fit, and of one that is no better than chance. */
const [WEAK_AUC, NO_AUC] = [0.75, 0.6];
/** For progress: the final simulation counts as this many steps of the search. */
const FINAL_STEPS = 2;

/** The preset that a scan would use comes first. */
function startsOf({ processes, tone }: LabelRequest, pitchNm: number): Process[] {
  const usual = presetForPitch(pitchNm);
  const isUsual = (process: Process): number =>
    +(processes.length === 0 && process.name === usual?.name && process.tone === usual.tone);
  return inTones(processes.length > 0 ? processes : presetsNear(pitchNm), tone).sort((a, b) => isUsual(b) - isUsual(a));
}

/** High enough to be sure of the low end on new hotspots, as far as that brings no flood of false alarms. */
export function defaultRecall(hotspots: number, alarmsAt: (recall: number) => number): number {
  const most = Math.max(hotspots, MAX_ALARM_GROWTH * alarmsAt(MIN_DEFAULT_RECALL));
  let recall = rounded(Math.min(MAX_DEFAULT_RECALL, shareToBeSureOf(MIN_DEFAULT_RECALL, hotspots)), 3);
  while (alarmsAt(recall) > most) recall = Math.max(MIN_DEFAULT_RECALL, rounded(recall - 0.005, 3));
  return recall;
}

/** Faults that lie unlabelled in the clean area would teach the limits to pass their like. */
function easedLimits(limits: FittedLimits, usual: FittedLimits): string[] {
  const eased = MEASURE_NAMES.flatMap((name) => {
    const [limit = NaN, plain = NaN] = [limits[name], usual[name]];
    return FAILING_SIDE[name] * (limit - plain) > EASED * plain ? `${name} ${limit}, from ${rounded(plain, 1)}` : [];
  });
  if (eased.length === 0) return [];
  return [
    `Places that count as clean fail the usual limits, which were eased: ${eased.join('; ')}. ` +
      'If those places are faults, label them, or leave them outside --region.',
  ];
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
    const rounds = await search(starts, searched, reader, request.keepsProcess, onStep);
    if (rounds[0].length === 0) throw unprintable;
    const chosen = choiceOf(rounds, searched.hotspots);
    const heldOut = crossValidate(rounds, searched, labelled);
    const held_out_auc = rounded(heldOut.auc, 3);

    const places = new Places(sampleOf(labelled, FINAL_WINDOWS, sizeOf([chosen.process])));
    const rough = chosen.fit.limitsFor(
      chosen.mix,
      searched.hotspots,
      chosen.fit.budgetFor(chosen.mix, searched.hotspots, request.recall ?? MAX_DEFAULT_RECALL),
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
    const densityAt = (wanted: number): number => fit.alarmsAt(limitsFor(wanted)) / cleanAreaDbu2;
    const alarmsOf = (density: number): number => Math.round(density * wholeAreaDbu2);
    const operatingAt = (wanted: number): OperatingFigures => {
      const density = densityAt(wanted);
      return {
        recall: wanted,
        held_out_recall: rounded(heldOut.recallFor(wanted), 3),
        false_alarms_per_mm2: +((1e6 * density) / geometry.dbuUm ** 2).toPrecision(2),
        false_alarms: alarmsOf(density),
      };
    };
    const { recall = defaultRecall(places.hotspots.length, (wanted) => alarmsOf(densityAt(wanted))) } = request;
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
        ...(isSeparated ? easedLimits(limits, fit.usualLimits()) : []),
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
