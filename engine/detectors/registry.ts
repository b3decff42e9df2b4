import { InputError } from '../io/input-error.js';
import type { Detector } from './detector.js';
import { physics } from './physics/physics.js';

const DETECTORS: readonly Detector[] = [physics];

export interface DetectorInfo {
  readonly name: string;
  readonly trainable: boolean;
  readonly summary: string;
}

export function listDetectors(): DetectorInfo[] {
  return DETECTORS.map(({ name, trainable, summary }) => ({ name, trainable, summary }));
}

export function detectorNamed(name = physics.name): Detector {
  const detector = DETECTORS.find((candidate) => candidate.name === name);
  if (detector) return detector;
  throw new InputError(
    `There is no detector "${name}". Choose from: ${DETECTORS.map((known) => known.name).join(', ')}.`,
  );
}
