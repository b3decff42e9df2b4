// Trains any classical method: it learns from the labels, then from its own false alarms, and is cross-validated.
import { groupBy } from '../../../../base/collections.js';
import { InputError } from '../../../../base/io/input-error.js';
import { Random } from '../../../../base/random.js';
import { dealFolds } from '../../../../ml/index.js';
import { distinctFirst, groupOfArea, nothingClean } from '../../ground-truth.js';
import { heldOutOf, markerSpacingNm } from '../../held-out.js';
import type { Example, Fitted, HeldOut, TrainingSet, Workshop } from '../../learner.js';
import { lessonOf, pinpointed, rowsWithout, type Taught } from './lessons.js';
import type { Lesson, Method } from './method.js';
import { highestScore } from './scoring.js';
import type { Steps } from './steps.js';
import { stored } from './stored.js';
import { isCentred, type CleanRow, type LabelRows } from './survey.js';
import { foundZone, Itinerary, middleOfLabel, soughtZone, type LabelRef } from './trips.js';

const FOLDS = 5;
const SEARCHES = 2;
/** Of a lesson's clean rows. The rest are the false alarms that the searches find. */
const SHARES = { labelled: 0.1, random: 0.3 };
/** Labels of each class. These bound the time and the memory. */
const MOST = { hotspots: 1500, clean: 2000, cleanBoxes: 500 };
/** With fewer, the scan's classifier judges given sites too. */
const FEWEST_CLEAN_SITES = 50;

interface Label extends LabelRef, Example, Omit<LabelRows, keyof LabelRef> {}

const keyOf = ({ source, example }: LabelRef): string => `${source} ${example}`;

class Training {
  private readonly itinerary: Itinerary;
  private readonly windows: number;
  /** Rows in a lesson. Less effort takes fewer, but more would not fit the memory. */
  private readonly most: Pick<Method['most'], 'hotspots' | 'clean'>;

  constructor(
    private readonly method: Method,
    private readonly steps: Steps,
    private readonly set: TrainingSet,
    private readonly workshop: Workshop,
  ) {
    const { hotspots, clean, windows } = method.most;
    const share = Math.min(1, Math.sqrt(set.effort));
    this.itinerary = new Itinerary(method, set);
    this.windows = Math.max(FOLDS, windows * set.effort);
    this.most = { hotspots: Math.ceil(share * hotspots), clean: Math.ceil(share * clean) };
  }

  async labels(): Promise<Label[]> {
    const { set, itinerary } = this;
    const all = set.sources.flatMap(({ examples }, source) =>
      examples.map((one, example) => ({ ...one, source, example })),
    );
    const hotspots = distinctFirst(all, new Random(set.seed), true).slice(0, MOST.hotspots);
    const clean = distinctFirst(all, new Random(set.seed), false).slice(0, MOST.clean);
    const visits = isCentred(set)
      ? itinerary.visitsTo([...hotspots, ...clean], (label) => middleOfLabel(set, label))
      : itinerary.visitsTo(hotspots, (label) => soughtZone(set, label));
    const described = await this.workshop.run(
      'Looking at the labels',
      this.steps.describeLabels,
      itinerary.trips(visits),
    );
    const byLabel = groupBy(described.flat(), keyOf);
    return [...hotspots, ...clean].map((label) => {
      const parts = byLabel.get(keyOf(label)) ?? [];
      return { ...label, site: parts.flatMap(({ site }) => site), lessons: parts.flatMap(({ lessons }) => lessons) };
    });
  }

  /** Random rows, or those that `learnt` takes most for hotspots. No two are equal. */
  async cleanRows(share: number, learnt?: unknown): Promise<CleanRow[]> {
    const wanted = Math.ceil(share * this.most.clean);
    const visits = this.itinerary.sample(learnt === undefined ? this.windows / 2 : this.windows);
    const count = Math.ceil((4 * wanted) / visits.length);
    const searches = this.itinerary.trips(visits).map((trip) => ({ ...trip, count, learnt }));
    const stage = learnt === undefined ? 'Sampling the clean area' : 'Searching for false alarms';
    const found = (await this.workshop.run(stage, this.steps.searchClean, searches)).flat();
    const isRepeat = ({ score, row }: CleanRow, before?: CleanRow): boolean =>
      score === before?.score && row.every((value, at) => value === before.row[at]);
    return found
      .sort((a, b) => b.score - a.score)
      .filter((one, i) => !isRepeat(one, found[i - 1]))
      .slice(0, wanted);
  }

