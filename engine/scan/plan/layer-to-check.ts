// The sizes and the settings with which a detector sees a layer.
import type { LayerToCheck } from '../../detectors/index.js';
import { measureLayerScale, openLayer, type LayerScale, type MaskView, type OpenLayer } from '../../layout/index.js';
import { thresholdsOf } from '../../litho/index.js';
import type { Check } from './check.js';
import { requireSameScale, withWholeTotals } from './clip.js';
import { chooseScale, type ChosenScale } from './pitch.js';

const measured = new WeakMap<MaskView, LayerScale>();

/** For each clip's layer that has the sizes that the whole cell had there. */
const unchanged = new WeakSet<MaskView>();

function measuredScale(layer: OpenLayer, check: Check): LayerScale {
  const { view } = check.clip ? openLayer(check.clip.whole, check.clip.cell, check) : layer;
  // Beside both rules, the drawn sizes only give a warning, unless a process is named.
  const isDecisive = !(check.scale.widthNm && check.scale.spaceNm) || check.process !== undefined;
  if (isDecisive && !unchanged.has(layer.view)) {
    requireSameScale(layer, check);
    unchanged.add(layer.view);
  }
  const scale = measured.get(view) ?? measureLayerScale(view);
  measured.set(view, scale);
  return scale;
}

export const chosenScaleOf = (layer: OpenLayer, check: Check): ChosenScale =>
  chooseScale(check, {
    shapeCount: withWholeTotals(layer, check).geometry.shapeCount,
    measure: () => measuredScale(layer, check),
  });

/**
 * For detectors with no process to choose. Their classes reach a number of pitches and waivers name classes, so stating
 * the rules must not change this one. Models are trained at it too.
 */
export const pitchWithoutRules = (layer: OpenLayer, check: Check): number =>
  check.pitchBeforeRulesNm ?? check.scale.pitchNm ?? measuredScale(layer, { ...check, scale: {} }).pitchNm;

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
