// Trains any classical method: a fit to the labels, rounds of hard-negative mining, then cross-validation.
import { groupBy } from '../../../../base/collections.js';
import { InputError } from '../../../../base/io/input-error.js';
import { Random } from '../../../../base/random.js';
import { assignFolds } from '../../../../ml/index.js';
import { distinctFirst, groupOfArea, nothingClean } from '../../ground-truth.js';
import { heldOutOf, markerSpacingNm } from '../../held-out.js';
import type { Example, Fitted, HeldOut, TrainingSet, TrainingWorkers } from '../../learner.js';
import type { Method, TrainingMatrix } from './method.js';
import { highestScore } from './scoring.js';
import type { Steps } from './steps.js';
import { storeParams } from './stored-params.js';
import { likeliestInstances, rowsWithout, trainingMatrixOf, type HotspotRows } from './training-matrix.js';
import { hitZone, middleOfLabel, searchZone, WindowSampler, type LabelRef } from './training-windows.js';
import { isCentred, type CleanRow, type LabelRows } from './window-steps.js';

const FOLDS = 5;
const MINING_ROUNDS = 2;
/** Shares of the training matrix's clean rows. Hard-negative mining fills the rest. */
const SHARES = { labelled: 0.1, random: 0.3 };
/** Limits on the labels that are used, to bound time and memory. */
const MAX_LABELS = { hotspots: 1500, clean: 2000, cleanBoxes: 500 };
/** With fewer clean labels, given sites get no classifier of their own and use the scan's. */
const MIN_CLEAN_SITES = 50;

interface DescribedLabel extends LabelRef, Example, Omit<LabelRows, keyof LabelRef> {}

const keyOf = ({ source, example }: LabelRef): string => `${source} ${example}`;

class Training {
  private readonly sampler: WindowSampler;
  private readonly windowsPerPass: number;
  /** Rows of each class in the training matrix. Less effort takes fewer, but more would not fit the memory. */
  private readonly limits: Pick<Method['limits'], 'hotspots' | 'clean'>;

  constructor(
    private readonly method: Method,
    private readonly steps: Steps,
    private readonly set: TrainingSet,
    private readonly workers: TrainingWorkers,
  ) {
    const { hotspots, clean, windows } = method.limits;
    const share = Math.min(1, Math.sqrt(set.effort));
    this.sampler = new WindowSampler(method, set);
    this.windowsPerPass = Math.max(FOLDS, windows * set.effort);
    this.limits = { hotspots: Math.ceil(share * hotspots), clean: Math.ceil(share * clean) };
  }

  async labels(): Promise<DescribedLabel[]> {
    const { set, sampler } = this;
    const all = set.sources.flatMap(({ examples }, source) =>
      examples.map((one, example) => ({ ...one, source, example })),
    );
    const hotspots = distinctFirst(all, new Random(set.seed), true).slice(0, MAX_LABELS.hotspots);
    const clean = distinctFirst(all, new Random(set.seed), false).slice(0, MAX_LABELS.clean);
    const windows = isCentred(set)
      ? sampler.windowsAt([...hotspots, ...clean], (label) => middleOfLabel(set, label))
      : sampler.windowsAt(hotspots, (label) => searchZone(set, label));
    const described = await this.workers.run(
      'Looking at the labels',
      this.steps.describeLabels,
      sampler.batches(windows),
    );
    const byLabel = groupBy(described.flat(), keyOf);
    return [...hotspots, ...clean].map((label) => {
      const parts = byLabel.get(keyOf(label)) ?? [];
      return {
        ...label,
        site: parts.flatMap(({ site }) => site),
        positives: parts.flatMap(({ positives }) => positives),
      };
    });
  }

  /** Distinct clean rows: random ones, or with `params` those that score highest (hard negatives). */
  async cleanRows(share: number, params?: unknown): Promise<CleanRow[]> {
    const wanted = Math.ceil(share * this.limits.clean);
    const windows = this.sampler.sample(params === undefined ? this.windowsPerPass / 2 : this.windowsPerPass);
    const count = Math.ceil((4 * wanted) / windows.length);
    const tasks = this.sampler.batches(windows).map((batch) => ({ ...batch, count, params }));
    const stage = params === undefined ? 'Sampling the clean area' : 'Searching for false alarms';
    const found = (await this.workers.run(stage, this.steps.mineNegatives, tasks)).flat();
    const isRepeat = ({ score, row }: CleanRow, before?: CleanRow): boolean =>
      score === before?.score && row.every((value, at) => value === before.row[at]);
    return found
      .sort((a, b) => b.score - a.score)
      .filter((one, i) => !isRepeat(one, found[i - 1]))
      .slice(0, wanted);
  }

