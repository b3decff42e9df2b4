// Chooses the process that best ranks known hotspots above clean places.
import { InputError } from '../../base/io/input-error.js';
import { Random } from '../../base/random.js';
import { rounded } from '../../base/units.js';
import { isPrintable, presetsNear, setUpLithography, type Process, type Tone } from '../../litho/index.js';
import { areaUnderRoc, type Label } from '../../report/index.js';
import { scanWith, withResources } from '../../scan/index.js';
import {
  asCalibrated,
  FOLDS,
  inTones,
  openMask,
  wordCandidate,
  type Calibrated,
  type MaskChoice,
} from './candidates.js';
import { meanOf } from './resist-fit.js';

export interface LabelRequest {
  readonly mask: MaskChoice;
  readonly labels: readonly Label[];
  /** The default is the presets that suit the layer's pitch. */
  readonly processes: readonly Process[];
  readonly tone?: Tone;
  readonly jobs?: number;
  readonly signal?: AbortSignal;
  readonly onProgress?: (done: number, total: number) => void;
}

export interface ChoiceFigures {
  readonly hotspots: number;
  readonly clean: number;
  /** Each process with its AUC on all the labels, best first. */
  readonly candidates: readonly { readonly optics: string; readonly auc: number }[];
  /** The mean over the folds of the AUC of the process that the other folds chose. */
  readonly held_out_auc: number;
}

/** The most labels of each kind. More would hardly change the order. */
const MAX_LABELS = 1000;
const WEAK_AUC = 0.7;

function sampleLabels(labels: readonly Label[], isHotspot: boolean): Label[] {
  const own = labels.filter((label) => label.isHotspot === isHotspot);
  if (own.length >= 2 * FOLDS) return new Random(1).shuffled(own).slice(0, MAX_LABELS);
  throw new InputError(
    `There are ${own.length} ${isHotspot ? 'hotspot' : 'clean'} labels, and a choice needs ${2 * FOLDS} of each kind.`,
  );
}

export async function calibrateOnLabels(request: LabelRequest): Promise<Calibrated<ChoiceFigures>> {
  const { mask, signal, onProgress } = request;
  const [hotspots, clean] = [true, false].map((isHotspot) => sampleLabels(request.labels, isHotspot));
  const sites = [...hotspots, ...clean];
  const { label, pitchNm } = openMask(mask);
  const offered = inTones(request.processes.length > 0 ? request.processes : presetsNear(pitchNm), request.tone);
  const processes = offered.filter((process) =>
    isPrintable(setUpLithography({ label, scale: { pitchNm }, process }, 'scan')),
  );
  if (processes.length === 0)
    throw new InputError(`${label} has a pitch of ${pitchNm} nm, which none of the processes can print.`);

  const scores: number[][] = [];
  await withResources(request, async (resources) => {
    for (const process of processes) {
      const report = await scanWith(mask.layout, {
        skipsDetails: true,
        ...resources,
        layers: [mask.layer],
        cell: mask.cell,
        technology: mask.technology,
        sites,
        // With a hash it counts as a file, whose tone no technology map overrules.
        process: { sha256: process.name, ...process },
        signal,
        onProgress: ({ done, total }) =>
          onProgress?.(Math.floor(100 * (scores.length + done / total)), 100 * processes.length),
      });
      scores.push((report.sites ?? []).map(({ score }) => score));
    }
  });

  const aucOf = (own: readonly number[], counts: (site: number) => boolean): number => {
    const [hot, rest] = [true, false].map((wanted) => own.filter((_, i) => counts(i) && sites[i].isHotspot === wanted));
    return areaUnderRoc(hot, rest) ?? 0.5;
  };
  const ranked = (counts: (site: number) => boolean): { index: number; auc: number }[] =>
    scores.map((own, index) => ({ index, auc: aucOf(own, counts) })).sort((a, b) => b.auc - a.auc);
  const heldOut = Array.from({ length: FOLDS }, (_, fold) =>
    aucOf(scores[ranked((site) => site % FOLDS !== fold)[0].index], (site) => site % FOLDS === fold),
  );
  const ranking = ranked(() => true);
  const held_out_auc = rounded(meanOf(heldOut), 3);
  return {
    process: asCalibrated(processes[ranking[0].index], { labels: sites.length, held_out_auc }),
    warnings: [
      ...offered
        .filter((process) => !processes.includes(process))
        .map((process) => `${wordCandidate(process)} cannot print a pitch of ${pitchNm} nm, and was left out.`),
      ...(held_out_auc < WEAK_AUC
        ? ['No process ranks these labels well. Check the layer and the units, or try engine train.']
        : []),
    ],
    figures: {
      hotspots: hotspots.length,
      clean: clean.length,
      candidates: ranking.map(({ index, auc }) => ({ optics: wordCandidate(processes[index]), auc: rounded(auc, 3) })),
      held_out_auc,
    },
  };
}
