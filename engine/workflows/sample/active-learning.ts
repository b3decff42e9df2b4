// Trains with few labels or none: chooses sites, has an oracle label them, learns from those, and chooses again.
import { InputError } from '../../base/io/input-error.js';
import { Random } from '../../base/random.js';
import type { Site } from '../../base/units.js';
import { QUERY_STRATEGY, type Model } from '../../detectors/index.js';
import type { Process } from '../../litho/index.js';
import { chooseBackend, CLIP_PITCHES, loadTensorFlow } from '../../ml/index.js';
import { counted } from '../../report/index.js';
import { checkTrainOptions, type TrainOptions } from '../train/options.js';
import { openLabelled, train, type LabelledLayout, type OpenLabelledLayout } from '../train/train.js';
import { commandOracle } from './command-oracle.js';
import { LabelCache, siteKey } from './label-cache.js';
import { simulatorOracle, type Oracle } from './oracle.js';
import { clipAt, featureSites, unlabelledSites, withProgress } from './site-pool.js';

export interface ActiveOptions extends TrainOptions {
  /** `simulator`, or a command for the shell. */
  readonly oracle: string;
  /**
   * The path of the label cache, named after the flag `--ledger`. If the file exists, the run goes on from its labels.
   */
  readonly ledger: string;
  /** Sites to label in all, counting those in the label cache. */
  readonly budget?: number;
  /** Sites in each call of the oracle. The default is a tenth of the budget. */
  readonly batch?: number;
  /** The time limit for each call of a command. */
  readonly timeoutSeconds?: number;
  /** The sites to choose from. The default is the layout's feature points. */
  readonly pool?: readonly Site[];
  /** The process of the simulator, if that is the oracle. */
  readonly process?: Process;
}

export const SIMULATOR = 'simulator';
export const ACTIVE_DEFAULTS = { budget: 500, timeoutSeconds: 3600 };
/** Bounds the memory: a site's features take 18 kB. */
export const MAX_IN_POOL = 20_000;
/** The feature points to gather for each label of the budget. */
const POOL_PER_LABEL = 20;
/** With a smaller share of hotspots in a batch, the sites that were set aside are offered again. */
const MIN_HIT_RATE = 0.5;

async function collectLabels(
  opened: OpenLabelledLayout,
  cache: LabelCache,
  oracle: Oracle,
  options: ActiveOptions,
): Promise<void> {
  const {
    budget = ACTIVE_DEFAULTS.budget,
    batch = Math.ceil(budget / 10),
    seed = 1,
    effort = 1,
    signal,
    onNote,
  } = options;
  await oracle.recover?.();
  let labelledSites = cache.labelledSites();
  if (labelledSites.size > 0)
    onNote?.(`${cache.path} holds the labels of ${counted(labelledSites.size, 'site')}. They are not asked for again.`);
  if (labelledSites.size >= budget) return;

  const random = new Random(seed);
  const all =
    options.pool ?? (await featureSites(opened, Math.min(MAX_IN_POOL, POOL_PER_LABEL * budget), random, options));
  const pool = random.shuffled(unlabelledSites(opened, all)).slice(0, MAX_IN_POOL);
  const described = new Map<string, Float32Array>();
  const featuresAt = (site: Site): Float32Array => {
    const features =
      described.get(siteKey(site)) ?? QUERY_STRATEGY.featuresOf(...clipAt(opened, site, CLIP_PITCHES * opened.pitchNm));
    described.set(siteKey(site), features);
    return features;
  };
  for await (const site of withProgress(pool, 'Describing the sites', options)) featuresAt(site);

  const tf = await loadTensorFlow((await chooseBackend(options.backend)).name);
  const selector = QUERY_STRATEGY.open(tf, random, Math.min(1, effort));
  const setAside = new Set<Site>();
  while (labelledSites.size < budget) {
    const open = pool.filter((site) => !labelledSites.has(siteKey(site)));
    if (open.length === 0)
      return onNote?.(`All ${counted(pool.length, 'site')} to choose from are labelled, within the budget.`);
    if (open.every((site) => setAside.has(site))) setAside.clear();
    const offered = open.filter((site) => !setAside.has(site));
    const known = [...opened.labels.slice(0, MAX_IN_POOL), ...labelledSites.values()];
    const [hotspots, clean] = [true, false].map((is) =>
      known.filter(({ isHotspot }) => isHotspot === is).map(featuresAt),
    );
    selector.learn(hotspots, clean);
    const query = selector.query(offered.map(featuresAt), Math.min(batch, budget - labelledSites.size));
    for (const row of query.setAside) setAside.add(offered[row]);
    const asked = query.chosen.map((row) => offered[row]);
    await oracle.ask(asked, signal);
    labelledSites = cache.labelledSites();
    const hits = asked.filter((site) => labelledSites.get(siteKey(site))?.isHotspot).length;
    if (hits < MIN_HIT_RATE * asked.length) setAside.clear();
    const found = [...labelledSites.values()].filter(({ isHotspot }) => isHotspot).length;
    onNote?.(`Labelled ${labelledSites.size} of ${counted(budget, 'site')}: ${counted(found, 'hotspot')}.`);
  }
}

/** The layout's own labels count too. What has no label is ignored, unless the options say otherwise. */
export async function trainWithOracle(labelled: LabelledLayout, options: ActiveOptions): Promise<Model> {
  const {
    layer,
    oracle: name,
    timeoutSeconds = ACTIVE_DEFAULTS.timeoutSeconds,
    unlabelled = 'ignore',
    signal,
  } = options;
  checkTrainOptions(options);
  const opened = openLabelled(labelled, layer);
  const cache = await LabelCache.open(options.ledger, opened);
  const oracle =
    name === SIMULATOR ? simulatorOracle(opened, cache, options) : commandOracle(opened, cache, name, timeoutSeconds);
  try {
    await collectLabels(opened, cache, oracle, options).finally(() => oracle.close?.());
    const labels = [...labelled.labels, ...cache.answers];
    if (!labels.some(({ isHotspot }) => isHotspot)) {
      const advice = name === SIMULATOR ? ', or choose a harsher --process with another --ledger' : '';
      throw new InputError(`The oracle found no hotspot to learn from. Raise --budget${advice}.`);
    }
    return await train([{ ...labelled, labels }], { ...options, unlabelled });
  } catch (error) {
    const { size } = cache.labelledSites();
    if (!(error instanceof InputError) || size === 0) throw error;
    const cause = signal?.aborted ? 'Interrupted. No model was written.' : error.message;
    throw new InputError(
      `${cause} The labels of ${counted(size, 'site')} are kept in ${cache.path}, and the next run goes on from them.`,
    );
  }
}