  /** The training matrix for scans, and a second for given sites if there are enough clean labels. */
  async matrices(labels: readonly DescribedLabel[]): Promise<TrainingMatrix[]> {
    const { set, limits } = this;
    const labelled = labels
      .flatMap(({ isHotspot, group, site }) => (isHotspot ? [] : site.slice(0, 1).map((row) => ({ row, group }))))
      .slice(0, limits.clean);
    const clean = [
      ...labelled.slice(0, Math.ceil(SHARES.labelled * limits.clean)),
      ...(await this.cleanRows(SHARES.random)),
    ];
    let hotspots: HotspotRows[] = labels.flatMap(({ group, positives }) =>
      positives.length > 0 ? [{ group, rows: positives }] : [],
    );
    if (hotspots.length === 0) {
      throw new InputError(`No hotspot lies at a place that ${this.method.name} looks from. Try the detector dense.`);
    }
    if (clean.length === 0) throw nothingClean();
    if (!isCentred(set)) hotspots = likeliestInstances(hotspots, clean);

    const share = (1 - clean.length / limits.clean) / MINING_ROUNDS;
    for (let round = 0; round < MINING_ROUNDS; round++) {
      const matrix = trainingMatrixOf(hotspots, clean, limits.hotspots, set.method);
      const [{ params }] = await this.workers.run('Fitting', this.steps.fit, [{ matrix, seed: set.seed, sites: [] }]);
      clean.push(...(await this.cleanRows(share, params)));
    }
    const negatives = labelled.length >= MIN_CLEAN_SITES ? [clean, labelled] : [clean];
    return negatives.map((rows) => trainingMatrixOf(hotspots, rows, limits.hotspots, set.method));
  }

  /** Scans each fold's labels and windows with the weights that were fitted without them. */
  async scanned(
    labels: readonly DescribedLabel[],
    paramSets: readonly unknown[],
    foldOf: (group: number) => number,
  ): Promise<HeldOut> {
    const { set, sampler } = this;
    const hotspots = labels.filter(({ isHotspot }) => isHotspot);
    // Without a clean area, the clean labels' boxes stand for it.
    const clean = set.isRestClean ? [] : labels.filter(({ isHotspot }) => !isHotspot).slice(0, MAX_LABELS.cleanBoxes);
    const sample = set.isRestClean ? sampler.sample(1.5 * this.windowsPerPass) : [];
    const batches = paramSets.flatMap((params, fold) => {
      const own = [...hotspots, ...clean].filter(({ group }) => foldOf(group) === fold);
      const windows = [
        ...sampler.windowsAt(own, (label) => hitZone(set, label)),
        ...sample.filter(({ source, tile }) => foldOf(groupOfArea(source, tile)) === fold),
      ];
      return sampler.batches(windows, 2).map((batch) => ({ ...batch, params }));
    });
    const found = await this.workers.run('Scanning what was held out', this.steps.scanHeldOut, batches);
    const byLabel = groupBy(
      found.flatMap((one) => one.labels),
      keyOf,
    );
    const scoreOf = (label: DescribedLabel): number => highestScore(byLabel.get(keyOf(label)) ?? []);
    return heldOutOf(set, { hotspots: hotspots.map(scoreOf), clean: clean.map(scoreOf) }, found);
  }
}

/** Spreads the hotspots' groups evenly over the folds, and gives every other group a random fold. */
function foldAssigner(labels: readonly DescribedLabel[], seed: number): (group: number) => number {
  const groups = labels.filter(({ isHotspot }) => isHotspot).map(({ group }) => group);
  const assigned = new Map(assignFolds(groups, FOLDS, new Random(seed)).map((fold, i) => [groups[i], fold]));
  return (group) => assigned.get(group) ?? new Random(seed, group).below(FOLDS);
}

export async function fitClassical(
  method: Method,
  steps: Steps,
  set: TrainingSet,
  workers: TrainingWorkers,
): Promise<Fitted> {
  const { seed } = set;
  const training = new Training(method, steps, set, workers);
  const labels = await training.labels();
  const foldOf = foldAssigner(labels, seed);
  const matrices = await training.matrices(labels);
  const tunings = matrices.map((matrix) => ({ matrix, seed, sites: [] }));
  const options = method.tune ? await workers.run('Choosing settings', steps.tune, tunings) : [];

  // Each matrix is fitted once without each fold, then once whole. The last matrix's fits also score the sites.
  const heldOut = Array.from({ length: FOLDS }, (_, fold) => labels.filter(({ group }) => foldOf(group) === fold));
  const tasks = matrices.flatMap((matrix, which) => {
    const whole = { matrix, seed, options: options[which], sites: [] };
    const folds = matrix.groups.map(foldOf);
    const partial = heldOut.map((own, fold) => ({
      ...whole,
      trainingRows: rowsWithout(matrix, folds, fold),
      sites: which === matrices.length - 1 ? own.map(({ site }) => site) : [],
    }));
    return [...partial, whole];
  });
  const fitted = await workers.run('Fitting and cross-validating', steps.fit, tasks);
  const paramSets = fitted.map(({ params }) => params);
  const [scan, sites] = matrices.map((_, which) => paramSets[which * (FOLDS + 1) + FOLDS]);
  const siteScores = (isHotspot: boolean): number[] =>
    fitted
      .slice(-FOLDS - 1)
      .flatMap(({ scores }, fold) => scores.filter((_, i) => heldOut[fold][i].isHotspot === isHotspot));

  const centred = isCentred(set);
  const skipped = labels.filter(({ isHotspot, positives }) => isHotspot && positives.length === 0).length;
  return {
    ...storeParams({ method: set.method, spacing_nm: markerSpacingNm(set), centred, scan, sites }),
    heldOut: await training.scanned(labels, paramSets.slice(0, FOLDS), foldOf),
    atSites: centred ? heldOutOf(set, { hotspots: siteScores(true), clean: siteScores(false) }) : undefined,
    threshold: 'balanced',
    minRecall: method.minRecall,
    notes: [
      ...(skipped > 0
        ? [`Hotspots not learned from, as ${method.name} looks from no place near them: ${skipped}.`]
        : []),
      ...(method.notes?.(scan) ?? []),
    ],
  };
}
