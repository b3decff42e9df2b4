import { InputError } from '../base/io/input-error.js';
import type { Detector } from './detector.js';
import type { Learner } from './learned/learner.js';
import { bilinear } from './learned/methods/bilinear/bilinear.js';
import { boundaryResnet } from './learned/methods/boundary-resnet/boundary-resnet.js';
import { criticalAnn } from './learned/methods/critical-ann/critical-ann.js';
import { dctCnn } from './learned/methods/dct-cnn/dct-cnn.js';
import { dctQueryStrategy } from './learned/methods/dct-cnn/site-selector.js';
import { dense } from './learned/methods/dense/dense.js';
import { dualGraph } from './learned/methods/dual-graph/dual-graph.js';
import { fragmentCascade } from './learned/methods/fragment-cascade/fragment-cascade.js';
import { fuzzy } from './learned/methods/fuzzy/fuzzy.js';
import { gaussianProcess } from './learned/methods/gaussian-process/gaussian-process.js';
import { lithoAware } from './learned/methods/litho-aware/litho-aware.js';
import { oneStage } from './learned/methods/one-stage/one-stage.js';
import { pcaSvm } from './learned/methods/pca-svm/pca-svm.js';
import { regionProposal } from './learned/methods/region-proposal/region-proposal.js';
import { topoSvm } from './learned/methods/topo-svm/topo-svm.js';
import type { QueryStrategy } from './learned/query-strategy.js';
import { patterns } from './patterns/patterns.js';
import { physics } from './physics/physics.js';
import { rules } from './rules/rules.js';

const DETECTORS: readonly Detector[] = [
  physics,
  patterns,
  rules,
  dualGraph,
  dense,
  dctCnn,
  fuzzy,
  topoSvm,
  criticalAnn,
  fragmentCascade,
  pcaSvm,
  bilinear,
  lithoAware,
  gaussianProcess,
  boundaryResnet,
  oneStage,
  regionProposal,
];

export interface DetectorInfo {
  readonly name: string;
  readonly trainable: boolean;
  readonly summary: string;
}

export function listDetectors(): DetectorInfo[] {
  return DETECTORS.map(({ name, learner, summary }) => ({ name, trainable: learner !== undefined, summary }));
}

export const DEFAULT_DETECTOR = physics.name;

/** Active learning chooses its sites this way, whichever detector is then trained on their labels. */
export const QUERY_STRATEGY: QueryStrategy = dctQueryStrategy;

/** The values of `--loss`. */
export const LOSSES = [...new Set(DETECTORS.flatMap(({ learner }) => learner?.losses ?? []))];

/** A report may name a detector of a later release, which is then taken not to simulate. */
export const isSimulated = ({ detector }: { readonly detector: string }): boolean =>
  DETECTORS.some(({ name, simulates }) => simulates && name === detector);

export function detectorNamed(name = DEFAULT_DETECTOR): Detector {
  const detector = DETECTORS.find((candidate) => candidate.name === name);
  if (detector) return detector;
  throw new InputError(
    `There is no detector "${name}". Choose from: ${DETECTORS.map((known) => known.name).join(', ')}.`,
  );
}

export function learnerNamed(name: string): Learner {
  const learner = DETECTORS.find((candidate) => candidate.name === name)?.learner;
  if (learner) return learner;
  const trainable = DETECTORS.filter((known) => known.learner).map((known) => known.name);
  throw new InputError(`There is no detector "${name}" that can be trained. Choose from: ${trainable.join(', ')}.`);
}
