import { InputError } from '../io/input-error.js';
import { bilinear } from './bilinear/bilinear.js';
import { boundaryResnet } from './boundary-resnet/boundary-resnet.js';
import { criticalAnn } from './critical-ann/critical-ann.js';
import { dctCnn } from './dct-cnn/dct-cnn.js';
import { dense } from './dense/dense.js';
import type { Detector } from './detector.js';
import { dualGraph } from './dual-graph/dual-graph.js';
import { fragmentCascade } from './fragment-cascade/fragment-cascade.js';
import { fuzzy } from './fuzzy/fuzzy.js';
import { gaussianProcess } from './gaussian-process/gaussian-process.js';
import type { Learner } from './learner.js';
import { lithoAware } from './litho-aware/litho-aware.js';
import { oneStage } from './one-stage/one-stage.js';
import { patterns } from './patterns/patterns.js';
import { pcaSvm } from './pca-svm/pca-svm.js';
import { physics } from './physics/physics.js';
import { regionProposal } from './region-proposal/region-proposal.js';
import { rules } from './rules/rules.js';
import { topoSvm } from './topo-svm/topo-svm.js';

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

export function detectorNamed(name = physics.name): Detector {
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
