// Fixes the faults and weak spots of one layer one after another, each on the layout as the earlier fixes left it.
import { boxFromUm } from '../../base/units.js';
import { ShapeEdits } from '../../layout/index.js';
import type { Finding, Hint } from '../../report/index.js';
import type { RepairSetup } from './edited-layer.js';
import { FaultRepair, type Outcome } from './fault-repair.js';
import { noFix, PASSES } from './hint-text.js';
import { MarginRepair } from './margin-repair.js';

/** With the severity `info`, it is a weak spot. */
export type FaultPlace = Pick<Finding, 'box_um' | 'kind'> & Partial<Pick<Finding, 'class' | 'severity'>>;

const CHECK_OF_KIND: Partial<Record<string, string>> = {
  'via-coverage': 'via',
  'via-short': 'via',
  'gate-length': 'gate',
  'end-cap': 'gate',
};

export class LayerRepair {
  /** The fixes so far, of this layer and of others. */
  edits = new ShapeEdits();
  readonly margins: MarginRepair;
  private readonly faults: FaultRepair;

  constructor(readonly setup: RepairSetup) {
    [this.faults, this.margins] = [new FaultRepair(setup), new MarginRepair(setup)];
  }

  /** Searches for a fix. If `isKept`, the fix is added to `edits`, and later searches build on it. */
  hintFor(place: FaultPlace, isKept = false): Hint {
    const { hint, edits } = this.outcomeAt(place);
    if (isKept && edits) this.edits = edits;
    return hint;
  }

  private outcomeAt({ box_um, kind, severity, class: className }: FaultPlace): Outcome {
    const { setup, edits } = this;
    const check = CHECK_OF_KIND[kind];
    const { stack } = setup.contextOf(setup.cell).printed.model.simulator.setup;
    if (check && !stack.some((rule) => rule.check === check))
      return { hint: noFix('it lies between two layers, and neither a technology map nor a deck says which') };
    const box = boxFromUm(box_um, setup.layout.dbuUm);
    if (severity !== 'info') return this.faults.fix(box, kind, className, edits);
    const place = this.margins.weakestIn(box, kind, edits);
    if (!place) return { hint: PASSES };
    // The layout may have been edited since the scan.
    return place.widening < 1 ? this.faults.fix(box, kind, className, edits) : this.margins.improve(place, edits);
  }
}
