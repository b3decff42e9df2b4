// Trains several detectors on the same labels, and scores them on the same test labels.
import { basename } from 'node:path';
import { InputError } from '../../base/io/input-error.js';
import { isInside, rounded, type BoxUm } from '../../base/units.js';
import { ENGINE_VERSION } from '../../base/version.js';
import { detectorNamed, listDetectors, type Model } from '../../detectors/index.js';
import { evaluate, type Figures } from '../../report/index.js';
import { scan } from '../../scan/index.js';
import { checkTrainOptions, type TrainOptions } from '../train/options.js';
import { openLabelled, train, type LabelledLayout } from '../train/train.js';
import { splitLayout } from './split.js';

/** How a detector is scored: by a scan of the test area, or at each label's site. */
export const RULES = ['scan', 'sites'] as const;
export type Rule = (typeof RULES)[number];

export interface CompareOptions extends Omit<TrainOptions, 'detector' | 'method' | 'loss' | 'curvature'> {
  /** Detectors as `name`, or `name:method`. The default is all that can be trained. */
  readonly detectors?: readonly string[];
  /** The layout to test on. The default is a part of each layout, which is then not trained on. */
  readonly test?: LabelledLayout;
  /** The default is every rule that the labels allow. */
  readonly rule?: Rule;
  /** How far from a label's box a scan's marker may lie. The default is a pitch and the label error. */
  readonly toleranceUm?: number;
  /** How many false alarms are as bad as one miss. */
  readonly missCost?: number;
  /** Called as each detector finishes. */
  readonly onEntry?: (entry: Entry) => void;
}

export interface Outcome extends Pick<Figures, 'hotspots' | 'clean' | 'hits' | 'false_alarms'> {
  readonly seconds: number;
}

export interface Entry extends Partial<Record<Rule, Outcome>> {
  readonly detector: string;
  readonly train_seconds?: number;
  /** Why the detector has no figures. */
  readonly refusal?: string;
}

/** As stored in JSON. */
export interface Comparison {
  readonly format: 1;
  readonly engine_version: string;
  readonly layer: string;
  readonly trained_on: readonly Part[];
  readonly tested_on: readonly Part[];
  /** The first rule decides the recommendation. */
  readonly rules: readonly Rule[];
  readonly miss_cost: number;
  /** The lowest cost first. */
  readonly entries: readonly Entry[];
  readonly recommended: string;
}

interface Part {
  readonly layout: string;
  readonly region_um: BoxUm | null;
  readonly hotspots: number;
  readonly clean: number;
}

export const DEFAULT_MISS_COST = 100;

export const costOf = ({ hotspots, hits, false_alarms }: Outcome, missCost: number): number =>
  missCost * (hotspots - hits) + false_alarms;

function partOf({ layout, regionUm, labels }: LabelledLayout): Part {
  const inside = labels.filter((label) => isInside(label, regionUm));
  const hotspots = inside.filter(({ isHotspot }) => isHotspot).length;
  return { layout: basename(layout.source), region_um: regionUm ?? null, hotspots, clean: inside.length - hotspots };
}

function rulesFor(tests: readonly Part[], { rule, unlabelled }: CompareOptions): Rule[] {
  const empty = tests.find(({ hotspots }) => hotspots === 0);
  if (empty) throw new InputError(`${empty.layout}: no hotspot is labelled on it, so there is nothing to test.`);
  const obstacles = {
    scan: unlabelled === 'ignore' && 'A scan cannot be scored while what has no label is ignored.',
    sites: tests.every(({ clean }) => clean === 0) && 'Sites cannot be scored, as no clean label is left to test on.',
  };
  const wanted = rule ? [rule] : RULES;
  const possible = wanted.filter((one) => !obstacles[one]);
  if (possible.length === 0) throw new InputError(wanted.map((one) => obstacles[one]).join(' '));
  return possible;
}

function choiceOf(entry: string): { detector: string; method?: string } {
  const [detector, method] = entry.split(/:(.*)/s);
  return { detector, method };
}

