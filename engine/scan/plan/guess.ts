// Tells before a scan whether it would guess a process that a technology map could state, so that an editor can ask.
import { detectorNamed } from '../../detectors/index.js';
import { layersIn, openLayer, type Layout } from '../../layout/index.js';
import type { Chosen } from './choose.js';
import { chosenScaleOf } from './layer-to-check.js';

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
      .some(({ detector, model }) => detectorNamed(detector ?? model?.detector).simulates);
    if (process || possibleMaps.length === 0 || !simulates || !present.includes(mask[0].layer)) continue;
    const { guessReason: reason } = chosenScaleOf(openLayer(layout, cell, check), check);
    if (reason !== undefined) return { layer, reason, technologies: possibleMaps.map(({ name }) => name) };
  }
  return undefined;
}
