// Tells before a scan whether it would guess a process that a technology map could state, so that an editor can ask.
import type { Chosen } from '../checks/choose.js';
import { detectorNamed } from '../detectors/registry.js';
import { physics } from '../detectors/physics/physics.js';
import type { Layout } from '../layout/layout.js';
import { layersIn } from '../layout/select.js';
import { chosenScaleOf, openLayer } from './open-layer.js';

export interface Guess {
  readonly layer: string;
  readonly reason: string;
  /** The maps that have the layer's number. */
  readonly technologies: readonly string[];
}

export function guessIn(layout: Layout, cell: number, { checks }: Chosen): Guess | undefined {
  const present = layersIn(layout, cell);
  for (const check of checks) {
    const { layer, mask, process, possibleMaps = [], detectors } = check;
    const simulates = (detectors.chains ?? [[{}]])
      .flat()
      .some(({ detector, model }) => detectorNamed(detector ?? model?.detector) === physics);
    if (process || possibleMaps.length === 0 || !simulates || !present.includes(mask[0].layer)) continue;
    const { guessReason: reason } = chosenScaleOf(openLayer(layout, cell, check), check);
    if (reason !== undefined) return { layer, reason, technologies: possibleMaps.map(({ name }) => name) };
  }
  return undefined;
}
