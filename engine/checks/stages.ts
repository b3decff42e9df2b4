// Which detectors check a layer, with which models, and in which order.
import type { Detector } from '../detectors/detector.js';
import { detectorNamed } from '../detectors/registry.js';
import { InputError } from '../io/input-error.js';
import type { Model } from '../models/model.js';
import { thresholdOf, type OperatingPoint } from '../models/operating-point.js';

/** A model says which detector it is for, so either is enough. */
export interface StageChoice extends OperatingPoint {
  readonly detector?: string;
  readonly model?: Model;
}

/** The model and its operating point serve the stages that learn and have none of their own. */
export interface DetectorChoice extends Omit<StageChoice, 'detector'> {
  /** In a chain, each stage looks only at what the one before it flagged. A lone detector is a chain of one. */
  readonly chains?: readonly (readonly StageChoice[])[];
}

export interface Stage {
  readonly detector: Detector;
  readonly trained?: { readonly model: Model; readonly threshold: number };
}

const learns = ({ detector, model }: StageChoice): boolean =>
  model !== undefined || detectorNamed(detector).learner !== undefined;
const hasPoint = ({ recall, threshold }: OperatingPoint): boolean => (recall ?? threshold) !== undefined;
const pointOf = ({ recall, threshold }: OperatingPoint): OperatingPoint => ({ recall, threshold });
const nameOf = ({ path }: Model): string => path ?? 'The model';

/** `over` wins. Its model takes the place of the one learned stage below it, or else runs alone. */
export function overlay(under: DetectorChoice, over: DetectorChoice): DetectorChoice {
  const shared = { model: over.model ?? under.model, ...pointOf(hasPoint(over) ? over : under) };
  if (over.chains) {
    if (over.model && !over.chains.flat().some((stage) => learns(stage) && !stage.model)) {
      throw new InputError(
        `${nameOf(over.model)}: none of the chosen detectors uses it. Choose ${over.model.detector}, or no detector.`,
      );
    }
    return { ...shared, chains: over.chains };
  }
  const { model } = over;
  if (model && under.chains?.flat().filter(learns).length !== 1) {
    return { ...shared, chains: [[{ detector: model.detector }]] };
  }
  const changes = { ...(model && { detector: model.detector, model }), ...(hasPoint(over) && pointOf(over)) };
  const chains = under.chains?.map((chain) => chain.map((stage) => (learns(stage) ? { ...stage, ...changes } : stage)));
  return { ...shared, chains };
}

function stageOf(stage: StageChoice, shared: DetectorChoice): Stage {
  const detector = detectorNamed(stage.detector ?? stage.model?.detector);
  const model = stage.model ?? (detector.learner && shared.model);
  if (!model) return { detector };
  if (model.detector !== detector.name) {
    throw new InputError(`${nameOf(model)}: it is a model for the detector ${model.detector}, not ${detector.name}.`);
  }
  return { detector, trained: { model, threshold: thresholdOf(model, hasPoint(stage) ? stage : shared) } };
}

/** The chains to run, each once. */
export function chainsOf(choice: DetectorChoice): Stage[][] {
  const chains = (choice.chains ?? [[{}]]).map((chain) => chain.map((stage) => stageOf(stage, choice)));
  const keys = chains.map((chain) =>
    chain.map(({ detector, trained }) => [detector.name, trained?.model.sha256, trained?.threshold]).join(),
  );
  return chains.filter((_, i) => keys.indexOf(keys[i]) === i);
}

export function modelsOf(choice: DetectorChoice): Model[] {
  return chainsOf(choice).flatMap((chain) => chain.flatMap(({ trained }) => trained?.model ?? []));
}
