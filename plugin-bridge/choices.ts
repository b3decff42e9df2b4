import { listDetectors } from '../engine/detectors/index.js';
import { PRESET_NAMES } from '../engine/litho/index.js';
import { TECHNOLOGY_NAMES } from '../engine/scan/index.js';
import { DEFAULT_LEARNER } from '../engine/workflows/index.js';

/** The names that an editor's dialogs offer. */
export interface Choices {
  readonly presets: readonly string[];
  readonly technologies: readonly string[];
  /** The detectors that can be trained, with the default first. */
  readonly learners: readonly string[];
}

export function listChoices(): Choices {
  const trainable = listDetectors().flatMap(({ name, trainable }) => (trainable ? [name] : []));
  const learners = [...new Set([DEFAULT_LEARNER, ...trainable])];
  return { presets: PRESET_NAMES, technologies: TECHNOLOGY_NAMES, learners };
}
