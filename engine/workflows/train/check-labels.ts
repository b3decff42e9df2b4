// Sorts out the labels that cannot be learned from, and says why.
import { BoxIndex } from '../../base/geometry/box-index.js';
import { boxAround, boxMiddle, growBox, holdsBox, holdsPoint, type Box } from '../../base/geometry/box.js';
import { InputError } from '../../base/io/input-error.js';
import { boxFromUm, boxToUm, rounded } from '../../base/units.js';
import { hotspotZone } from '../../detectors/index.js';
import { holdsShapes, type OpenLayer } from '../../layout/index.js';
import { boxOfLabel, counted, noteOn, wordPlace, type Label } from '../../report/index.js';
import type { LabelScale } from './copies.js';

/** A label with its box in database units. */
export interface PlacedLabel extends Label {
  readonly box: Box;
}

export interface CheckedLabels {
  readonly usable: readonly PlacedLabel[];
  /** Hotspots outside the region. They are not trained on, but neither they nor their copies are clean. */
  readonly outside: readonly PlacedLabel[];
  /** Hotspots whose box is too large to learn from. What lies in it is not clean. */
  readonly tooLarge: readonly PlacedLabel[];
  readonly notes: readonly string[];
}

/** In pitches. A hotspot's own shapes lie this near to it. */
export const LABEL_REACH = 2;
/** In pitches. A larger box says too little about where its hotspot is. */
const MAX_LABEL_SIDE = 100;

/** Where a labelled hotspot may be. */
export function labelZone(box: Box, { pitchNm, errorNm }: LabelScale, dbuNm: number): Box {
  return hotspotZone(box, (LABEL_REACH * pitchNm) / dbuNm, errorNm / dbuNm);
}

export function checkLabels(
  labels: readonly Label[],
  layer: OpenLayer,
  region: Box | undefined,
  scale: LabelScale,
): CheckedLabels {
  const { dbuUm, bounds, cellBounds } = layer.geometry;
  const dbuNm = 1000 * dbuUm;
  const unsound = labels.find(
    ({ x_um, y_um, w_um, h_um }) => !(Number.isFinite(x_um + y_um + w_um + h_um) && w_um >= 0 && h_um >= 0),
  );
  if (unsound)
    throw new InputError(`${unsound.origin ?? 'A label'}: its place must be finite, and its size 0 or more.`);

  let usable = labels.map((label): PlacedLabel => {
    const { left, bottom, right, top } = boxOfLabel(label);
    return { ...label, box: boxFromUm([left, bottom, right, top], dbuUm) };
  });
  const notes: string[] = [];
  const leaveOut = (finding: string, one: string, isUnusable: (label: PlacedLabel) => boolean): PlacedLabel[] => {
    const isLeftOut = usable.map(isUnusable);
    const unusable = usable.filter((_, i) => isLeftOut[i]);
    usable = usable.filter((_, i) => !isLeftOut[i]);
    notes.push(...noteOn(unusable, one, `Left out, ${finding}`));
    return unusable;
  };

  const slack = (LABEL_REACH * scale.pitchNm + scale.errorNm) / dbuNm;
  // A clean box may well be empty, but it must lie on the layout.
  const offLayout = leaveOut('with no shape of the layer there', 'label', ({ box, isHotspot }) =>
    isHotspot
      ? !holdsShapes(layer, labelZone(box, scale, dbuNm))
      : !holdsPoint(growBox(cellBounds, slack), boxMiddle(box)),
  );
  const hotspotCount = labels.filter(({ isHotspot }) => isHotspot).length;
  const missing = offLayout.filter(({ isHotspot }) => isHotspot);
  if (missing.length > hotspotCount / 2) {
    throw new InputError(
      `${layer.label} has no shape at ${missing.length} of the ${counted(hotspotCount, 'hotspot')}, such as ` +
        `${wordPlace(missing[0])}${missing[0].origin ? ` (${missing[0].origin})` : ''}. Its shapes lie within ` +
        `${boxToUm(bounds, dbuUm).join(',')} µm. Check that the labels are for this layer and cell, and in µm.`,
    );
  }
  const maxSideUm = rounded((MAX_LABEL_SIDE * scale.pitchNm) / 1000, 3);
  const tooLarge = leaveOut(
    `with a box over ${maxSideUm} µm long`,
    'hotspot',
    ({ isHotspot, w_um, h_um }) => isHotspot && Math.max(w_um, h_um) > maxSideUm,
  );
  const outside = leaveOut(
    'outside the region',
    'label',
    ({ box }) => region !== undefined && !holdsPoint(region, boxMiddle(box)),
  );

  // A missed hotspot costs more than a false alarm, so the hotspot wins.
  const hotspots = usable.filter(({ isHotspot }) => isHotspot);
  const middles = new BoxIndex(hotspots.map(({ box }) => boxAround(boxMiddle(box), 0)));
  const near = scale.pitchNm / 2 / dbuNm;
  leaveOut('contradicting a hotspot at the same place', 'clean label', ({ box, isHotspot }) => {
    const claimed = growBox(box, near);
    return !isHotspot && middles.touching(claimed).some((i) => holdsBox(claimed, hotspots[i].box));
  });
  return { usable, outside: outside.filter(({ isHotspot }) => isHotspot), tooLarge, notes };
}
