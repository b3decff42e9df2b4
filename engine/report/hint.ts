// What a fix is, for reports and for an editor. Lengths are micrometres unless the name ends in `_nm`.
import type { BoxUm } from '../base/units.js';

export interface EdgeMove {
  /** The edge segment as drawn, and the strip that it sweeps, in the checked cell's coordinates. */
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
  /** In the coordinates of `cell`. */
  readonly box_um: BoxUm;
  /** How often the cell lies in the checked one. */
  readonly placements: number;
}

export interface Hint {
  /**
   * `eased`: an error becomes a warning. `passes`: there is no fault here, or no more. `improved`: a weak spot gains
   * margin.
   */
  readonly outcome: 'cleared' | 'eased' | 'passes' | 'improved' | 'none';
  /** Full sentences. */
  readonly text: string;
  readonly moves: readonly EdgeMove[];
  readonly patches: readonly CellPatch[];
  /** The printed CD at the worst process corner, before and after the fix. */
  readonly before_nm?: number;
  readonly after_nm?: number;
  /** For `via-coverage`: the share of the printed via that is covered. */
  readonly before_percent?: number;
  readonly after_percent?: number;
  /** For a weak spot: by what factor the process window can grow before the place fails. */
  readonly before_widening?: number;
  /** Absent if the place then has too much margin to measure. */
  readonly after_widening?: number;
}
