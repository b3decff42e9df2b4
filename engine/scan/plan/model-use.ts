// A model as one layer's scan runs it, and what the report says about that.
import { basename } from 'node:path';
import { rounded } from '../../base/units.js';
import { arePitchesAlike, expectationAt, type Model, type Trained } from '../../detectors/index.js';
import type { ScanBackendName } from '../../ml/index.js';
import { codedNote, type ModelRecord, type Note } from '../../report/index.js';
import type { Stage } from './stages.js';

export interface ModelUse {
  readonly trained: Trained;
  readonly record: ModelRecord;
  readonly warnings: readonly Note[];
}

interface CheckedLayer {
  readonly layer: string;
  /** The layer's formula. It differs from `layer` where a deck gives the mask a name. */
  readonly mask: string;
  readonly pitchNm: number;
}

function warningsOn(model: Model, name: string, { layer, mask, pitchNm }: CheckedLayer): Note[] {
  if (!arePitchesAlike(pitchNm, model.pitch_nm)) {
    const text =
      `Layer ${layer} has a pitch of ${rounded(pitchNm, 1)} nm, but ${name} was trained on ` +
      `${rounded(model.pitch_nm, 1)} nm (layer ${model.layer}). Do not trust its verdict here.`;
    return [codedNote('model-pitch', text)];
  }
  if (mask === model.layer) return [];
  return [
    codedNote('model-layer', `Layer ${layer} is checked with ${name}, which was trained on layer ${model.layer}.`),
  ];
}

export function useModel(
  { model, threshold }: NonNullable<Stage['trained']>,
  checked: CheckedLayer,
  backend: ScanBackendName,
): ModelUse {
  const { settings, weights, pitch_nm, core_nm, path, sha256 = null } = model;
  const { hits, hotspots } = expectationAt(model.validation, threshold);
  // With one pattern nothing was held out.
  const held_out_recall = model.trained_on.patterns > 1 ? rounded(hits / hotspots, 4) : null;
  const file = path === undefined ? null : basename(path);
  return {
    trained: { settings, weights, pitchNm: pitch_nm, coreNm: core_nm, threshold, backend },
    record: { file, sha256, pitch_nm, threshold, held_out_recall, backend },
    warnings: warningsOn(model, file ?? 'the model', checked),
  };
}
