// The repairs of a report's layers. They share one set of edits: poly and active must not both move into the space
// between them.
import { isSimulated } from '../../detectors/index.js';
import { ShapeEdits, type Layout } from '../../layout/index.js';
import type { Summary } from '../../report/index.js';
import { reopen } from '../simulate/reopen.js';
import type { LayerRepair } from './layer-repair.js';
import { stackOfReport } from './layer-stack.js';
import { repairOf, withTechnologyOf, type RepairChoices } from './setup.js';

export class Repairs {
  edits = new ShapeEdits();
  private readonly byLayer = new Map<string, LayerRepair>();
  private readonly layerByShape = new Map<string, string>();

  constructor(
    private readonly layout: Layout,
    private readonly summary: Summary,
    private readonly choices: RepairChoices,
  ) {}

  /** Nothing for a layer that the simulator did not check. It throws if the layer's rules are not known. */
  of(layer: string): LayerRepair | undefined {
    const { layout, summary, choices } = this;
    const checked = summary.layers.filter(isSimulated).find((one) => one.layer === layer);
    if (!checked) return undefined;
    const repair =
      this.byLayer.get(layer) ??
      repairOf(
        layout,
        summary.cell,
        reopen(layout, summary, checked, choices),
        withTechnologyOf(summary, choices),
        stackOfReport(layout, summary, choices),
      );
    this.byLayer.set(layer, repair);
    repair.edits = this.edits;
    return repair;
  }

  /** Takes over a layer's edits, unless they change a shape that the fix of another mask has changed. */
  keep(layer: string, edits: ShapeEdits): boolean {
    if (edits === this.edits) return true;
    const earlier = new Set(this.edits.all);
    const shapes = edits.all
      .filter((edit) => !earlier.has(edit))
      .map((edit) => JSON.stringify([edit.layer, edit.cell, edit.outline, edit.x, edit.y]));
    if (shapes.some((shape) => (this.layerByShape.get(shape) ?? layer) !== layer)) return false;
    for (const shape of shapes) this.layerByShape.set(shape, layer);
    this.edits = edits;
    return true;
  }
}
