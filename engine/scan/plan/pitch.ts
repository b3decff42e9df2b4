// A layer's pitch chooses its scanner, so a fault must not be able to choose the pitch.
import type { LayerScale } from '../../layout/index.js';
import { needsFinerPreset } from '../../litho/index.js';
import { counted } from '../../report/index.js';
import { mappedLayerOf } from './apply-map.js';
import type { Check } from './check.js';

export interface DrawnLayer {
  /** Counted with the hierarchy flattened. */
  readonly shapeCount: number;
  readonly measure: () => LayerScale;
}

export interface ChosenScale {
  readonly scale: LayerScale;
  /** Why the pitch is not to be trusted, if it is not. */
  readonly guessReason?: string;
  /** Present where the rules chose a finer scanner than the layer's shapes need. */
  readonly drawnPitchNm?: number;
}

/** Among fewer shapes, one or two faults are enough of the edge length to pass for the layer's rule. */
const MIN_SHAPES = 20;
/** Measured sizes are rounded by up to 7 %. */
const MIN_SHARE_OF_RULE = 0.9;
/** As a multiple of the rule. */
const FAR_COARSER = 1.3;

function contradictionOf({ mask: [{ layer }], possibleMaps = [] }: Check, measured: LayerScale): string | undefined {
  const contradictions = possibleMaps.map((technology) => {
    const { name, widthNm = 0, spaceNm = 0 } = mappedLayerOf(technology, layer) ?? {};
    const allows = `${technology.name}'s ${name} has at least`;
    if (measured.widthNm < MIN_SHARE_OF_RULE * widthNm)
      return `it has shapes ${measured.widthNm} nm wide, where ${allows} ${widthNm}`;
    return measured.spaceNm < MIN_SHARE_OF_RULE * spaceNm
      ? `it has spaces of ${measured.spaceNm} nm, where ${allows} ${spaceNm}`
      : undefined;
  });
  return contradictions.includes(undefined) ? undefined : contradictions.at(0);
}

function fromRules(widthNm: number, spaceNm: number, { process }: Check, drawn: DrawnLayer): ChosenScale {
  const pitchNm = +(widthNm + spaceNm).toFixed(3);
  const stated = { scale: { pitchNm, widthNm, spaceNm } };
  if (!needsFinerPreset(pitchNm, Infinity)) return stated;
  const measured = drawn.measure();
  const isFarCoarser =
    measured.widthNm >= FAR_COARSER * widthNm &&
    measured.pitchNm >= FAR_COARSER * pitchNm &&
    needsFinerPreset(pitchNm, measured.pitchNm);
  if (!isFarCoarser) return stated;
  // A named process leaves no scanner to choose, and may be unable to print the rules' pitch.
  if (process) return { scale: { ...stated.scale, pitchNm: measured.pitchNm } };
  return { ...stated, drawnPitchNm: measured.pitchNm };
}

/** What the check states, and the rest as measured. */
export function chooseScale(check: Check, drawn: DrawnLayer): ChosenScale {
  const { pitchNm, widthNm, spaceNm } = check.scale;
  if (widthNm && spaceNm)
    return pitchNm ? { scale: { pitchNm, widthNm, spaceNm } } : fromRules(widthNm, spaceNm, check, drawn);
  const measured = drawn.measure();
  const sizes = { widthNm: widthNm ?? measured.widthNm, spaceNm: spaceNm ?? measured.spaceNm };
  if (pitchNm) return { scale: { pitchNm, ...sizes } };
  // One stated rule is at least its own half of the pitch.
  const ruleNm = widthNm ?? spaceNm ?? 0;
  const leastPitchNm = ruleNm + Math.min(ruleNm, sizes.widthNm, sizes.spaceNm);
  const scale = { pitchNm: Math.max(measured.pitchNm, leastPitchNm), ...sizes };
  const fewShapes =
    drawn.shapeCount < MIN_SHAPES ? `its pitch is measured on only ${counted(drawn.shapeCount, 'shape')}` : undefined;
  return { scale, guessReason: contradictionOf(check, measured) ?? fewShapes };
}
