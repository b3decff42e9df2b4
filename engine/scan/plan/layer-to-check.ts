// The sizes and the settings with which a detector sees a layer.
import type { LayerToCheck } from '../../detectors/index.js';
import { MaskView, measureLayerScale, type LayerScale, type OpenLayer } from '../../layout/index.js';
import { thresholdsOf } from '../../litho/index.js';
import type { Check } from './check.js';
import { chooseScale, type ChosenScale } from './pitch.js';

const measured = new WeakMap<MaskView, LayerScale>();

function measuredScale(view: MaskView): LayerScale {
  const scale = measured.get(view) ?? measureLayerScale(view);
  measured.set(view, scale);
  return scale;
}

export const chosenScaleOf = ({ view, geometry }: OpenLayer, check: Check): ChosenScale =>
  chooseScale(check, { shapeCount: geometry.shapeCount, measure: () => measuredScale(view) });

/**
 * For detectors with no process to choose. Their classes reach a number of pitches and waivers name classes, so stating
 * the rules must not change this one. Models are trained at it too.
 */
export const pitchWithoutRules = ({ view }: OpenLayer, check: Check): number =>
  check.pitchBeforeRulesNm ?? check.scale.pitchNm ?? measuredScale(view).pitchNm;

/** What the check states, and the rest as measured. */
export const scaleOf = (layer: OpenLayer, check: Check): LayerScale => chosenScaleOf(layer, check).scale;

export function toCheck(layer: OpenLayer, check: Check): LayerToCheck {
  const { process, tone, memoryCore, scale: rules } = check;
  const thresholds = { ...thresholdsOf(process?.limits ?? {}), ...check.thresholds };
  const { scale, guessReason } = chosenScaleOf(layer, check);
  const dbuNm = 1000 * layer.geometry.dbuUm;
  return {
    label: layer.label,
    dbuNm,
    scale,
    guessReason,
    rules,
    process,
    tone,
    thresholds,
    memoryCore,
    finishedMask: layer.finished?.mask,
  };
}
