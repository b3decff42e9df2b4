// A model as one layer's scan runs it, and what the report says about that.
import { basename } from 'node:path';
import type { Stage } from '../checks/stages.js';
import type { Trained } from '../detectors/learner.js';
import type { BackendName } from '../learning/backend.js';
import { expectationAt } from '../models/operating-point.js';
import { arePitchesAlike } from '../models/pitch.js';
import type { ModelRecord } from '../report/report.js';
import { rounded } from '../report/rounded.js';

export interface ModelUse {
  readonly trained: Trained;
  readonly record: ModelRecord;
  readonly warnings: readonly string[];
}

export function useModel(
  { model, threshold }: NonNullable<Stage['trained']>,
  { layer, pitchNm }: { layer: string; pitchNm: number },
  backend: BackendName,
): ModelUse {
  const { settings, weights, pitch_nm, core_nm, path, sha256 = null } = model;
  const { hits, hotspots } = expectationAt(model.validation, threshold);
  const file = path === undefined ? null : basename(path);
  const warning =
    `Layer ${layer} has a pitch of ${rounded(pitchNm, 1)} nm, but ${file ?? 'the model'} was trained on ` +
    `${rounded(pitch_nm, 1)} nm (layer ${model.layer}). Do not trust its verdict here.`;
  return {
    trained: { settings, weights, pitchNm: pitch_nm, coreNm: core_nm, threshold, backend },
    record: { file, sha256, pitch_nm, threshold, held_out_recall: rounded(hits / hotspots, 4), backend },
    warnings: arePitchesAlike(pitchNm, pitch_nm) ? [] : [warning],
  };
}
