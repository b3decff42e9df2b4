// Cuts a labelled layout in two: a part to train on, and a part to test on.
import { holdsPoint, type Box } from '../../base/geometry/box.js';
import { InputError } from '../../base/io/input-error.js';
import { asBox, boxToUm, rounded } from '../../base/units.js';
import { maskGeometry, parseMask, selectCell } from '../../layout/index.js';
import { counted, type Label } from '../../report/index.js';
import type { LabelledLayout } from '../train/train.js';

/** The training part's share of the hotspots lies in this range. */
const TRAINING_SHARES = [0.55, 0.75];
const MIN_HOTSPOTS = 4;

type Axis = 'x_um' | 'y_um';

/** The middle of the widest gap between hotspots that leaves enough of them on each side. */
function cutOf(hotspots: readonly Label[]): { axis: Axis; at: number; gap: number } {
  const [min, max] = TRAINING_SHARES.map((share) => Math.ceil(share * (hotspots.length - 1)));
  const cuts = (['x_um', 'y_um'] as const).flatMap((axis) => {
    const rising = hotspots.map((label) => label[axis]).sort((a, b) => a - b);
    return rising.slice(min, max + 1).map((above, i) => {
      const below = rising[min + i - 1];
      return { axis, at: rounded((below + above) / 2, 3), gap: above - below };
    });
  });
  return cuts.reduce((widest, cut) => (cut.gap > widest.gap ? cut : widest));
}

export function splitLayout(labelled: LabelledLayout, layer: string): [LabelledLayout, LabelledLayout] {
  const { layout, cell, labels, regionUm } = labelled;
  const { cellBounds } = maskGeometry(layout, selectCell(layout, cell), parseMask(layer));
  const whole = asBox(regionUm ?? boxToUm(cellBounds, layout.dbuUm));
  const inside = (box: Box): Label[] => labels.filter(({ x_um, y_um }) => holdsPoint(box, { x: x_um, y: y_um }));
  const hotspots = inside(whole).filter(({ isHotspot }) => isHotspot);
  const cut = hotspots.length >= MIN_HOTSPOTS ? cutOf(hotspots) : undefined;
  if (!cut || cut.gap < 0.01) {
    throw new InputError(
      `${layout.source}: the labels give ${counted(hotspots.length, 'hotspot')} on it, which cannot be split into ` +
        `some to train on and some to test on. Label ${MIN_HOTSPOTS} or more at different places, or give --test.`,
    );
  }
  const part = (box: Box): LabelledLayout => ({
    ...labelled,
    labels: inside(box),
    regionUm: [box.left, box.bottom, box.right, box.top],
  });
  return cut.axis === 'x_um'
    ? [part({ ...whole, right: cut.at }), part({ ...whole, left: cut.at })]
    : [part({ ...whole, top: cut.at }), part({ ...whole, bottom: cut.at })];
}