async function timed<Result>(work: () => Promise<Result>): Promise<[Result, number]> {
  const started = performance.now();
  return [await work(), rounded((performance.now() - started) / 1000, 1)];
}

async function outcomeOf(
  rule: Rule,
  used: { detector: string; model?: Model },
  tests: readonly LabelledLayout[],
  { layer, backend, jobs, signal, onProgress, toleranceUm, labelErrorUm = 0 }: CompareOptions,
): Promise<Outcome> {
  const stage = `${used.detector}: ${rule === 'scan' ? 'Scanning' : 'Judging the sites'}`;
  const total = { hotspots: 0, clean: 0, hits: 0, false_alarms: 0, seconds: 0 };
  for (const { layout, cell, technology, regionUm, labels } of tests) {
    const [report, seconds] = await timed(() =>
      scan(layout, {
        weakSpots: 0,
        ...{ ...used, layers: [layer], cell, technology, regionUm, backend, jobs, signal },
        sites: rule === 'sites' ? labels : undefined,
        onProgress: ({ done, total: windows }) => onProgress?.({ stage, share: done / Math.max(1, windows) }),
      }),
    );
    const usual = report.summary.layers[0].pitch_nm / 1000 + labelErrorUm;
    const { figures } = evaluate(report, labels, rule === 'scan' ? { toleranceUm: toleranceUm ?? usual } : {});
    for (const key of ['hotspots', 'clean', 'hits', 'false_alarms'] as const) total[key] += figures[key];
    total.seconds = rounded(total.seconds + seconds, 1);
  }
  return total;
}

export async function compare(layouts: readonly LabelledLayout[], options: CompareOptions): Promise<Comparison> {
  const { layer, test, missCost = DEFAULT_MISS_COST, signal, onProgress } = options;
  const names = [
    ...new Set(options.detectors ?? listDetectors().flatMap(({ name, trainable }) => (trainable ? [name] : []))),
  ];
  for (const choice of names.map(choiceOf)) {
    if (detectorNamed(choice.detector).learner || choice.method !== undefined)
      checkTrainOptions({ ...options, ...choice });
  }
  const halves = test ? [] : layouts.map((labelled) => splitLayout(labelled, layer));
  const [trainings, tests] = test ? [layouts, [test]] : [0, 1].map((half) => halves.map((both) => both[half]));
  const rules = rulesFor(tests.map(partOf), options);
  // A bad test layout is refused now, and not after each training.
  for (const one of tests) openLabelled(one, layer);

  const entryOf = async (name: string): Promise<Entry> => {
    const { detector, method } = choiceOf(name);
    const reporting: TrainOptions['onProgress'] = ({ stage, share }) =>
      onProgress?.({ stage: `${name}: ${stage}`, share });
    const [model, train_seconds] = detectorNamed(detector).learner
      ? await timed(() => train(trainings, { ...options, detector, method, onProgress: reporting }))
      : [];
    const outcomes: Partial<Record<Rule, Outcome>> = {};
    for (const rule of rules) outcomes[rule] = await outcomeOf(rule, { detector, model }, tests, options);
    return { detector: name, train_seconds, ...outcomes };
  };
  const entries: Entry[] = [];
  for (const name of names) {
    const entry = await entryOf(name).catch((error: unknown) => {
      if (!(error instanceof InputError) || signal?.aborted) throw error;
      return { detector: name, refusal: error.message };
    });
    entries.push(entry);
    options.onEntry?.(entry);
  }

  const cost = ({ [rules[0]]: outcome }: Entry): number => (outcome ? costOf(outcome, missCost) : Number.MAX_VALUE);
  const [best] = entries.sort((a, b) => cost(a) - cost(b));
  if (best.refusal !== undefined) throw new InputError(best.refusal);
  return {
    format: 1,
    engine_version: ENGINE_VERSION,
    layer,
    trained_on: trainings.map(partOf),
    tested_on: tests.map(partOf),
    rules,
    miss_cost: missCost,
    entries,
    recommended: best.detector,
  };
}
