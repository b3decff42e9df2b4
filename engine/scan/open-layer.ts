import type { Check } from '../checks/check.js';
import { chooseScale, type ChosenScale } from '../checks/pitch.js';
import type { LayerToCheck } from '../detectors/detector.js';
import { overlap, type Box } from '../geometry/box.js';
import { InputError } from '../io/input-error.js';
import { Recent } from '../io/recent.js';
import type { Layout } from '../layout/layout.js';
import { maskGeometry, maskName, MaskView, type MaskGeometry } from '../layout/mask.js';
import { tileBox } from '../layout/tile-set.js';
import { measureLayerScale, type LayerScale } from '../optics/layer-scale.js';
import { boxToUm } from './units.js';

export interface OpenLayer {
  readonly layer: string;
  /** As `19/0 OR 19/1`, whatever the layer is called. */
  readonly mask: string;
  /** For messages: the file and the layer. */
  readonly label: string;
  readonly geometry: MaskGeometry;
  readonly view: MaskView;
}

const PIECE_UM = 8;

/** For a warm engine, which is asked about the same layout again and again. */
const indexed = new WeakMap<Layout, Recent<MaskView>>();
const measured = new WeakMap<MaskView, LayerScale>();

/** Refuses a layer that has no shapes in the cell. */
export function openLayer(layout: Layout, cell: number, { layer, mask }: Pick<Check, 'layer' | 'mask'>): OpenLayer {
  const views = indexed.get(layout) ?? new Recent<MaskView>(16);
  indexed.set(layout, views);
  const view = views.get(`${cell} ${maskName(mask)}`, () => new MaskView(maskGeometry(layout, cell, mask)));
  return { layer, mask: maskName(mask), label: `${layout.source}: layer ${layer}`, geometry: view.geometry, view };
}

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
  const { process, tone, thresholds, memoryCore, scale: rules } = check;
  const { scale, guessReason } = chosenScaleOf(layer, check);
  const dbuNm = 1000 * layer.geometry.dbuUm;
  return { label: layer.label, dbuNm, scale, guessReason, rules, process, tone, thresholds, memoryCore };
}

/** Whether any of the mask lies inside a box. It looks a piece at a time, as the box may hold a whole chip. */
export function holdsShapes({ view, geometry }: OpenLayer, box: Box): boolean {
  const step = Math.ceil(PIECE_UM / geometry.dbuUm);
  return view.occupiedTiles(step, box).some((tile) => {
    const piece = tileBox(tile, step);
    const inside = overlap(piece, box);
    return inside && view.outlinesIn(inside, { x: piece.left, y: piece.bottom }).xy.length > 0;
  });
}

export function isEmpty(layer: OpenLayer, region: Box | undefined): boolean {
  return region
    ? !holdsShapes(layer, region)
    : layer.geometry.terms.length > 1 && !holdsShapes(layer, layer.geometry.bounds);
}

export function refuseEmpty(layer: OpenLayer, region: Box | undefined): void {
  if (!isEmpty(layer, region)) return;
  if (!region) throw new InputError(`${layer.label} is empty: NOT takes all of its shapes away.`);
  const [asked, bounds] = [region, layer.geometry.bounds].map((box) => boxToUm(box, layer.geometry.dbuUm).join(','));
  throw new InputError(`${layer.label} has nothing in the region ${asked}. Its shapes lie within ${bounds} µm.`);
}
