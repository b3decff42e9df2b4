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
  /** For messages: where a deck states it. */
  readonly origin?: string;
}

/** The model and its operating point serve the stages that learn and have none of their own. */
export interface DetectorChoice extends Omit<StageChoice, 'detector' | 'origin'> {
  /** In a chain, each stage looks only at what the one before it flagged. A lone detector is a chain of one. */
  readonly chains?: readonly (readonly StageChoice[])[];
}

export interface Stage {
  readonly detector: Detector;
  readonly trained?: { readonly model: Model; readonly threshold: number };
}

const learns = ({ detector, model }: StageChoice): boolean =>
  model !== undefined || detectorNamed(detector).learner !== undefined;
export const hasPoint = ({ recall, threshold }: OperatingPoint): boolean => (recall ?? threshold) !== undefined;
const pointOf = ({ recall, threshold }: OperatingPoint): OperatingPoint => ({ recall, threshold });
const nameOf = ({ path }: Model): string => path ?? 'The given model';

/** `over` wins. Its model takes the place of the one learned stage below it, or else runs alone. */
export function overlay(under: DetectorChoice, over: DetectorChoice): DetectorChoice {
  const shared = { model: over.model ?? under.model, ...pointOf(hasPoint(over) ? over : under) };
  if (over.chains) {
    if (over.model && !over.chains.flat().some((stage) => learns(stage) && !stage.model)) {
      throw new InputError(
        `${nameOf(over.model)} is used by none of the chosen detectors. Choose ${over.model.detector}, or no detector.`,
      );
    }
    // A learner that is only named keeps the model that it has below.
    const withModel = (stage: StageChoice): StageChoice => {
      const below = under.chains?.flat().find(({ model }) => model && model.detector === stage.detector);
      if (!below || stage.model || over.model) return stage;
      return { ...stage, model: below.model, ...pointOf([stage, over].find(hasPoint) ?? below) };
    };
    return { ...shared, chains: over.chains.map((chain) => chain.map(withModel)) };
  }
  const { model } = over;
  if (model && under.chains?.flat().filter(learns).length !== 1) {
    return { ...shared, chains: [[{ detector: model.detector }]] };
  }
  const changes = { ...(model && { detector: model.detector, model }), ...(hasPoint(over) && pointOf(over)) };
  const chains = under.chains?.map((chain) => chain.map((stage) => (learns(stage) ? { ...stage, ...changes } : stage)));
  return { ...shared, chains };
}

const modelOf = (stage: StageChoice, shared: DetectorChoice): Model | undefined =>
  stage.model ?? (learns(stage) ? shared.model : undefined);

function stageOf(stage: StageChoice, shared: DetectorChoice): Stage {
  const detector = detectorNamed(stage.detector ?? stage.model?.detector);
  if (!learns(stage)) return { detector };
  const { name } = detector;
  const model = modelOf(stage, shared);
  if (model?.detector === name) {
    return { detector, trained: { model, threshold: thresholdOf(model, hasPoint(stage) ? stage : shared) } };
  }
  const cause = model
    ? `${nameOf(model)} is for the detector ${model.detector}, not ${name}.`
    : `The detector ${name} needs ${stage.origin ? 'a model, here or with ' : ''}--model. Make one with engine train --detector ${name}.`;
  throw new InputError(stage.origin ? `${stage.origin}: ${cause}` : cause);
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
  return (choice.chains ?? []).flat().flatMap((stage) => modelOf(stage, choice) ?? []);
}