  /** The scan's lesson, and one for given sites if there are enough clean labels. */
  async lessons(labels: readonly Label[]): Promise<Lesson[]> {
    const { set, most } = this;
    const labelled = labels
      .flatMap(({ isHotspot, group, site }) => (isHotspot ? [] : site.slice(0, 1).map((row) => ({ row, group }))))
      .slice(0, most.clean);
    const clean = [
      ...labelled.slice(0, Math.ceil(SHARES.labelled * most.clean)),
      ...(await this.cleanRows(SHARES.random)),
    ];
    let hotspots: Taught[] = labels.flatMap(({ group, lessons }) =>
      lessons.length > 0 ? [{ group, rows: lessons }] : [],
    );
    if (hotspots.length === 0) {
      throw new InputError(`No hotspot lies at a place that ${this.method.name} looks from. Try the detector dense.`);
    }
    if (clean.length === 0) throw nothingClean();
    if (!isCentred(set)) hotspots = pinpointed(hotspots, clean);

    const share = (1 - clean.length / most.clean) / SEARCHES;
    for (let search = 0; search < SEARCHES; search++) {
      const lesson = lessonOf(hotspots, clean, most.hotspots, set.method);
      const [{ learnt }] = await this.workshop.run('Fitting', this.steps.fit, [{ lesson, seed: set.seed, sites: [] }]);
      clean.push(...(await this.cleanRows(share, learnt)));
    }
    const negatives = labelled.length >= FEWEST_CLEAN_SITES ? [clean, labelled] : [clean];
    return negatives.map((rows) => lessonOf(hotspots, rows, most.hotspots, set.method));
  }

  /** Scans each fold's labels and windows with the weights that were fitted without them. */
  async scanned(
    labels: readonly Label[],
    learnts: readonly unknown[],
    foldOf: (group: number) => number,
  ): Promise<HeldOut> {
    const { set, itinerary } = this;
    const hotspots = labels.filter(({ isHotspot }) => isHotspot);
    // Without a clean area, the clean labels' boxes stand for it.
    const clean = set.isRestClean ? [] : labels.filter(({ isHotspot }) => !isHotspot).slice(0, MOST.cleanBoxes);
    const sample = set.isRestClean ? itinerary.sample(1.5 * this.windows) : [];
    const trips = learnts.flatMap((learnt, fold) => {
      const own = [...hotspots, ...clean].filter(({ group }) => foldOf(group) === fold);
      const visits = [
        ...itinerary.visitsTo(own, (label) => foundZone(set, label)),
        ...sample.filter(({ source, tile }) => foldOf(groupOfArea(source, tile)) === fold),
      ];
      return itinerary.trips(visits, 2).map((trip) => ({ ...trip, learnt }));
    });
    const found = await this.workshop.run('Scanning what was held out', this.steps.examine, trips);
    const byLabel = groupBy(
      found.flatMap((one) => one.labels),
      keyOf,
    );
    const scoreOf = (label: Label): number => highestScore(byLabel.get(keyOf(label)) ?? []);
    return heldOutOf(set, { hotspots: hotspots.map(scoreOf), clean: clean.map(scoreOf) }, found);
  }
}

/** The hotspots' groups are spread evenly over the folds, and all others fall by chance. */
function dealer(labels: readonly Label[], seed: number): (group: number) => number {
  const groups = labels.filter(({ isHotspot }) => isHotspot).map(({ group }) => group);
  const dealt = new Map(dealFolds(groups, FOLDS, new Random(seed)).map((fold, i) => [groups[i], fold]));
  return (group) => dealt.get(group) ?? new Random(seed, group).below(FOLDS);
}

export async function fitClassical(
  method: Method,
  steps: Steps,
  set: TrainingSet,
  workshop: Workshop,
): Promise<Fitted> {
  const { seed } = set;
  const training = new Training(method, steps, set, workshop);
  const labels = await training.labels();
  const foldOf = dealer(labels, seed);
  const lessons = await training.lessons(labels);
  const tunings = lessons.map((lesson) => ({ lesson, seed, sites: [] }));
  const options = method.tune ? await workshop.run('Choosing settings', steps.tune, tunings) : [];

  // For each lesson: a fit without each fold, and then one on all of it. The last lesson's judge the sites.
  const heldOut = Array.from({ length: FOLDS }, (_, fold) => labels.filter(({ group }) => foldOf(group) === fold));
  const tasks = lessons.flatMap((lesson, which) => {
    const whole = { lesson, seed, options: options[which], sites: [] };
    const folds = lesson.groups.map(foldOf);
    const partial = heldOut.map((own, fold) => ({
      ...whole,
      shown: rowsWithout(lesson, folds, fold),
      sites: which === lessons.length - 1 ? own.map(({ site }) => site) : [],
    }));
    return [...partial, whole];
  });
  const fitted = await workshop.run('Fitting and cross-validating', steps.fit, tasks);
  const learnts = fitted.map(({ learnt }) => learnt);
  const [scan, sites] = lessons.map((_, which) => learnts[which * (FOLDS + 1) + FOLDS]);
  const siteScores = (isHotspot: boolean): number[] =>
    fitted
      .slice(-FOLDS - 1)
      .flatMap(({ scores }, fold) => scores.filter((_, i) => heldOut[fold][i].isHotspot === isHotspot));

  const centred = isCentred(set);
  const untaught = labels.filter(({ isHotspot, lessons: own }) => isHotspot && own.length === 0).length;
  return {
    ...stored({ method: set.method, spacing_nm: markerSpacingNm(set), centred, scan, sites }),
    heldOut: await training.scanned(labels, learnts.slice(0, FOLDS), foldOf),
    atSites: centred ? heldOutOf(set, { hotspots: siteScores(true), clean: siteScores(false) }) : undefined,
    threshold: 'balanced',
    leastRecall: method.leastRecall,
    notes: [
      ...(untaught > 0
        ? [`Hotspots not learned from, as ${method.name} looks from no place near them: ${untaught}.`]
        : []),
      ...(method.notes?.(scan) ?? []),
    ],
  };
}
