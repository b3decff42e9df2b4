// What a layer's checks between layers need at one window, outside a scan.
import { createHash } from 'node:crypto';
import type { Box } from '../../base/geometry/box.js';
import { packRings, type Polygons } from '../../base/geometry/polygons.js';
import { Recent } from '../../base/recent.js';
import type { LayerToCheck } from '../../detectors/index.js';
import { windowOf, type WindowPlan } from '../../layout/index.js';
import { formFor, prepareSimulator, Simulator, type Neighbours } from '../../litho/index.js';
import type { StackCheck } from '../../report/index.js';
import { shapesUnder } from '../../scan/index.js';

/** A mask, as `19/0 OR 19/1`, in the cell and with the edits that are of interest. Nothing if it has no shapes. */
export type ViewOfMask = (mask: string) => { outlinesIn(box: Box): Polygons } | undefined;

const MAX_KEPT_WINDOWS = 64;

/** Prints the other layers in the windows that a scan would use, so that the results are those of a scan. */
export class NeighbourPrints {
  private readonly masks: readonly string[];
  private readonly plan: WindowPlan;
  private readonly partners: readonly {
    check: StackCheck;
    simulator: Simulator;
    plan: WindowPlan;
    finishedMask?: string;
  }[];
  /** By the layer and the outlines that were printed. */
  private readonly printed = new Recent<Float32Array>(MAX_KEPT_WINDOWS);

  /** `otherLayer` sets up a layer that `layer` is checked against. */
  constructor(layer: LayerToCheck, otherLayer: (name: string) => LayerToCheck) {
    ({ otherMasks: this.masks, plan: this.plan } = prepareSimulator(layer));
    this.partners = (layer.stack ?? []).map((check) => {
      const other = otherLayer(check.other_layer);
      const { setup, plan } = prepareSimulator(other);
      return { check, simulator: new Simulator(setup), plan, finishedMask: other.finishedMask };
    });
  }

  /** For a window of the layer's own size, anywhere. */
  at(window: Box, viewOf: ViewOfMask): Neighbours {
    return {
      outlines: this.masks.map((mask) => viewOf(mask)?.outlinesIn(window) ?? packRings([])),
      prints: this.partners.map(({ check, simulator, plan, finishedMask }) =>
        shapesUnder(window, this.plan, plan, formFor(check), (tile) => {
          const outlines = viewOf(check.mask)?.outlinesIn(windowOf(tile, plan));
          if (!outlines?.xy.length) return undefined;
          const mask = finishedMask === undefined ? undefined : viewOf(finishedMask)?.outlinesIn(windowOf(tile, plan));
          const key = createHash('sha256')
            .update(`${check.check} ${check.other_layer}`)
            .update(outlines.starts)
            .update(outlines.xy)
            .update(mask?.xy ?? '');
          return this.printed.get(key.digest('base64'), () =>
            simulator.shapesOf(simulator.printOf(simulator.printer.printCorrected(outlines, mask)), formFor(check)),
          );
        }),
      ),
    };
  }
}
