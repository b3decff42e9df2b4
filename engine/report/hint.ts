// What a fix is, for reports and for an editor. Lengths are micrometres unless the name ends in `_nm`.
import type { BoxUm } from '../base/units.js';

export interface EdgeMove {
  /** The stretch as drawn, and the strip that it sweeps. In the checked cell. */
  readonly edge_um: BoxUm;
  readonly swept_um: BoxUm;
  readonly action: 'add' | 'cut';
  readonly direction: 'left' | 'right' | 'up' | 'down';
  readonly distance_nm: number;
}

export interface CellPatch {
  readonly cell: string;
  readonly layer: string;
  readonly action: 'add' | 'cut';
  /** In that cell. */
  readonly box_um: BoxUm;
  /** How often the cell lies in the checked one. */
  readonly placements: number;
}

export interface Hint {
  /** `eased`: an error becomes a warning. `passes`: there is no fault here, or no more. */
  readonly outcome: 'cleared' | 'eased' | 'passes' | 'none';
  /** Full sentences. */
  readonly text: string;
  readonly moves: readonly EdgeMove[];
  readonly patches: readonly CellPatch[];
  /** What prints at the worst corner, as in a marker. */
  readonly before_nm?: number;
  readonly after_nm?: number;
}
