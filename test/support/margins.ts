// Compares the margins of a layout and of its fixed copy, each read from its own file and scanned afresh.
import { boxAround } from '../../engine/base/geometry/box.js';
import { readLayout, selectCell, ShapeEdits } from '../../engine/layout/index.js';
import type { Report, WeakSpot } from '../../engine/report/index.js';
import { EditedMasks } from '../../engine/workflows/repair/edited-masks.js';
import { stackOfReport } from '../../engine/workflows/repair/layer-stack.js';
import { LayerSimulator, PrintedLayer } from '../../engine/workflows/repair/printed-layer.js';
import { wideningAt } from '../../engine/workflows/repair/risks.js';

/** As factors of the widening. */
const [GAIN, LOSS] = [1.03, 1.02];

/** The simulator's widening at a weak spot's place, in a file as it is. */
async function meterOf(path: string, { summary }: Report) {
  const layout = await readLayout(path);
  const [stack, masks] = [
    stackOfReport(layout, summary, {}),
    new EditedMasks(layout, selectCell(layout, summary.cell)),
  ];
  const [layers, unedited] = [new Map<string, PrintedLayer>(), new ShapeEdits()];
  return ({ layer, kind, x_um, y_um }: WeakSpot) => {
    const printed = layers.get(layer) ?? new PrintedLayer(new LayerSimulator(stack.layerOf(layer), stack), masks);
    layers.set(layer, printed);
    const [place, { linkDbu }] = [{ kind, x: x_um / layout.dbuUm, y: y_um / layout.dbuUm }, printed.model.plan];
    return wideningAt(printed.risksIn(boxAround(place, linkDbu), unedited), place, linkDbu);
  };
}

/** `lost` are the places that only the rescan lists, and that have less margin than they had. */
export async function compareMargins(path: string, report: Report, copy: string, rescan: Report) {
  const [before, after] = [await meterOf(path, report), await meterOf(copy, report)];
  const measured = (spot: WeakSpot) => ({ ...spot, before: before(spot), after: after(spot) });
  const [old, now] = [report, rescan].map(({ weak_spots = [] }) => weak_spots.map(measured));
  const isWorse = (spot) => LOSS * spot.after < spot.before;
  return {
    improved: old.filter((spot) => spot.after >= GAIN * spot.before),
    worsened: old.filter(isWorse),
    lost: now.filter(isWorse),
  };
}
